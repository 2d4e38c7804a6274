package graph

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// stepReaders returns the readers for ONE ROW PER STEP (u, e, v). A row names an edge by the endpoints of e, or else by
// any columns of u and v. place gives the result column for a column of the GRAPH_TABLE, or -1.
func (p *paths) stepReaders(table *ast.GraphTable, place func(name string) int) (readers []reader) {
	const stepVariables = 3
	if table.Rows == nil || len(table.Rows.Variables) != stepVariables {
		return nil
	}
	// spotOf returns the columns of a table that the result has for one of the variables.
	spotOf := func(variable int, t *catalog.Table) spot {
		found := spot{vertex: vertex{table: t}}
		for _, c := range table.Columns {
			ref, ok := c.Expr.(*ast.ColumnRef)
			if !ok || t == nil || !catalog.SameName(ref.Table.Name, table.Rows.Variables[variable].Name) {
				continue
			}
			column, output := t.Column(ref.Column.Name), place(cmp.Or(c.Alias.Name, ref.Column.Name))
			if column >= 0 && output >= 0 {
				found.vertex.columns = append(found.vertex.columns, column)
				found.outputs = append(found.outputs, output)
			}
		}
		return found
	}
	for _, i := range p.relations {
		r := &p.Relations[i]
		edge := spotOf(1, r.Table)
		from, to := edge.end(r, r.From), edge.end(r, r.To)
		if from.outputs != nil && to.outputs != nil {
			readers = append(readers, p.edgeReader(i, from, to, false))
			continue
		}
		forward := [2]spot{spotOf(0, r.From.Vertices), spotOf(2, r.To.Vertices)}
		backward := [2]spot{spotOf(2, r.From.Vertices), spotOf(0, r.To.Vertices)}
		readers = append(readers, p.eitherWay(i, forward, backward))
	}
	return readers
}

// eitherWay reads an edge by the first of two pairs of ends that its table has, since a step may follow it backwards.
func (p *paths) eitherWay(relation int, forward, backward [2]spot) reader {
	return func(sketch *Sketch, row []value.Value) {
		for _, ends := range [][2]spot{forward, backward} {
			from, _ := p.vertexAt(ends[0], row)
			to, _ := p.vertexAt(ends[1], row)
			if rows, _ := p.between(&p.Relations[relation], from, to, 1); len(rows) > 0 {
				sketch.addEdge(p.Model, relation, from, to)
				return
			}
		}
	}
}

// end returns the vertex at an end of the edge whose columns s holds. It has no outputs if s lacks that end.
func (s spot) end(r *Relation, end End) spot {
	found := spot{vertex: r.at(end, nil)}
	for _, column := range end.Columns {
		i := slices.Index(s.vertex.columns, column)
		if i < 0 {
			return spot{}
		}
		found.outputs = append(found.outputs, s.outputs[i])
	}
	return found
}
