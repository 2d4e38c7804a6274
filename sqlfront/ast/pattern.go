package ast

// GraphTable is GRAPH_TABLE (Graph MATCH Paths [WHERE Where] [Rows] COLUMNS (Columns)).
// path_length(p), same(a, b), previous(e.x) and their kin are ordinary Calls.
type GraphTable struct {
	At
	Graph   ObjectName
	Paths   []*PathPattern
	Where   Expr     // optional
	Rows    *RowsPer // nil for ONE ROW PER MATCH
	Columns []ResultColumn
}

// RowsPer is ONE ROW PER VERTEX (v) or ONE ROW PER STEP (u, e, v), and then [IN (Path)].
type RowsPer struct {
	At
	Variables []Ident // one or three
	Path      Ident   // optional
}

// Selector says which of the paths between two vertices to keep.
type Selector uint8

// The selectors. All but the first have a count, which is 1 for ANY SHORTEST, ALL SHORTEST and ANY CHEAPEST.
const (
	AllPaths       Selector = iota // none written, or ALL
	Shortest                       // SHORTEST k, and ANY k
	ShortestGroups                 // SHORTEST k GROUPS
	Cheapest                       // CHEAPEST k
)

// PathMode says what a path may repeat.
type PathMode uint8

// The path modes.
const (
	Walk    PathMode = iota // anything
	Trail                   // no edge
	Acyclic                 // no vertex
	Simple                  // no vertex, except that the last may be the first
)

// PathPattern is [Variable =] [selector] [mode] Parts.
type PathPattern struct {
	At
	Variable Ident // optional
	Selector Selector
	Count    int // the selector's
	Mode     PathMode
	Parts    []PathPart
}

// PathPart is a *VertexPattern, an *EdgePattern or a *PathGroup. Any of them may follow any other.
type PathPart interface {
	Node
	pathPart()
}

func (*VertexPattern) pathPart() {}
func (*EdgePattern) pathPart()   {}
func (*PathGroup) pathPart()     {}

// PathGroup is (Parts [WHERE Where]) [Quantifier].
type PathGroup struct {
	At
	Parts      []PathPart
	Where      Expr        // optional
	Quantifier *Quantifier // optional
}

// ElementPattern is what stands in a vertex's parentheses or an edge's brackets.
type ElementPattern struct {
	At
	Variable Ident  // optional
	Label    *Label // optional
	Where    Expr   // optional
}

// VertexPattern is a vertex of a path pattern.
type VertexPattern struct{ ElementPattern }

// LabelOp is the operator of a label expression.
type LabelOp uint8

// The operators.
const (
	LabelName LabelOp = iota
	LabelAny          // %
	LabelNot          // !a
	LabelAnd          // a & b & ...
	LabelOr           // a | b | ...
)

// Label is a label expression.
type Label struct {
	Op   LabelOp
	Name Ident // of a LabelName
	Args []*Label
}

// EdgeDirection is the way an edge pattern points.
type EdgeDirection uint8

// The directions.
const (
	PointsRight EdgeDirection = iota // -[]-> or ->
	PointsLeft                       // <-[]- or <-
	EitherWay                        // -[]-, <-[]->, - or <->
)

// EdgePattern is an edge of a path pattern.
type EdgePattern struct {
	ElementPattern
	Direction  EdgeDirection
	Cost       Expr        // optional
	Quantifier *Quantifier // optional
}

// Unbounded is the Max of a Quantifier with no upper bound.
const Unbounded = -1

// Quantifier is {Min,Max}; * is {0,}, + is {1,} and {n} is {n,n}.
type Quantifier struct{ Min, Max int }
