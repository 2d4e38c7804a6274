package aggregate

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Fold stands for a part of the pattern that meets the rest at one vertex. It matches that part once, and
// keeps its count and aggregates for each vertex. Then it multiplies each tuple's weight by its vertex's count.
type Fold struct {
	Inner *pipeline.Pipeline
	Reads pipeline.Reads
	// First is a source of Inner, Link its link to the vertex, and Key a slot of Inner that holds the vertex.
	First, Link int
	Key         pipeline.Slot
	From        pipeline.Slot
	Aliases     []pipeline.Slot // Inner's links to the vertex, which later steps may read
	// Aggregates begins with count(*).
	Aggregates []Aggregate
}

// Describe implements pipeline.Step.
func (f *Fold) Describe(p *pipeline.Pattern) (string, string) {
	return "Fold", formatAggregates(p, f.Aggregates) + " once for each " + p.SlotName(f.From)
}

type foldBuild struct {
	pipeline.Prerequisite
	result *folder
}

func (b *foldBuild) counts() []int64 { return b.result.parts[0].counts }

// folder is the sink of a fold's inner pipeline. A vertex's ID is its group.
type folder struct {
	aggregator
	key      pipeline.Slot
	vertices *int
}

func (f *folder) Consume(g *pipeline.Group) {
	g.KeepFound(g.Slot(f.key))
	if g.N > 0 {
		f.grow(*f.vertices, 0)
		if f.w.Err == nil {
			f.add(g, g.Slot(f.key))
		}
	}
}

type fold struct {
	*Fold
	w        *pipeline.Worker
	in       *pipeline.Node
	table    *foldBuild
	team     *pipeline.Team[*folder] // opened by the worker that builds
	vertices int
	factors  []int64
}

// Open implements pipeline.Step.
func (f *Fold) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	for _, slot := range f.Aliases {
		in.Out.Alias(slot, f.From)
	}
	return &fold{Fold: f, w: w, in: in, table: pipeline.SharedPart[foldBuild](w, f.First)}, in.Out
}

func (f *fold) builders() *pipeline.Team[*folder] {
	if f.team == nil {
		f.team = pipeline.NewTeam(f.Inner, f.w.Context, func(w *pipeline.Worker) *folder {
			sink := &folder{newAggregator(w, f.Aggregates), f.Key, &f.vertices}
			for i := 0; !w.Leads && f.disjoint() && i < len(sink.parts); i++ {
				sink.parts[i].borrow(&f.team.Sinks[0].parts[i].accumulator)
			}
			return sink
		})
	}
	return f.team
}

// disjoint reports whether no two workers meet the same vertex, so that they can share their arrays.
func (f *Fold) disjoint() bool {
	scan, ok := f.Inner.Stages[0].Step.(*scan.Vertices)
	return ok && scan.Slot == f.Key
}

func (f *fold) Children() []*exec.Node { return f.table.Explain(f.builders().Leader) }

func (f *fold) Start() {
	if f.w.Leads {
		f.table.Expire(f.w.Context, f.Reads)
	}
}

func (f *fold) Release() {
	if f.team != nil {
		f.team.Leader.Release()
		f.team.Sinks[0].reset()
		f.table.Done.Store(false)
	}
}

func (f *fold) build() (*pipeline.Worker, error) {
	team := f.builders()
	all := team.Sinks[0]
	all.reset()
	f.vertices = f.w.Tables[f.First].IDs(f.Link).Dictionary().Len()
	if !f.disjoint() {
		// Each worker has arrays for all vertices, which must not cost more than its share of the work.
		team.MaxWorkers = int(f.Inner.Cost / float64(1+2*f.vertices))
	}
	team.Start()
	all.grow(f.vertices, 0)
	err := team.Drain()
	for _, other := range team.Sinks[1:] {
		for i := 0; err == nil && i < len(all.parts); i++ {
			all.parts[i].absorb(&other.parts[i].accumulator)
		}
		other.reset()
	}
	team.Dismiss()
	f.table.result = all
	if all.parts[0].overflow < 0 {
		return team.Leader, pipeline.ErrOverflow
	}
	return team.Leader, all.w.Err
}

func (f *fold) Next() bool {
	if !f.in.Pull() || !f.table.Await(f.w, f.build) {
		return false
	}
	g, counts := f.in.Out, f.table.counts()
	f.factors = column.Resize(f.factors, g.N)
	if ids := g.Slot(f.From); int(f.w.Kernels.Max(ids)) < len(counts) {
		f.w.Kernels.GatherWords(counts, ids, f.factors)
	} else {
		for i, id := range ids {
			f.factors[i] = 0
			if int(id) < len(counts) {
				f.factors[i] = counts[id]
			}
		}
	}
	f.w.Multiply(g, f.factors)
	return true
}
