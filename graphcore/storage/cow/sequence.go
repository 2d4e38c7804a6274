package cow

import (
	"iter"
	"slices"
	"sort"
)

// sequenceFanout is small, since the first write of each epoch copies the nodes on its way.
const sequenceFanout = 32

// Sequence is a list of numbers with logarithmic insertion and removal: a B+ tree addressed by position.
// Nodes are dropped when empty but never merged, since sequences are update buffers with short lives.
type Sequence struct{ root *sequenceNode }

type sequenceNode struct {
	owner    Epoch
	size     int
	items    []uint32 // in an inner node, the first item below each child
	children []*sequenceNode
	sizes    []uint32 // of the children, so that counting does not visit them
}

// Len returns the number of items.
func (s *Sequence) Len() int {
	if s.root == nil {
		return 0
	}
	return s.root.size
}

// Search returns the first position whose item satisfies past, which must be false and then true.
func (s *Sequence) Search(past func(item uint32) bool) int {
	position := 0
	for n := s.root; n != nil; {
		i := sort.Search(len(n.items), func(i int) bool { return past(n.items[i]) })
		if n.children == nil || i == 0 {
			return position + i
		}
		for _, size := range n.sizes[:i-1] {
			position += int(size)
		}
		n = n.children[i-1]
	}
	return 0
}

// SearchNear is Search for an answer that is likely to be a guess, or the position after it.
func (s *Sequence) SearchNear(guess int, past func(item uint32) bool) int {
	switch size := s.Len(); {
	case guess > size:
	case guess == size || past(s.At(guess)):
		if guess == 0 || !past(s.At(guess-1)) {
			return guess
		}
	case guess+1 == size || past(s.At(guess+1)):
		return guess + 1
	}
	return s.Search(past)
}

// At returns the item at a position.
func (s *Sequence) At(position int) uint32 {
	items, first := s.Leaf(position)
	return items[position-first]
}

// Leaf returns the run of items that holds a position, and the position of its first item.
func (s *Sequence) Leaf(position int) (items []uint32, first int) {
	n, rest := s.root, position
	for n.children != nil {
		var i int
		i, rest = n.locate(rest)
		n = n.children[i]
	}
	return n.items, position - rest
}

func (n *sequenceNode) locate(position int) (child, rest int) {
	for child < len(n.sizes)-1 && position >= int(n.sizes[child]) {
		position -= int(n.sizes[child])
		child++
	}
	return child, position
}

// Insert puts an item at a position.
func (s *Sequence) Insert(epoch Epoch, position int, item uint32) {
	if s.root == nil {
		s.root = &sequenceNode{owner: epoch}
	}
	s.root = s.root.own(epoch)
	if right := s.root.insert(position, item); right != nil {
		left := s.root
		s.root = &sequenceNode{owner: epoch, size: left.size + right.size}
		s.root.adopt(0, left)
		s.root.adopt(1, right)
	}
}

// Remove drops the item at a position.
func (s *Sequence) Remove(epoch Epoch, position int) {
	s.root = s.root.own(epoch)
	s.root.remove(position)
	if s.root.size == 0 {
		s.root = nil
	}
}

func (n *sequenceNode) own(epoch Epoch) *sequenceNode {
	if n.owner == epoch {
		return n
	}
	items := append(make([]uint32, 0, len(n.items)+1), n.items...)
	return &sequenceNode{epoch, n.size, items, slices.Clone(n.children), slices.Clone(n.sizes)}
}

func (n *sequenceNode) adopt(i int, child *sequenceNode) {
	n.items = slices.Insert(n.items, i, child.items[0])
	n.children = slices.Insert(n.children, i, child)
	n.sizes = slices.Insert(n.sizes, i, uint32(child.size))
}

// insert returns the node's new right sibling if it had to split.
func (n *sequenceNode) insert(position int, item uint32) *sequenceNode {
	n.size++
	if n.children == nil {
		n.items = slices.Insert(n.items, position, item)
	} else {
		i, rest := n.locate(position)
		child := n.children[i].own(n.owner)
		right := child.insert(rest, item)
		n.items[i], n.children[i], n.sizes[i] = child.items[0], child, uint32(child.size)
		if right != nil {
			n.adopt(i+1, right)
		}
	}
	if len(n.items) <= sequenceFanout {
		return nil
	}
	const half = sequenceFanout / 2
	right := &sequenceNode{owner: n.owner}
	if n.children == nil {
		right.items = slices.Clone(n.items[half:])
		right.size = len(right.items)
	} else {
		for i, child := range n.children[half:] {
			right.adopt(i, child)
			right.size += child.size
		}
		clear(n.children[half:])
		n.children, n.sizes = n.children[:half], n.sizes[:half]
	}
	n.items, n.size = n.items[:half], n.size-right.size
	return right
}

func (n *sequenceNode) remove(position int) {
	n.size--
	if n.children == nil {
		n.items = slices.Delete(n.items, position, position+1)
		return
	}
	i, rest := n.locate(position)
	child := n.children[i].own(n.owner)
	child.remove(rest)
	if child.size > 0 {
		n.items[i], n.children[i], n.sizes[i] = child.items[0], child, uint32(child.size)
		return
	}
	n.items = slices.Delete(n.items, i, i+1)
	n.children = slices.Delete(n.children, i, i+1)
	n.sizes = slices.Delete(n.sizes, i, i+1)
}

// Runs yields the items in order, a leaf at a time.
func (s *Sequence) Runs() iter.Seq[[]uint32] {
	return func(yield func([]uint32) bool) {
		for position := 0; position < s.Len(); {
			items, _ := s.Leaf(position)
			position += len(items)
			if !yield(items) {
				return
			}
		}
	}
}

// SequenceOf returns a sequence of some items. It shares their memory, and never writes to it.
func SequenceOf(items []uint32) Sequence {
	var level []*sequenceNode
	for leaf := range slices.Chunk(items, sequenceFanout) {
		level = append(level, &sequenceNode{size: len(leaf), items: leaf})
	}
	for len(level) > 1 {
		var above []*sequenceNode
		for children := range slices.Chunk(level, sequenceFanout) {
			parent := new(sequenceNode)
			for i, child := range children {
				parent.adopt(i, child)
				parent.size += child.size
			}
			above = append(above, parent)
		}
		level = above
	}
	if level == nil {
		return Sequence{}
	}
	return Sequence{level[0]}
}
