package graph

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// paths reads the arrays of vertices(p) and edges(p). They hold keys but no tables, so each step is looked for in the
// edge tables that the query reads.
type paths struct {
	*Finder
	graph     *ast.CreateGraph
	relations []int
}

// pathReaders returns a reader for each column that holds vertices(p) or, if none does, edges(p) or a step.
func (f *Finder) pathReaders(query *ast.Select, bound *bind.Result, columns []string) []reader {
	var ofVertices, ofEdges, ofSteps []reader
	ast.Inspect(query, func(n ast.Node) bool {
		table, ok := n.(*ast.GraphTable)
		if !ok || f.Catalog.Graph(table.Graph.Name.Name) == nil {
			return true
		}
		p := f.newPaths(f.Catalog.Graph(table.Graph.Name.Name).Def, bound)
		place := func(name string) int { return resultColumn(query, columns, name) }
		ofSteps = append(ofSteps, p.stepReaders(table, place)...)
		for _, c := range table.Columns {
			call, isCall := c.Expr.(*ast.Call)
			at := place(cmp.Or(c.Alias.Name, c.Text))
			switch {
			case !isCall || at < 0:
			case catalog.SameName(call.Name.Name, "vertices"):
				ofVertices = append(ofVertices, func(s *Sketch, row []value.Value) { p.addVertices(s, parseKeys(row[at])) })
			case catalog.SameName(call.Name.Name, "edges"):
				ofEdges = append(ofEdges, func(s *Sketch, row []value.Value) { p.addEdges(s, parseKeys(row[at])) })
			}
		}
		return true
	})
	if ofVertices != nil {
		return ofVertices
	}
	return append(ofEdges, ofSteps...)
}

// resultColumn returns the column of the result that passes on an inner one with a name, or -1.
func resultColumn(query *ast.Select, columns []string, name string) int {
	for _, c := range query.Cores[0].Columns {
		if ref, ok := c.Expr.(*ast.ColumnRef); ok && catalog.SameName(ref.Column.Name, name) && !c.Alias.IsZero() {
			name = c.Alias.Name
			break
		}
	}
	return slices.IndexFunc(columns, func(column string) bool { return catalog.SameName(column, name) })
}

func (f *Finder) newPaths(graph *ast.CreateGraph, bound *bind.Result) *paths {
	p := &paths{Finder: f, graph: graph}
	for i, r := range f.Relations {
		inGraph := slices.ContainsFunc(graph.Edges, func(e *ast.ElementTable) bool { return f.tableOf(e) == r.Table })
		if inGraph && !r.Reference && slices.Contains(bound.Tables, r.Table.ID) {
			p.relations = append(p.relations, i)
		}
	}
	return p
}

// addVertices adds the steps between some vertices. One that no edge table has, as over a view, joins bare keys.
func (p *paths) addVertices(sketch *Sketch, keys [][]value.Value) {
	for i := 1; i < len(keys) && !sketch.CutOff; i++ {
		found := p.addStep(sketch, keys[i-1], keys[i]) || p.addStep(sketch, keys[i], keys[i-1])
		if !found && p.err == nil {
			sketch.addEdge(p.Model, computed, vertex{values: keys[i-1]}, vertex{values: keys[i]})
		}
	}
}

// addStep adds an edge between the vertices with two keys, and reports whether a table has one.
func (p *paths) addStep(sketch *Sketch, fromKey, toKey []value.Value) bool {
	at := func(end End, key []value.Value) vertex {
		if end.Vertices == nil {
			return vertex{}
		}
		return p.resolve(vertex{table: end.Vertices, columns: p.elementKey(p.graph.Vertices, end.Vertices), values: key})
	}
	for _, i := range p.relations {
		r := &p.Relations[i]
		from, to := at(r.From, fromKey), at(r.To, toKey)
		if rows, _ := p.between(r, from, to, 1); len(rows) > 0 {
			sketch.addEdge(p.Model, i, from, to)
			return true
		}
	}
	return false
}

// addEdges adds the edges with some keys. A key that several tables have tells nothing, and is left out.
func (p *paths) addEdges(sketch *Sketch, keys [][]value.Value) {
	for _, key := range keys {
		var rows [][]value.Value
		var holder int
		for _, i := range p.relations {
			t := p.Relations[i].Table
			found := p.rows(search{table: t, columns: p.elementKey(p.graph.Edges, t), values: key, limit: 1})
			if len(found) > 0 {
				rows, holder = append(rows, found...), i
			}
		}
		if len(rows) == 1 && !sketch.CutOff {
			r := &p.Relations[holder]
			from := p.resolve(r.at(r.From, pick(rows[0], r.From.Columns)))
			to := p.resolve(r.at(r.To, pick(rows[0], r.To.Columns)))
			sketch.addEdge(p.Model, holder, from, to)
		}
	}
}

// parseKeys reads a JSON array of keys, in which a composite key is an array. Anything else has no keys.
func parseKeys(array value.Value) (keys [][]value.Value) {
	var items []json.RawMessage
	if json.Unmarshal([]byte(array.AsText()), &items) != nil {
		return nil
	}
	for _, item := range items {
		var parts []json.RawMessage
		if json.Unmarshal(item, &parts) != nil {
			parts = []json.RawMessage{item}
		}
		key := make([]value.Value, len(parts))
		for i, part := range parts {
			var text string
			if json.Unmarshal(part, &text) == nil {
				key[i] = value.NewText(text)
			} else {
				key[i], _ = value.ParseNumber(string(part)) // what is no number names no row
			}
		}
		keys = append(keys, key)
	}
	return keys
}
