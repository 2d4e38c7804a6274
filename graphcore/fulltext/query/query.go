// Package query parses the query language of FTS5 into a tree.
//
// The package is part of the engine's inside. A parsed tree is immutable, and goroutines may share it.
// Its depth is limited, so it is safe to walk by recursion.
package query

import "github.com/aplusdb/aplus/graphcore/fulltext/tokenize"

// Detail says which queries a table allows.
type Detail uint8

// The values of the detail option.
const (
	DetailFull    Detail = iota
	DetailColumns        // no phrases and no NEAR
	DetailNone           // no column filters either
)

// Schema is what the parser needs to know of a table.
type Schema struct {
	Columns   []string
	Tokenizer tokenize.Tokenizer
	Detail    Detail
}

// Op is the kind of a node.
type Op uint8

// The kinds of node.
const (
	Near Op = iota // one phrase, or several close together
	And
	Or
	Not // the first of two children, without the second
)

// Node is a query or a part of one.
type Node struct {
	Op       Op
	Children []*Node

	// Phrases belong to a Near node, which matches nothing if there are none.
	Phrases []Phrase
	// Distance is how many tokens may lie between the phrases.
	Distance int
	// Columns says for each column whether the phrases may lie in it. It is nil if all are allowed.
	Columns []bool

	height int
}

// Phrase is one or more terms that must follow each other.
type Phrase struct {
	Terms []Term
	// Initial says that the phrase must start its column.
	Initial bool
}

// Term stands for one term, or for all that start with Text.
type Term struct {
	Text   string
	Prefix bool
}

// restrict narrows the columns of all phrases below n.
func (n *Node) restrict(allowed []bool) {
	for _, child := range n.Children {
		child.restrict(allowed)
	}
	if n.Op != Near {
		return
	}
	both := make([]bool, len(allowed))
	for i := range both {
		both[i] = allowed[i] && (n.Columns == nil || n.Columns[i])
	}
	n.Columns = both
}

// adopt adds a child. The operands of an AND within an AND become children themselves, and likewise for OR.
func (n *Node) adopt(child *Node) {
	if child.Op == n.Op && n.Op != Not {
		n.Children = append(n.Children, child.Children...)
		n.height = max(n.height, child.height)
		return
	}
	n.Children = append(n.Children, child)
	n.height = max(n.height, child.height+1)
}

// Both returns the query that requires both, as for two MATCH conditions on one table.
func Both(a, b *Node) *Node {
	n := &Node{Op: And}
	n.adopt(a)
	n.adopt(b)
	return n
}
