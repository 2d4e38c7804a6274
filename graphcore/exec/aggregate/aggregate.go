package aggregate

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/hash"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Aggregate is one aggregate over the tuples of a pipeline.
type Aggregate struct {
	Func      Func
	Arg       *expr.Expr // nil for count(*)
	Distinct  bool
	Collation value.Collation
	// From, if set, is a fold in the pipeline that has computed this aggregate for each vertex, as its Part-th.
	From *Fold
	Part int
}

func formatAggregates(p *pipeline.Pattern, list []Aggregate) string {
	texts := make([]string, len(list))
	for i, a := range list {
		arg := "*"
		if a.Arg != nil {
			arg = p.Format("", a.Arg)
		}
		if a.Distinct {
			arg = "DISTINCT " + arg
		}
		texts[i] = FuncNames[a.Func] + "(" + arg + ")"
	}
	return strings.Join(texts, ", ")
}

// aggregator computes aggregates for groups that somebody else numbers.
type aggregator struct {
	w       *pipeline.Worker
	parts   []aggregatePart
	times   []int64
	account exec.Account
	charged int
}

type aggregatePart struct {
	*Aggregate
	accumulator
	arg eval.Evaluator
	// distinct holds the pairs of group and value. They reach the accumulator when all workers are done.
	distinct *hash.Table
	pair     [2]column.Vector
	groups   column.Vector
}

func newAggregator(w *pipeline.Worker, list []Aggregate) aggregator {
	a := aggregator{w: w, parts: make([]aggregatePart, len(list))}
	for i := range list {
		p := &a.parts[i]
		p.Aggregate = &list[i]
		p.accumulator = accumulator{ctx: w.Context, fn: list[i].Func, collation: list[i].Collation}
		if p.Arg != nil && p.From == nil {
			p.arg = eval.Compile(w, p.Arg, w.Last.Out)
		}
	}
	return a
}

func (a *aggregator) reset() {
	for i := range a.parts {
		p := &a.parts[i]
		p.reset()
		if p.distinct != nil {
			p.distinct.Reset()
		}
	}
	a.account.Close()
	a.charged = 0
}

// grow makes room for a number of groups, and charges for it and for extra bytes.
func (a *aggregator) grow(groups, extra int) {
	for i := range a.parts {
		p := &a.parts[i]
		p.grow(groups)
		if p.distinct != nil {
			extra += p.distinct.Bytes()
		}
		extra += p.bytes()
	}
	if extra > a.charged+1<<16 {
		a.w.Fail(a.account.Hold(a.w.Context.Memory, extra-a.charged))
		a.charged = extra
	}
}

// add adds the tuples of g to their groups; to group 0 if groups is nil.
func (a *aggregator) add(g *pipeline.Group, groups []uint32) {
	for i := range a.parts {
		switch p := &a.parts[i]; {
		case p.From != nil:
			fold := pipeline.SharedPart[foldBuild](a.w, p.From.First)
			ids := g.Slot(p.From.From)
			// The weight has the fold's count as a factor; the aggregate has it already.
			a.times = column.Resize(a.times, g.N)
			a.w.Kernels.GatherWords(fold.counts(), ids, a.times)
			for j, weight := range g.Weight() {
				a.times[j] = weight / a.times[j]
			}
			p.merge(&fold.result.parts[p.Part].accumulator, ids, groups, a.times)
		case p.distinct != nil:
			p.addDistinct(groups, p.arg.Eval())
		case p.arg != nil:
			p.add(g.N, groups, p.arg.Eval(), g.Weight())
		default:
			p.add(g.N, groups, nil, g.Weight())
		}
	}
}

func (p *aggregatePart) addDistinct(groups []uint32, values *column.Vector) {
	p.groups.SetIDs(groups, nil)
	pair := [2]column.Vector{*values, p.groups}
	p.distinct.Add(pair[:])
}

// eachDistinct calls use for batches of the distinct values, with their groups if there are any.
func (p *aggregatePart) eachDistinct(grouped bool, use func(values *column.Vector, groups []uint32)) {
	var groups []uint32
	for from, t := 0, p.distinct; from < t.Len(); from += exec.BatchSize {
		to := min(from+exec.BatchSize, t.Len())
		t.Column(0, from, to, &p.pair[0])
		if grouped {
			t.Column(1, from, to, &p.pair[1])
			groups = column.Resize(groups, to-from)
			for i, group := range p.pair[1].Words {
				groups[i] = uint32(group)
			}
		}
		use(&p.pair[0], groups)
	}
}
