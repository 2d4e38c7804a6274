package adjacency

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

func TestDealByNeighbourSorts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []struct{ entries, lists int }{{0, 0}, {5, 0}, {40, 3}, {3000, 1024}, {dealTask + 9, 300_000}} {
		far, e := column.NewKeyed(new(column.Dictionary)), Entries{}
		for range size.entries {
			far.Append([]value.Value{{}, value.NewInt(random.Int64N(9))}[min(random.IntN(9), 1)])
			e.Rows = append(e.Rows, random.Uint32N(uint32(size.entries)))
			e.Bounds = append(e.Bounds, random.Uint32N(uint32(size.lists+1))-1) // or None
		}
		order := column.Iota(size.entries)
		slices.SortFunc(order, func(a, b uint32) int {
			return cmp.Or(cmp.Compare(e.Bounds[a], e.Bounds[b]), cmp.Compare(far.ID(e.Rows[a]), far.ID(e.Rows[b])), cmp.Compare(e.Rows[a], e.Rows[b]))
		})
		var want Entries
		for _, i := range order {
			want.Bounds, want.Rows = append(want.Bounds, e.Bounds[i]), append(want.Rows, e.Rows[i])
		}
		_, starts := groupBy(nil, e.Bounds, e.Rows, size.lists)
		for _, given := range []Entries{e, {slices.Clone(want.Bounds), want.Rows}} {
			var a Arrangement
			a.distributeByNeighbour(&far, given, size.lists)
			neighbours := slices.EqualFunc(a.neighbours, want.Rows, func(id, row uint32) bool { return id == far.ID(row) })
			if !slices.Equal(a.Rows, want.Rows) || !slices.Equal(a.starts, starts) || !neighbours {
				t.Errorf("%+v: the lists are wrong", size)
			}
		}
	}
}
