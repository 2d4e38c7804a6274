package order

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

var makers = []func(r *rand.Rand) value.Value{
	func(*rand.Rand) value.Value { return value.Value{} },
	func(r *rand.Rand) value.Value { return value.NewInt(r.Int64N(7) - 3) },
	func(r *rand.Rand) value.Value { return value.NewInt(int64(r.Uint64())) },
	func(r *rand.Rand) value.Value { return value.NewInt(1<<53 + r.Int64N(4)) },
	func(r *rand.Rand) value.Value {
		return value.NewFloat([]float64{0, math.Copysign(0, -1), -2, 1, 1.5, -1.5, 1 << 53, math.Inf(1), math.Inf(-1)}[r.IntN(9)])
	},
	func(r *rand.Rand) value.Value {
		return value.NewText(strings.Repeat("a", r.IntN(3)*7) + []string{"", "\x00", "A", "a", " ", "b"}[r.IntN(6)])
	},
	func(r *rand.Rand) value.Value {
		return value.NewText(strings.Repeat("x", 90) + strconv.Itoa(r.IntN(5)))
	},
	func(r *rand.Rand) value.Value { return value.NewBlob(strconv.Itoa(r.IntN(20))) },
}

// fill returns rows of two keys.
func fill(tb testing.TB, n int, key func() value.Value) exec.Batch {
	var rows exec.Table
	for range n {
		if err := rows.AppendRow(nil, []value.Value{key(), key()}); err != nil {
			tb.Fatal(err)
		}
	}
	return rows.Columns
}

func TestSortAgreesWithAStableComparisonSort(t *testing.T) {
	var sorter Sorter
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 0))
		kinds, n := r.Perm(len(makers))[:1+r.IntN(4)], r.IntN(600)
		if seed%100 == 0 {
			n += 3 * taskRows
		}
		rows := fill(t, n, func() value.Value { return makers[kinds[r.IntN(len(kinds))]](r) })
		keys := make([]Key, 1+r.IntN(2))
		for i := range keys {
			keys[i] = Key{Column: i, Collation: value.Collation(r.IntN(5) % 3), Descending: r.IntN(2) == 0, NullsFirst: r.IntN(2) == 0}
		}
		compare := func(keys []Key, a, b uint32) int { return Compare(keys, rows.Row(int(a), nil), rows.Row(int(b), nil)) }
		all := column.Iota(n)
		slices.SortStableFunc(all, func(a, b uint32) int { return compare(keys, a, b) })

		limit, want, first := Limit{Prefix: r.IntN(len(keys)), Count: r.IntN(2) * r.IntN(9)}, all[:0:0], 0
		for i, row := range all {
			if compare(keys[:limit.Prefix], all[first], row) != 0 {
				first = i
			}
			if limit.Count == 0 || i-first < limit.Count || compare(keys[:limit.Prefix+1], all[first+limit.Count-1], row) == 0 {
				want = append(want, row)
			}
		}
		got, err := sorter.Sort(exec.NewContext(nil, 0), rows, keys, limit)
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, %v, want %v", seed, got, err, want)
		}
	}
}

func TestSortStopsWhenCancelled(t *testing.T) {
	c, r := exec.NewContext(nil, 0), rand.New(rand.NewPCG(1, 0))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	c.Cancel = ctx
	rows := fill(t, 1000, func() value.Value { return value.NewInt(r.Int64()) })
	if _, err := new(Sorter).Sort(c, rows, []Key{{}}, Limit{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkSort(b *testing.B) {
	const n = 1 << 20
	r := rand.New(rand.NewPCG(1, 0))
	for name, key := range map[string]func() value.Value{
		"integers": func() value.Value { return value.NewInt(r.Int64N(n)) },
		"texts":    func() value.Value { return value.NewText("name " + strconv.Itoa(r.IntN(n))) },
	} {
		b.Run(name, func(b *testing.B) {
			rows := fill(b, n, key)
			for b.Loop() {
				if _, err := new(Sorter).Sort(exec.NewContext(nil, 0), rows, []Key{{}, {Column: 1}}, Limit{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
