package bind

import (
	"cmp"
	"errors"
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/pgq"
)

// graphTable binds a GRAPH_TABLE as a derived table: one block of ordinary joins for each of its arms.
func (s *scope) graphTable(table *ast.GraphTable) *query {
	g := s.graph(table.Graph, table.Graph.Name.Span.Start)
	if g == nil || !s.reach(table.Pos(), queryDepth) {
		return failed()
	}
	m, err := pgq.NewMatch(g, table)
	var arms []pgq.Arm
	if err == nil {
		arms, err = m.Arms()
	}
	if err != nil {
		s.failWith(positionOf(err), err)
		return failed()
	}
	if len(arms) == 0 {
		arms = []pgq.Arm{{}}
	}
	s.depth += queryDepth
	defer func() { s.depth -= queryDepth }()
	var blocks []*query
	var cores []*ast.Core
	for _, arm := range arms {
		if !s.expand(table.Pos(), g.Name) {
			return failed()
		}
		a := &armScope{scope: s.newScope(s.outer), match: m, Arm: arm, rows: map[*pgq.Variable]*item{}}
		a.arm = a
		blocks, cores = append(blocks, a.bind(table)), append(cores, &ast.Core{Op: ast.UnionAll})
	}
	return s.compound(cores, blocks)
}

// armScope binds one arm. The zero Arm stands for a MATCH that has none: its block has the columns, and no rows.
type armScope struct {
	*scope
	pgq.Arm
	match *pgq.Match
	rows  map[*pgq.Variable]*item // the stored columns of the joined variables
	// joined has the properties of those. Only their names reach them, and a search may read them.
	joined   *scope
	searches []*searchScope
	pending  []ast.Expr // conditions of searches that read nothing inside them
}

func (a *armScope) bind(table *ast.GraphTable) *query {
	a.joined = a.newScope(a.outer)
	for _, v := range a.match.Variables {
		if v.Joined {
			a.addVariable(v)
		}
	}
	for _, p := range a.match.Paths {
		if p.Searched {
			a.search(p)
		} else {
			a.joinPath(p)
		}
	}
	if len(a.block.Sources) > logical.MaxSources {
		a.fail(table.Pos(), "at most %d tables in a join", logical.MaxSources)
	}
	if a.err != nil {
		return failed()
	}
	for _, e := range append(slices.Concat(a.match.Conditions, a.pending), table.Where) {
		a.block.Where = append(a.block.Where, a.condition(e)...)
	}
	q := &query{Relation: a.block, scope: a.scope}
	for _, r := range a.selectList(table.Columns) {
		a.block.Output, q.columns = append(a.block.Output, a.plain(r.Expr)), append(q.columns, r.column())
	}
	for _, s := range a.searches {
		s.finish()
	}
	a.bindViews()
	if a.Tables == nil {
		a.block.Limit = expr.NewConst(value.NewInt(0))
	}
	return q
}

func (a *armScope) element(v *pgq.Variable) *pgq.Element { return cmp.Or(a.Tables[v], v.Labelled[0]) }

func (a *armScope) addVariable(v *pgq.Variable) {
	e, at := a.element(v), len(a.block.Sources)
	source := logical.Source{Name: cmp.Or(v.Name(), e.Name)}
	if e.View == nil {
		a.read(e.Table)
		source.Table = e.Table
	}
	a.block.Sources = append(a.block.Sources, source)
	a.rows[v] = tableItem("", at, e.Table)
	if len(v.Names) > 0 {
		it := a.variableItem(v, e, at)
		a.items = append(a.items, it.named(v, true)...)
		a.joined.items = append(a.joined.items, it.named(v, false)...)
	}
}

// named returns a copy of an item for each name of a variable. If open, the first is also reached without its name.
func (it *item) named(v *pgq.Variable, open bool) (items []*item) {
	for i, name := range v.Names {
		c := *it
		c.name, c.qualified = name, i > 0 || !open
		items = append(items, &c)
	}
	return items
}

// bindViews gives their relations to the sources that are views. One whose rowid nobody reads is merged into the block
// like any view. The others are stored, so that their rows can be numbered.
func (a *armScope) bindViews() {
	for _, v := range a.match.Variables {
		e := a.element(v)
		if !v.Joined || e.View == nil {
			continue
		}
		source, rowID := &a.block.Sources[a.rows[v].source], a.rowID(v).Expr
		numbered := false
		a.block.Each(func(whole *expr.Expr) {
			numbered = numbered || whole.Any(func(part *expr.Expr) bool { return expr.Equal(part, rowID) })
		})
		for _, c := range e.Table.Columns {
			source.Columns = append(source.Columns, c.Name)
		}
		if numbered {
			source.Query, source.Columns = a.numberedView(e, v.At), append(source.Columns, "rowid")
		} else {
			source.Query = a.viewOf(e, v.At, false)
		}
	}
}

