package column

import (
	"math/bits"
	"sync"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/spill"
)

// Resize returns a slice of n items with undefined content, in s if it fits. It leaves
// spare capacity behind them, which the vector kernels may overwrite.
func Resize[T any](s []T, n int) []T {
	const slack = 16
	if n+slack <= cap(s) {
		return s[:n]
	}
	return Allocate[T](n, max(n+slack, min(2*cap(s), 4096+slack)))
}

// Extend lengthens s with zeros to at least n items.
func Extend[T any](s []T, n int) []T {
	if n <= len(s) {
		return s
	}
	s = RoomFor(s, n-len(s))
	clear(s[len(s):n])
	return s[:n]
}

// keptItems is the most that an emptied buffer keeps room for.
const keptItems = 16 << 10

// Emptied returns s without items. It drops memory that has grown far beyond a batch.
func Emptied[T any](s []T) []T {
	if cap(s) > keptItems {
		return nil
	}
	return s[:0]
}

// RoomFor makes room for more items by doubling, which copies less than append does.
func RoomFor[T any](s []T, more int) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	// Unlike slices.Grow, make leaves fresh pages untouched until they are used.
	return append(Allocate[T](0, max(len(s)+more, 2*len(s), 8)), s...)
}

// RoomIn is RoomFor for an array without pointers that may outgrow memory. It leaves the old array valid, and room for
// the kernels. An array that Emptied would keep is never in a file.
func RoomIn[T any](mem *spill.Arena, s []T, more int) []T {
	if len(s)+more+kernel.Slack <= cap(s) {
		return s
	}
	size := max(len(s)+more, 2*len(s)) + kernel.Slack
	if size <= keptItems {
		return append(make([]T, 0, size), s...)
	}
	return append(spill.Lasting[T](mem, size)[:0], s...)
}

// ResizeIn is Resize for such an array.
func ResizeIn[T any](mem *spill.Arena, s []T, n int) []T { return RoomIn(mem, s[:0], n)[:n] }

// Repeat sets all of out to one item.
func Repeat[T any](out []T, item T) {
	if len(out) > 0 {
		out[0] = item
	}
	for n := 1; n < len(out); n *= 2 {
		copy(out[n:], out[:n])
	}
}

// Bit turns a condition into 1 or 0 without a branch.
func Bit(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// Allocate is make for an array that is about to be filled. A large one gets huge pages, which spares most page faults.
func Allocate[T any](n, capacity int) []T {
	s := make([]T, n, capacity)
	if capacity > keptItems {
		kernel.ExpectHugePages(s[:capacity])
	}
	return s
}

// Pool keeps large arrays from one query to the next, until the garbage collector has run twice. A fresh array costs a
// page fault for each of its pages, which is often more than the work that is done in it. It is safe for concurrent
// use.
type Pool[T any] struct {
	bySize [bits.UintSize]sync.Pool // by the logarithm of the capacity
}

// Get returns n items with undefined content. They are in a file if an arena has no room for them on the heap.
func (p *Pool[T]) Get(mem *spill.Arena, n int) []T {
	if n <= keptItems {
		return make([]T, n)
	}
	class := bits.Len(uint(n - 1))
	if !mem.Claim(int(unsafe.Sizeof(*new(T))) << class) {
		return spill.InFile[T](mem, n)
	}
	if spare, ok := p.bySize[class].Get().(*[]T); ok {
		return (*spare)[:n]
	}
	return Allocate[T](n, 1<<class)
}

// Zeros returns n zeros.
func (p *Pool[T]) Zeros(mem *spill.Arena, n int) []T {
	s := p.Get(mem, n)
	clear(s)
	return s
}

// Put takes an array that nothing points into any more. It returns a small one to the caller, emptied, and else nil.
// mem is the arena that it was got with.
func (p *Pool[T]) Put(mem *spill.Arena, s []T) []T {
	switch {
	case cap(s) <= keptItems:
		return s[:0]
	case mem.HasSpilled():
		spill.Free(mem, s)
	default:
		mem.Unclaim(cap(s) * int(unsafe.Sizeof(s[0])))
		p.bySize[bits.Len(uint(cap(s)))-1].Put(new(s))
	}
	return nil
}

// RoomFor is the function of that name, for an array that nothing else points into.
func (p *Pool[T]) RoomFor(mem *spill.Arena, s []T, more int) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	grown := append(p.Get(mem, max(len(s)+more, 2*len(s)))[:0], s...)
	p.Put(mem, s)
	return grown
}

// Extend is the function of that name, for an array that nothing else points into.
func (p *Pool[T]) Extend(mem *spill.Arena, s []T, n int) []T {
	return Extend(p.RoomFor(mem, s, n-len(s)), n)
}

// The pools of the common types.
var (
	SpareWords   Pool[int64]
	SpareKeys    Pool[uint64]
	SpareNumbers Pool[uint32]
)

// GatherItems sets out[i] to from[at[i]].
func GatherItems[T any](from []T, at []uint32, out []T) {
	out = out[:len(at)]
	for i, j := range at {
		out[i] = from[j]
	}
}

// firstNumbers makes Ascend a copy for a batch that starts at 0.
var firstNumbers = Iota(2 << 10)

// Ascend fills out with the numbers from first on, and returns it.
func Ascend(out []uint32, first uint32) []uint32 {
	if first == 0 && len(out) <= len(firstNumbers) {
		copy(out, firstNumbers)
		return out
	}
	for i := range out {
		out[i] = first + uint32(i)
	}
	return out
}

// Zeros returns n zeros, in room if they fit.
func Zeros(room []uint32, n int) []uint32 {
	room = Resize(room, n)
	clear(room)
	return room
}
