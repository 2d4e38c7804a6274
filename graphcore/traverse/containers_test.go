package traverse

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/exec"
)

func newWork(memory *exec.Budget) *work { return &work{ctx: &exec.Context{Memory: memory}} }

func TestHeapGivesTheCheapestAndThenTheShortest(t *testing.T) {
	r, w := rand.New(rand.NewPCG(1, 2)), newWork(nil)
	var h heap
	var model []merit
	for range 5000 {
		if len(model) == 0 || r.IntN(20) < 11 {
			m := merit{cost: float64(r.IntN(20)), depth: r.Uint32N(4)}
			h.push(w, m)
			model = append(model, m)
			continue
		}
		slices.SortFunc(model, func(a, b merit) int {
			return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(a.depth, b.depth))
		})
		if got := h.pop(); got != model[0] {
			t.Fatalf("got %v, want %v", got, model[0])
		}
		model = model[1:]
	}
}

// The limits make the set a bitmap at once, after some growth, and never.
func TestIDSetGivesEachIDOnce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, limit := range []uint32{1, 63, 64, 20_000, 1 << 30} {
		var set idSet
		seen, w := map[uint32]bool{}, newWork(nil)
		for range 100 {
			ids := make([]uint32, r.IntN(30))
			var want []uint32
			for i := range ids {
				ids[i] = r.Uint32N(min(limit, 20_000)+1) - 1 // none is -1
				if !seen[ids[i]] {
					seen[ids[i]], want = true, append(want, ids[i])
				}
			}
			got := set.insert(w, limit, ids, make([]uint32, 0, len(ids)))
			if !slices.Equal(got, want) {
				t.Fatalf("limit %d: of %v, %v are new; want %v", limit, ids, got, want)
			}
		}
	}
}

func TestSortDistinctPutsNoneFirst(t *testing.T) {
	ids := []uint32{127, 5, none, 0, 63, 64}
	sortDistinct(ids, 128)
	if !slices.Equal(ids, []uint32{none, 0, 5, 63, 64, 127}) {
		t.Errorf("got %v", ids)
	}
}

func TestHeapStopsAtTheBudget(t *testing.T) {
	const limit = 1 << 20
	budget := exec.NewBudget(limit, 0)
	w := newWork(budget)
	var h heap
	for i := 0; i < limit && w.ok(); i++ {
		h.push(w, merit{})
	}
	if w.ok() {
		t.Errorf("the heap holds %d items", len(h))
	}
	w.reset()
	if budget.Used() != 0 {
		t.Errorf("%d bytes were not given back", budget.Used())
	}
}

func TestMarksComeBackClear(t *testing.T) {
	w := newWork(nil)
	for _, n := range []uint32{100, 10, 100} {
		m := w.newMarks(n)
		if len(m.marked) > 0 || slices.Max(m.of) != 0 {
			t.Fatalf("new marks hold %v", m.of)
		}
		m.set(n-1, 7)
		m.set(3, 1)
		m.set(n-1, 8)
		if !slices.Equal(m.marked, []uint32{n - 1, 3}) || m.of[n-1] != 8 {
			t.Errorf("got %v", m.marked)
		}
		m.free()
	}
}
