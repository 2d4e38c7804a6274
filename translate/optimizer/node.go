package optimizer

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/list"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
)

// node is a partial plan: the plan before it, and one more move.
type node struct {
	before *node
	stages []pipeline.Stage
	state

	rowless sources       // bound, but without their rows
	defines []*definition // the vertices that the move has bound
	served  []*predicate  // conditions that are true already, though their sources are not all bound
	used    []string      // views and indexes
	fold    *foldPlan
	// collapse would make the last group's parallel edges a count. It waits for a move that is dear enough.
	collapse *list.Collapse
	parallel float64 // the share of its tuples that it would drop

	rows    float64 // of the join so far
	tuples  float64 // that stand for them
	cost    float64
	startup float64 // the part of cost that comes before the first tuple
	serial  bool
	scans   bool // it reads a whole table at each start
}

// state is what partial plans must share for one to replace another.
type state struct {
	bound     sources
	hinted    sources // whose INDEXED BY is met
	ordered   bool    // the tuples have the order that the query asks for
	leads     bool    // they have the order of the cutoff, and one worker finds them
	gathered  bool    // the plan began with a fold, so its vertices come once each and in order
	segmented bool    // the plan scans a vertex that is a grouping key
	looked    bool    // the constant vertices are bound
}

// definition is a bound query vertex.
type definition struct {
	vertex  int
	slot    pipeline.Slot
	tuples  float64 // when it was bound: the fewer, the less often it changes
	depth   int
	inOrder bool // its IDs ascend from tuple to tuple
}

// miss returns the cost of reading, for each of a plan's tuples, this vertex's place among so many items.
func (d *definition) miss(from *node, items float64) float64 {
	if d.inOrder {
		return 0
	}
	return miss(items) * min(1, d.tuples/from.tuples)
}

// merit ranks the partial plans of a state. Tuples are work for whatever follows.
func (n *node) merit() float64 { return n.cost + n.tuples*costFollowing }

func (n *node) definition(vertex int) *definition {
	for ; n != nil; n = n.before {
		for _, d := range n.defines {
			if d.vertex == vertex {
				return d
			}
		}
	}
	return nil
}

func (n *node) depth() (depth int) {
	for ; n.before != nil; n = n.before {
		depth++
	}
	return depth
}

// empty reports whether the plan has no step yet.
func (n *node) empty() bool { return n.before == nil && len(n.stages) == 0 }

// servesAhead reports whether the plan has made true some condition on sources that it has not bound.
func (n *node) servesAhead(unbound sources) bool {
	return slices.ContainsFunc(n.served, func(c *predicate) bool { return c.sources&unbound != 0 })
}

// cheapest returns the best of some plans for the same sources, or nil.
func cheapest(plans []*node) *node {
	if len(plans) == 0 {
		return nil
	}
	return slices.MinFunc(plans, func(a, b *node) int { return cmp.Compare(a.merit(), b.merit()) })
}

func (n *node) pipeline(b *block) *pipeline.Pipeline {
	p := &pipeline.Pipeline{Pattern: b.pattern, Cost: n.cost - n.startup}
	peeks := map[*node][]pipeline.Stage{}
	for ; n != nil; n = n.before {
		p.Stages = slices.Concat(n.stages, peeks[n], p.Stages)
		if at, peek := n.peek(); at != nil && !b.off.Has(exec.PassKeys) {
			peeks[at] = append(peeks[at], pipeline.Stage{Step: peek, Rows: at.rows})
		}
	}
	b.passKeys(p.Stages)
	return p
}

// peek returns a test that the list of a plan's last move is not empty, and the earlier plan that it should follow.
// It returns nil unless the list's vertex is known while the tuples are far fewer.
func (n *node) peek() (at *node, step *list.Peek) {
	for _, stage := range n.stages {
		if e, ok := stage.Step.(*list.Extend); ok && e.Bound == e.From {
			step = &list.Peek{Lists: e.Lists}
			step.Search = nil
		}
	}
	for earlier := n.before; step != nil && earlier.hasSlot(step.From); earlier = earlier.before {
		if at == nil || earlier.tuples < at.tuples {
			at = earlier
		}
	}
	if at == nil || at.tuples < leastProbes || at.tuples*peekGrowth > n.before.tuples {
		return nil, nil
	}
	return at, step
}

// hasSlot reports whether a slot holds one of the plan's vertices.
func (n *node) hasSlot(slot pipeline.Slot) bool {
	for ; n != nil; n = n.before {
		if slices.ContainsFunc(n.defines, func(d *definition) bool { return d.slot == slot }) {
			return true
		}
	}
	return false
}
