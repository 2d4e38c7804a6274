package traverse

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/list"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/project"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
)

// Route is one step of a traversal: the joins that lead from a vertex to its neighbours.
type Route struct {
	Pattern    *pipeline.Pattern
	Feed       project.Feed
	Joins      []Join
	Conditions []*expr.Expr
	Edge, Far  pipeline.Slot // the row of the edge, and the neighbour
	Cost       *expr.Expr    // optional
}

// Join binds the rows of a source whose link holds the ID in a slot.
type Join struct {
	Source, Link int
	From         pipeline.Slot
	Views        []View // that may stand in for the primary index
}

// View is a view that holds all edges of a join, as long as its guards hold.
type View struct {
	Name    string
	Guards  []*expr.Expr  // they read only parameters
	Implied []*expr.Expr  // the route's conditions that are the view's own
	Bound   pipeline.Slot // of a 2-hop view: the edge that its lists belong to
}

// access is the index that a join reads.
type access struct {
	view  int // in Join.Views, or -1
	depth int // of the index's levels, which a rebuild may change; -1 for a unique link
}

// walker runs a route.
type walker struct {
	*Route
	*project.Stream // nil until it is first started
	ctx             *exec.Context
	accesses        []access
	started         bool // since the last rest
}

func newWalker(r *Route, ctx *exec.Context) *walker {
	return &walker{Route: r, ctx: ctx, accesses: make([]access, len(r.Joins))}
}

// rest makes the next offer look at the snapshot and the parameters again.
func (w *walker) rest() { w.started = false }

// offer feeds the route with vertices, whose neighbours Next then gives.
func (w *walker) offer(vertices []uint32, carried ...[]uint32) {
	if !w.started {
		w.start()
	}
	w.Offer(vertices, carried)
}

func (w *walker) start() {
	stale := w.Stream == nil
	for i := range w.Joins {
		a := w.choose(&w.Joins[i])
		stale, w.accesses[i] = stale || a != w.accesses[i], a
	}
	if stale {
		w.Stream = project.NewStream(w.pipeline(), w.ctx, w.Cost)
	}
	w.Start()
	w.started = true
}

func (w *walker) release() {
	w.rest()
	if w.Stream != nil {
		w.Release()
	}
}

func (w *walker) explain() *exec.Node {
	if !w.started {
		w.start()
	}
	return w.Explain()
}

func (w *walker) index(j *Join, view int) (ix *adjacency.Index, name string) {
	if view >= 0 {
		name = j.Views[view].Name
	}
	return w.ctx.Indexes.Lists(adjacency.Member{Table: w.Pattern.Sources[j.Source].Table, Link: j.Link}, name), name
}

// choose returns the smallest index that a join may read.
func (w *walker) choose(j *Join) access {
	if w.ctx.Tables.Table(w.Pattern.Sources[j.Source].Table).Links()[j.Link].Unique {
		return access{view: -1, depth: -1}
	}
	best, _ := w.index(j, -1)
	chosen := -1
	for i, v := range j.Views {
		ix, _ := w.index(j, i)
		// A 2-hop view has more entries than its table, and yet shorter lists.
		smaller := ix.Entries() <= best.Entries()
		if ix.ByEdge != best.ByEdge {
			smaller = ix.ByEdge
		}
		if holds, err := w.ctx.Env.Holds(v.Guards); holds && err == nil && smaller {
			best, chosen = ix, i
		}
	}
	return access{view: chosen, depth: best.Depth}
}

// pipeline returns the steps of the route, with each condition as early as it can be tested.
func (w *walker) pipeline() *pipeline.Pipeline {
	p := &pipeline.Pipeline{Pattern: w.Pattern}
	add := func(step pipeline.Step) { p.Stages = append(p.Stages, pipeline.Stage{Step: step, Rows: -1}) }
	add(&w.Feed)
	pending, bound := slices.Clone(w.Conditions), uint64(0)
	if w.Feed.Source != project.NoSource {
		bound = 1 << w.Feed.Source
	}
	for _, source := range w.Feed.Carried {
		bound |= 1 << source
	}
	for i := range w.Joins {
		j := &w.Joins[i]
		if a := w.accesses[i]; a.depth < 0 {
			add(&list.ColumnExtend{Source: j.Source, Link: j.Link, From: j.From})
		} else {
			add(w.extend(j, a.view, &pending))
		}
		bound |= 1 << j.Source
		if due := take(&pending, func(e *expr.Expr) bool { return e.Sources()&^bound == 0 }); len(due) > 0 {
			add(&eval.Filter{Conditions: due})
		}
	}
	return p
}

// extend returns the step that reads a join's lists, and takes the conditions that those meet out of pending.
func (w *walker) extend(j *Join, view int, pending *[]*expr.Expr) pipeline.Step {
	ix, name := w.index(j, view)
	lists := list.Lists{Source: j.Source, Link: j.Link, Far: ix.Far, View: name, From: j.From, Bound: j.From}
	if view >= 0 {
		take(pending, func(e *expr.Expr) bool { return slices.Contains(j.Views[view].Implied, e) })
	}
	if ix.ByEdge {
		lists.Bound = j.Views[view].Bound
	}
	lists.Shown = take(pending, func(e *expr.Expr) bool {
		onLevels := onPartitions(e, j.Source, ix.Partition[:ix.Depth])
		if onLevels != nil {
			lists.Partition = append(lists.Partition, onLevels)
		}
		return onLevels != nil
	})
	return &list.Extend{Lists: lists}
}

// take removes the wanted expressions from a list, and returns them.
func take(list *[]*expr.Expr, wanted func(*expr.Expr) bool) (taken []*expr.Expr) {
	*list = slices.DeleteFunc(*list, func(e *expr.Expr) bool {
		if !wanted(e) {
			return false
		}
		taken = append(taken, e)
		return true
	})
	return taken
}

// onPartitions rewrites a condition that reads only the edge's keys among levels, to read a partition's values.
// It returns nil for any other, and for one that might fail on the value of a partition without rows.
func onPartitions(e *expr.Expr, edge int, levels []adjacency.Key) *expr.Expr {
	level := func(column *expr.Expr) int {
		return slices.Index(levels, adjacency.Key{Owner: adjacency.Edge, Column: column.Index})
	}
	if e.Sources() != 1<<edge || e.Any(func(part *expr.Expr) bool {
		return part.Op == expr.Call || part.Op.IsSubquery() || part.Op == expr.Column && level(part) < 0
	}) {
		return nil
	}
	return e.Rewrite(func(part *expr.Expr) *expr.Expr {
		if part.Op != expr.Column {
			return nil
		}
		return expr.NewColumn(0, level(part))
	})
}
