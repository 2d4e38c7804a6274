package layout

import (
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/views"
)

func (d *designer) defineSummaries() error {
	for _, index := range d.catalog.Indexes() {
		if index.Method == ast.Ordered {
			continue
		}
		def, err := d.summary(index)
		if err == nil {
			d.design.Summaries = append(d.design.Summaries, def)
		}
		if err := d.judge(index.Entry, err); err != nil {
			return err
		}
	}
	return nil
}

func (d *designer) summary(index *catalog.Index) (adjacency.SummaryDef, error) {
	def := adjacency.SummaryDef{Name: index.Name, Bitmap: index.Method == ast.Bitmap}
	ref, plain := index.Keys[0].Expr.(*ast.ColumnRef)
	if !plain || len(index.Keys) > 1 || index.Unique || index.Where != nil || index.Keys[0].Collation != value.Binary {
		return def, fault.Errorf("a MINMAX or BITMAP index takes one column in binary order, and no UNIQUE or WHERE")
	}
	if t := d.catalog.Table(index.Table); t != nil {
		if !d.graph.isDeclaredEdge(t) {
			return def, notEdges(t.Name)
		}
		def.Member, def.Column = d.design.Tables[t.ID].Lists[0].Member, t.Column(ref.Column.Name)
		if def.Column < 0 {
			return def, fault.Errorf("no such column: %s", ref.Column.Name)
		}
		return def, nil
	}
	view := d.design.View(index.Table)
	if view == nil || view.Kind != views.VertexPartitioned {
		return def, fault.Errorf("a MINMAX or BITMAP index is for an edge table or a 1-hop view, and %s is neither",
			index.Table)
	}
	def.Member, def.View = view.Lists[0].Member, view.Name
	bound, err := bindView(d.catalog, d.catalog.View(index.Table))
	for i := 0; err == nil && i < len(bound.columns); i++ {
		name, e := bound.columns[i].Name, bound.query.Output[i]
		if i < len(bound.Def.Columns) {
			name = bound.Def.Columns[i].Name
		}
		if catalog.SameName(name, ref.Column.Name) && e.Op == expr.Column && e.Source == view.Hops[0].Source {
			def.Column = e.Index
			return def, nil
		}
	}
	return def, fault.Errorf("no such column of the edges of %s: %s", index.Table, ref.Column.Name)
}
