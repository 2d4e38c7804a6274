package expr

import (
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Op says what an Expr computes.
type Op uint8

// The operators. BETWEEN is And(Ge, Le), "x IS NULL" is Is(x, NULL), and NOT IN is Not(In).
const (
	Const  Op = iota // Value
	Param            // Env.Params[Index]: an argument of the statement, or a value of an outer query
	Column           // column Index of source number Source

	// Comparisons apply Affinity to both operands and compare them under Collation.
	Eq
	Ne
	Lt
	Le
	Gt
	Ge
	Is
	IsNot
	In // Args[0] against each of Args[1:]

	And // two operands
	Or  // two operands
	Not

	Add
	Sub
	Mul
	Div
	Rem
	BitAnd
	BitOr
	ShiftLeft
	ShiftRight
	Concat
	Neg
	BitNot

	Cast     // to Affinity
	Case     // condition, result, condition, result, …, else
	Coalesce // the first operand that is not NULL
	Call     // Func, under Collation

	// Subqueries run query number Index. The outer values that it reads are the last len(Binds) of
	// Args, and reach it as the parameters that Binds names.
	Exists
	Scalar
	InQuery // the Args before the outer values, against the query's rows

	// Let computes Args[0] once and gives Args[1], in which Held stands for that value. It serves an
	// operand of CASE or BETWEEN that must not be computed twice.
	Let
	Held

	// Plain is the operand as it leaves a query: with Affinity applied, and without its mark as JSON.
	Plain
)

// Expr is a bound expression. It is immutable once built, so plans share it.
type Expr struct {
	Op        Op
	Affinity  value.Affinity
	Collation value.Collation
	Unstable  bool // a subquery that calls a function such as random()
	Source    int
	Index     int
	Value     value.Value
	Func      *function.Scalar // specialized for the constants in Args, so change those only through Rewrite
	Args      []*Expr
	Binds     []int
	Part      int // the column that a Scalar subquery gives

	list *constantList // set by NewIn
}

// Row gives an expression the columns of its sources.
type Row interface {
	Column(source, index int) value.Value
}

// Flat is a Row with one source.
type Flat []value.Value

// Column implements Row.
func (f *Flat) Column(_, index int) value.Value { return (*f)[index] }
