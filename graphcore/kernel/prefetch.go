package kernel

import "unsafe"

// cached is how many bytes are likely to be in a near cache anyway.
const cached = 256 << 10

// prefetchStep returns every how many indexes are worth fetching ahead, or 0 for none:
// all if they are scattered, some if they come in short runs, and none if they ascend densely.
func prefetchStep(indexes []uint32) int {
	last := len(indexes) - 1
	if !hasAVX2 || last < 8 || uint(indexes[last]-indexes[0]) <= uint(4*last) {
		return 0
	}
	near := func(i int) bool { return indexes[i+1]-indexes[i]+16 < 32 }
	if near(0) || near(last/2) || near(last-1) {
		return 4
	}
	return 1
}

// Prefetch starts loading the items at some indexes of an array of n. The loop that
// reads them has room for only a few cache misses at a time; this one overlaps many.
func Prefetch(data unsafe.Pointer, width uintptr, n uint32, indexes []uint32) {
	if uintptr(n)*width <= cached {
		return
	}
	if step := prefetchStep(indexes); step > 0 {
		prefetch(data, width, indexes, step)
	}
}

// PrefetchItem starts loading the first two cache lines at an address, which may be nil.
func PrefetchItem[T any](item *T) {
	if hasAVX2 && item != nil {
		prefetch(unsafe.Pointer(item), 64, twoLines, 1)
	}
}

// PrefetchAll starts loading the cache line at each address, which may be nil.
func PrefetchAll(addresses []unsafe.Pointer) {
	if hasAVX2 && len(addresses) > 0 {
		prefetchAll(addresses)
	}
}

var twoLines = []uint32{0, 1}

// PageShift is the logarithm of the numbers on a page.
const PageShift = 13

// PrefetchPages is Prefetch for the numbers at index*stride of a paged array.
func PrefetchPages(pages []Packed, indexes []uint32, stride uint32) {
	if len(pages)<<PageShift <= cached {
		return
	}
	if step := prefetchStep(indexes); step > 0 {
		prefetchPages(pages, indexes, stride, step)
	}
}
