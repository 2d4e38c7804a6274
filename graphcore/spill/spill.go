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
	"runtime"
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
	*allowance
	// keeps says that the arrays must outlast any release, as those of a database in memory do.
	keeps   bool
	claimed atomic.Int64          // its part of the allowance's lasting
	files   atomic.Pointer[files] // nil until it has had one
}

// allowance is what an arena shares with its scratch arenas.
type allowance struct {
	limit   atomic.Int64 // bytes; 0 for none
	lasting atomic.Int64 // bytes on the heap that were claimed
}

// files is the mappings of an arena.
type files struct {
	bytes atomic.Int64

	mu       sync.Mutex // guards the rest
	mappings map[*byte][]byte
	slab     []byte // what is left of the last one
}

// New returns an arena for work that should keep to so many bytes of memory, or to any number if that is 0.
func New(limit int64) *Arena {
	a := &Arena{allowance: new(allowance)}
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
	return &Arena{allowance: a.allowance}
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
	// leastLasting is what they may take under any limit.
	leastLasting = 128 << 10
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

// Claim reports whether so many more bytes of lasting arrays may be on the heap, and counts them if so.
func (a *Arena) Claim(bytes int) bool {
	room := a.share(lastingShare)
	if room == math.MaxInt64 {
		return true
	}
	if !a.Fits(bytes) || a.lasting.Load()+int64(bytes) > max(room, leastLasting) {
		return false
	}
	a.lasting.Add(int64(bytes))
	a.claimed.Add(int64(bytes))
	return true
}

// Unclaim undoes Claim.
func (a *Arena) Unclaim(bytes int) {
	if a != nil && a.claimed.Load() >= int64(bytes) {
		a.lasting.Add(-int64(bytes))
		a.claimed.Add(-int64(bytes))
	}
}

// Spilled returns the bytes that are in files.
func (a *Arena) Spilled() int64 {
	if !a.HasSpilled() {
		return 0
	}
	return a.files.Load().bytes.Load()
}

// HasSpilled reports whether the arena has ever put an array in a file.
func (a *Arena) HasSpilled() bool { return a != nil && a.files.Load() != nil }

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
	if a.Claim(n * sizeOf[T]()) {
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

// Grow is slices.Grow with Make. It frees the old array, so nothing else may point into that.
func Grow[T any](a *Arena, items []T, more int) []T {
	if len(items)+more <= cap(items) {
		return items
	}
	grown := append(Make[T](a, max(len(items)+more, 2*len(items)))[:0], items...)
	Free(a, items)
	return grown
}

// Free ends an array early, if it has a file of its own.
func Free[T any](a *Arena, items []T) {
	if a.Spilled() == 0 {
		return
	}
	f := a.files.Load()
	f.mu.Lock()
	defer f.mu.Unlock()
	first := (*byte)(unsafe.Pointer(unsafe.SliceData(items)))
	if memory, mapped := f.mappings[first]; mapped {
		delete(f.mappings, first)
		f.bytes.Add(-int64(len(memory)))
		vfs.Unmap(memory)
	}
}

// Release ends all arrays that are in files. The arena may be used again.
func (a *Arena) Release() {
	if a != nil && a.claimed.Load() != 0 {
		a.lasting.Add(-a.claimed.Swap(0))
	}
	if a.Spilled() > 0 {
		a.files.Load().release()
	}
}

func (f *files) release() {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, memory := range f.mappings {
		vfs.Unmap(memory)
	}
	f.mappings, f.slab = nil, nil
	f.bytes.Store(0)
}

func sizeOf[T any]() int { return int(unsafe.Sizeof(*new(T))) }

func onHeap[T any](n int) []T {
	items := make([]T, n)
	kernel.ExpectHugePages(items)
	return items
}

func (a *Arena) take(size int) []byte {
	if fresh := new(files); a.files.CompareAndSwap(nil, fresh) {
		// A panic may keep the owner from releasing the arena.
		runtime.AddCleanup(a, (*files).release, fresh)
	}
	f := a.files.Load()
	f.mu.Lock()
	defer f.mu.Unlock()
	if size > slabSize/8 {
		return f.mapFile(size)
	}
	size = (size + alignment - 1) &^ (alignment - 1)
	if size > len(f.slab) {
		// The first array does not start where the file does, so that Free cannot take it for the whole.
		f.slab = f.mapFile(slabSize)[alignment:]
	}
	taken := f.slab[:size]
	f.slab = f.slab[size:]
	return taken
}

func (f *files) mapFile(size int) []byte {
	memory, err := vfs.MapTemporary(size + overread)
	if err != nil {
		fault.Raise(vfs.IOError(fmt.Errorf("temporary file: %w", err)))
	}
	if f.mappings == nil {
		f.mappings = map[*byte][]byte{}
	}
	f.mappings[&memory[0]] = memory
	f.bytes.Add(int64(len(memory)))
	return memory[:size]
}
