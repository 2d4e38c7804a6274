package segment

import (
	"encoding/binary"
	"hash/crc32"
	"io"

	"github.com/aplusdb/aplus/graphcore/kernel"
)

// Medium is where a Writer puts segments.
type Medium interface {
	// Holds reports whether a segment may stay where it is.
	Holds(s *Segment) bool
	// Store makes a segment of the size bytes, at least one, that fill hands to put.
	Store(size int64, fill func(put func(data []byte))) (*Segment, error)
}

// Heap is the medium of a database in memory.
type Heap struct{}

// Holds implements Medium.
func (Heap) Holds(s *Segment) bool { return s.trailer == nil }

// Store implements Medium.
func (Heap) Store(size int64, fill func(put func([]byte))) (*Segment, error) {
	words := make([]uint64, (size+Overread+7)/8)
	kernel.ExpectHugePages(words)
	s := &Segment{data: AsBytes(words)[:0:size]}
	fill(func(data []byte) { s.data = append(s.data, data...) })
	s.Trust()
	return s, nil
}

// Encode writes the stored form of a segment, whose data fill hands to put.
func Encode(out io.Writer, p Place, fill func(put func([]byte))) error {
	e := encoder{out: out, seed: p.Seed, sum: p.Seed}
	fill(e.put)
	if e.size != p.Size {
		panic("a segment is not of the size that was announced")
	}
	if e.size%PageSize != 0 {
		e.endPage()
	}
	padding := p.End() - p.Offset - p.Size - sealSize - int64(len(e.trailer))
	e.trailer = append(e.trailer, make([]byte, padding)...)
	e.write(binary.LittleEndian.AppendUint64(e.trailer, p.seal()))
	return e.err
}

type encoder struct {
	out       io.Writer
	err       error // the first
	size      int64
	seed, sum uint32
	trailer   []byte
}

func (e *encoder) put(data []byte) {
	e.write(data)
	for len(data) > 0 {
		n := min(len(data), int(PageSize-e.size%PageSize))
		e.sum = crc32.Update(e.sum, castagnoli, data[:n])
		e.size += int64(n)
		data = data[n:]
		if e.size%PageSize == 0 {
			e.endPage()
		}
	}
}

func (e *encoder) endPage() {
	e.trailer = binary.LittleEndian.AppendUint32(e.trailer, e.sum)
	e.sum = e.seed + uint32(len(e.trailer)/checksumSize)
}

func (e *encoder) write(data []byte) {
	if e.err == nil {
		_, e.err = e.out.Write(data)
	}
}
