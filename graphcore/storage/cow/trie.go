package cow

import (
	"iter"
	"unsafe"
)

const (
	trieBits = 5
	trieSize = 1 << trieBits
)

// Trie is a sparse array. Keys that were never set hold the zero T.
type Trie[T any] struct {
	root  unsafe.Pointer // a *leaf[T] if shift is 0, else a *branch
	shift uint8
}

type branch struct {
	children [trieSize]unsafe.Pointer
	owner    Epoch
}

type leaf[T any] struct {
	items [trieSize]T
	owner Epoch
}

// Empty reports whether no key was ever set.
func (t *Trie[T]) Empty() bool { return t.root == nil }

// Get returns the item at key.
func (t *Trie[T]) Get(key uint32) (item T) {
	if key>>t.shift >= trieSize {
		return item
	}
	node := t.root
	for shift := t.shift; shift > 0 && node != nil; shift -= trieBits {
		node = (*branch)(node).children[key>>shift%trieSize]
	}
	if node == nil {
		return item
	}
	return (*leaf[T])(node).items[key%trieSize]
}

// Set stores the item at key.
func (t *Trie[T]) Set(epoch Epoch, key uint32, item T) {
	for key>>t.shift >= trieSize {
		if t.root != nil {
			t.root = unsafe.Pointer(&branch{children: [trieSize]unsafe.Pointer{t.root}, owner: epoch})
		}
		t.shift += trieBits
	}
	link := &t.root
	for shift := t.shift; shift > 0; shift -= trieBits {
		b := (*branch)(*link)
		if b == nil || b.owner != epoch {
			b = cloneOrNew(b)
			b.owner, *link = epoch, unsafe.Pointer(b)
		}
		link = &b.children[key>>shift%trieSize]
	}
	l := (*leaf[T])(*link)
	if l == nil || l.owner != epoch {
		l = cloneOrNew(l)
		l.owner, *link = epoch, unsafe.Pointer(l)
	}
	l.items[key%trieSize] = item
}

func cloneOrNew[N any](node *N) *N {
	clone := new(N)
	if node != nil {
		*clone = *node
	}
	return clone
}

// All yields every key that was set, in order, among some that hold the zero T.
func (t *Trie[T]) All() iter.Seq2[uint32, T] {
	return func(yield func(uint32, T) bool) { walk(t.root, t.shift, 0, yield) }
}

func walk[T any](node unsafe.Pointer, shift uint8, first uint32, yield func(uint32, T) bool) bool {
	for i := uint32(0); node != nil && i < trieSize; i++ {
		if shift == 0 && !yield(first+i, (*leaf[T])(node).items[i]) {
			return false
		}
		if shift > 0 && !walk((*branch)(node).children[i], shift-trieBits, first+i<<shift, yield) {
			return false
		}
	}
	return true
}
