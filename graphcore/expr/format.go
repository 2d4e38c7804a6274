package expr

import (
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/value"
)

// infix gives the text and the precedence of the operators that stand between their operands.
var infix = map[Op]struct {
	text  string
	level int
}{
	Or: {"OR", 1}, And: {"AND", 2},
	Eq: {"=", 4}, Ne: {"<>", 4}, Is: {"IS", 4}, IsNot: {"IS NOT", 4}, In: {"IN", 4}, InQuery: {"IN", 4},
	Lt: {"<", 5}, Le: {"<=", 5}, Gt: {">", 5}, Ge: {">=", 5},
	BitAnd: {"&", 6}, BitOr: {"|", 6}, ShiftLeft: {"<<", 6}, ShiftRight: {">>", 6},
	Add: {"+", 7}, Sub: {"-", 7}, Mul: {"*", 8}, Div: {"/", 8}, Rem: {"%", 8}, Concat: {"||", 9},
}

const (
	notLevel    = 3
	prefixLevel = 10
	shownItems  = 12 // of a list
)

// Format returns text like SQL for a plan's description. column names the columns.
// An OR is in parentheses, so that the texts of conjuncts can be joined by AND.
func (e *Expr) Format(column func(source, index int) string) string {
	f := formatter{column: column}
	f.expr(e, infix[And].level)
	return f.String()
}

type formatter struct {
	strings.Builder
	column func(source, index int) string
}

func (f *formatter) write(parts ...string) {
	for _, part := range parts {
		f.WriteString(part)
	}
}

// expr writes e, in parentheses if it binds less tightly than least.
func (f *formatter) expr(e *Expr, least int) {
	op, isInfix := infix[e.Op]
	if isInfix && op.level < least || e.Op == Not && notLevel < least {
		f.write("(")
		defer f.write(")")
	}
	if !isInfix {
		f.other(e)
		return
	}
	if e.Op == InQuery && len(e.Operands()) > 1 {
		f.list("", e.Operands())
	} else {
		f.expr(e.Args[0], op.level)
	}
	f.write(" ", op.text, " ")
	switch e.Op {
	case In:
		f.list("", e.Args[1:])
	case InQuery:
		f.subquery(e)
	default:
		f.expr(e.Args[1], op.level+1)
	}
	if e.Collation != value.Binary {
		f.write(" COLLATE ", e.Collation.String())
	}
}

func (f *formatter) other(e *Expr) {
	switch e.Op {
	case Const:
		f.write(e.Value.Literal())
	case Param:
		f.write("?", strconv.Itoa(e.Index+1))
	case Column:
		f.write(f.column(e.Source, e.Index))
	case Not:
		f.write("NOT ")
		f.expr(e.Args[0], notLevel)
	case Neg:
		f.write("-")
		f.expr(e.Args[0], prefixLevel)
	case BitNot:
		f.write("~")
		f.expr(e.Args[0], prefixLevel)
	case Cast:
		f.write("CAST(")
		f.expr(e.Args[0], 0)
		f.write(" AS ", e.Affinity.String(), ")")
	case Case:
		f.list("iif", e.Args)
	case Coalesce:
		f.list("coalesce", e.Args)
	case Call:
		f.list(e.Func.Name, e.Args)
	case Exists:
		f.write("EXISTS ")
		f.subquery(e)
	case Scalar:
		f.subquery(e)
	case Let:
		f.list("let", e.Args)
	case Plain:
		f.expr(e.Args[0], prefixLevel)
	case Held:
		f.write("it")
	}
}

func (f *formatter) subquery(e *Expr) {
	f.write("subquery ", strconv.Itoa(e.Index+1))
	if len(e.Binds) > 0 {
		f.list("", e.OuterValues())
	}
}

func (f *formatter) list(name string, items []*Expr) {
	f.write(name, "(")
	for i, item := range items {
		if i > 0 {
			f.write(", ")
		}
		if i == shownItems {
			f.write("... ", strconv.Itoa(len(items)-i), " more")
			break
		}
		f.expr(item, 0)
	}
	f.write(")")
}
