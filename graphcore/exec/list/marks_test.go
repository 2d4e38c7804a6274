package list

import (
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"pgregory.net/rapid"
)

func TestMarksFindEveryPlace(t *testing.T) {
	var m marks
	// IDs that differ by 4096 share a head.
	id := rapid.Custom(func(t *rapid.T) uint32 {
		return rapid.Uint32Range(0, 9).Draw(t, "low") + 4096*rapid.Uint32Range(0, 2).Draw(t, "high")
	})
	rapid.Check(t, func(t *rapid.T) {
		ids, wanted := rapid.SliceOfN(id, 0, 60).Draw(t, "ids"), id.Draw(t, "wanted")
		var want, got []int
		for place, id := range ids {
			if id == wanted {
				want = append(want, place)
			}
		}
		m.mark(&adjacency.List{}, ids)
		for at := m.first(wanted); at != 0; at = m.after(at, wanted) {
			got = append(got, int(at-1))
		}
		slices.Sort(got)
		if !slices.Equal(got, want) || int(m.count(wanted)) != len(want) {
			t.Fatalf("marks give %v, want %v", got, want)
		}
	})
}
