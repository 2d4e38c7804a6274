package dbfile

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/persist/vfs/memfs"
)

func TestSpaceIsFirstFitAndJoinsWhatIsFreed(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	s := newSpace(firstByte, 1, nil, nil)
	used := make([]byte, 1<<14) // the model has a 1 for each word that is taken
	mark := func(taken span, state byte) {
		for offset := taken.start; offset < taken.end; offset += 8 {
			used[offset/8] = state
		}
	}
	mark(span{0, firstByte}, 1)
	var taken []span
	for step := range 3000 {
		if i := random.IntN(80); i < len(taken) {
			s.give(taken[i])
			mark(taken[i], 0)
			taken = slices.Delete(taken, i, i+1)
		} else {
			size := 1 + random.Int64N(200)
			words := (size + 7) / 8
			start := 8 * int64(bytes.Index(used, make([]byte, words)))
			got := s.take(size)
			if got != (span{start, start + 8*words}) {
				t.Fatalf("step %d: %d bytes are put at %v, want %d", step, size, got, start)
			}
			mark(got, 1)
			taken = append(taken, got)
		}
		if end := 8 * int64(bytes.LastIndexByte(used, 1)+1); s.end != end {
			t.Fatalf("step %d: the space ends at %d, want %d", step, s.end, end)
		}
	}
}

func TestGapsOfAnOpenedFileWaitForReadersOfEarlierVersions(t *testing.T) {
	files := memfs.New(map[string][]byte{"db": nil})
	writer, err := files.Open("db", true)
	must(t, err)
	reader, err := files.Open("db", false)
	must(t, err)
	place := segment.Place{Offset: 1000, Size: 100}
	s := newSpace(3000, 5, []segment.Place{place}, []extent{{span: span{2003, 2400}}})

	must(t, reader.Hold(4))
	must(t, reader.Hold(5))
	s.reclaim(writer)
	if len(s.free) > 0 || s.end != 3000 {
		t.Errorf("beside a reader, %v and all from %d on are free", s.free, s.end)
	}
	must(t, reader.Release(4))
	s.reclaim(writer)
	if want := []span{{firstByte, 1000}, {place.End(), 2000}}; !slices.Equal(s.free, want) || s.end != 2400 {
		t.Errorf("%v and all from %d on are free, want %v", s.free, s.end, want)
	}
}
