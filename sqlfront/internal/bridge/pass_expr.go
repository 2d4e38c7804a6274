package bridge

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
	"github.com/aplusdb/aplus/sqlfront/token"
)

const maxArguments = 1000

// chain is the note on one expression: its operators and operands in source
// order. All the operands' placeholders stand for it.
type chain struct {
	links []link
	span  ast.Span       // up to the token that follows
	nulls ast.NullsOrder // if the expression is a sort key
}

// link is an operator or an operand, as a node that still lacks its children.
type link struct {
	role role
	rank rank
	at   ast.At
	node ast.Expr // nil for ESCAPE
}

type role uint8

const (
	operand role = iota
	prefix
	infix
	postfix
)

// loneValue reads a literal or parameter, perhaps negated, that ends a list
// item. Lifted, it would leave nothing to parse, and bulk inserts hold little else.
func (b *Bridge) loneValue() ast.Expr {
	c, at, ahead := b.c, b.c.At(), 0
	if c.Tok.Is("-") {
		ahead = 1
	}
	if !isValue(c.Peek(ahead)) || !endsItem(c.Peek(ahead+1)) {
		return nil
	}
	if c.Accept("-") {
		b.operations++
		return &ast.Unary{At: at, Op: ast.Neg, X: b.loneValue()}
	}
	if c.Tok.Kind == token.Param {
		return c.Param()
	}
	return c.Constant()
}

func isValue(t token.Token) bool {
	switch t.Kind {
	case token.Integer, token.Float, token.String, token.Blob, token.Param:
		return true
	}
	return t.Is("NULL")
}

func endsItem(t token.Token) bool { return t.Is(",") || t.Is(")") || t.Kind == token.EOF }

// expr passes over an expression.
func (f *fragment) expr() *chain {
	ch := &chain{span: ast.Span{Start: f.c.Tok.Pos}}
	id, outerHeight := len(f.chains), f.height
	f.chains, f.height = append(f.chains, ch), 0
	for wantOperand := true; f.c.Fault == nil; {
		var l link
		if wantOperand {
			l = f.prefixOrOperand(id)
		} else if l = readOperator(f.c); l.rank == noRank {
			break
		} else if in, ok := l.node.(*ast.In); ok {
			f.write("+")
			f.placeholder(id)
			f.inSet(in)
		} else if l.role == infix {
			f.write("+")
		}
		wantOperand = l.role == prefix || l.role == infix
		if l.role != operand {
			f.operations++
		}
		ch.links = append(ch.links, l)
		if f.height+len(ch.links) > maxChain {
			f.c.TooDeep(ch.span.Start)
		}
	}
	ch.span.End = f.c.Tok.Pos
	f.height = max(outerHeight, f.height+len(ch.links))
	return ch
}

func (f *fragment) prefixOrOperand(id int) link {
	if l, ok := readPrefix(f.c); ok {
		return l
	}
	f.placeholder(id)
	return link{role: operand, at: f.c.At(), node: f.operand()}
}

// operand lifts an operand and writes what it holds as its placeholder's arguments.
func (f *fragment) operand() ast.Expr {
	c, at := f.c, f.c.At()
	switch {
	case c.Tok.Kind == token.Param:
		return c.Param()
	case c.Is("("):
		if f.parenthesized(false) {
			return &ast.Subquery{At: at}
		}
		return &ast.Row{At: at}
	case c.Accept("EXISTS"):
		f.arguments(f.subquery)
		return &ast.Exists{At: at}
	case c.Is("CASE"):
		f.arguments(f.caseArms)
		return &ast.Case{At: at}
	case c.Accept("CAST"):
		return f.cast(at)
	case c.Accept("RAISE"):
		return f.raise(at)
	}
	if c.Tok.Kind != token.String || !c.Peek(1).Is(".") {
		if e := c.Constant(); e != nil {
			return e
		}
	}
	name := c.Name()
	if c.Is("(") {
		return f.call(name)
	}
	ref := &ast.ColumnRef{At: at, Column: name}
	for i := 0; i < 2 && c.Accept("."); i++ {
		ref.Schema, ref.Table, ref.Column = ref.Table, ref.Column, c.Name()
	}
	return ref
}

