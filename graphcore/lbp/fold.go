package lbp

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
)

// Fold stands for a part of the pattern that meets the rest at one vertex. It matches that part once, and
// keeps its count and aggregates for each vertex. Then it multiplies each tuple's weight by its vertex's count.
type Fold struct {
	Inner *Pipeline
	Reads Reads
	// First is a source of Inner, Link its link to the vertex, and Key a slot of Inner that holds the vertex.
	First, Link int
	Key         Slot
	From        Slot
	Aliases     []Slot // Inner's links to the vertex, which later steps may read
	// Aggregates begins with count(*).
	Aggregates []Aggregate
}

func (f *Fold) describe(p *Pattern) (string, string) {
	return "Fold", formatAggregates(p, f.Aggregates) + " once for each " + p.names[f.From]
}

type foldBuild struct {
	prerequisite
	result *folder
}

func (b *foldBuild) counts() []int64 { return b.result.parts[0].counts }

// folder is the sink of a fold's inner pipeline. A vertex's ID is its group.
type folder struct {
	aggregator
	key      Slot
	vertices *int
}

func (f *folder) consume(g *group) {
	if g.keepFound(g.slot(f.key)); g.n > 0 {
		if f.grow(*f.vertices, 0); f.w.err == nil {
			f.add(g, g.slot(f.key))
		}
	}
}

type fold struct {
	*Fold
	w        *worker
	in       *stage
	table    *foldBuild
	team     *team[*folder] // opened by the worker that builds
	vertices int
	factors  []int64
}

func (f *Fold) open(w *worker, in *stage) (operator, *group) {
	for _, slot := range f.Aliases {
		in.out.alias(slot, f.From)
	}
	return &fold{Fold: f, w: w, in: in, table: sharedPart(&w.shared.folds, f.First)}, in.out
}

func (f *fold) builders() *team[*folder] {
	if f.team == nil {
		f.team = newTeam(f.Inner, f.w.ctx, func(w *worker) *folder {
			sink := &folder{newAggregator(w, f.Aggregates), f.Key, &f.vertices}
			for i := 0; !w.leads && f.disjoint() && i < len(sink.parts); i++ {
				sink.parts[i].borrow(&f.team.sinks[0].parts[i].accumulator)
			}
			return sink
		})
	}
	return f.team
}

// disjoint reports whether no two workers meet the same vertex, so that they can share their arrays.
func (f *Fold) disjoint() bool {
	scan, ok := f.Inner.Stages[0].Step.(*ScanVertices)
	return ok && scan.Slot == f.Key
}

func (f *fold) children() []*exec.Node { return f.table.explain(f.builders().leader) }

func (f *fold) start() {
	if f.w.leads {
		f.table.expire(f.w.ctx, f.Reads)
	}
}

func (f *fold) release() {
	if f.team != nil {
		f.team.leader.release()
		f.team.sinks[0].reset()
		f.table.done.Store(false)
	}
}

func (f *fold) build() (*worker, error) {
	team := f.builders()
	all := team.sinks[0]
	all.reset()
	f.vertices = f.w.tables[f.First].IDs(f.Link).Dictionary().Len()
	if !f.disjoint() {
		// Each worker has arrays for all vertices, which must not cost more than its share of the work.
		team.maxWorkers = int(f.Inner.Cost / float64(1+2*f.vertices))
	}
	team.start()
	all.grow(f.vertices, 0)
	err := team.drain()
	for _, other := range team.sinks[1:] {
		for i := 0; err == nil && i < len(all.parts); i++ {
			all.parts[i].absorb(&other.parts[i].accumulator)
		}
		other.reset()
	}
	team.dismiss()
	if f.table.result = all; all.parts[0].overflow < 0 {
		return team.leader, errOverflow
	}
	return team.leader, all.w.err
}

func (f *fold) next() bool {
	if !f.in.pull() || !f.table.await(f.w, f.build) {
		return false
	}
	g, counts := f.in.out, f.table.counts()
	f.factors = column.Resize(f.factors, g.n)
	if ids := g.slot(f.From); int(f.w.kernels.Max(ids)) < len(counts) {
		f.w.kernels.GatherWords(counts, ids, f.factors)
	} else {
		for i, id := range ids {
			if f.factors[i] = 0; int(id) < len(counts) {
				f.factors[i] = counts[id]
			}
		}
	}
	f.w.multiply(g, f.factors)
	return true
}
