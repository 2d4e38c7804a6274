package segment

import (
	"encoding/binary"
	"hash/crc32"
	"sync/atomic"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/fault"
)

const (
	// PageSize is how many bytes one checksum covers. It is small, since a lookup reads a few bytes of many pages.
	PageSize = 4 << 10
	// Overread is how many bytes behind a segment can be read, though they mean nothing. Kernels load whole vectors.
	Overread = 128

	checksumSize = 4
	sealSize     = 8
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Place says where a file holds a segment.
type Place struct {
	Offset int64
	Size   int64 // of the data
	// Seed is random, and goes into the checksums. So what an older segment left at the same offset cannot pass for it.
	Seed uint32
}

func (p Place) pages() int { return int((p.Size + PageSize - 1) / PageSize) }

// End returns the offset behind the data, the checksums and the seal. It is a multiple of 8 if Offset is.
func (p Place) End() int64 { return p.Offset + (p.Size+checksumSize*int64(p.pages())+7)&^7 + sealSize }

// seal is the last word of a stored segment. Its last byte is not 0, as all are that a shortened file has lost.
func (p Place) seal() uint64 { return 0xa5<<56 | uint64(p.Seed) }

// Segment is some immutable bytes, aligned to 8.
type Segment struct {
	sound atomic.Bool // all pages are verified
	data  []byte

	// The rest is zero for a segment on the heap.
	place    Place
	trailer  []byte          // the checksums and the seal
	verified []atomic.Uint32 // a bit for each page
	checked  atomic.Int64    // pages that are verified
}

// Mapped returns the segment at a place of a mapped file.
func Mapped(file []byte, p Place) *Segment {
	return &Segment{
		data: file[p.Offset:][:p.Size:p.Size], place: p, trailer: file[p.Offset+p.Size : p.End()],
		verified: make([]atomic.Uint32, p.pages()/32+1),
	}
}

// Place returns where a file holds the segment. It is zero for one on the heap.
func (s *Segment) Place() Place { return s.place }

// Len returns the number of bytes.
func (s *Segment) Len() int {
	if s == nil {
		return 0
	}
	return len(s.data)
}

// Unchecked returns the bytes. The caller checks those that it reads.
func (s *Segment) Unchecked() []byte {
	if s == nil {
		return nil
	}
	return s.data
}

// Bytes returns the bytes, all verified.
func (s *Segment) Bytes() []byte {
	s.CheckAll()
	return s.Unchecked()
}

// Sound reports whether all of the segment may be read without a check.
func (s *Segment) Sound() bool { return s == nil || s.sound.Load() }

// Check verifies the size bytes from an address in the segment on.
func (s *Segment) Check(at unsafe.Pointer, size int) {
	if !s.Sound() {
		s.check(at, size)
	}
}

// eagerShare says that all pages are verified once this part of them is. That ends the checks of each access, and costs
// a few times what was spent so far.
const eagerShare = 3

func (s *Segment) check(at unsafe.Pointer, size int) {
	from := uintptr(at) - uintptr(unsafe.Pointer(unsafe.SliceData(s.data)))
	if from > uintptr(len(s.data)) {
		fault.Raise(fault.Damaged("something points out of the segment at byte %d", s.place.Offset))
	}
	end := min(int(from)+size, len(s.data))
	for page := int(from / PageSize); page*PageSize < end; page++ {
		if s.verify(page) && eagerShare*s.checked.Add(1) >= int64(s.place.pages()) {
			s.CheckAll()
		}
	}
}

// CheckAll verifies all pages.
func (s *Segment) CheckAll() {
	if s.Sound() {
		return
	}
	for page := range s.place.pages() {
		s.verify(page)
	}
	s.sound.Store(true)
}

// verify reports whether it had to read the page.
func (s *Segment) verify(page int) bool {
	word, bit := &s.verified[page/32], uint32(1)<<(page%32)
	if word.Load()&bit != 0 {
		return false
	}
	if err := s.pageError(page); err != nil {
		fault.Raise(err)
	}
	word.Or(bit)
	return true
}

func (s *Segment) pageError(page int) error {
	data := s.data[page*PageSize : min((page+1)*PageSize, len(s.data))]
	if crc32.Update(s.place.Seed+uint32(page), castagnoli, data) != binary.LittleEndian.Uint32(s.trailer[page*checksumSize:]) {
		return fault.Damaged("the page at byte %d fails its checksum", s.place.Offset+int64(page)*PageSize)
	}
	return nil
}

// Audit reads a segment of a file again, whatever was verified before, and reports the first damaged page.
func (s *Segment) Audit() error {
	for page := range s.place.pages() {
		if err := s.pageError(page); err != nil {
			return err
		}
	}
	return nil
}

// Trust spares the checks of a segment that this process has just written.
func (s *Segment) Trust() { s.sound.Store(true) }

// Whole reports whether the file still reaches to the end of the segment. It may also raise a memory fault if not.
func (s *Segment) Whole() bool {
	return binary.LittleEndian.Uint64(s.trailer[len(s.trailer)-sealSize:]) == s.place.seal()
}

// Group is the segments of one structure. It tells with one look that none needs a check. The nil Group is empty.
type Group struct {
	sound    atomic.Bool
	segments []*Segment
}

// NewGroup returns a group of segments, of which some may be nil.
func NewGroup(segments ...*Segment) *Group { return &Group{segments: segments} }

// Sound reports whether all segments are.
func (g *Group) Sound() bool { return g == nil || g.sound.Load() || g.review() }

func (g *Group) review() bool {
	for _, s := range g.segments {
		if !s.Sound() {
			return false
		}
	}
	g.sound.Store(true)
	return true
}

// CheckAll verifies all segments.
func (g *Group) CheckAll() {
	for i := 0; !g.Sound() && i < len(g.segments); i++ {
		g.segments[i].CheckAll()
	}
}
