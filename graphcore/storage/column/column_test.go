package column

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/aplusdb/aplus/graphcore/value"
	"pgregory.net/rapid"
)

// drawValues draws stretches of values, each of which suits another encoding, across several blocks.
func drawValues(t *rapid.T) (values []value.Value) {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	kinds := []func() value.Value{
		func() value.Value { return value.NewInt(r.Int64N(255)) },
		func() value.Value { return value.NewInt(r.Int64N(256) + 1000) },
		func() value.Value { return value.NewInt(r.Int64N(1<<20) - 500) },
		func() value.Value { return value.NewInt(7) },
		func() value.Value { return value.NewInt([]int64{math.MinInt64 + 1, math.MaxInt64, 0}[r.IntN(3)]) },
		func() value.Value { return value.NewInt(math.MinInt64) },
		func() value.Value { return value.NewFloat([]float64{r.NormFloat64(), math.Inf(-1), 3}[r.IntN(3)]) },
		func() value.Value { return value.NewFloat(math.Copysign(0, -1)) },
		func() value.Value { return value.NewText(strconv.Itoa(r.IntN(300))) },
		func() value.Value { return value.NewBlob(strconv.Itoa(r.IntN(3))[1:]) },
		func() value.Value { return value.NewFloat(float64(r.IntN(200_000)-500) / 100) },
		func() value.Value { return value.AffinityNumeric.Apply(value.NewFloat(float64(r.IntN(400)) / 4)) },
		func() value.Value { return value.NewText("https://example.org/" + strconv.Itoa(r.IntN(1<<20))) },
		func() value.Value { return timeIn(r, time.DateOnly) },
		func() value.Value { return timeIn(r, time.DateTime) },
		func() value.Value { return timeIn(r, time.RFC3339Nano) },
		func() value.Value {
			return timeIn(r, []string{time.DateTime, time.DateOnly, ""}[max(0, r.IntN(40)-37)])
		},
	}
	for range rapid.IntRange(1, 3).Draw(t, "stretches") {
		kind := kinds[rapid.IntRange(0, len(kinds)-1).Draw(t, "kind")]
		nulls := rapid.SampledFrom([]float64{0, 0, 0.3, 0.95, 1}).Draw(t, "nulls")
		for range rapid.SampledFrom([]int{1, 40, BlockSize - 1, BlockSize}).Draw(t, "length") {
			if values = append(values, kind()); r.Float64() < nulls {
				values[len(values)-1] = value.Value{}
			}
		}
	}
	return values
}

func timeIn(r *rand.Rand, layout string) value.Value {
	nanos := r.Int64N(1000) * []int64{0, 1, 1e6}[r.IntN(3)]
	return value.NewText(time.Unix(1_600_000_000+r.Int64N(1<<r.IntN(28)), nanos).UTC().Format(layout))
}

func columnOf(values []value.Value) Column {
	c := New(nil)
	for _, v := range values {
		c.Append(v)
	}
	return c
}

func requireValues(t *rapid.T, c *Column, want []value.Value) {
	var v Vector
	c.Gather(Iota(len(want)), &v)
	for i := range want {
		if !value.Identical(c.Value(uint32(i)), want[i]) || !value.Identical(v.Value(i), want[i]) {
			t.Fatalf("row %d reads %v and gathers %v, want %v", i, c.Value(uint32(i)), v.Value(i), want[i])
		}
	}
}

func TestColumnsGiveBackWhatTheyHold(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := drawValues(t)
		c := columnOf(values)
		requireValues(t, &c, values)
		order := Iota(len(values))
		slices.Reverse(order)
		slices.Reverse(values)
		merged := c.Permute(nil, order)
		snapshot, more := merged, drawValues(t)
		for _, v := range more {
			merged.Append(v)
		}
		requireValues(t, &snapshot, values)
		requireValues(t, &merged, append(values, more...))
	})
}

