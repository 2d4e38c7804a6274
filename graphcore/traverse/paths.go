package traverse

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
)

// Selector says which of the paths between two vertices to keep.
type Selector uint8

// The selectors. All but the first have a count.
const (
	All            Selector = iota
	Shortest                // so many, of the fewest edges
	ShortestGroups          // all of so many lengths, the least
	Cheapest                // so many, of the least cost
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

// RowsPer says what a row of Paths stands for.
type RowsPer uint8

// The choices. A path without edges has one step, which has only its first vertex.
const (
	PerPath RowsPer = iota
	PerVertex
	PerStep
)

// Unbounded is the Max of a Segment that has none.
const Unbounded = none

// Segment is a stretch of a path that repeats its steps, each of which takes one edge.
type Segment struct {
	Min, Max uint32 // edges: multiples of the number of steps
	Steps    []Step
	// Counted is the number of edges up to which it matters how many a path has taken. It is at least Min.
	Counted uint32
	// Back leads against the steps, if the search has an End. It leaves out the tests that read earlier elements.
	Back []Hop
	// Stops are the tables of the vertices where the next segment may begin, if they pass the Gates.
	Stops []int
	Gates []Gate
}

// Step is the ways to take the next edge.
type Step struct {
	Hops []Hop
	// Remembers is the elements of a path before this step that later tests read. Two paths to one vertex can go on
	// in the same ways only if they agree on these.
	Remembers []Reference
}

// Gate is a condition on the vertex between two segments. It is the one expression of its formula.
type Gate struct {
	*Formula
	From []Reference // for each of its Reads
}

// The columns of Paths. They tell the path as the query wrote it, whichever way it was searched.
const (
	FirstColumn = iota // a rowid
	LastColumn         // a rowid
	LengthColumn
	CostColumn
	VerticesColumn // a JSON array of keys
	EdgesColumn    // a JSON array of keys
	StepColumn     // how many rows of the path have come before
	OutputColumn   // the first of the Outputs
)

// Paths gives a row for each path from one vertex that follows the segments.
type Paths struct {
	exec.Label
	Graph    *Graph
	Selector Selector
	Count    uint32 // the selector's
	Mode     Mode
	Segments []Segment // in the order of the search
	Reversed bool      // that is from the path's last vertex to its first
	From, To int       // the tables of the vertices where the search starts and ends

	// Args are the rowid of the start, that of the end if HasEnd, and the values of the parameters Binds.
	Args   []*expr.Expr
	HasEnd bool
	Binds  []int

	Per     RowsPer
	Outputs []Output
	Wanted  []bool // by column; the others may be NULL
}

// uniform reports whether any walk along the hops is a match, if only its length fits.
func (p *Paths) uniform() bool {
	first := &p.Segments[0]
	return len(p.Segments) == 1 && len(first.Steps) == 1 && len(first.Steps[0].Remembers) == 0 && !first.guarded()
}

// guarded reports whether the first repetition is tested otherwise than the later ones.
func (s *Segment) guarded() bool {
	return slices.ContainsFunc(s.Steps, func(step Step) bool {
		return slices.ContainsFunc(step.Hops, func(h Hop) bool { return h.When != Always })
	})
}

// traces reports whether whole paths are wanted, and not only their ends.
func (p *Paths) traces() bool {
	return slices.Contains(p.Wanted[VerticesColumn:], true) || p.Selector == ShortestGroups || p.Per != PerPath
}

// phase returns the step that comes after so many edges.
func (s *Segment) phase(count uint32) int {
	if len(s.Steps) < 2 {
		return 0
	}
	return int(count % uint32(len(s.Steps)))
}

// mayEnd reports whether the segment may end after so many edges.
func (s *Segment) mayEnd(count uint32) bool { return count >= s.Min && s.phase(count) == 0 }
