package graph

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/pgq"
)

// patience bounds the look-ups for one result, which scan a table if they go by a column without an index.
const patience = 5 * time.Second

// reader adds what one row of a result holds to a sketch.
type reader func(*Sketch, []value.Value)

// InResult returns the edges and paths in the rows of a query, or nil if they hold none.
func (f *Finder) InResult(query *ast.Select, columns []string, rows [][]value.Value) (*Sketch, error) {
	var readers []reader
	schema := bind.Schema{Catalog: f.Catalog, Library: f.Catalog.Shelf().Library()}
	// A query of other databases or of the system's tables does not bind here, and is left to the names of its columns.
	if bound, err := bind.Select(bind.Statement{Schema: schema}, query); err == nil {
		readers = append(f.pathReaders(query, bound, columns), f.edgeReaders(bound)...)
	}
	if readers == nil {
		readers = f.namedReaders(columns)
	}
	outer := f.ctx
	ctx, cancel := context.WithTimeout(outer, patience)
	defer cancel()
	f.ctx = ctx
	sketch := newSketch()
	for i := 0; i < len(rows) && !sketch.CutOff && f.err == nil; i++ {
		for _, read := range readers {
			read(sketch, rows[i])
		}
	}
	if errors.Is(f.err, context.DeadlineExceeded) && outer.Err() == nil {
		f.err, sketch.CutOff = nil, true
	}
	f.ctx = outer
	if len(sketch.Edges) == 0 {
		return nil, f.err
	}
	return sketch, f.err
}

// edgeReaders returns a reader for each relation of which the result names both ends.
func (f *Finder) edgeReaders(bound *bind.Result) (readers []reader) {
	const maxArms = 16
	for arm, arms := 0, 1; arm < min(arms, maxArms); arm++ {
		t := newTrace(bound.Query, arm)
		arms = max(arms, t.arms)
		for _, m := range t.mentions {
			for i := range f.Relations {
				r := &f.Relations[i]
				// With its key in the result, the row of a shadowed relation is drawn as a vertex.
				if r.Table != m.table || (r.Shadowed && r.From.Vertices != nil && t.holding(m, keyOf(m.table)) != nil) {
					continue
				}
				from, to := t.locate(m, r, r.From), t.locate(m, r, r.To)
				if from.outputs != nil && to.outputs != nil {
					readers = append(readers, f.edgeReader(i, from, to, t.arms == 1))
				}
			}
		}
	}
	return readers
}

// edgeReader reads one edge from each row. Unless the query is sure to give that edge, as a compound one is not, the
// edge is drawn only if its table has it.
func (f *Finder) edgeReader(relation int, from, to spot, sure bool) reader {
	return func(sketch *Sketch, row []value.Value) {
		source, hasSource := f.vertexAt(from, row)
		destination, hasDestination := f.vertexAt(to, row)
		switch {
		case hasSource && hasDestination:
			found, known := f.between(&f.Relations[relation], source, destination, 1)
			if len(found) > 0 || (sure && !known && f.err == nil) {
				sketch.addEdge(f.Model, relation, source, destination)
			}
		case hasSource && sure: // as an outer join gives it
			sketch.addVertices(source)
		case hasDestination && sure:
			sketch.addVertices(destination)
		}
	}
}

// vertexAt returns the vertex that a row names at a spot, if it names one.
func (f *Finder) vertexAt(s spot, row []value.Value) (vertex, bool) {
	v := vertex{table: s.vertex.table}
	for i, output := range s.outputs {
		// A NULL property says nothing about which row is meant.
		if !row[output].IsNull() {
			v.values = append(v.values, row[output])
			if s.vertex.columns != nil {
				v.columns = append(v.columns, s.vertex.columns[i])
			}
		}
	}
	return f.resolve(v), len(v.values) > 0
}

// namedReaders takes columns with names like src and dst for the ends of an edge, as the shell's DOT format does.
func (f *Finder) namedReaders(columns []string) []reader {
	named := func(wanted string) int {
		return slices.IndexFunc(columns, func(name string) bool { return catalog.SameName(name, wanted) })
	}
	for _, names := range pgq.EndpointNames {
		from, to := named(names[0]), named(names[1])
		if from < 0 || to < 0 {
			continue
		}
		return []reader{func(sketch *Sketch, row []value.Value) {
			if !row[from].IsNull() && !row[to].IsNull() {
				sketch.addEdge(f.Model, computed, vertex{values: row[from : from+1]}, vertex{values: row[to : to+1]})
			}
		}}
	}
	return nil
}
