package layout

import (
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
		lists, column, err := d.summarised(index)
		for _, def := range lists {
			d.design.Summaries = append(d.design.Summaries, adjacency.SummaryDef{
				Name: index.Name, Member: def.Member, View: def.View, Column: column, Bitmap: index.Method == ast.Bitmap,
			})
		}
		if err := d.judge(index.Entry, err); err != nil {
			return err
		}
	}
	return nil
}

// summarised returns the lists that a MINMAX or BITMAP index describes, in each direction, and its column.
func (d *designer) summarised(index *catalog.Index) (lists []adjacency.Def, column int, err error) {
	ref, plain := index.Keys[0].Expr.(*ast.ColumnRef)
	if !plain || len(index.Keys) > 1 || index.Unique || index.Where != nil || index.Keys[0].Collation != value.Binary {
		return nil, 0, fault.Errorf("a MINMAX or BITMAP index takes one column in binary order, and no UNIQUE or WHERE")
	}
	if t := d.catalog.Table(index.Table); t != nil {
		if !d.graph.isDeclaredEdge(t) {
			return nil, 0, notEdges(t.Name)
		}
		column = t.Column(ref.Column.Name)
		if column < 0 {
			return nil, 0, fault.Errorf("no such column: %s", ref.Column.Name)
		}
		return d.design.Tables[t.ID].Lists[:2], column, nil
	}
	view := d.design.View(index.Table)
	if view == nil || view.Kind != views.VertexPartitioned {
		return nil, 0, fault.Errorf("a MINMAX or BITMAP index is for an edge table or a 1-hop view, and %s is neither",
			index.Table)
	}
	column, err = d.edgeColumn(view, ref)
	if err != nil {
		return nil, 0, err
	}
	return view.Lists, column, nil
}
