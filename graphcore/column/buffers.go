package column

import "github.com/aplusdb/aplus/graphcore/kernel"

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
