package lbp

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/column"
)

// Leaders says that, of the tuples which agree on the first Prefix keys, only those are wanted that fewer than Count sort strictly before.
type Leaders struct {
	Prefix int
	Count  int // 0 for all
}

// maxPruned is the greatest Count for which keeping a list of the best beats sorting.
const maxPruned = 16

// pruner drops tuples before they are sorted, where enough neighbours in their batch and partition beat them.
// Lists give all edges of a vertex in a row, so little more than the leaders of each vertex remain.
type pruner struct {
	Leaders
	order   []OrderKey
	keys    []evaluator
	differs []int64
}

// newPruner returns nil unless the keys that decide may be computed twice.
func (s *Sort) newPruner(keys []evaluator) *pruner {
	l := s.Leaders
	if l.Count == 0 || l.Count > maxPruned || l.Prefix >= len(keys) ||
		slices.ContainsFunc(s.Keys[:l.Prefix+1], func(k OrderKey) bool { return !Vectorizes(k.Expr) }) {
		return nil
	}
	return &pruner{Leaders: l, order: s.Keys, keys: keys}
}

func (p *pruner) prune(g *group) {
	p.differs = column.Resize(p.differs, g.n)
	clear(p.differs)
	for _, key := range p.keys[:p.Prefix] {
		v := key.eval()
		if v.Encoding == column.Mixed {
			return
		}
		for i := 1; i < g.n; i++ {
			p.differs[i] |= v.Words[i] ^ v.Words[i-1]
		}
	}
	if runs := g.n - countZeros(p.differs[1:]); 2*runs*p.Count > g.n {
		return
	}
	ranks, selected, k := p.ranks(), g.selection(), 0
	for from, to := 0, 1; from < g.n; from, to = to, to+1 {
		for to < g.n && p.differs[to] == 0 {
			to++
		}
		worst := kthLeast(ranks[from:to], p.Count)
		for i := from; i < to; i++ {
			selected[k] = uint32(i)
			k += count(ranks[i] <= worst)
		}
	}
	g.keep(selected[:k])
}

// ranks returns numbers that ascend as the first key after the prefix sorts.
func (p *pruner) ranks() []int64 {
	key := &p.order[p.Prefix]
	ranks := p.keys[p.Prefix].eval().Ordinals(key.Collation)
	// Negating leaves NULL the least, and taking one off then makes it the greatest.
	sign, last := 1-2*int64(count(key.Descending)), int64(count(!key.NullsFirst))
	for i, ordinal := range ranks {
		ranks[i] = ordinal*sign - last
	}
	return ranks
}

func countZeros(words []int64) (n int) {
	for _, word := range words {
		n += count(word == 0)
	}
	return n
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
