package bridge

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/internal/cursor"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// rank is an operator's precedence in SQLite. Higher ranks bind tighter.
type rank uint8

const (
	noRank     rank = iota
	escapeRank      // ends every operand, so that only a LIKE can take it
	orRank
	andRank
	notRank
	equalityRank
	orderRank
	bitRank
	sumRank
	productRank
	concatRank
	collateRank
	signRank
)

var binaryOperators = map[string]struct {
	op   ast.BinaryOp
	rank rank
}{
	"OR": {ast.Or, orRank}, "AND": {ast.And, andRank},
	"=": {ast.Eq, equalityRank}, "==": {ast.Eq, equalityRank}, "<>": {ast.Ne, equalityRank}, "!=": {ast.Ne, equalityRank},
	"<": {ast.Lt, orderRank}, "<=": {ast.Le, orderRank}, ">": {ast.Gt, orderRank}, ">=": {ast.Ge, orderRank},
	"&": {ast.BitAnd, bitRank}, "|": {ast.BitOr, bitRank}, "<<": {ast.ShiftLeft, bitRank}, ">>": {ast.ShiftRight, bitRank},
	"+": {ast.Add, sumRank}, "-": {ast.Sub, sumRank},
	"*": {ast.Mul, productRank}, "/": {ast.Div, productRank}, "%": {ast.Mod, productRank},
	"||": {ast.Concat, concatRank}, "->": {ast.Arrow, concatRank}, "->>": {ast.LongArrow, concatRank},
}

// readPrefix reads a prefix operator if one comes next.
func readPrefix(c *cursor.Cursor) (link, bool) {
	at := c.At()
	n := c.Choice("-", "+", "~", "NOT")
	if n == 0 {
		return link{}, false
	}
	op, r := ast.UnaryOp(n-1), signRank
	if op == ast.Not {
		r = notRank
	}
	return link{role: prefix, rank: r, at: at, node: &ast.Unary{At: at, Op: op}}, true
}

// readOperator reads an infix or postfix operator. The link has noRank if none
// comes next. IN counts as postfix, and the caller reads its set.
func readOperator(c *cursor.Cursor) link {
	at, text := c.At(), c.Tok.Keyword()
	if c.Tok.Kind == token.Symbol {
		text = c.Tok.Text
	}
	if b, ok := binaryOperators[text]; ok {
		c.Advance()
		return link{role: infix, rank: b.rank, at: at, node: &ast.Binary{At: at, Op: b.op}}
	}
	switch text {
	case "COLLATE":
		c.Advance()
		return link{role: postfix, rank: collateRank, at: at, node: &ast.Collate{At: at, Name: c.PlainName()}}
	case "ESCAPE":
		c.Advance()
		return link{role: infix, rank: escapeRank, at: at}
	case "IS", "ISNULL", "NOTNULL", "NOT", "IN", "BETWEEN", "LIKE", "GLOB", "REGEXP", "MATCH":
		role, node := readPredicate(c)
		return link{role: role, rank: equalityRank, at: at, node: node}
	}
	return link{}
}

// readPredicate reads one of the operators of equalityRank that are words.
func readPredicate(c *cursor.Cursor) (role, ast.Expr) {
	at := c.At()
	switch {
	case c.Accept("ISNULL"):
		return postfix, &ast.Binary{At: at, Op: ast.Is, Right: &ast.Literal{At: at}}
	case c.Accept("NOTNULL"), c.Accept("NOT", "NULL"):
		return postfix, &ast.Binary{At: at, Op: ast.IsNot, Right: &ast.Literal{At: at}}
	case c.Accept("IS"):
		negated := c.Accept("NOT")
		if c.Accept("DISTINCT") {
			c.Expect("FROM")
			negated = !negated
		}
		if negated {
			return infix, &ast.Binary{At: at, Op: ast.IsNot}
		}
		return infix, &ast.Binary{At: at, Op: ast.Is}
	}
	not := c.Accept("NOT")
	switch {
	case c.Accept("IN"):
		return postfix, &ast.In{At: at, Not: not}
	case c.Accept("BETWEEN"):
		return infix, &ast.Between{At: at, Not: not}
	}
	return infix, &ast.Like{At: at, Not: not, Op: ast.LikeOp(c.ExpectChoice("LIKE", "GLOB", "REGEXP", "MATCH"))}
}
