package traverse

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/adjacency"
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/rowop"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Reach gives the rows of a recursion under UNION whose steps move one column, the vertex, along routes.
// The other columns are the row's state, and a step computes the next state from that alone.
// So all rows of one state step together, and what has been seen is a set of vertex IDs for each state.
//
// Rows come in breadth-first order. A step runs only when its rows are needed.
type Reach struct {
	rowop.Label
	Seed       exec.Plan
	Collations []value.Collation // of each column
	Vertex     int
	Space      adjacency.Member // a link of the vertices' key space
	Affinity   value.Affinity   // that the steps apply to the vertex when they join it
	// State holds, for each column but the vertex, the parameter through which the steps read it.
	State []int
	Steps []ReachStep
	// Ordered says that the rows from one row must all come before those from the next. Otherwise only the levels are in order.
	Ordered bool
}

// ReachStep is a recursive arm.
type ReachStep struct {
	When       []*expr.Expr // conditions that read no table
	Next       []*expr.Expr // the next row, with NULL for its vertex
	Route      *Route
	ReadsState bool // the route's conditions do
}

// reachBatch is how many rows step at once.
const reachBatch = 1024

// Open implements exec.Plan.
func (p *Reach) Open(c *exec.Context) exec.Cursor {
	width := len(p.Collations)
	r := &reachCursor{plan: p, work: work{ctx: c}, seed: p.Seed.Open(c), row: make([]value.Value, width), next: make([]value.Value, width)}
	r.seeds.Collations, r.classes.Collations, r.vectors = p.Collations, p.Collations, make([]column.Vector, width)
	for _, step := range p.Steps {
		r.walkers = append(r.walkers, newWalker(step.Route, c))
	}
	return rowop.Measure(c, r)
}

// queue is rows in order: their vertices, and a state for each run of them. It holds the seeds, or one level.
type queue struct {
	ids    []uint32
	ends   []int // of the runs
	states exec.Buffer
}

func (q *queue) reset() {
	q.ids, q.ends = q.ids[:0], q.ends[:0]
	q.states.Reset()
}

// place is a position in a queue.
type place struct{ at, run int }

type reachCursor struct {
	work
	plan    *Reach
	seed    exec.Cursor
	walkers []*walker
	space   *column.Dictionary
	limit   uint32 // of the snapshot's IDs

	// Seeds keep their own values, which need not be keys.
	seeds   exec.Set
	seeding bool
	classes exec.Set // of equal states
	seen    []idSet  // by class

	parents, children queue
	stepped, given    place // in parents and in children
	row, next         []value.Value
	vectors           []column.Vector
}

func (r *reachCursor) Start() error {
	r.clear()
	r.space = r.ctx.Tables.Table(r.plan.Space.Table).IDs(r.plan.Space.Link).Dictionary()
	r.limit, r.seeding = uint32(r.space.Len()), true
	return r.seed.Start()
}

func (r *reachCursor) Next() ([]value.Value, error) {
	if r.seeding {
		if row := r.nextSeed(); row != nil || r.err != nil {
			return row, r.err
		}
	}
	if r.available() == 0 || r.given.at%reachBatch == 0 && !r.ok() {
		return nil, r.err
	}
	copy(r.row, r.children.states.Row(r.given.run))
	if id := r.children.ids[r.given.at]; id != none {
		r.row[r.plan.Vertex] = r.space.Value(id)
	}
	r.given.at++
	return r.row, nil
}

// leastBatch is the fewest rows that are worth a batch.
const leastBatch = 16

// NextBatch implements exec.Batcher.
func (r *reachCursor) NextBatch(most int) ([]column.Vector, error) {
	if r.seeding {
		return nil, nil
	}
	n := min(most, r.available())
	if !r.ok() || n < leastBatch {
		return nil, r.err
	}
	for i, v := range r.children.states.Row(r.given.run) {
		if vector := &r.vectors[i]; i == r.plan.Vertex {
			vector.SetIDs(r.children.ids[r.given.at:][:n], r.space)
			vector.DecodeInts()
		} else {
			vector.Fill(v, n)
		}
	}
	r.given.at += n
	return r.vectors, nil
}

// available returns how many rows of one state are ready to be given out: none only at the end, or after an error.
func (r *reachCursor) available() int {
	for r.given.at == len(r.children.ids) {
		if !r.advance() {
			return 0
		}
	}
	if r.given.at == r.children.ends[r.given.run] {
		r.given.run++
	}
	return r.children.ends[r.given.run] - r.given.at
}

// nextSeed returns the next distinct row of the seed, which it makes a parent, or nil.
func (r *reachCursor) nextSeed() []value.Value {
	for r.ok() {
		row, err := r.seed.Next()
		if r.fail(err); row == nil {
			break
		}
		_, added, err := r.seeds.Add(r.ctx.Memory, row)
		if r.fail(err); added && r.addSeed(row) {
			return row
		}
	}
	r.seeding = false
	r.seeds.Reset()
	return nil
}

