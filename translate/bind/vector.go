package bind

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/logical"
)

// vector binds a row value, or a single value as a row of one.
func (s *scope) vector(e ast.Expr) []typed {
	switch e := e.(type) {
	case *ast.Row:
		return s.exprs(e.Items)
	case *ast.Subquery:
		run, q := s.subquery(expr.Scalar, e.Select, nil)
		parts := make([]typed, len(q.columns))
		for i, c := range q.columns {
			part := *run
			part.Part = i
			parts[i] = typed{Expr: &part, affinity: c.last.affinity, declared: c.last.declared}
		}
		return parts
	}
	return []typed{s.expr(e)}
}

// maxExpanded bounds a row value that is compared several times, since nesting those grows exponentially.
const maxExpanded = 1 << 16

// rowOnce is like once for a single value. The parts of a wider row are computed for each use.
func rowOnce(row []typed, build func(row []typed) typed) typed {
	if len(row) > 1 {
		return build(row)
	}
	return once(row[0], func(t typed) typed { return build([]typed{t}) })
}

// compareRows compares two rows from left to right.
func (b *binder) compareRows(at int, op expr.Op, left, right []typed) typed {
	if len(left) != len(right) {
		return b.fail(at, "row value misused")
	}
	last := len(left) - 1
	t := compare(op, left[last], right[last])
	for i := last - 1; i >= 0; i-- {
		x, y := left[i], right[i]
		switch op {
		case expr.Eq, expr.Is:
			t = operation(expr.And, compare(op, x, y), t)
		case expr.Ne, expr.IsNot:
			t = operation(expr.Or, compare(op, x, y), t)
		// The first conjunct on its own lets an index find the range.
		case expr.Lt, expr.Le:
			t = operation(expr.And, compare(expr.Le, x, y), operation(expr.Or, compare(expr.Lt, x, y), t))
		default:
			t = operation(expr.And, compare(expr.Ge, x, y), operation(expr.Or, compare(expr.Gt, x, y), t))
		}
	}
	if last > 0 && t.Larger(maxExpanded) {
		return b.fail(at, "row value is too complex")
	}
	return t
}

// longParamList is the length from which an IN list with parameters is hashed once in an execution.
const longParamList = 17

func (s *scope) in(e *ast.In) typed {
	x := s.vector(e.X)
	switch {
	case e.Select != nil:
		return s.inQuery(e.Pos(), x, e.Select)
	case len(e.List) == 0:
		return typed{Expr: no}
	case len(x) > 1:
		return s.inRows(e, x)
	}
	all := append(x, s.exprs(e.List)...)
	if len(all) == 2 && all[1].Op == expr.Const {
		return compare(expr.Eq, all[0], typed{Expr: all[1].Expr, collation: all[1].collation, origin: all[1].origin})
	}
	return derive(s.inList(exprsOf(all), value.ComparisonAffinity(x[0].affinity, value.AffinityNone), x[0].collation),
		all...)
}

// inList returns "args[0] IN (args[1:])".
func (s *scope) inList(args []*expr.Expr, affinity value.Affinity, collation value.Collation) *expr.Expr {
	if len(args[1:]) < longParamList || !s.isParamList(args[1:]) {
		return expr.NewIn(args, affinity, collation)
	}
	list := &logical.Values{Rows: slices.Collect(slices.Chunk(args[1:], 1))}
	s.program.Subqueries = append(s.program.Subqueries, logical.Subquery{
		Query: list, Affinities: []value.Affinity{affinity}, Collations: []value.Collation{collation},
	})
	return &expr.Expr{
		Op: expr.InQuery, Index: len(s.program.Subqueries) - 1, Args: args[:1], Affinity: affinity, Collation: collation,
	}
}

// isParamList reports whether items are not all constants, yet the same throughout an execution.
func (s *scope) isParamList(items []*expr.Expr) bool {
	varies := func(e *expr.Expr) bool {
		return e.Volatile() || s.program.ReadsOuter(e) || e.Any(func(x *expr.Expr) bool { return x.Op == expr.Column })
	}
	return !slices.ContainsFunc(items, varies) &&
		slices.ContainsFunc(items, func(e *expr.Expr) bool { return e.Op != expr.Const })
}

// inRows binds a row value IN a list of rows, which means IN (VALUES ...).
func (s *scope) inRows(e *ast.In, x []typed) typed {
	rows := make([][]ast.Expr, len(e.List))
	for i, item := range e.List {
		rows[i] = []ast.Expr{item}
		if row, ok := item.(*ast.Row); ok {
			rows[i] = row.Items
		}
		if n := len(rows[i]); n == 1 {
			return s.fail(item.Pos(), "IN(...) element has 1 term - expected %d", len(x))
		} else if n != len(x) {
			return s.fail(item.Pos(), "IN(...) element has %d terms - expected %d", n, len(x))
		}
	}
	return s.inQuery(e.Pos(), x, &ast.Select{At: e.At, Cores: []*ast.Core{{At: e.At, Values: rows}}})
}

func (s *scope) inQuery(at int, x []typed, sel *ast.Select) typed {
	run, q := s.subquery(expr.InQuery, sel, exprsOf(x))
	if len(q.columns) != len(x) {
		return s.fail(at, "sub-select returns %d columns - expected %d", len(q.columns), len(x))
	}
	def := &s.program.Subqueries[run.Index]
	for i, c := range q.columns {
		def.Affinities = append(def.Affinities, value.ComparisonAffinity(x[i].affinity, c.last.affinity))
		def.Collations = append(def.Collations, comparisonCollation(x[i], c.last))
	}
	run.Affinity, run.Collation = def.Affinities[0], def.Collations[0]
	if rows, ok := q.Relation.(*logical.Values); ok && len(x) > 1 && len(run.Binds) == 0 && !run.Unstable {
		return derive(s.withColumnLists(run, rows), x...)
	}
	return derive(run, x...)
}

// withColumnLists puts before "(a, b) IN rows" what follows from it for each column, so that an index can find the
// rows.
func (s *scope) withColumnLists(run *expr.Expr, rows *logical.Values) *expr.Expr {
	e, def := run, s.program.Subqueries[run.Index]
	for i, operand := range slices.Backward(run.Args) {
		if operand.Op != expr.Column {
			continue
		}
		args := []*expr.Expr{operand}
		for _, row := range rows.Rows {
			args = append(args, row[i])
		}
		e = expr.New(expr.And, s.inList(args, def.Affinities[i], def.Collations[i]), e)
	}
	return e
}

// subquery binds sel, and returns the expression that runs it.
func (s *scope) subquery(op expr.Op, sel *ast.Select, operands []*expr.Expr) (*expr.Expr, *query) {
	if s.use != 0 {
		s.fail(sel.Pos(), "subqueries prohibited in %s", s.use)
	}
	link, volatiles := &outerLink{scope: s}, s.volatiles
	q := s.query(sel, link)
	s.program.Subqueries = append(s.program.Subqueries, logical.Subquery{Query: q.Relation})
	return &expr.Expr{
		Op: op, Index: len(s.program.Subqueries) - 1, Args: append(operands, link.values...), Binds: link.params,
		Unstable: s.volatiles > volatiles,
	}, q
}
