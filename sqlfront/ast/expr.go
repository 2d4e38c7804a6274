package ast

// Expr is an expression.
type Expr interface {
	Node
	expr()
}

// LiteralKind says how to read a Literal's Text.
type LiteralKind uint8

// The kinds of literal. TRUE and FALSE are not among them: see ColumnRef.
const (
	Null    LiteralKind = iota
	Integer             // decimal digits, perhaps beyond 64 bits, or 0x and at most 16 hexadecimal digits
	Float               // digits with a point or an exponent
	String              // the string's value
	Blob                // the blob's bytes
)

// Literal is a constant. Numbers have no sign and no digit separators: -1 is
// a Unary around 1.
type Literal struct {
	At
	Kind LiteralKind
	Text string
}

// Param is a placeholder for an argument.
type Param struct {
	At
	Slot int    // from 1
	Name string // with its prefix, as in ":a" or "?2"; empty for a bare ?
}

// ColumnRef names a column. As in SQLite, an unquoted TRUE or FALSE is a
// ColumnRef that stands for 1 or 0 when no column has that name, and
// "x IS TRUE" is an Is whose right side is such a name.
type ColumnRef struct {
	At
	Schema, Table Ident // optional
	Column        Ident
}

// UnaryOp is a prefix operator.
type UnaryOp uint8

// The prefix operators.
const (
	Neg UnaryOp = iota
	Plus
	BitNot
	Not
)

// String returns the operator's SQL.
func (op UnaryOp) String() string { return [...]string{"-", "+", "~", "NOT"}[op] }

// Unary is a prefix operation.
type Unary struct {
	At
	Op UnaryOp
	X  Expr
}

// BinaryOp is an infix operator.
type BinaryOp uint8

// The infix operators. ISNULL, NOTNULL and NOT NULL become Is and IsNot with a
// NULL on the right; IS DISTINCT FROM becomes IsNot, and its negation Is.
const (
	Or BinaryOp = iota
	And
	Eq
	Ne
	Is
	IsNot
	Lt
	Le
	Gt
	Ge
	BitAnd
	BitOr
	ShiftLeft
	ShiftRight
	Add
	Sub
	Mul
	Div
	Mod
	Concat
	Arrow     // ->
	LongArrow // ->>
)

// String returns the operator's SQL.
func (op BinaryOp) String() string {
	return [...]string{"OR", "AND", "=", "<>", "IS", "IS NOT", "<", "<=", ">", ">=",
		"&", "|", "<<", ">>", "+", "-", "*", "/", "%", "||", "->", "->>"}[op]
}

// Binary is an infix operation.
type Binary struct {
	At
	Op          BinaryOp
	Left, Right Expr
}

// LikeOp is a pattern-matching operator.
type LikeOp uint8

// The pattern-matching operators.
const (
	OpLike LikeOp = iota
	OpGlob
	OpRegexp
	OpMatch
)

// String returns the operator's SQL, which is also the name of its function.
func (op LikeOp) String() string { return [...]string{"LIKE", "GLOB", "REGEXP", "MATCH"}[op] }

// Like is X [NOT] LIKE|GLOB|REGEXP|MATCH Pattern [ESCAPE Escape].
type Like struct {
	At
	Op         LikeOp
	Not        bool
	X, Pattern Expr
	Escape     Expr // optional
}

// Between is X [NOT] BETWEEN Low AND High.
type Between struct {
	At
	Not          bool
	X, Low, High Expr
}

// In is X [NOT] IN a list, which may be empty, or a query. "IN t" and
// "IN f(x)" become the query SELECT * FROM that table.
type In struct {
	At
	Not    bool
	X      Expr
	List   []Expr
	Select *Select // nil for a list
}

// Collate is X COLLATE Name.
type Collate struct {
	At
	X    Expr
	Name Ident
}

// Cast is CAST(X AS Type).
type Cast struct {
	At
	X    Expr
	Type string // as written; may be empty
}

// Case is CASE [Operand] WHEN ... [ELSE Else] END.
type Case struct {
	At
	Operand Expr // optional
	Whens   []When
	Else    Expr // optional
}

// When is one arm of a Case.
type When struct{ Cond, Result Expr }

// Call is a call of a scalar, aggregate or window function. CURRENT_TIME,
// CURRENT_DATE and CURRENT_TIMESTAMP are calls of those names.
type Call struct {
	At
	Name     Ident
	Distinct bool
	Star     bool // f(*)
	Args     []Expr
	OrderBy  []OrderTerm // inside the parentheses
	Filter   Expr        // optional
	Over     *Window     // optional
}

// Row is a row value of two or more expressions.
type Row struct {
	At
	Items []Expr
}

// Subquery is a query that stands for a value or a row value.
type Subquery struct {
	At
	Select *Select
}

// Exists is EXISTS (Select). NOT EXISTS is a Unary around it.
type Exists struct {
	At
	Select *Select
}

func (*Literal) expr()   {}
func (*Param) expr()     {}
func (*ColumnRef) expr() {}
func (*Unary) expr()     {}
func (*Binary) expr()    {}
func (*Like) expr()      {}
func (*Between) expr()   {}
func (*In) expr()        {}
func (*Collate) expr()   {}
func (*Cast) expr()      {}
func (*Case) expr()      {}
func (*Call) expr()      {}
func (*Row) expr()       {}
func (*Subquery) expr()  {}
func (*Exists) expr()    {}
