package shape

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// maxList is the longest IN list to lift from. A longer list of parameters is planned as a subquery of unknown size.
const maxList = 16

// Operand is a literal that may be lifted.
type Operand struct {
	Literal int // its position in Shape.Literals
	// Negative says that a minus sign belongs to it. The sign must be read with the digits, because
	// -9223372036854775808 is an integer, and 9223372036854775808 is not.
	Negative bool
}

// Operands returns the literals that may be lifted from a statement of this shape, in the order of the text:
//
//   - in WHERE and ON, those that a comparison, BETWEEN or a short IN sets against something with a column in it;
//   - the cells of INSERT ... VALUES;
//   - in SET, a whole value, or what is added to a column, multiplied with it, and so on.
//
// Any other literal may be a name, a position, a part of a column's name, or something that the planner reads.
func (s *Shape) Operands(stmt ast.Stmt) []Operand {
	var operands []Operand
	for _, found := range s.sites(stmt) {
		operands = append(operands, found.Operand)
	}
	return operands
}

// Lift changes a statement of this shape, which nobody else may hold yet. Each of the operands, which must be
// among its Operands, becomes a parameter. They get the slots that follow the statement's own.
func (s *Shape) Lift(stmt ast.Stmt, operands []Operand, ownSlots int) {
	for _, found := range s.sites(stmt) {
		if i := slices.Index(operands, found.Operand); i >= 0 {
			*found.place = &ast.Param{At: ast.At((*found.place).Pos()), Slot: ownSlots + i + 1}
		}
	}
}

// site is an operand with its place in the tree.
type site struct {
	Operand
	place *ast.Expr
}

// finder collects the sites of one statement.
type finder struct {
	literals []token.Token
	sites    []site
}

func (s *Shape) sites(stmt ast.Stmt) []site {
	if len(s.Literals) == 0 || needsLiterals(stmt) {
		return nil
	}
	f := &finder{literals: s.Literals}
	f.statement(stmt)
	slices.SortFunc(f.sites, func(a, b site) int { return cmp.Compare(a.Literal, b.Literal) })
	return f.sites
}

// needsLiterals reports whether a statement must stay as it is. Whether INDEXED BY is an error may depend on
// any literal, and the cost of a graph pattern with quantifiers is not known.
func needsLiterals(stmt ast.Stmt) (needs bool) {
	ast.Inspect(stmt, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.GraphTable:
			needs = true
		case *ast.TableRef:
			needs = needs || !n.IndexedBy.IsZero()
		}
		return !needs
	})
	return needs
}

func (f *finder) statement(stmt ast.Stmt) {
	switch stmt := stmt.(type) {
	case *ast.Select:
		f.query(stmt)
	case *ast.Insert:
		f.with(stmt.With)
		f.inserted(stmt.Select)
		for _, upsert := range stmt.Upserts {
			f.assignments(upsert.Set)
			f.condition(upsert.Where)
		}
	case *ast.Update:
		f.with(stmt.With)
		f.assignments(stmt.Set)
		f.from(stmt.From)
		f.condition(stmt.Where)
	case *ast.Delete:
		f.with(stmt.With)
		f.condition(stmt.Where)
	}
}

// inserted takes cells only from a lone VALUES. In a compound, the type of a literal decides on affinities.
func (f *finder) inserted(sel *ast.Select) {
	if sel == nil {
		return
	}
	f.query(sel)
	if len(sel.Cores) > 1 || sel.With != nil {
		return
	}
	for _, row := range sel.Cores[0].Values {
		for i := range row {
			f.take(&row[i])
		}
	}
}

func (f *finder) assignments(set []ast.Assignment) {
	for i := range set {
		f.take(&set[i].Value)
		f.subqueries(set[i].Value)
		if e, ok := set[i].Value.(*ast.Binary); ok && isArithmetic(e.Op) {
			f.takeAgainst(e.Left, &e.Right)
			f.takeAgainst(e.Right, &e.Left)
		}
	}
}

