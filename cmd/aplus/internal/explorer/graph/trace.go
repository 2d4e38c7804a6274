package graph

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
)

// origin is a column of one mention of a table in a query. The zero origin is that of a computed value.
type origin struct {
	mention *mention
	column  int
}

type mention struct{ table *catalog.Table }

// trace is where the columns of a query come from, through its subqueries and views.
// Of each compound query it follows one arm.
type trace struct {
	arm, arms int // which it follows, and the most that a compound has
	mentions  []*mention
	equals    map[origin]origin // a forest, whose trees are the columns that the joins make equal
	outputs   []origin
}

func newTrace(query logical.Relation, arm int) *trace {
	t := &trace{arm: arm, arms: 1, equals: map[origin]origin{}}
	t.outputs = t.follow(query)
	return t
}

// follow returns the origins of a relation's columns.
func (t *trace) follow(relation logical.Relation) []origin {
	switch r := relation.(type) {
	case *logical.Select:
		return t.followSelect(r)
	case *logical.Shared:
		return t.follow(r.Body)
	case *logical.Compound:
		return t.followArm(r.Arms)
	case *logical.Recursive:
		arms := []logical.Relation{r.Seed}
		for _, step := range r.Steps {
			arms = append(arms, step)
		}
		return t.followArm(arms)
	}
	return make([]origin, relation.Width())
}

func (t *trace) followArm(arms []logical.Relation) []origin {
	t.arms = max(t.arms, len(arms))
	return t.follow(arms[t.arm%len(arms)])
}

func (t *trace) followSelect(s *logical.Select) []origin {
	const maxMentions = 256 // common table expressions can multiply them
	sources, conditions := make([][]origin, len(s.Sources)), slices.Clone(s.Where)
	for i, source := range s.Sources {
		conditions = append(conditions, source.On...)
		if source.Table != nil {
			sources[i] = t.mention(source.Table)
		} else if len(t.mentions) < maxMentions {
			sources[i] = t.follow(source.Query)
		}
	}
	originOf := func(e *expr.Expr) origin {
		if e.Op != expr.Column || e.Source < 0 || e.Index >= len(sources[e.Source]) {
			return origin{}
		}
		return sources[e.Source][e.Index]
	}
	for _, e := range conditions {
		if e.Op == expr.Eq {
			t.equate(originOf(e.Args[0]), originOf(e.Args[1]))
		}
	}
	outputs := make([]origin, len(s.Output))
	for i, e := range s.Output {
		outputs[i] = originOf(e)
	}
	return outputs
}

func (t *trace) mention(table *catalog.Table) []origin {
	m := &mention{table}
	t.mentions = append(t.mentions, m)
	columns := make([]origin, table.Width())
	for i := range columns {
		columns[i] = origin{m, i}
	}
	return columns
}

func (t *trace) root(o origin) origin {
	for t.equals[o].mention != nil {
		o = t.equals[o]
	}
	return o
}

func (t *trace) equate(a, b origin) {
	if a.mention != nil && b.mention != nil && t.root(a) != t.root(b) {
		t.equals[t.root(a)] = t.root(b)
	}
}

// holding returns the result columns that hold some columns of a mention, or nil if one is missing.
func (t *trace) holding(m *mention, columns []int) (outputs []int) {
	for _, column := range columns {
		i := slices.Index(t.outputs, origin{m, column})
		if i < 0 {
			i = slices.IndexFunc(t.outputs, func(o origin) bool { return t.root(o) == t.root(origin{m, column}) })
		}
		if i < 0 {
			return nil
		}
		outputs = append(outputs, i)
	}
	return outputs
}

// spot is how a row of the result names a vertex: outputs holds the values for vertex.columns.
type spot struct {
	vertex  vertex
	outputs []int
}

// locate returns how the result names the vertex at an end of a mention's rows: by the end's own columns, or else by
// any columns of the vertex's row, if the query joins that. The spot has no outputs if it does neither.
func (t *trace) locate(edges *mention, r *Relation, end End) spot {
	if outputs := t.holding(edges, end.Columns); outputs != nil {
		return spot{r.at(end, nil), outputs}
	}
	for _, m := range t.mentions {
		joined := m.table == end.Vertices
		for i := 0; joined && i < len(end.Key); i++ {
			joined = t.root(origin{m, end.Key[i]}) == t.root(origin{edges, end.Columns[i]})
		}
		found := spot{vertex: vertex{table: m.table}}
		for i, o := range t.outputs {
			if joined && o.mention == m {
				found.vertex.columns = append(found.vertex.columns, o.column)
				found.outputs = append(found.outputs, i)
			}
		}
		if found.outputs != nil {
			return found
		}
	}
	return spot{}
}