// variableItem returns the properties that a variable has as a row of an element's table. Those of its other tables
// are NULL.
func (b *binder) variableItem(v *pgq.Variable, e *pgq.Element, source int) *item {
	own, err := properties(e, source)
	if err != nil {
		b.failWith(v.At, err)
	}
	it, positions := &item{name: v.Name(), source: source}, map[string]int{}
	for _, other := range v.Labelled {
		for i, p := range other.Properties {
			at, known := positions[value.LowerASCII(p.Name)]
			if !known {
				at, positions[value.LowerASCII(p.Name)] = len(it.columns), len(it.columns)
				it.compute(p.Name, typed{Expr: null})
			}
			if other == e {
				it.computed[at] = own[i]
			}
			it.computed[at].name = it.columns[at].Name
		}
	}
	it.shown = len(it.columns)
	it.compute(tableColumn, tableTag(e, v.Edge))
	it.compute(rowColumn, typed{Expr: expr.NewColumn(source, e.Table.RowID), affinity: value.AffinityInteger})
	return it
}

// compute gives an item a column that is an expression.
func (it *item) compute(name string, t typed) {
	it.columns, it.computed = append(it.columns, catalog.Column{Name: name}), append(it.computed, t)
}

func (a *armScope) rowID(v *pgq.Variable) typed { return a.rows[v].column(a.rows[v].table.RowID) }

func (a *armScope) require(op expr.Op, left, right typed) {
	a.block.Where = append(a.block.Where, compare(op, left, right).Expr)
}

// joinPath binds a path of fixed length.
func (a *armScope) joinPath(p *pgq.Path) {
	edges := make([]*pgq.Variable, len(p.Steps))
	for i, step := range p.Steps {
		edges[i] = step.Edges[0].Variable
		if arc, ok := a.Arcs[step]; ok {
			a.attach(edges[i], arc.Near(), p.Vertices[i])
			a.attach(edges[i], arc.Far(), p.Vertices[i+1])
			if arc.NoLoops {
				a.keepApart(p.Vertices[i : i+2])
			}
		}
	}
	switch p.Mode {
	case ast.Trail:
		a.keepApart(edges)
	case ast.Acyclic:
		a.keepApart(p.Vertices)
	case ast.Simple:
		a.keepApart(p.Vertices[1:])
		a.keepApart(p.Vertices[:len(edges)])
	}
	if p.Name != "" {
		length := typed{Expr: expr.NewConst(value.NewInt(int64(len(edges))))}
		a.addPath(p, length, length, a.keys(p.At, p.Vertices), a.keys(p.At, edges))
	}
}

func (a *armScope) attach(edge *pgq.Variable, end pgq.Endpoint, vertex *pgq.Variable) {
	for i, column := range end.Columns {
		a.require(expr.Eq, a.rows[vertex].column(end.Referenced[i]), a.rows[edge].column(column))
	}
}

// keepApart requires all of some variables to be different elements.
func (a *armScope) keepApart(list []*pgq.Variable) {
	for i, v := range list {
		for _, other := range list[:i] {
			if a.element(v) != a.element(other) {
				continue
			}
			if e := compare(expr.Ne, a.rowID(other), a.rowID(v)).Expr; !slices.ContainsFunc(a.block.Where,
				func(known *expr.Expr) bool { return expr.Equal(known, e) }) {
				a.block.Where = append(a.block.Where, e)
			}
		}
	}
}

// keys returns the JSON array of the keys of some variables.
func (a *armScope) keys(at int, list []*pgq.Variable) typed {
	keys := make([]typed, len(list))
	for i, v := range list {
		var parts []typed
		for _, column := range a.element(v).Key {
			parts = append(parts, a.rows[v].column(column))
		}
		keys[i] = parts[0]
		if len(parts) > 1 {
			keys[i] = a.scalarCall(at, "json_array", parts)
		}
	}
	return a.scalarCall(at, "json_array", keys)
}

// addPath makes the functions of a path known.
func (a *armScope) addPath(p *pgq.Path, length, cost, vertices, edges typed) {
	it := &item{name: pathItemName(p.Name), qualified: true}
	it.compute(pgq.Length, length)
	it.compute(pgq.Vertices, vertices)
	it.compute(pgq.Edges, edges)
	if p.Selector == ast.Cheapest {
		it.compute(pgq.Cost, cost)
	}
	a.items = append(a.items, it)
}

// positionOf returns the offset that an error points at.
func positionOf(err error) int {
	if f, ok := errors.AsType[*fault.Error](err); ok {
		return f.Position - 1
	}
	return 0
}
