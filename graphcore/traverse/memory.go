package traverse

import (
	"math"
	"slices"
	"sync"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

const none = column.None

// work is what a run of a cursor is held to: its budget and its cancellation. It keeps the first error.
type work struct {
	ctx     *exec.Context
	account exec.Account
	err     error
	// ahead is set while a search runs before its turn. It then keeps to half of the budget.
	ahead bool
}

func (w *work) reset() {
	w.err = nil
	w.account.Close()
}

func (w *work) fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

// ok reports whether the work may go on.
func (w *work) ok() bool {
	w.fail(w.ctx.Err())
	return w.err == nil
}

// charge records that more bytes are held, and reports whether the work may go on.
func (w *work) charge(bytes int) bool {
	if w.ahead && !w.ctx.Memory.Ample(bytes) {
		w.fail(errNoRoomAhead)
		return false
	}
	w.fail(w.account.Charge(w.ctx.Memory, bytes))
	return w.err == nil
}

// reserve makes room in *s for more items, and reports whether the work may go on.
func reserve[T any](w *work, s *[]T, more int) bool {
	if len(*s)+more <= cap(*s) {
		return w.err == nil
	}
	size := max(len(*s)+more, 2*cap(*s))
	if int64(size) >= math.MaxUint32 {
		w.fail(fault.New(fault.TooBig, "the traversal holds too many paths"))
	}
	var item T
	if w.charge((size - cap(*s)) * int(unsafe.Sizeof(item))) {
		*s = slices.Grow(*s, size-len(*s))
	}
	return w.err == nil
}

// keptItems is the most that an idle slice keeps room for, free of charge.
const keptItems = 4096

// emptied returns s without its items, and without its memory if that is much.
func emptied[T any](s []T) []T {
	if cap(s) > keptItems {
		return nil
	}
	return s[:0]
}

// marks holds a number for each vertex, 0 at first. Clearing it takes time for the marked vertices only,
// so that a search that meets few does not pay for the size of the graph.
type marks struct {
	of     []uint32
	marked []uint32 // in the order of their first mark
}

var idleMarks = sync.Pool{New: func() any { return new(marks) }}

// newMarks returns marks for n vertices, or nil after an error. Give them back with free.
func (w *work) newMarks(n uint32) *marks {
	if !w.charge(8 * int(n)) {
		return nil
	}
	m := idleMarks.Get().(*marks)
	if cap(m.of) < int(n) {
		m.of = make([]uint32, n)
	}
	m.of = m.of[:n]
	return m
}

// set marks a vertex with a number that is not 0.
func (m *marks) set(vertex, mark uint32) {
	if m.of[vertex] == 0 {
		m.marked = append(m.marked, vertex)
	}
	m.of[vertex] = mark
}

// reset takes all marks away.
func (m *marks) reset() {
	for _, vertex := range m.marked {
		m.of[vertex] = 0
	}
	m.marked = m.marked[:0]
}

func (m *marks) free() {
	if m != nil {
		m.reset()
		idleMarks.Put(m)
	}
}
