package hash

import (
	"math"
	"math/rand/v2"
	"runtime"
	"strconv"
	"testing"

	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// makers give values whose encodings differ, and of which many equal one of another encoding.
var makers = []func(r *rand.Rand) value.Value{
	func(r *rand.Rand) value.Value { return value.NewInt(r.Int64N(40)) },
	func(r *rand.Rand) value.Value { return value.NewInt(r.Int64N(9)<<60 + r.Int64N(3)) },
	func(r *rand.Rand) value.Value { return value.NewFloat(float64(r.IntN(80)) / 2) },
	func(r *rand.Rand) value.Value { return value.NewFloat(math.Copysign(float64(r.IntN(3))*5e-324, -1)) },
	func(r *rand.Rand) value.Value {
		return value.AffinityNumeric.Apply(value.NewFloat(float64(r.IntN(80)) / 2))
	},
	func(r *rand.Rand) value.Value { return value.NewText("aAbB"[r.IntN(4):] + strconv.Itoa(r.IntN(9))) },
	func(r *rand.Rand) value.Value { return value.NewText("2024-01-" + strconv.Itoa(10+r.IntN(24))) },
	func(r *rand.Rand) value.Value { return value.NewBlob(strconv.Itoa(r.IntN(9))) },
}

func drawVector(r *rand.Rand, kinds []int, n int) (v column.Vector) {
	c, kind := column.New(nil), kinds[r.IntN(len(kinds))]
	if r.IntN(4) == 0 && kind == 0 {
		c = column.NewKeyed(new(column.Dictionary))
	}
	for range n {
		item := makers[kind](r)
		if r.IntN(20) == 0 {
			item = value.Value{}
		}
		c.Append(item)
	}
	c.Gather(column.Iota(n), &v)
	return v
}

func TestTuplesGetOneNumberJustIfTheyAreEqual(t *testing.T) {
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		collations := []value.Collation{value.Collation(r.IntN(4) / 3), value.Binary}[:1+r.IntN(2)]
		table, kinds := New(heap{}, collations), r.Perm(len(makers))[:1+r.IntN(3)]
		numbers, firsts := map[string]uint32{}, [][]value.Value(nil)
		var finder Finder
		for range 8 {
			keys, n, adds := make([]column.Vector, len(collations)), 1+r.IntN(700), r.IntN(3) > 0
			for k := range keys {
				keys[k] = drawVector(r, kinds, n)
			}
			finder.Open(table)
			search := finder.Find
			if adds {
				search = table.Add
			}
			for i, got := range search(keys) {
				var key []byte
				var row []value.Value
				for k := range keys {
					row = append(row, keys[k].Value(i))
					key = value.AppendKey(key, row[k], collations[k])
				}
				want, known := numbers[string(key)]
				if !known && adds {
					want = uint32(len(firsts))
					numbers[string(key)], firsts = want, append(firsts, row)
				} else if !known {
					want = column.None
				}
				if got != want {
					t.Fatalf("seed %d: %v has number %d, want %d", seed, row, got, want)
				}
			}
			if r.IntN(3) == 0 {
				table.TryDirect()
			}
		}
		for k := 0; k < len(collations) && len(firsts) > 0; k++ {
			var v column.Vector
			table.Column(k, 0, table.Len(), &v)
			for number, row := range firsts {
				if !value.Identical(v.Value(number), row[k]) {
					t.Fatalf("seed %d: tuple %d shows %v, want %v", seed, number, v.Value(number), row[k])
				}
			}
		}
	}
}

type heap struct{}

func (heap) Arena() *spill.Arena { return nil }

func TestLargeBatchesAreNumberedInTheOrderOfArrival(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	for seed := range uint64(6) {
		r := rand.New(rand.NewPCG(seed, 1))
		table, numbers := New(heap{}, make([]value.Collation, 2)), map[[2]int64]uint32{}
		keys := make([]column.Vector, 2)
		for range 6 {
			n := leastShared + r.IntN(4*leastShared)
			for k := range keys {
				keys[k].Reset(column.Ints, n)
				for i := range n {
					keys[k].Words[i] = r.Int64N(100<<seed) << 30
				}
			}
			for i, got := range table.Add(keys) {
				tuple := [2]int64{keys[0].Words[i], keys[1].Words[i]}
				if _, ok := numbers[tuple]; !ok {
					numbers[tuple] = uint32(len(numbers))
				}
				if got != numbers[tuple] {
					t.Fatalf("seed %d: %v has the number %d, want %d", seed, tuple, got, numbers[tuple])
				}
			}
		}
	}
}
