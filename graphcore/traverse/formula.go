package traverse

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Place is where an element stands in a path pattern, as the query wrote it.
//
//	(a) -[e]-> (m) ( (x) -[f]-> (y) -[g]-> (z) ){1,3} (b)
//	 0    1     0     0    1     2    3     4          0     Offset
//	 '----'     '---------------------------'          '
//	   0                      1                        2     Segment
type Place struct {
	Segment, Offset int
	// Repeated says that it is inside a quantifier, as x to z are. Previous then means the repetition before.
	Repeated, Previous bool
}

// CurrentRow is the Segment of the variables of ONE ROW PER. Their offsets count from the row's first vertex.
const CurrentRow = -1

// IsEdge tells an edge from a vertex.
func (p Place) IsEdge() bool { return p.Offset%2 == 1 }

// Formula is some expressions over the elements of a path. Their source i is the element at Reads[i].
type Formula struct {
	Reads []Place
	Cases []Case // one for each combination of tables that those may be in
}

// Case is the expressions of a Formula for elements in certain tables.
type Case struct {
	Tables []int // in Graph.Vertices or Graph.Edges
	Exprs  []*expr.Expr
}

// For returns the case for some tables, or nil.
func (f *Formula) For(tables []int) *Case {
	for i := range f.Cases {
		if slices.Equal(f.Cases[i].Tables, tables) {
			return &f.Cases[i]
		}
	}
	return nil
}

// Exprs returns those of all cases.
func (f *Formula) Exprs() (all []*expr.Expr) {
	for _, c := range f.Cases {
		all = append(all, c.Exprs...)
	}
	return all
}

// element is a vertex or an edge.
type element struct {
	table int    // in Graph.Vertices or Graph.Edges
	row   uint32 // none if there is no such element
}

var absent = element{row: none}

// binding shows some elements to the expressions of a formula.
type binding struct {
	numbers []int
	tables  []*store.Table
	rows    []uint32
}

func (b *binding) Column(source, index int) value.Value {
	return b.tables[source].Value(b.rows[source], index)
}

// bind makes the elements that find gives for the reads of a formula the current row, and returns their case.
// It returns nil if one of them is absent.
func (s *search) bind(f *Formula, find func(read int) element) *Case {
	b := &s.binding
	b.numbers, b.tables, b.rows = b.numbers[:0], b.tables[:0], b.rows[:0]
	for i, place := range f.Reads {
		e, tables := find(i), s.Vertices
		if e.row == none {
			return nil
		}
		if place.IsEdge() {
			tables = s.Edges
		}
		b.numbers = append(b.numbers, e.table)
		b.tables = append(b.tables, s.tables.Table(tables[e.table].Table))
		b.rows = append(b.rows, e.row)
	}
	s.ctx.Env.Row = b
	return f.For(b.numbers)
}

// Reference tells a search how to find an element that a path has passed, from the node that the path ends with.
// It names an earlier node, and means that node's vertex or the edge that led to it.
type Reference struct {
	Edge bool
	// Fixed names the node that has taken Count edges of Segment. Otherwise it lies Count edges back in the segment.
	Fixed   bool
	Segment int
	Count   uint32
}

// lastEdge is the edge that led to a node.
var lastEdge = Reference{Edge: true}

// resolve follows a reference from a node, which need not have been added.
func (s *search) resolve(n *node, r Reference) element {
	segment, count := r.Segment, r.Count
	if !r.Fixed {
		if n.count < r.Count {
			return absent
		}
		segment, count = int(n.segment), n.count-r.Count
	}
	for int(n.segment) > segment || int(n.segment) == segment && n.count > count {
		n = &s.nodes[n.parent]
	}
	switch {
	case int(n.segment) != segment || n.count != count:
		return absent
	case r.Edge:
		return element{int(n.table), n.edge}
	}
	table, row := s.locate(n.vertex)
	return element{table, row}
}
