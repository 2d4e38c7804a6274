package bind

import (
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/pgq"
)

// The hidden columns of a variable of a MATCH. No SQL text can spell their names.
const (
	tableColumn  = "\x00table"  // a text that tells its element table, such as "v:account:"
	rowColumn    = "\x00row"    // its rowid
	numberColumn = "\x00number" // of a variable of ONE ROW PER: its place in the path
)

// identity tells a vertex or an edge from all others.
type identity struct{ table, row typed }

func tableTag(e *pgq.Element, edge bool) typed {
	kind := "v:"
	if edge {
		kind = "e:"
	}
	return typed{Expr: expr.NewConst(value.NewText(kind + e.Name + ":"))}
}

func (it *item) element() identity {
	return identity{it.column(it.find(tableColumn, 0)), it.column(it.find(rowColumn, 0))}
}

func (id identity) text() typed { return operation(expr.Concat, id.table, id.row) }

// compare returns whether two elements are the same, or for Ne different. Where their tables are known, it is a
// comparison of rowids, which the optimizer can join by.
func (id identity) compare(op expr.Op, other identity) typed {
	tables, rows := compare(op, id.table, other.table), compare(op, id.row, other.row)
	switch {
	case tables.Op == expr.Const && tables.Value.IsTrue() == (op == expr.Eq):
		return rows
	case tables.Op == expr.Const:
		return tables
	case op == expr.Eq:
		return operation(expr.And, tables, rows)
	}
	return operation(expr.Or, tables, rows)
}

// hidden returns a hidden column of the variable that an expression names.
func (s *scope) hidden(e ast.Expr, column string) (typed, bool) {
	ref, ok := e.(*ast.ColumnRef)
	if !ok || !ref.Table.IsZero() || !s.readsGraph {
		return typed{}, false
	}
	return s.resolve(&ast.ColumnRef{At: ref.At, Table: ref.Column, Column: ast.Ident{Name: column}})
}

// identityOf returns that of the variable that an expression names.
func (s *scope) identityOf(e ast.Expr) (identity, bool) {
	table, ok := s.hidden(e, tableColumn)
	row, _ := s.hidden(e, rowColumn)
	return identity{table, row}, ok
}

// compareElements binds "a = b" and "a <> b" for two variables. A column of the same name comes first.
func (s *scope) compareElements(op expr.Op, left, right ast.Expr) (typed, bool) {
	isVariable := func(e ast.Expr) bool {
		ref, ok := e.(*ast.ColumnRef)
		if !ok || !ref.Table.IsZero() || ref.Column.DoubleQuoted { // SQLite takes that for a string
			return false
		}
		_, isColumn := s.resolve(ref)
		return !isColumn
	}
	if op != expr.Eq && op != expr.Ne || !s.readsGraph || !isVariable(left) || !isVariable(right) {
		return typed{}, false
	}
	a, leftOK := s.identityOf(left)
	b, rightOK := s.identityOf(right)
	if !leftOK || !rightOK {
		return typed{}, false
	}
	return a.compare(op, b), true
}

// elementCall binds a function of the variables of a MATCH.
func (s *scope) elementCall(call *ast.Call) typed {
	name := value.LowerASCII(call.Name.Name)
	several := name == pgq.Same || name == pgq.AllDifferent
	switch {
	case !s.readsGraph:
		return s.fail(call.Pos(), "no such function: %s", call.Name.Name)
	case len(call.Args) == 0 || several != (len(call.Args) > 1) || len(call.Args) > pgq.MaxVariables:
		return s.fail(call.Pos(), "wrong number of arguments to function %s()", call.Name.Name)
	case call.Distinct || call.Over != nil || call.Filter != nil || call.OrderBy != nil:
		return s.fail(call.Pos(), "%s() is no aggregate", call.Name.Name)
	case name == pgq.Previous:
		return s.previousCall(call)
	case name == pgq.ElementNumber:
		if t, ok := s.hidden(call.Args[0], numberColumn); ok {
			return t
		}
		return s.fail(call.Pos(), "%s() takes a variable of ONE ROW PER VERTEX or STEP", call.Name.Name)
	}
	ids := make([]identity, len(call.Args))
	for i, arg := range call.Args {
		var ok bool
		ids[i], ok = s.identityOf(arg)
		if !ok {
			return s.fail(arg.Pos(), "%s() takes the names of single vertices or edges of a MATCH", call.Name.Name)
		}
	}
	if name == pgq.ElementID {
		return ids[0].text()
	}
	var terms []typed
	for i, id := range ids[1:] {
		if name == pgq.Same {
			terms = append(terms, ids[i].compare(expr.Eq, id))
			continue
		}
		for _, other := range ids[:i+1] {
			terms = append(terms, other.compare(expr.Ne, id))
		}
	}
	return allOf(terms)
}

// allOf joins some terms by AND, as a tree that is no deeper than it must be.
func allOf(terms []typed) typed {
	if len(terms) == 1 {
		return terms[0]
	}
	return operation(expr.And, allOf(terms[:len(terms)/2]), allOf(terms[len(terms)/2:]))
}

func (s *scope) previousCall(call *ast.Call) typed {
	switch {
	case s.previous != nil:
		return s.previous.expr(call.Args[0])
	case s.outer != nil:
		return s.outer.pass(s.outer.scope.previousCall(call))
	}
	return s.fail(call.Pos(), "%s() reads the repetition before, so it can stand only inside a quantifier or in an aggregate over one, and not in itself",
		call.Name.Name)
}
