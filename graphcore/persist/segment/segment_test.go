package segment_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/persist/segment/segmenttest"
)

const perPage = segment.PageSize / 4

func randomItems(random *rand.Rand, n int) []uint32 {
	items := make([]uint32, n)
	for i := range items {
		items[i] = random.Uint32()
	}
	return items
}

func stored(file *segmenttest.File, items []uint32) segment.Array[uint32] {
	array := segment.Array[uint32]{Items: items}
	return segment.LoadArray[uint32](file.Reload(array.Save))
}

// isCorrupt reports whether a read raises the error for damage.
func isCorrupt(t *testing.T, read func()) bool {
	t.Helper()
	err := func() (err error) {
		defer fault.Catch(fault.Trap(), &err)
		read()
		return nil
	}()
	if f, ok := errors.AsType[*fault.Error](err); err != nil && (!ok || f.Code != fault.Corrupt) {
		t.Fatal(err)
	}
	return err != nil
}

func TestBytesComeBackHoweverTheyWereCut(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, medium := range []segment.Medium{segment.Heap{}, new(segmenttest.File)} {
		for _, n := range []int{0, 1, perPage - 1, perPage, perPage + 1, 33 * perPage} {
			data := segment.AsBytes(randomItems(random, n))
			w := segment.NewWriter(medium, nil)
			w.Stream(int64(len(data)), func(put func([]byte)) {
				for piece := range slices.Chunk(data, 1+random.IntN(2*segment.PageSize)) {
					put(piece)
				}
			})
			if got := segment.NewReader(w.Manifest, nil).Segment().Bytes(); !slices.Equal(got, data) {
				t.Errorf("%T: %d bytes have changed", medium, len(data))
			}
		}
	}
}

func TestADamagedPageIsNeverHandedOut(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	items := randomItems(random, 40*perPage+5)
	for range 100 {
		file := new(segmenttest.File)
		array := stored(file, items)
		damaged := random.IntN(len(items))
		file.Written[0][4*damaged] ^= 1 << random.IntN(8)
		for read := range 30 {
			from := random.IntN(len(items))
			to := min(from+1+random.IntN(2*perPage), len(items))
			meets := from/perPage <= damaged/perPage && damaged/perPage <= (to-1)/perPage
			var got []uint32
			refused := isCorrupt(t, func() { got = array.Slice(from, to) })
			// A later read may find the damage elsewhere, since all pages are verified once many are.
			if (meets && !refused) || (read == 0 && refused && !meets) || (!refused && !slices.Equal(got, items[from:to])) {
				t.Fatalf("item %d is damaged, and read %d of %d to %d is refused: %v", damaged, read, from, to, refused)
			}
		}
		if !isCorrupt(t, func() { array.At(uint32(damaged)) }) || !isCorrupt(t, func() { array.All() }) || array.Sound() {
			t.Fatalf("the damage to item %d is forgotten", damaged)
		}
	}
}

func TestChecksEndOnceManyPagesAreVerified(t *testing.T) {
	array := stored(new(segmenttest.File), make([]uint32, 30*perPage))
	for page := range uint32(10) {
		if array.Sound() {
			t.Fatalf("all is verified after %d pages", page)
		}
		array.At(page * perPage)
	}
	if !array.Sound() {
		t.Error("reads are still checked after a third of the pages")
	}
}

func TestOnlyAnotherMediumCopiesASegment(t *testing.T) {
	items := randomItems(rand.New(rand.NewPCG(3, 3)), 2*perPage)
	home, other := new(segmenttest.File), new(segmenttest.File)
	array := stored(home, items)
	for _, file := range []*segmenttest.File{home, other} {
		r := file.Reload(func(w *segment.Writer) {
			array.Save(w)
			array.Save(w)
		})
		first, second := segment.LoadArray[uint32](r), segment.LoadArray[uint32](r)
		if len(file.Written) != 1 || !slices.Equal(first.All(), items) || !slices.Equal(second.All(), items) {
			t.Errorf("the file has %d segments, or other items", len(file.Written))
		}
	}

	// A copy gets new checksums, which must not cover up old damage.
	array = stored(home, items)
	home.Written[1][0]++
	if !isCorrupt(t, func() { other.Reload(array.Save) }) {
		t.Error("a damaged segment was copied")
	}
}

func TestRunsStayFewAndAreSeldomRewritten(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	var sizes []int64
	var added, written int64
	for range 5000 {
		fresh := 1 + random.Int64N(100)
		added += fresh
		kept := segment.Runs(sizes, fresh, 1<<40)
		for _, size := range sizes[kept:] {
			fresh += size
		}
		sizes = append(sizes[:kept], fresh)
		written += fresh
		if len(sizes) > 10 {
			t.Fatalf("the pieces are %v", sizes)
		}
	}
	if written > 25*added {
		t.Errorf("%d bytes were written for %d", written, added)
	}
}
