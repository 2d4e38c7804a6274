package column

import (
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/value"
)

// ranking is the binary order of a dictionary's first codes.
type ranking struct {
	ranks  []uint32 // by code
	order  []uint32 // the codes by rank
	onHeap bool
}

// WorthRanking reports whether Ranks is cheaper than sorting n values.
func (d *Dictionary) WorthRanking(n int) bool {
	known := d.ranked.Load()
	return d.Len() <= 4*n || (known != nil && len(known.ranks) >= d.Len())
}

// Ranks returns, for at least the codes given so far, the place of each value in binary order.
func (d *Dictionary) Ranks() []uint32 { return d.ranking().ranks }

// Ascending returns at least the codes given so far, in the binary order of their values.
func (d *Dictionary) Ascending() []uint32 { return d.ranking().order }

func (d *Dictionary) ranking() *ranking {
	n := d.Len()
	if known := d.ranked.Load(); known != nil && len(known.ranks) >= n {
		return known
	}
	r := &ranking{ranks: spill.Make[uint32](d.mem, n), order: Ascend(spill.Make[uint32](d.mem, n), 0)}
	r.onHeap = d.mem.Spilled() == 0
	sortValues(d.mem, r.order, d.Value, value.Binary)
	for rank, code := range r.order {
		r.ranks[code] = uint32(rank)
	}
	d.ranked.Store(r)
	return r
}

// suits reports whether a ranking also serves a dictionary that was loaded from what its own one saved.
func (r *ranking) suits(loaded *Dictionary) bool { return r.onHeap && len(r.ranks) <= loaded.Len() }

// Inherit takes over what readers have worked out for the column that this one was saved from.
func (c *Column) Inherit(saved *Column) {
	if known := saved.dict.ranked.Load(); known != nil && known.suits(c.dict) {
		c.dict.ranked.Store(known)
	}
}

// Inherit turns a scale of a saved column into that of the column that was loaded from it, if it can.
func (s *Scale) Inherit(saved, loaded *Column) bool {
	if s.dict == nil {
		return true
	}
	known := s.dict == saved.dict && (s.ranking == nil || s.ranking.suits(loaded.dict))
	s.dict = loaded.dict
	return known
}
