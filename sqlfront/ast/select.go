package ast

// Select is a whole query: one core, or several joined left to right by
// compound operators, which all have the same precedence.
type Select struct {
	At
	With          *With // optional
	Cores         []*Core
	OrderBy       []OrderTerm
	Limit, Offset Expr // optional
}

// CompoundOp joins a Core to those before it.
type CompoundOp uint8

// The compound operators. The first core has NoCompound.
const (
	NoCompound CompoundOp = iota
	Union
	UnionAll
	Intersect
	Except
)

// String returns the operator's SQL.
func (op CompoundOp) String() string {
	return [...]string{"", "UNION", "UNION ALL", "INTERSECT", "EXCEPT"}[op]
}

// Core is one SELECT or VALUES of a query.
type Core struct {
	At
	Op       CompoundOp
	Values   [][]Expr // rows of equal length; if not nil, the fields below are unset
	Distinct bool
	Columns  []ResultColumn
	From     []FromItem
	Where    Expr // optional
	GroupBy  []Expr
	Having   Expr // optional
	Windows  []NamedWindow
}

// ResultColumn is an item of a select list, of RETURNING or of COLUMNS.
type ResultColumn struct {
	At
	Star  bool   // * or Table.*; Expr is then nil
	Table Ident  // optional, with Star
	Expr  Expr   // the value
	Alias Ident  // optional
	Text  string // the source of Expr, with any comment that follows it
}

// NullsOrder says where NULLs sort.
type NullsOrder uint8

// The places for NULLs.
const (
	NullsDefault NullsOrder = iota
	NullsFirst
	NullsLast
)

// OrderTerm is a sort key, or a column of an index or key. A collation is a
// Collate at the top of Expr.
type OrderTerm struct {
	Expr  Expr
	Desc  bool
	Nulls NullsOrder
}

// With is a list of common table expressions.
type With struct {
	Recursive bool
	Tables    []*CTE
}

// Materialization is the hint on a common table expression.
type Materialization uint8

// The hints.
const (
	MaterializeAny Materialization = iota
	Materialized
	NotMaterialized
)

// CTE is a common table expression.
type CTE struct {
	At
	Name    Ident
	Columns []Ident
	Hint    Materialization
	Select  *Select
}

// JoinKind says how a FromItem joins all those before it.
type JoinKind uint8

// The kinds of join. The first item of a list has CommaJoin.
const (
	CommaJoin JoinKind = iota
	InnerJoin
	CrossJoin
	LeftJoin
	RightJoin
	FullJoin
)

// FromItem is one entry of a flat join list, which groups left to right.
type FromItem struct {
	Join    JoinKind
	Natural bool
	Table   TableExpr
	Alias   Ident // optional
	On      Expr  // optional
	Using   []Ident
}

// TableExpr is a source of rows: *TableRef, *TableFunc, *DerivedTable,
// *JoinGroup or *GraphTable.
type TableExpr interface {
	Node
	tableExpr()
}

// TableRef names a table, view or common table expression.
type TableRef struct {
	At
	Name       ObjectName
	IndexedBy  Ident // optional
	NotIndexed bool
}

// TableFunc is a call of a table-valued function.
type TableFunc struct {
	At
	Name  ObjectName
	Args  []Expr
	Named []NamedArgument // they follow the Args
}

// NamedArgument is Name => Value.
type NamedArgument struct {
	Name  Ident
	Value Expr
}

// DerivedTable is a query in FROM.
type DerivedTable struct {
	At
	Select *Select
}

// JoinGroup is a join list of two or more items in parentheses. As in SQLite,
// parentheses around one item, or around the first items of a list when they
// have no alias, leave no node.
type JoinGroup struct {
	At
	Items []FromItem
}

func (*TableRef) tableExpr()     {}
func (*TableFunc) tableExpr()    {}
func (*DerivedTable) tableExpr() {}
func (*JoinGroup) tableExpr()    {}
func (*GraphTable) tableExpr()   {}

// NamedWindow is an entry of a WINDOW clause.
type NamedWindow struct {
	Name   Ident
	Window *Window
}

// Window is a window definition.
type Window struct {
	At
	Base        Ident // optional: the named window that this one is, or extends
	Bare        bool  // OVER name, without parentheses
	PartitionBy []Expr
	OrderBy     []OrderTerm
	Frame       *Frame // optional
}

// FrameUnit is what a frame's offsets count.
type FrameUnit uint8

// The frame units.
const (
	Range FrameUnit = iota
	Rows
	Groups
)

// BoundKind is the kind of one end of a frame.
type BoundKind uint8

// The kinds of bound, in frame order.
const (
	UnboundedPreceding BoundKind = iota
	Preceding
	CurrentRow
	Following
	UnboundedFollowing
)

// FrameBound is one end of a frame.
type FrameBound struct {
	Kind   BoundKind
	Offset Expr // for Preceding and Following
}

// Exclusion is a frame's EXCLUDE clause.
type Exclusion uint8

// The exclusions.
const (
	ExcludeNoOthers Exclusion = iota
	ExcludeCurrentRow
	ExcludeGroup
	ExcludeTies
)

// Frame is a window's frame. Without BETWEEN, End is CurrentRow.
type Frame struct {
	Unit       FrameUnit
	Start, End FrameBound
	Exclude    Exclusion
}
