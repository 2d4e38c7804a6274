package ast

// CreateGraph is CREATE PROPERTY GRAPH.
type CreateGraph struct {
	CreateHead
	Vertices, Edges []*ElementTable
}

// ElementTable is a vertex or edge table of a property graph.
type ElementTable struct {
	At
	Table               ObjectName
	Alias               Ident     // optional
	Key                 []Ident   // empty for the primary key
	Source, Destination *Endpoint // of an edge table; nil to use its foreign keys
	// Labels has at least one entry: with no LABEL clause, the default label.
	Labels []ElementLabel
}

// Endpoint is SOURCE or DESTINATION [KEY (Key) REFERENCES] Vertex [(Columns)].
type Endpoint struct {
	Key     []Ident // empty to use the foreign key to Vertex
	Vertex  Ident   // a vertex table's alias or name
	Columns []Ident // empty for the vertex table's key
}

// ElementLabel is a label and the properties that it shows.
type ElementLabel struct {
	Name       Ident          // zero for the default label: the table's alias or name
	AllColumns bool           // no PROPERTIES clause, or PROPERTIES [ARE] ALL COLUMNS
	Except     []Ident        // with AllColumns
	Properties []ResultColumn // otherwise; empty for NO PROPERTIES
}

// GraphTable is GRAPH_TABLE (Graph MATCH Paths [WHERE Where] COLUMNS (Columns)).
// path_length(p), vertices(p) and edges(p) are ordinary Calls.
type GraphTable struct {
	At
	Graph   ObjectName
	Paths   []*PathPattern
	Where   Expr // optional
	Columns []ResultColumn
}

// Selector says which of the paths between two vertices to keep.
type Selector uint8

// The selectors.
const (
	AllPaths Selector = iota // none written, or ALL
	AnyPath
	AnyShortest
	AllShortest
	AnyCheapest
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

// PathPattern is [Variable =] [selector] [mode] and a chain of vertices and
// edges. Edges[i] stands between Vertices[i] and Vertices[i+1]; a vertex that
// was left out beside an edge is there as an empty pattern.
type PathPattern struct {
	At
	Variable Ident // optional
	Selector Selector
	Mode     PathMode
	Vertices []*ElementPattern
	Edges    []*EdgePattern
}

// ElementPattern is what stands in a vertex's parentheses or an edge's brackets.
type ElementPattern struct {
	At
	Variable Ident   // optional
	Labels   []Ident // alternatives, as in IS a|b; empty for any label
	Where    Expr    // optional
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