func (r *reachCursor) addSeed(row []value.Value) bool {
	vertex, q := row[r.plan.Vertex], &r.parents
	copy(r.next, row)
	r.next[r.plan.Vertex] = value.Value{}
	if id := r.space.Lookup(vertex); id < r.limit || vertex.IsNull() {
		if seen := r.seenWith(r.next); seen != nil {
			var fresh [1]uint32
			seen.insert(&r.work, r.limit, []uint32{id}, fresh[:0])
		}
	}
	if id := r.space.Lookup(r.plan.Affinity.Apply(vertex)); id < r.limit && reserve(&r.work, &q.ids, 1) {
		q.ids = append(q.ids, id)
		r.endRun(q, r.next)
	}
	return r.err == nil
}

// seenWith returns the vertices that have come with a state, or nil after an error.
func (r *reachCursor) seenWith(state []value.Value) *idSet {
	class, added, err := r.classes.Add(r.ctx.Memory, state)
	if r.fail(err); err != nil || added && !reserve(&r.work, &r.seen, 1) {
		return nil
	}
	if added {
		r.seen = append(r.seen, idSet{})
	}
	return &r.seen[class]
}

// endRun gives a state to the vertices of a queue that have none yet.
func (r *reachCursor) endRun(q *queue, state []value.Value) {
	last := len(q.ends) - 1
	if last >= 0 && slices.EqualFunc(q.states.Row(last), state, value.Identical) {
		q.ends[last] = len(q.ids)
	} else if reserve(&r.work, &q.ends, 1) {
		q.ends = append(q.ends, len(q.ids))
		r.fail(q.states.Append(r.ctx.Memory, state))
	}
}

// advance steps from some parents, once all children so far are given out. It returns false at the end.
func (r *reachCursor) advance() bool {
	if r.stepped.at == len(r.parents.ids) {
		r.parents, r.children = r.children, r.parents
		r.children.reset()
		r.stepped, r.given = place{}, place{}
		r.sortParents()
	}
	if len(r.parents.ids) == 0 || !r.ok() {
		return false
	}
	size, runEnd := reachBatch, r.parents.ends[r.stepped.run]
	if r.plan.Ordered && len(r.plan.Steps) > 1 {
		size = 1
	}
	end := min(r.stepped.at+size, runEnd)
	for i, v := range r.parents.states.Row(r.stepped.run) {
		if i != r.plan.Vertex {
			r.ctx.Env.Params[r.plan.State[i]] = v
		}
	}
	for i := 0; i < len(r.walkers) && r.err == nil; i++ {
		r.step(&r.plan.Steps[i], r.walkers[i], r.parents.ids[r.stepped.at:end])
	}
	if r.stepped.at = end; end == runEnd {
		r.stepped.run++
	}
	return r.err == nil
}

// sortParents puts each long run in the order of its IDs, so that its lists are read as they lie in memory.
func (r *reachCursor) sortParents() {
	from := 0
	for _, to := range r.parents.ends {
		if ids := r.parents.ids[from:to]; !r.plan.Ordered && len(ids) > max(reachBatch, int(r.limit/256)) {
			sortDistinct(ids, r.limit)
		}
		from = to
	}
}

func (r *reachCursor) step(step *ReachStep, w *walker, from []uint32) {
	holds, err := r.ctx.Env.Holds(step.When)
	if r.fail(err); !holds {
		return
	}
	if step.ReadsState {
		w.rest()
	}
	q, before := &r.children, len(r.children.ids)
	var seen *idSet
	for w.offer(from); r.err == nil && w.Next(); {
		// The next state is computed only if there is a row to have it, since that may fail.
		if seen == nil {
			r.fail(r.ctx.Env.EvalAll(r.next, step.Next))
			seen = r.seenWith(r.next)
		}
		if far := w.Slot(w.Far); reserve(&r.work, &q.ids, len(far)) {
			q.ids = seen.insert(&r.work, r.limit, far, q.ids)
		}
	}
	if r.fail(w.Err()); len(q.ids) > before {
		r.endRun(q, r.next)
	}
}

func (r *reachCursor) clear() {
	for _, q := range []*queue{&r.parents, &r.children} {
		q.reset()
		q.ids, q.ends = emptied(q.ids), emptied(q.ends)
	}
	for _, w := range r.walkers {
		w.rest()
	}
	r.seeds.Reset()
	r.classes.Reset()
	clear(r.seen)
	r.seen, r.stepped, r.given, r.space = emptied(r.seen), place{}, place{}, nil
	r.reset()
}

func (r *reachCursor) Release() {
	r.clear()
	clear(r.row)
	clear(r.next)
	clear(r.vectors)
	r.seed.Release()
	for _, w := range r.walkers {
		w.release()
	}
}

func (r *reachCursor) Explain() *exec.Node {
	n := r.plan.Node("Reach", r.seed)
	for _, w := range r.walkers {
		n.Children = append(n.Children, w.explain())
	}
	return n
}
