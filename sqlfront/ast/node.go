package ast

// Node is any part of a statement that Inspect visits. Nodes are pointers.
type Node interface {
	// Pos returns the byte offset to report in an error about the node.
	Pos() int
}

// At is the byte offset of a node: of its first token, or for an infix or
// postfix operation of its operator.
type At int

// Pos returns the offset.
func (a At) Pos() int { return int(a) }

// Span is the range of bytes from Start up to, not including, End.
type Span struct{ Start, End int }

// Ident is a name as it was written.
type Ident struct {
	Name         string // without quotes, in its original letter case
	DoubleQuoted bool   // written "name"; as a column that matches nothing, it is a string
	Quoted       bool   // written in quotes or brackets of any kind
	Span         Span   // includes the quotes
}

// IsZero reports whether the name was left out.
func (id Ident) IsZero() bool { return id.Name == "" && !id.Quoted }

// ObjectName names a table, view, index or graph.
type ObjectName struct {
	Schema Ident // optional
	Name   Ident
}

// Source is a stretch of the SQL text, exactly as written.
type Source struct {
	Text string
	Span Span
}
