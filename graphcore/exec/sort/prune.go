package sort

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// pruner keeps a sort with a limit from collecting the tuples that cannot be wanted. Now and then it sorts what it has
// and drops the losers. In between it tests each batch on the first key that decides.
type pruner struct {
	sort      *sorter
	collector *pipeline.Collector
	g         *pipeline.Group
	values    []eval.Evaluator

	run       uint64 // of the worker, for which the rest holds
	survivors int    // of the last trim
	full      bool   // there is one partition, and it has enough tuples
	worst     value.Value
	sorter    order.Sorter
	differs   []bool
}

const (
	// trimSlack is how many tuples beyond twice the survivors gather before a trim.
	trimSlack = 128
	// partitionSlack is the same where there are partitions, whose survivors are many.
	partitionSlack = 1 << 18
	// maxPruned is the greatest count for which keeping a list of each partition's best beats sorting.
	maxPruned = 16
)

func (p *pruner) refresh() {
	if w := p.collector.Worker; p.run != w.Run {
		p.run = w.Run
		p.survivors = 0
		p.full = false
		p.worst = value.Value{}
	}
}

func (p *pruner) trim() {
	c, limit, slack := p.collector, p.sort.limit, trimSlack
	if limit.Prefix > 0 {
		slack = partitionSlack
	}
	if limit.Count == 0 || c.N < 2*max(p.survivors, limit.Count)+slack {
		return
	}
	defer p.sorter.Reset()
	places, err := p.sorter.Sort(c.Worker.Context, c.Vectors.Columns, p.sort.Keys, limit)
	if err != nil {
		c.Worker.Fail(err)
		return
	}
	if p.sort.Limit != nil {
		places = places[:limit.Count]
	}
	if limit.Prefix == 0 {
		p.full, p.worst = true, c.Vectors.Columns[p.sort.Keys[0].Column].Value(int(places[limit.Count-1]))
	}
	slices.Sort(places)
	c.Keep(places)
	p.survivors = c.N
}

// prune drops the tuples of the current batch that are beaten too often.
func (p *pruner) prune() {
	p.refresh()
	limit := p.sort.limit
	switch {
	case p.collector.Worker.Context.Off.Has(exec.Vectorize):
	case p.full:
		p.g.Keep(p.candidates())
	case limit.Prefix > 0 && limit.Prefix < len(p.sort.Keys) && limit.Count > 0 && limit.Count <= maxPruned:
		p.pruneRuns(limit)
	}
}

// candidates selects the tuples whose first key may be no worse than that of the worst survivor.
func (p *pruner) candidates() []uint32 {
	key := p.sort.Keys[0]
	v := p.values[key.Column].Eval()
	selected := p.g.Selection()
	k := 0
	v.DecodeInts()
	if scale, ok := v.Scale(); ok && scale.Measures(v) && !p.worst.IsNull() && key.Collation == value.Binary {
		worst, _ := scale.Floor(p.worst)
		flip := -int64(column.Bit(key.Descending))
		for i, ordinal := range scale.Ordinals(v) {
			selected[k] = uint32(i)
			k += column.Bit(ordinal^flip <= worst^flip) | column.Bit(ordinal == column.NullWord)
		}
		return selected[:k]
	}
	v.Widen()
	for i, item := range v.Values {
		selected[k] = uint32(i)
		k += column.Bit(key.Compare(item, p.worst) <= 0)
	}
	return selected[:k]
}

// pruneRuns drops the tuples that enough of their neighbours in the same partition beat. Lists give all edges of a
// vertex in a row, so little more than the first of each vertex remain.
func (p *pruner) pruneRuns(limit order.Limit) {
	g := p.g
	p.differs = column.Extend(p.differs[:0], g.N)
	for _, key := range p.sort.Keys[:limit.Prefix] {
		p.values[key.Column].Eval().MarkChanges(key.Collation, p.differs)
	}
	runs := 1
	for _, differs := range p.differs {
		runs += column.Bit(differs)
	}
	if 2*runs*limit.Count > g.N {
		return
	}
	ranks := p.ranks(p.sort.Keys[limit.Prefix])
	selected := g.Selection()
	k := 0
	for from, to := 0, 1; from < g.N; from, to = to, to+1 {
		for to < g.N && !p.differs[to] {
			to++
		}
		worst := kthLeast(ranks[from:to], limit.Count)
		for i := from; i < to; i++ {
			selected[k] = uint32(i)
			k += column.Bit(ranks[i] <= worst)
		}
	}
	g.Keep(selected[:k])
}

// ranks returns numbers that ascend as a key sorts.
func (p *pruner) ranks(key order.Key) []int64 {
	ranks := p.values[key.Column].Eval().Ordinals(key.Collation)
	// Negating leaves NULL the least, and taking one off then makes it the greatest.
	sign := 1 - 2*int64(column.Bit(key.Descending))
	last := int64(column.Bit(!key.NullsFirst))
	for i, ordinal := range ranks {
		ranks[i] = ordinal*sign - last
	}
	return ranks
}

// kthLeast returns the k-th least number, or the greatest possible if there are fewer.
func kthLeast(numbers []int64, k int) int64 {
	var room [maxPruned]int64
	least := room[:k]
	column.Repeat(least, math.MaxInt64)
	for _, n := range numbers {
		for i, held := range least {
			least[i], n = min(held, n), max(held, n)
		}
	}
	return least[k-1]
}
