package segment

import (
	"unsafe"
)

// Array is items without pointers, which may lie in a segment. An Array of any other slice is Array[T]{Items: slice}.
type Array[T any] struct {
	// Items may be read once they are checked, as the methods do.
	Items []T
	home  *Segment
}

// Len returns the number of items.
func (a *Array[T]) Len() int { return len(a.Items) }

// Sound reports whether all items may be read without a check.
func (a *Array[T]) Sound() bool { return a.home.Sound() }

// Check verifies so many bytes from an address in the array on.
func (a *Array[T]) Check(at unsafe.Pointer, size int) { a.home.Check(at, size) }

// At returns an item.
func (a *Array[T]) At(i uint32) T {
	item := &a.Items[i]
	a.home.Check(unsafe.Pointer(item), int(unsafe.Sizeof(*item)))
	return *item
}

// Slice returns some items.
func (a *Array[T]) Slice(from, to int) []T {
	items := a.Items[from:to]
	if len(items) > 0 {
		a.home.Check(unsafe.Pointer(&items[0]), len(items)*int(unsafe.Sizeof(items[0])))
	}
	return items
}

// All returns all items.
func (a *Array[T]) All() []T {
	a.home.CheckAll()
	return a.Items
}

// Save writes the array.
func (a *Array[T]) Save(w *Writer) {
	if a.home != nil {
		w.Keep(a.home)
	} else {
		w.Put(AsBytes(a.Items))
	}
}

// LoadArray reads what Array.Save wrote, or any other segment.
func LoadArray[T any](r *Reader) Array[T] { return ArrayOf[T](r.Segment()) }

// ArrayOf returns the items of a segment.
func ArrayOf[T any](s *Segment) Array[T] {
	first := (*T)(unsafe.Pointer(unsafe.SliceData(s.Unchecked())))
	return Array[T]{Items: unsafe.Slice(first, s.Len()/int(unsafe.Sizeof(*first))), home: s}
}

// AsBytes returns the memory of some items.
func AsBytes[T any](items []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(items))), len(items)*int(unsafe.Sizeof(*new(T))))
}
