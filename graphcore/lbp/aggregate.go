package lbp

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/hash"
	"github.com/aplusdb/aplus/graphcore/expr"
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

func formatAggregates(p *Pattern, list []Aggregate) string {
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
	w       *worker
	parts   []aggregatePart
	times   []int64
	account exec.Account
	charged int
}

type aggregatePart struct {
	*Aggregate
	accumulator
	arg evaluator
	// distinct holds the pairs of group and value. They reach the accumulator when all workers are done.
	distinct *hash.Table
	pair     [2]column.Vector
	groups   column.Vector
}

func newAggregator(w *worker, list []Aggregate) aggregator {
	a := aggregator{w: w, parts: make([]aggregatePart, len(list))}
	for i := range list {
		p := &a.parts[i]
		p.Aggregate, p.accumulator = &list[i], accumulator{fn: list[i].Func, collation: list[i].Collation}
		if p.Arg != nil && p.From == nil {
			p.arg = w.compile(p.Arg, w.last.out)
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
		a.w.fail(a.account.Charge(a.w.ctx.Memory, extra-a.charged))
		a.charged = extra
	}
}

// add adds the tuples of g to their groups; to group 0 if groups is nil.
func (a *aggregator) add(g *group, groups []uint32) {
	for i := range a.parts {
		switch p := &a.parts[i]; {
		case p.From != nil:
			fold, ids := a.w.shared.folds[p.From.First], g.slot(p.From.From)
			// The weight has the fold's count as a factor; the aggregate has it already.
			a.times = column.Resize(a.times, g.n)
			a.w.kernels.GatherWords(fold.counts(), ids, a.times)
			for j, weight := range g.weight() {
				a.times[j] = weight / a.times[j]
			}
			p.merge(&fold.result.parts[p.Part].accumulator, ids, groups, a.times)
		case p.distinct != nil:
			p.addDistinct(groups, p.arg.eval())
		case p.arg != nil:
			p.add(g.n, groups, p.arg.eval(), g.weight())
		default:
			p.add(g.n, groups, nil, g.weight())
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
	for from, t := 0, p.distinct; from < t.Len(); from += batch {
		to := min(from+batch, t.Len())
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