func (f *finder) query(sel *ast.Select) {
	f.with(sel.With)
	for _, core := range sel.Cores {
		f.core(core)
	}
}

// with looks at the first arm of each table. The others may be the steps of a recursion, which run any number of times.
func (f *finder) with(with *ast.With) {
	if with == nil {
		return
	}
	for _, table := range with.Tables {
		f.with(table.Select.With)
		f.core(table.Select.Cores[0])
	}
}

func (f *finder) core(core *ast.Core) {
	for _, column := range core.Columns {
		if !column.Alias.IsZero() { // or else its text is its name
			f.subqueries(column.Expr)
		}
	}
	f.from(core.From)
	f.condition(core.Where)
}

func (f *finder) from(items []ast.FromItem) {
	for _, item := range items {
		switch table := item.Table.(type) {
		case *ast.DerivedTable:
			f.query(table.Select)
		case *ast.JoinGroup:
			f.from(table.Items)
		}
		f.condition(item.On)
	}
}

func (f *finder) subqueries(e ast.Expr) {
	ast.Inspect(e, func(n ast.Node) bool {
		sel, isQuery := n.(*ast.Select)
		if isQuery {
			f.query(sel)
		}
		return !isQuery
	})
}

func (f *finder) condition(e ast.Expr) {
	f.comparisons(e)
	f.subqueries(e)
}

// comparisons goes down through AND, OR and NOT only. A comparison further inside may be part of an indexed expression.
func (f *finder) comparisons(e ast.Expr) {
	switch e := e.(type) {
	case *ast.Unary:
		if e.Op == ast.Not {
			f.comparisons(e.X)
		}
	case *ast.Binary:
		if e.Op == ast.And || e.Op == ast.Or {
			f.comparisons(e.Left)
			f.comparisons(e.Right)
		} else if isComparison(e.Op) {
			f.takeAgainst(e.Left, &e.Right)
			f.takeAgainst(e.Right, &e.Left)
		}
	case *ast.Between:
		f.takeAgainst(e.X, &e.Low)
		f.takeAgainst(e.X, &e.High)
	case *ast.In:
		if len(e.List) <= maxList && hasColumn(e.X) {
			for i := range e.List {
				f.take(&e.List[i])
			}
		}
	}
}

// takeAgainst leaves an operation on two constants alone, so that it is still folded when the statement is planned.
func (f *finder) takeAgainst(other ast.Expr, place *ast.Expr) {
	if hasColumn(other) {
		f.take(place)
	}
}

// take adds a site if a literal or a negative number stands at the place.
func (f *finder) take(place *ast.Expr) {
	e, negative := *place, false
	if sign, ok := e.(*ast.Unary); ok && sign.Op == ast.Neg {
		e, negative = sign.X, true
	}
	literal, ok := e.(*ast.Literal)
	if !ok || literal.Kind == ast.Null {
		return
	}
	if negative && literal.Kind != ast.Integer && literal.Kind != ast.Float {
		return
	}
	byOffset := func(t token.Token, offset int) int { return cmp.Compare(t.Pos, offset) }
	if i, found := slices.BinarySearchFunc(f.literals, literal.Pos(), byOffset); found {
		f.sites = append(f.sites, site{Operand{Literal: i, Negative: negative}, place})
	}
}

func hasColumn(e ast.Expr) (found bool) {
	ast.Inspect(e, func(n ast.Node) bool {
		_, isColumn := n.(*ast.ColumnRef)
		found = found || isColumn
		return !found
	})
	return found
}

func isComparison(op ast.BinaryOp) bool {
	switch op {
	case ast.Eq, ast.Ne, ast.Is, ast.IsNot, ast.Lt, ast.Le, ast.Gt, ast.Ge:
		return true
	}
	return false
}

func isArithmetic(op ast.BinaryOp) bool {
	switch op {
	case ast.Add, ast.Sub, ast.Mul, ast.Div, ast.Mod, ast.Concat:
		return true
	}
	return false
}
