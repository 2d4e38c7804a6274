package column

import (
	"errors"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/persist/segment/segmenttest"
	"github.com/aplusdb/aplus/graphcore/value"
)

func reload(t rapid.TB, file *segmenttest.File, c *Column) Column {
	r := file.Reload(func(w *segment.Writer) {
		c.dict.Save(w)
		c.Save(w)
	})
	loaded := Load(r, LoadDictionary(r))
	if err := r.Finish(); err != nil {
		t.Fatal(err)
	}
	return loaded
}

func TestSavedColumnsGiveBackWhatTheyHold(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		file, values := new(segmenttest.File), drawValues(t)
		c := columnOf(values)
		if rapid.Bool().Draw(t, "merged") {
			c = c.Permute(nil, Iota(len(values)))
		}
		for range rapid.IntRange(1, 3).Draw(t, "rounds") {
			c = reload(t, file, &c)
			for _, v := range drawValues(t) {
				c.Append(v)
				values = append(values, v)
			}
		}
		c = reload(t, file, &c)
		requireValues(t, &c, values)
		for code := range uint32(c.dict.Len()) {
			if found := c.dict.Lookup(c.dict.Value(code)); found != code {
				t.Fatalf("code %d is found as %d", code, found)
			}
		}
	})
}

func TestSavingCostsWhatWasAppended(t *testing.T) {
	file, c := new(segmenttest.File), New(nil)
	grow := func(n int) (written int) {
		for range n {
			c.Append(value.NewText("a value of some length " + strconv.Itoa(c.Len())))
		}
		file.Written = nil
		c = reload(t, file, &c)
		return len(slices.Concat(file.Written...))
	}
	whole, later := grow(20*BlockSize), 0
	if nothing := grow(0); nothing != 0 {
		t.Errorf("no change takes %d bytes", nothing)
	}
	for range 50 {
		later += grow(10)
	}
	if later > whole/20 || len(c.dict.parts) > 5 {
		t.Errorf("50 small changes take %d bytes of %d, and leave %d parts", later, whole, len(c.dict.parts))
	}
}

// TestDamageIsFoundBeforeItIsRead damages one byte, and reads in each way. That fails, or gives what was stored.
func TestDamageIsFoundBeforeItIsRead(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		file, values := new(segmenttest.File), drawValues(t)
		whole := columnOf(values)
		if rapid.Bool().Draw(t, "merged") {
			whole = whole.Permute(nil, Iota(len(values)))
		}
		c := reload(t, file, &whole)
		if len(file.Written) == 0 {
			return
		}
		data := rapid.SampledFrom(file.Written).Draw(t, "segment")
		data[rapid.IntRange(0, len(data)-1).Draw(t, "byte")] ^= 0x11
		row := rapid.IntRange(0, len(values)-1).Draw(t, "row")
		reads := []func() bool{
			func() bool { return value.Identical(c.Value(uint32(row)), values[row]) },
			func() bool { return c.dict.Lookup(values[row]) == whole.dict.Lookup(values[row]) },
			func() bool {
				var v Vector
				c.Gather(Iota(len(values))[row:], &v)
				v.Widen()
				return slices.EqualFunc(v.Values, values[row:], value.Identical)
			},
		}
		right := true
		err := func() (err error) {
			defer fault.Catch(fault.Trap(), &err)
			right = rapid.SampledFrom(reads).Draw(t, "read")()
			return nil
		}()
		if cause, _ := errors.AsType[*fault.Error](err); !right || (err != nil && cause.Code != fault.Corrupt) {
			t.Fatalf("right: %t, error: %v", right, err)
		}
	})
}

func TestPackedIsSearchedAndUnpackedAcrossPages(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		numbers, step := Iota(rapid.IntRange(1, 3*BlockSize).Draw(t, "n")), rapid.Uint32Range(0, 3000).Draw(t, "step")
		for i := range numbers {
			numbers[i] = numbers[i] / 2 * step
		}
		built := PackWithin(nil, numbers, rapid.Float64Range(0, 4).Draw(t, "waste"))
		p := LoadPacked(new(segmenttest.File).Reload(built.Save))
		from := rapid.IntRange(0, len(numbers)-1).Draw(t, "from")
		wanted := rapid.SampledFrom(numbers).Draw(t, "wanted") + rapid.Uint32Range(0, 1).Draw(t, "more")
		place, _ := slices.BinarySearch(numbers[from:], wanted)
		got := Resize[uint32](nil, len(numbers)-from)
		found := p.Search(uint32(from), uint32(len(numbers)), wanted)
		if p.Unpack(uint32(from), got); !slices.Equal(got, numbers[from:]) || int(found) != from+place {
			t.Fatalf("the numbers differ, or %d is not %d", found, from+place)
		}
	})
}