// arguments puts what inside writes in parentheses, one level deeper.
func (f *fragment) arguments(inside func()) {
	f.c.Enter()
	f.operations++
	f.write("(")
	inside()
	f.write(")")
	f.c.Leave()
}

func (f *fragment) exprs() (count int) {
	for count = 1; ; count++ {
		f.expr()
		if !f.forward(",") {
			return count
		}
	}
}

// parenthesized passes over a query or a list of expressions in parentheses.
func (f *fragment) parenthesized(mayBeEmpty bool) (isQuery bool) {
	if startsQuery(f.c.Peek(1)) {
		f.arguments(f.subquery)
		return true
	}
	f.arguments(func() {
		f.c.Expect("(")
		if !mayBeEmpty || !f.c.Is(")") {
			f.exprs()
		}
		f.c.Expect(")")
	})
	return false
}

// caseArms leaves the order of the arms to the TiDB parser.
func (f *fragment) caseArms() {
	f.require("CASE")
	if !f.c.Is("WHEN") {
		f.expr()
	}
	for f.forward("WHEN") || f.forward("THEN") || f.forward("ELSE") {
		f.expr()
	}
	f.require("END")
}

func (f *fragment) cast(at ast.At) *ast.Cast {
	cast := &ast.Cast{At: at}
	f.c.Expect("(")
	f.arguments(func() { f.expr() })
	f.c.Expect("AS")
	cast.Type = f.c.TypeName()
	f.c.Expect(")")
	return cast
}

func (f *fragment) raise(at ast.At) *ast.Raise {
	actions := [...]ast.ConflictAction{ast.ConflictIgnore, ast.ConflictRollback, ast.ConflictAbort, ast.ConflictFail}
	f.c.Expect("(")
	raise := &ast.Raise{At: at, Action: actions[f.c.ExpectChoice("IGNORE", "ROLLBACK", "ABORT", "FAIL")]}
	if raise.Action != ast.ConflictIgnore {
		f.c.Expect(",")
		f.arguments(func() { f.expr() })
	}
	f.c.Expect(")")
	return raise
}

// inSet passes over what follows IN.
func (f *fragment) inSet(in *ast.In) {
	c, at := f.c, f.c.At()
	if c.Is("(") {
		f.parenthesized(true)
		return
	}
	name := c.ObjectName()
	var table ast.TableExpr = &ast.TableRef{At: at, Name: name}
	if c.Is("(") {
		table = &ast.TableFunc{At: at, Name: name, Named: f.tableArguments("t")}
	}
	core := &ast.Core{At: at, Columns: []ast.ResultColumn{{At: at, Star: true}}, From: []ast.FromItem{{Table: table}}}
	in.Select = &ast.Select{At: at, Cores: []*ast.Core{core}}
}

func (f *fragment) call(name ast.Ident) *ast.Call {
	call := &ast.Call{At: ast.At(name.Span.Start), Name: name}
	f.arguments(func() {
		c := f.c
		count := f.callArguments(call)
		if c.Accept("FILTER", "(") {
			c.Expect("WHERE")
			call.Filter = f.Expr()
			c.Expect(")")
		}
		if c.Is("OVER") && (c.Peek(1).Is("(") || cursor.IsWindowName(c.Peek(1))) {
			if count > 0 {
				f.write(",")
			}
			f.over()
		}
	})
	return call
}

func (f *fragment) callArguments(call *ast.Call) (count int) {
	c := f.c
	c.Expect("(")
	call.Star = c.Accept("*")
	if !call.Star {
		call.Distinct = c.Choice("DISTINCT", "ALL") == 1
		if !c.Is(")") && !c.Is("ORDER") {
			count = f.exprs()
		}
		if c.Accept("ORDER") {
			c.Expect("BY")
			call.OrderBy = f.OrderTerms()
		}
	}
	c.Expect(")")
	if count > maxArguments {
		c.Failf(call.Pos(), "too many arguments on function %s", call.Name.Name)
	}
	return count
}
