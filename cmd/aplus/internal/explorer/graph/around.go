package graph

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/catalog"
)

const (
	maxNeighbours = 25 // for each relation and direction
	maxEdgeRows   = 20
)

// Rows is some rows of a table.
type Rows struct {
	Columns []string
	Values  [][]value.Value
	CutOff  bool
}

// declared returns stored rows without a rowid that no column holds.
func declared(t *catalog.Table, stored [][]value.Value) Rows {
	rows := Rows{Columns: columnNames(t, storedColumns(t))[:len(t.Columns)]}
	for _, row := range stored {
		rows.Values = append(rows.Values, row[:len(t.Columns)])
	}
	return rows
}

// byID returns the vertex with an ID.
func (f *Finder) byID(id string) vertex {
	v, err := f.parseID(id)
	if err != nil {
		f.err = err
	}
	return f.resolve(v)
}

// VertexRow returns the row of a vertex, or none if it is not exactly one row.
func (f *Finder) VertexRow(id string) (Rows, error) {
	v := f.byID(id)
	if v.row == nil {
		return Rows{}, f.err
	}
	return declared(v.table, [][]value.Value{v.row}), nil
}

// EdgeRows returns the first rows that an arrow stands for.
func (f *Finder) EdgeRows(e Edge) (Rows, error) {
	if e.Relation == computed {
		return Rows{}, nil
	}
	if e.Relation < 0 || e.Relation >= len(f.Relations) {
		return Rows{}, errStale
	}
	r := &f.Relations[e.Relation]
	found, _ := f.between(r, f.byID(e.From), f.byID(e.To), maxEdgeRows+1)
	rows := declared(r.Table, found[:min(len(found), maxEdgeRows)])
	rows.CutOff = len(found) > maxEdgeRows
	return rows, f.err
}

// Neighbours returns the edges of a vertex, in every relation and both directions.
func (f *Finder) Neighbours(id string) (*Sketch, error) {
	centre, sketch := f.byID(id), newSketch()
	for i := range f.Relations {
		r := &f.Relations[i]
		// A vertex without a table has no foreign keys to follow, so its edges count even if they are vertices too.
		if r.Shadowed && centre.columns != nil {
			continue
		}
		for _, other := range f.across(sketch, r, centre, r.From, r.To) {
			sketch.addEdge(f.Model, i, centre, other)
		}
		for _, other := range f.across(sketch, r, centre, r.To, r.From) {
			sketch.addEdge(f.Model, i, other, centre)
		}
	}
	return sketch, f.err
}

// across returns the first vertices at the far end of the edges that have a vertex at the near one.
func (f *Finder) across(sketch *Sketch, r *Relation, v vertex, near, far End) (others []vertex) {
	keys := f.rows(search{
		table: r.Table, columns: near.Columns, values: v.keyFor(r, near), distinct: far.Columns, limit: maxNeighbours + 1,
	})
	sketch.CutOff = sketch.CutOff || len(keys) > maxNeighbours
	for _, key := range keys[:min(len(keys), maxNeighbours)] {
		if !slices.ContainsFunc(key, value.Value.IsNull) {
			others = append(others, f.resolve(r.at(far, key)))
		}
	}
	return others
}
