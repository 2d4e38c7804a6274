package layout

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/views"
)

// indexViews gives the edge tables the ordered indexes that are defined on their views, and drops those that no longer
// are. Each is a partial index, whose condition is what the view asks of the edge itself.
func (d *designer) indexViews(w *store.Writer) error {
	wanted := map[string]store.TableID{}
	for _, index := range d.catalog.Indexes() {
		if !d.catalog.OnView(index.Name) {
			continue
		}
		table, def, err := d.viewIndex(index)
		if err == nil {
			err = build(w, table, def)
		}
		if err == nil {
			wanted[index.Name] = table
		}
		if err := d.judge(index.Entry, err); err != nil {
			return err
		}
	}
	for _, t := range d.catalog.Tables() {
		for _, ix := range slices.Clone(w.Table(t.ID).Indexes()[1:]) {
			table, isWanted := wanted[ix.Name]
			ofTable := d.catalog.Index(ix.Name) != nil && !d.catalog.OnView(ix.Name)
			if !ofTable && (!isWanted || table != t.ID) {
				w.DropIndex(t.ID, ix.Name)
			}
		}
	}
	d.tables = w.Snapshot()
	return nil
}

// build gives a table an index that is not unique, unless it has it.
func build(w *store.Writer, table store.TableID, def store.IndexDef) error {
	if present := w.Table(table).Index(def.Name); present != nil && (present.Equal(&def) || w.BindIndex(table, def)) {
		return nil
	}
	w.DropIndex(table, def.Name)
	_, err := w.CreateIndex(table, def)
	return err
}

func (d *designer) viewIndex(index *catalog.Index) (table store.TableID, def store.IndexDef, err error) {
	view := d.design.View(index.Table)
	if view == nil || view.Kind != views.VertexPartitioned {
		return 0, def, fault.Errorf("an ordered index is for a table or a 1-hop view, and %s is neither", index.Table)
	}
	if index.Unique || index.Where != nil {
		return 0, def, fault.Errorf("an index on a view can be neither UNIQUE nor partial")
	}
	edge, table := view.Hops[0].Source, view.Table(0)
	def.Name = index.Name
	for i, key := range index.Keys {
		column, err := d.edgeColumn(view, key.Expr)
		if err != nil {
			return 0, def, err
		}
		if _, collated := index.Def.Columns[i].Expr.(*ast.Collate); !collated {
			key.Collation = d.tables.Table(table).Schema.Columns[column].Collation
		}
		def.Keys = append(def.Keys, store.IndexKey{
			Expr: expr.NewColumn(0, column), Collation: key.Collation, Descending: key.Descending,
		})
	}
	for _, condition := range view.Conditions {
		if condition.Sources()&^(1<<edge) != 0 {
			continue
		}
		condition = views.Renumber(condition, make([]int, len(view.Tables)))
		if def.Where != nil {
			condition = &expr.Expr{Op: expr.And, Args: []*expr.Expr{def.Where, condition}}
		}
		def.Where = condition
	}
	return table, def, nil
}

// edgeColumn returns the column of a 1-hop view's edges that a key names.
func (d *designer) edgeColumn(view *views.View, key ast.Expr) (int, error) {
	ref, plain := key.(*ast.ColumnRef)
	if !plain {
		return 0, fault.Errorf("the keys of an index on a view are columns, not expressions")
	}
	bound, err := bindView(d.catalog, d.catalog.View(view.Name))
	for i := 0; err == nil && i < len(bound.columns); i++ {
		name, e := bound.columns[i].Name, bound.query.Output[i]
		if i < len(bound.Def.Columns) {
			name = bound.Def.Columns[i].Name
		}
		if catalog.SameName(name, ref.Column.Name) && e.Op == expr.Column && e.Source == view.Hops[0].Source {
			return e.Index, nil
		}
	}
	return 0, fault.Errorf("no such column of the edges of %s: %s", view.Name, ref.Column.Name)
}
