package column

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortByIsStableForAnySpreadOfKeys(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		n, spread, stretch := 1+r.IntN(3*cachedRun)>>r.IntN(10), int64(1)<<r.IntN(62), 1+r.IntN(2)*r.IntN(20)
		var keys []int64
		for len(keys) < n {
			keys = append(keys, slices.Repeat([]int64{r.Int64N(spread) >> r.IntN(2)}, 1+r.IntN(stretch))...)
		}
		got, want := Iota(len(keys)), Iota(len(keys))
		slices.SortStableFunc(want, func(a, b uint32) int { return cmp.Compare(keys[a], keys[b]) })
		sorted := slices.Clone(keys)
		SortBy(nil, got, sorted, Order{})
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d: the order is wrong", seed)
		}
		for i := 1; i < len(got); i++ {
			if cmp.Compare(sorted[i-1], sorted[i]) != cmp.Compare(keys[got[i-1]], keys[got[i]]) {
				t.Fatalf("seed %d: the keys at %d do not compare as they did", seed, i)
			}
		}
	}
}