func TestAnOddValueMakesOnlyItsBlockMixed(t *testing.T) {
	values := slices.Repeat([]value.Value{value.NewInt(1)}, 2*BlockSize)
	values[BlockSize+5] = value.NewText("odd")
	c := columnOf(values)
	var v Vector
	if c.Gather(Iota(BlockSize), &v); v.Encoding != Ints {
		t.Errorf("the clean block gathers as %d", v.Encoding)
	}
	if c.Gather([]uint32{0, BlockSize}, &v); v.Encoding != Ints {
		t.Errorf("the odd value's neighbour gathers as %d", v.Encoding)
	}
	if c.Gather([]uint32{0, BlockSize + 5}, &v); v.Encoding != Mixed {
		t.Errorf("the odd value gathers as %d", v.Encoding)
	}
}

func TestBlocksAreAsSmallAsTheirValuesAllow(t *testing.T) {
	for name, test := range map[string]struct {
		value func(i int) value.Value
		most  float64 // bytes a row
	}{
		"constant": {func(int) value.Value { return value.NewInt(1 << 40) }, 0.01},
		"narrow":   {func(i int) value.Value { return value.NewInt(1<<40 + int64(i%200)) }, 1.01},
		"text":     {func(i int) value.Value { return value.NewText("currency" + strconv.Itoa(i%3)) }, 1.05},
		"decimal":  {func(i int) value.Value { return value.NewFloat(float64(i*7%60_000) / 100) }, 2.01},
		"numeric":  {func(i int) value.Value { return value.AffinityNumeric.Apply(value.NewFloat(float64(i%600) / 100)) }, 2.01},
		"time":     {func(i int) value.Value { return value.NewText(time.Unix(int64(i)*1e5, 0).UTC().Format(time.RFC3339)) }, 4.01},
		"sparse":   {func(i int) value.Value { return map[int]value.Value{0: value.NewInt(int64(i) << 30)}[i%100] }, 0.3},
	} {
		c := New(nil)
		for i := range 4 * BlockSize {
			c.Append(test.value(i))
		}
		if got := float64(c.Bytes()) / float64(c.Len()); got > test.most {
			t.Errorf("%s: %.2f bytes a row, want at most %.2f", name, got, test.most)
		}
	}
}

func TestSortRowsIsStableAndInValueOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := drawValues(t)
		values = values[max(0, len(values)-rapid.SampledFrom([]int{20, 900}).Draw(t, "rows")):]
		c, descending := columnOf(values), rapid.Bool().Draw(t, "descending")
		got, want := Iota(len(values)), Iota(len(values))
		c.SortRows(nil, got, value.Binary, Order{Descending: descending, NullsLast: descending})
		slices.SortStableFunc(want, func(a, b uint32) int {
			if descending {
				a, b = b, a
			}
			return value.Compare(values[a], values[b], value.Binary)
		})
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestPackedGivesBackItsNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		numbers := rapid.SliceOf(rapid.Uint32()).Draw(t, "head")
		step := rapid.Uint32Range(0, 300).Draw(t, "step")
		for i := range uint32(rapid.IntRange(0, 2*BlockSize).Draw(t, "tail")) {
			numbers = append(numbers, i*step)
		}
		p, got := PackWithin(nil, numbers, rapid.Float64Range(0, 4).Draw(t, "waste")), Iota(len(numbers))
		if p.Gather(got, got); !slices.Equal(got, numbers) || (len(got) > 0 && p.At(uint32(len(got)-1)) != got[len(got)-1]) {
			t.Fatal("the numbers differ")
		}
	})
}

func TestDictionaryReadersRunBesideTheWriter(t *testing.T) {
	key := func(i int) value.Value {
		if i < 100 {
			return value.NewInt(int64(i) + 5)
		}
		return value.NewText(strconv.Itoa(i))
	}
	d := new(Dictionary)
	var readers sync.WaitGroup
	for i := range 20_000 {
		if code := d.Intern(key(i)); int(code) != i {
			t.Fatalf("value %d got code %d", i, code)
		}
		if i%2000 == 50 {
			readers.Go(func() {
				for j := range i + 500 {
					if code := d.Lookup(key(j)); (j <= i || code != None) && (int(code) != j || !value.Identical(d.Value(code), key(j))) {
						t.Errorf("value %d has code %d", j, code)
					}
				}
			})
		}
	}
	readers.Wait()
	if d.Lookup(value.NewFloat(5)) != 0 || d.Lookup(value.NewFloat(5.5)) != None || d.Lookup(value.NewBlob("100")) != None {
		t.Error("values must be one key exactly when they compare equal")
	}
}
