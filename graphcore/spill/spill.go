// Package spill hands out arrays that live on the heap while they are small, and in temporary files once they are too
// much for memory.
//
// It is part of the engine's inside. An array in a file is mapped, so the code that fills, sorts or probes it is the
// same either way, and the operating system decides which of its pages stay in memory. Such an array holds no pointers,
// and must not be touched once its Arena is released.
//
// An Arena is safe for concurrent use. The nil Arena always uses the heap.
package spill

import (
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

const (
	// small is the size up to which an array that is not Lasting always stays on the heap.
	small = 128 << 10
	// slabSize is the size of a file that small arrays share.
	slabSize = 16 << 20
	// alignment suits any item.
	alignment = 16
	// overread is room behind a file's last array, since kernels read a little beyond theirs.
	overread = 256
)

// Arena is a set of arrays that end together. The collector frees those on the heap earlier, if nothing uses them.
type Arena struct {
	limit *atomic.Int64 // bytes; 0 for none. An arena shares it with its scratch arenas.
	// keeps says that the arrays must outlast any release, as those of a database in memory do.
	keeps bool
	// lasting counts the bytes that Lasting has put on the heap.
	lasting atomic.Int64
	spilled atomic.Int64 // bytes in files

	mu       sync.Mutex // guards the rest
	mappings map[*byte][]byte
	slab     []byte // what is left of the last one
}

// New returns an arena for work that should keep to so many bytes of memory, or to any number if that is 0.
func New(limit int64) *Arena {
	a := &Arena{limit: new(atomic.Int64)}
	a.limit.Store(limit)
	return a
}

// Keeping returns an arena whose own arrays stay on the heap. Only its scratch arenas use files.
func Keeping(limit int64) *Arena {
	a := New(limit)
	a.keeps = true
	return a
}

// Scratch returns an arena with the same limit, for arrays that end sooner. The caller releases it.
func (a *Arena) Scratch() *Arena {
	if a == nil {
		return nil
	}
	return &Arena{limit: a.limit}
}

// SetLimit changes the limit for the arrays to come.
func (a *Arena) SetLimit(limit int64) {
	if a != nil && a.limit.Load() != limit {
		a.limit.Store(limit)
	}
}

// The shares of the limit that may stay on the heap.
const (
	// arrayShare is for one array. A sort or an index build has about half as many at a time.
	arrayShare = 16
	// lastingShare is for all Lasting arrays together.
	lastingShare = 4
)

// share returns a part of the limit.
func (a *Arena) share(part int64) int64 {
	if a == nil || a.keeps || a.limit.Load() == 0 {
		return math.MaxInt64
	}
	return a.limit.Load() / part
}

// Fits reports whether an array of so many bytes would be on the heap.
func (a *Arena) Fits(bytes int) bool { return bytes <= small || int64(bytes) <= a.share(arrayShare) }

// Spilled returns the bytes that are in files.
func (a *Arena) Spilled() int64 {
	if a == nil {
		return 0
	}
	return a.spilled.Load()
}

// Make returns n zeros of a type without pointers. If a file cannot be made, it raises the error.
func Make[T any](a *Arena, n int) []T {
	if a.Fits(n * sizeOf[T]()) {
		return onHeap[T](n)
	}
	return InFile[T](a, n)
}

// Lasting is Make for one of the many pieces of a structure that grows, such as the blocks of a column.
// Those go to files once their sum is too much.
func Lasting[T any](a *Arena, n int) []T {
	bytes, room := n*sizeOf[T](), a.share(lastingShare)
	if room == math.MaxInt64 || (a.Fits(bytes) && a.lasting.Add(int64(bytes)) <= max(room, slabSize/4)) {
		return onHeap[T](n)
	}
	return InFile[T](a, n)
}

// InFile is Make for an array that is to be in a file whatever its size. The arena is not nil.
func InFile[T any](a *Arena, n int) []T {
	if n == 0 {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&a.take(n * sizeOf[T]())[0])), n)
}

// Clone is slices.Clone with Make.
func Clone[T any](a *Arena, items []T) []T {
	clone := Make[T](a, len(items))
	copy(clone, items)
	return clone
}

// Grow is slices.Grow with Make. It frees the old array, so nothing else may point into that.
func Grow[T any](a *Arena, items []T, more int) []T {
	if len(items)+more <= cap(items) {
		return items
	}
	grown := append(Make[T](a, max(len(items)+more, 2*len(items)))[:0], items...)
	Free(a, items)
	return grown
}

// Free ends an array early, if it has a file of its own. It reports whether that is so.
func Free[T any](a *Arena, items []T) bool {
	if a.Spilled() == 0 || cap(items)*sizeOf[T]() <= small {
		return false
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	first := (*byte)(unsafe.Pointer(unsafe.SliceData(items)))
	memory, mapped := a.mappings[first]
	if mapped {
		delete(a.mappings, first)
		a.spilled.Add(-int64(len(memory)))
		vfs.Unmap(memory)
	}
	return mapped
}

// Release ends all arrays that are in files. The arena may be used again.
func (a *Arena) Release() {
	if a.Spilled() == 0 {
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, memory := range a.mappings {
		vfs.Unmap(memory)
	}
	a.mappings, a.slab = nil, nil
	a.spilled.Store(0)
}

func sizeOf[T any]() int { return int(unsafe.Sizeof(*new(T))) }

func onHeap[T any](n int) []T {
	items := make([]T, n)
	kernel.ExpectHugePages(items)
	return items
}

func (a *Arena) take(size int) []byte {
	a.mu.Lock()
	defer a.mu.Unlock()
	if size > slabSize/8 {
		return a.mapFile(size)
	}
	size = (size + alignment - 1) &^ (alignment - 1)
	if size > len(a.slab) {
		// The first array does not start where the file does, so that Free cannot take it for the whole.
		a.slab = a.mapFile(slabSize)[alignment:]
	}
	taken := a.slab[:size]
	a.slab = a.slab[size:]
	return taken
}

func (a *Arena) mapFile(size int) []byte {
	memory, err := vfs.MapTemporary(size + overread)
	if err != nil {
		fault.Raise(vfs.IOError(fmt.Errorf("temporary file: %w", err)))
	}
	if a.mappings == nil {
		a.mappings = map[*byte][]byte{}
	}
	a.mappings[&memory[0]] = memory
	a.spilled.Add(int64(len(memory)))
	return memory[:size]
}
