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

// fill returns rows of two keys and their own number.
func fill(tb testing.TB, n int, key func() value.Value) *exec.Buffer {
	rows := new(exec.Buffer)
	for i := range n {
		if err := rows.Append(nil, []value.Value{key(), key(), value.NewInt(int64(i))}); err != nil {
			tb.Fatal(err)
		}
	}
	return rows
}

func TestSortAgreesWithAStableComparisonSort(t *testing.T) {
	var sorter Sorter
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 0))
		kinds := r.Perm(len(makers))[:1+r.IntN(4)]
		rows := fill(t, r.IntN(600), func() value.Value { return makers[kinds[r.IntN(len(kinds))]](r) })
		keys := make([]Key, 1+r.IntN(2))
		for i := range keys {
			keys[i] = Key{Column: i, Collation: value.Collation(r.IntN(5) % 3), Descending: r.IntN(2) == 0, NullsFirst: r.IntN(2) == 0}
		}
		want := make([][]value.Value, rows.Len())
		for i := range want {
			want[i] = rows.Row(i)
		}
		slices.SortStableFunc(want, func(a, b []value.Value) int { return Compare(keys, a, b) })
		if err := sorter.Sort(exec.NewContext(nil, 0), rows, keys); err != nil {
			t.Fatal(err)
		}
		for i, row := range want {
			if got := sorter.Row(i); got[2].Int() != row[2].Int() {
				t.Fatalf("seed %d: row %d is %v, want %v", seed, i, got, row)
			}
		}
	}
}

func TestSortStopsWhenCancelled(t *testing.T) {
	c, r := exec.NewContext(nil, 0), rand.New(rand.NewPCG(1, 0))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	c.Cancel = ctx
	rows := fill(t, 1000, func() value.Value { return value.NewInt(r.Int64()) })
	if err := new(Sorter).Sort(c, rows, []Key{{}}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkBufferAndSort(b *testing.B) {
	const n = 1 << 20
	r := rand.New(rand.NewPCG(1, 0))
	for name, key := range map[string]func() value.Value{
		"integers": func() value.Value { return value.NewInt(r.Int64N(n)) },
		"texts":    func() value.Value { return value.NewText("name " + strconv.Itoa(r.IntN(n))) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := new(Sorter).Sort(exec.NewContext(nil, 0), fill(b, n, key), []Key{{}}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
