package segment

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Manifest describes some structures: their small fields in Body, which names their arrays by number.
type Manifest struct {
	Body     []byte
	Segments []*Segment
}

// Writer makes a manifest. It raises the errors of its medium.
type Writer struct {
	Manifest
	// Scratch is for the arrays that saving needs for a while.
	Scratch *spill.Arena

	medium  Medium
	numbers map[*Segment]int
}

// NewWriter returns a writer that stores on a medium.
func NewWriter(medium Medium, scratch *spill.Arena) *Writer {
	return &Writer{Scratch: scratch, medium: medium, numbers: map[*Segment]int{}}
}

// Count writes a number that is not negative.
func (w *Writer) Count(n int) { w.Body = wire.AppendCount(w.Body, n) }

// Uint32 writes a number as Count does.
func (w *Writer) Uint32(n uint32) { w.Body = wire.AppendCount(w.Body, n) }

// Int writes a signed number.
func (w *Writer) Int(n int64) { w.Body = wire.AppendInt(w.Body, n) }

// Byte writes one byte.
func (w *Writer) Byte(b byte) { w.Body = append(w.Body, b) }

// Bool writes the byte 1 or 0.
func (w *Writer) Bool(b bool) {
	if b {
		w.Byte(1)
	} else {
		w.Byte(0)
	}
}

// Text writes a string.
func (w *Writer) Text(s string) { w.Body = wire.AppendString(w.Body, s) }

// Value writes a value.
func (w *Writer) Value(v value.Value) { w.Body = wire.AppendValue(w.Body, v) }

// Keep names a segment, which may be nil. It copies one that the medium does not hold.
func (w *Writer) Keep(s *Segment) {
	if s != nil && w.numbers[s] == 0 {
		kept := s
		if !w.medium.Holds(s) {
			kept = w.store(int64(s.Len()), func(put func([]byte)) { put(s.Bytes()) })
		}
		w.Segments = append(w.Segments, kept)
		w.numbers[s] = len(w.Segments)
	}
	w.Count(w.numbers[s])
}

// Put makes a segment of some bytes, and names it.
func (w *Writer) Put(data []byte) { w.Stream(int64(len(data)), func(put func([]byte)) { put(data) }) }

// Stream is Put for so many bytes that fill hands over in pieces.
func (w *Writer) Stream(size int64, fill func(put func([]byte))) {
	if size == 0 {
		w.Count(0)
		return
	}
	w.Segments = append(w.Segments, w.store(size, fill))
	w.Count(len(w.Segments))
}

func (w *Writer) store(size int64, fill func(put func([]byte))) *Segment {
	s, err := w.medium.Store(size, fill)
	if err != nil {
		fault.Raise(err)
	}
	return s
}

// Reader reads a manifest. Like any wire.Reader, it returns zeros after its first failure.
type Reader struct {
	*wire.Reader
	// Memory is for what the loaded structures add later.
	Memory *spill.Arena

	segments []*Segment
}

// NewReader returns a reader of a manifest.
func NewReader(m Manifest, memory *spill.Arena) *Reader {
	return &Reader{Reader: wire.NewReader(m.Body), Memory: memory, segments: m.Segments}
}

// Uint32 reads what Writer.Uint32 wrote.
func (r *Reader) Uint32() uint32 { return uint32(r.Count(min(math.MaxUint32, math.MaxInt))) }

// Bool reads what Writer.Bool wrote.
func (r *Reader) Bool() bool { return r.Count(1) == 1 }

// Segment reads the name of a segment. It returns nil for one without bytes.
func (r *Reader) Segment() *Segment {
	if number := r.Count(len(r.segments)); number > 0 {
		return r.segments[number-1]
	}
	return nil
}

// Require fails unless a condition holds.
func (r *Reader) Require(condition bool, otherwise string) bool {
	if !condition {
		r.Fail("%s", otherwise)
	}
	return r.Err() == nil
}

// Runs decides which pieces of a growing structure to write again as one, so that they stay few. sizes are those of
// the pieces that are stored, oldest first, and fresh is that of the new one. It returns how many of them stay.
// A piece stays if it is large, or much larger than all that follow it. So each byte is written a few times at most.
func Runs(sizes []int64, fresh, large int64) (kept int) {
	const ratio = 4
	for kept = len(sizes); kept > 0 && fresh > 0; kept-- {
		if size := sizes[kept-1]; size >= large || size > ratio*fresh {
			break
		}
		fresh += sizes[kept-1]
	}
	return kept
}
