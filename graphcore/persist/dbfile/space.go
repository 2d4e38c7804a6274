package dbfile

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// span is the bytes of a file from start up to end.
type span struct{ start, end int64 }

// extent is a span that the versions from born to last use.
type extent struct {
	span
	born, last uint64
	// secret says that it is overwritten before it becomes free.
	secret bool
}

// stored is the extent of a segment.
type stored struct {
	extent
	seed uint32
}

// space knows what each byte of a file is used for. Nothing of it is stored: whatever the root does not lead to is
// retired.
type space struct {
	live map[int64]stored // by offset: the segments that the present version uses, or a later one may
	// retired is what only earlier versions use. It becomes free when no reader holds any of those.
	retired []extent
	free    []span // ascending, and with gaps between them
	end     int64  // all behind it is free
}

// newSpace returns the space of a file of some size, in which a version uses some segments and the extents of a log.
func newSpace(size int64, version uint64, segments []segment.Place, log []extent) space {
	s := space{live: map[int64]stored{}, end: firstByte}
	used := slices.Clone(log)
	for _, p := range segments {
		s.live[p.Offset] = stored{extent{span: span{p.Offset, p.End()}}, p.Seed}
		used = append(used, s.live[p.Offset].extent)
	}
	size = (size + 7) &^ 7
	used = append(used, extent{span: span{size, size}})
	slices.SortFunc(used, func(a, b extent) int { return cmp.Compare(a.start, b.start) })
	for _, e := range used {
		s.retire(extent{span: span{s.end, e.start}}, version)
		s.end = max(s.end, e.end)
	}
	return s
}

// take returns the first free span of a size, which it rounds up to a multiple of 8.
func (s *space) take(size int64) span {
	size = (size + 7) &^ 7
	for i, free := range s.free {
		if free.end-free.start < size {
			continue
		}
		s.free[i].start += size
		if free.start+size == free.end {
			s.free = slices.Delete(s.free, i, i+1)
		}
		return span{free.start, free.start + size}
	}
	s.end += size
	return span{s.end - size, s.end}
}

// give makes a span free.
func (s *space) give(freed span) {
	i, _ := slices.BinarySearchFunc(s.free, freed, func(a, b span) int { return cmp.Compare(a.start, b.start) })
	if i < len(s.free) && s.free[i].start == freed.end {
		freed.end = s.free[i].end
		s.free = slices.Delete(s.free, i, i+1)
	}
	if i > 0 && s.free[i-1].end == freed.start {
		i--
		freed.start = s.free[i].start
		s.free = slices.Delete(s.free, i, i+1)
	}
	if freed.end == s.end {
		s.end = freed.start
	} else {
		s.free = slices.Insert(s.free, i, freed)
	}
}

// retire notes that a version is the first to do without an extent. The log may have left off between two words.
func (s *space) retire(e extent, version uint64) {
	e.start, e.end, e.last = e.start&^7, e.end&^7, version-1
	if e.start < e.end {
		s.retired = append(s.retired, e)
	}
}

// reclaim frees what is retired and no longer held.
func (s *space) reclaim(file vfs.File) {
	held := map[[2]uint64]bool{}
	s.retired = slices.DeleteFunc(s.retired, func(e extent) bool {
		versions := [2]uint64{e.born, e.last}
		if _, known := held[versions]; !known {
			some, err := file.Held(e.born, e.last)
			held[versions] = some || err != nil
		}
		if held[versions] || (e.secret && wipe(file, e.span) != nil) {
			return false
		}
		s.give(e.span)
		return true
	})
}
