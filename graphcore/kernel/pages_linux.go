package kernel

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// PreferHugePages asks the system to back a large array that is read at random with huge
// pages. Most such reads would otherwise miss the TLB. It is a hint, and may do nothing.
func PreferHugePages[T any](items []T) { advise(items, unix.MADV_COLLAPSE) }

func advise[T any](items []T, advice uintptr) {
	const hugePage = 2 << 20
	size := uintptr(len(items)) * unsafe.Sizeof(*new(T))
	if size < hugePage/2 {
		return
	}
	// The pages at both ends are shared with other parts of the heap, whose content does not change.
	start := uintptr(unsafe.Pointer(unsafe.SliceData(items)))
	first := start &^ (hugePage - 1)
	end := (start + size + hugePage - 1) &^ (hugePage - 1)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, first, end-first, advice)
}

// ExpectHugePages is PreferHugePages for an array that is about to be filled. It spares most of its page faults too.
func ExpectHugePages[T any](items []T) { advise(items, unix.MADV_HUGEPAGE) }
