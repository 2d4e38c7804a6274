package ast

// CreateGraph is CREATE [OR REPLACE] PROPERTY GRAPH.
type CreateGraph struct {
	CreateHead
	OrReplace       bool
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
