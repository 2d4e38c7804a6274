package traverse

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Selector says which of the paths between two vertices to keep.
type Selector uint8

// The selectors.
const (
	All Selector = iota
	AnyShortest
	AllShortest
	AnyCheapest
)

// Mode says what a path may repeat.
type Mode uint8

// The modes.
const (
	Walk    Mode = iota // anything
	Trail               // no edge
	Acyclic             // no vertex
	Simple              // no vertex, except that the last may be the first
)

// Unbounded is the Max of a Segment that has none.
const Unbounded = none

// Segment is a stretch of a path: from Min to Max edges, each along one of its hops.
type Segment struct {
	Min, Max uint32
	Hops     []Hop
	Back     []Hop  // the same edges the other way, if the search has an End
	Stops    []Stop // where the segment may end and the next begin
}

// Stop is the vertices of one table that meet some conditions, which read it as source 0.
type Stop struct {
	Vertices   int // in Graph.Vertices
	Conditions []*expr.Expr
}

// The columns of Paths. They tell the path as the query wrote it, whichever way it was searched.
const (
	FirstColumn = iota // a rowid
	LastColumn         // a rowid
	LengthColumn
	CostColumn
	VerticesColumn // a JSON array of keys
	EdgesColumn    // a JSON array of keys
	innerColumns
)

// EdgeColumn returns the column with the rowid of the edge of a segment that has exactly one.
func EdgeColumn(segment int) int { return innerColumns + 2*segment }

// StopColumn returns the column with the rowid of the vertex between a segment and the next.
func StopColumn(segment int) int { return EdgeColumn(segment) + 1 }

// Paths gives a row for each path from one vertex that follows the segments.
type Paths struct {
	exec.Label
	Graph    *Graph
	Selector Selector
	Mode     Mode
	Segments []Segment // in the order of the search
	Reversed bool      // that is from the path's last vertex to its first

	From, To   int        // the tables of the vertices where the search starts and ends
	Start, End *expr.Expr // their rowids; End is optional
	Wanted     []bool     // by column; the others may be NULL
}

// plain reports whether the best walk between two different vertices repeats nothing, as any part of it is a match too.
func (p *Paths) plain() bool { return len(p.Segments) == 1 && p.Segments[0].Min <= 1 }

// Open implements exec.Plan.
func (p *Paths) Open(c *exec.Context) exec.Cursor {
	s := &search{plan: p, work: work{ctx: c}, numbering: numbering{Graph: p.Graph}}
	s.traces = slices.Contains(p.Wanted[VerticesColumn:], true) || p.Selector == AllShortest
	for _, segment := range p.Segments {
		s.hops = append(s.hops, newHopWalkers(segment.Hops, c))
		s.ball.hops = append(s.ball.hops, newHopWalkers(segment.Back, c)...)
	}
	return exec.Batched(c, &pathCursor{search: s, row: make([]value.Value, len(p.Wanted))})
}

type pathCursor struct {
	*search
	row, keys []value.Value
}

func (c *pathCursor) Start() error {
	c.clear()
	if err := c.open(c.ctx.Tables); err != nil {
		return err
	}
	start, ok := c.vertex(c.plan.From, c.plan.Start)
	c.end = none
	if ok && c.plan.End != nil {
		c.end, ok = c.vertex(c.plan.To, c.plan.End)
	}
	if ok {
		c.begin(start)
	}
	return c.err
}

func (c *pathCursor) vertex(table int, rowid *expr.Expr) (uint32, bool) {
	v, err := c.ctx.Env.Eval(rowid)
	c.fail(err)
	if !v.IsInt() {
		return none, false
	}
	row, ok := c.table(table).Find(v.Int())
	return c.firsts[table] + row, ok
}

func (c *pathCursor) NextRow() ([]value.Value, error) {
	if !c.nextPath() {
		return nil, c.err
	}
	last := c.path[0]
	first, second := FirstColumn, LastColumn
	if c.plan.Reversed {
		first, second = second, first
	}
	c.row[first], c.row[second] = c.rowID(c.start), c.rowID(last.vertex)
	c.row[LengthColumn] = value.NewInt(int64(last.depth))
	if c.plan.Wanted[CostColumn] {
		c.row[CostColumn] = c.costs[c.current]
	}
	if c.traces {
		c.describe()
	}
	if c.err != nil {
		return nil, c.err
	}
	return c.row, nil
}

func (c *pathCursor) rowID(vertex uint32) value.Value {
	table, row := c.locate(vertex)
	return value.NewInt(c.table(table).RowID(row))
}

// describe fills the columns that need the whole path.
func (c *pathCursor) describe() {
	last := len(c.plan.Segments) - 1
	for _, n := range c.path {
		edge, stop := int(n.segment), int(n.segment)-1
		if c.plan.Reversed {
			edge, stop = last-edge, last-edge
		}
		if n.edge != none && c.plan.Wanted[EdgeColumn(edge)] {
			c.row[EdgeColumn(edge)] = value.NewInt(c.tables.Table(c.Edges[n.table].Table).RowID(n.edge))
		} else if n.edge == none && n.segment > 0 {
			c.row[StopColumn(stop)] = c.rowID(n.vertex)
		}
	}
	if c.plan.Wanted[VerticesColumn] {
		c.row[VerticesColumn] = c.list(func(n node) (*Element, uint32) {
			if n.edge == none && n.parent != none {
				return nil, 0
			}
			table, row := c.locate(n.vertex)
			return &c.Vertices[table], row
		})
	}
	if c.plan.Wanted[EdgesColumn] {
		c.row[EdgesColumn] = c.list(func(n node) (*Element, uint32) {
			if n.edge == none {
				return nil, 0
			}
			return &c.Edges[n.table], n.edge
		})
	}
}

// list returns the keys of the elements that some nodes of the path have, from its first vertex to its last.
func (c *pathCursor) list(element func(node) (*Element, uint32)) value.Value {
	c.keys = c.keys[:0]
	for _, n := range c.path {
		if e, row := element(n); e != nil {
			key, err := c.key(e, row)
			c.keys = append(c.keys, key)
			c.fail(err)
		}
	}
	if !c.plan.Reversed {
		slices.Reverse(c.keys)
	}
	array, err := jsonArray(c.keys)
	c.fail(err)
	return array
}

func (c *pathCursor) Release() {
	c.clear()
	c.eachWalker((*walker).release)
	clear(c.row)
	c.keys, c.tables = nil, nil
}

func (c *pathCursor) Explain() *exec.Node {
	n := c.plan.Node("PathSearch")
	c.eachWalker(func(w *walker) { n.Children = append(n.Children, w.explain()) })
	return n
}
