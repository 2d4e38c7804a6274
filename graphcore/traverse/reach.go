package traverse

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Reach gives the rows of a recursion under UNION whose steps move one column, the vertex, along routes.
// The other columns are the row's state, and a step computes the next state from that alone.
// So all rows of one state step together, and what has been seen is a set of vertex IDs for each state.
//
// Rows come in breadth-first order. A step runs only when its rows are needed.
type Reach struct {
	exec.Label
	Seed       exec.Plan
	Collations []value.Collation // of each column
	Vertex     int
	Space      adjacency.Member // a link of the vertices' key space
	Affinity   value.Affinity   // that the steps apply to the vertex when they join it
	// State holds, for each column but the vertex, the parameter through which the steps read it.
	State []int
	Steps []ReachStep
	// Ordered says that the rows from one row must all come before those from the next. Otherwise only the levels are in
	// order.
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
	r := &reachCursor{
		plan: p, work: work{ctx: c}, seed: p.Seed.Open(c), seeds: exec.NewSet(c, p.Collations),
		classes: exec.NewSet(c, p.Collations),
		row:     make([]value.Value, width), next: make([]value.Value, width), vectors: make(exec.Batch, width),
	}
	for _, step := range p.Steps {
		r.walkers = append(r.walkers, newWalker(step.Route, c))
	}
	return exec.Measure(c, r)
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
	seeds   *exec.Set
	seeding bool
	classes *exec.Set // of equal states
	seen    []idSet   // by class

	parents, children queue
	stepped, given    place // in parents and in children
	row, next         []value.Value
	vectors           exec.Batch
	fresh             []uint32
}

func (r *reachCursor) Start() error {
	r.clear()
	r.space = r.ctx.Tables.Table(r.plan.Space.Table).IDs(r.plan.Space.Link).Dictionary()
	r.limit, r.seeding = uint32(r.space.Len()), true
	return r.seed.Start()
}

func (r *reachCursor) Next(most int) (exec.Batch, error) {
	if r.seeding && r.nextSeeds(most) {
		return r.vectors, nil
	}
	if r.err != nil {
		return nil, r.err
	}
	n := min(most, r.available())
	if !r.ok() || n == 0 {
		return nil, r.err
	}
	for i, v := range r.children.states.Row(r.given.run) {
		if i == r.plan.Vertex {
			r.vectors[i].SetIDs(r.children.ids[r.given.at:][:n], r.space)
		} else {
			r.vectors[i].Fill(v, n)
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

// nextSeeds leaves in r.vectors the next distinct rows of the seed, and makes them parents. It reports false at their
// end.
func (r *reachCursor) nextSeeds(most int) bool {
	for r.ok() {
		rows, err := r.seed.Next(most)
		r.fail(err)
		if len(rows) == 0 {
			break
		}
		r.fresh, err = r.seeds.AddNew(r.ctx.Memory, rows, r.fresh)
		r.fail(err)
		for i := range r.vectors {
			r.vectors[i].Pick(&rows[i], r.fresh)
		}
		for i := 0; i < len(r.fresh) && r.err == nil; i++ {
			r.addSeed(r.vectors.Row(i, r.row))
		}
		if len(r.fresh) > 0 && r.err == nil {
			return true
		}
	}
	r.seeding = false
	r.seeds.Reset()
	return false
}

func (r *reachCursor) addSeed(row []value.Value) {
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
}

// seenWith returns the vertices that have come with a state, or nil after an error.
func (r *reachCursor) seenWith(state []value.Value) *idSet {
	class, added, err := r.classes.AddRow(r.ctx.Memory, state)
	r.fail(err)
	if err != nil || added && !reserve(&r.work, &r.seen, 1) {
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
	r.stepped.at = end
	if end == runEnd {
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
	r.fail(err)
	if !holds {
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
	r.fail(w.Err())
	if len(q.ids) > before {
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
