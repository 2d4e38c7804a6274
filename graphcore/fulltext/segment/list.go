package segment

import (
	"math"
	"strings"
)

// blocks is a position among the blocks of a segment.
type blocks struct {
	source      Source
	tree        Tree
	page        page
	leaf, index int
	block       entry
	atEnd       bool
}

// descend goes from the root to the first block that is not before the key and rowid.
func (b *blocks) descend(key string, rowid int64) {
	for number := b.tree.Pages - 1; ; {
		b.page = b.tree.page(b.source, number)
		b.index = b.page.search(0, key, rowid)
		b.atEnd = b.index == b.page.count()
		if b.atEnd {
			return
		}
		b.page.read(b.index, &b.block)
		if number < b.tree.Leaves {
			b.leaf = number
			return
		}
		if b.block.count >= number {
			Damaged()
		}
		number = b.block.count
	}
}

func (b *blocks) nextBlock() {
	b.index++
	if b.index >= b.page.count() {
		b.leaf++
		b.atEnd = b.leaf >= b.tree.Leaves
		if b.atEnd {
			return
		}
		b.page, b.index = b.tree.page(b.source, b.leaf), 0
	}
	b.page.read(b.index, &b.block)
}

func (b *blocks) within(key string) bool { return !b.atEnd && b.block.key == key }

// List is a position in the postings of one key.
type List struct {
	// Rowid and Bytes are the current posting.
	Rowid int64
	Bytes string

	blocks
	key     string
	at      int   // the offset in the block's data after the current posting
	target  int64 // of the last seek
	started bool
	found   bool
}

// List returns the list of a key, which is empty if the segment lacks it. Nothing is read before the first Seek.
func (t Tree) List(source Source, key string) List {
	return List{blocks: blocks{source: source, tree: t}, key: key}
}

// Lists returns the lists of all keys that start with the prefix, each at its first posting.
func (t Tree) Lists(source Source, prefix string) (lists []*List) {
	b := blocks{source: source, tree: t}
	b.descend(prefix, math.MinInt64)
	for !b.atEnd && strings.HasPrefix(b.block.key, prefix) {
		l := &List{blocks: b, key: b.block.key, target: math.MinInt64, started: true, found: true}
		l.startBlock()
		lists = append(lists, l)
		for b.within(l.key) {
			b.nextBlock()
		}
	}
	return lists
}

// KeyFrom returns the first key that is not before the given one, if there is one.
func (t Tree) KeyFrom(source Source, key string) (string, bool) {
	b := blocks{source: source, tree: t}
	b.descend(key, math.MinInt64)
	if !b.atEnd && b.block.key < key {
		Damaged()
	}
	return b.block.key, !b.atEnd
}

// SeekRow moves to the first posting whose rowid is at least target, and reports whether there is one.
// A step forward is cheapest, but the target may lie anywhere.
func (l *List) SeekRow(target int64) bool {
	switch {
	case !l.started || target < l.target:
		l.started = true
		l.descend(l.key, target)
		l.enter(target)
	case l.found && target > l.block.last:
		l.skipBlocks(target)
		l.enter(target)
	}
	l.target = target
	if !l.found {
		return false
	}
	for l.Rowid < target {
		l.step()
	}
	return true
}

// skipBlocks moves on to the block for the target. It tries the next block, then the leaf, and then the root.
func (l *List) skipBlocks(target int64) {
	l.nextBlock()
	if !l.within(l.key) || l.block.last >= target {
		return
	}
	l.index = l.page.search(l.index, l.key, target)
	if l.index < l.page.count() {
		l.page.read(l.index, &l.block)
	} else {
		l.descend(l.key, target)
	}
}

func (l *List) enter(target int64) {
	l.found = l.within(l.key)
	if !l.found {
		return
	}
	if l.block.last < target {
		Damaged()
	}
	l.startBlock()
}

func (l *List) startBlock() {
	l.Rowid = l.block.first
	l.Bytes, l.at = Bytes(l.block.data, 0)
}

// step reads the next posting of the block.
func (l *List) step() {
	data, at := l.block.data, l.at
	// Most postings have a gap and a length of one byte each.
	if at+1 < len(data) && data[at]|data[at+1] < 0x80 {
		if end := at + 2 + int(data[at+1]); end <= len(data) {
			l.Rowid += int64(data[at])
			l.Bytes, l.at = data[at+2:end], end
			return
		}
	}
	gap, at := Uvarint(data, at)
	l.Rowid += int64(gap)
	l.Bytes, l.at = Bytes(data, at)
}

// Next moves to the posting after the current one, and reports whether there is one.
func (l *List) Next() bool { return l.Rowid < math.MaxInt64 && l.SeekRow(l.Rowid+1) }

// Count returns the number of postings of a key. It reads only the headers of the blocks.
func (t Tree) Count(source Source, key string) (n int64) {
	b := blocks{source: source, tree: t}
	for b.descend(key, math.MinInt64); b.within(key); b.nextBlock() {
		n += int64(b.block.count)
	}
	return n
}

// Check reads every block, and passes every posting to visit in order. It raises an error unless the blocks are in
// order, agree with their headers, and are found from the root.
func (t Tree) Check(source Source, visit func(key string, rowid int64, bytes string)) {
	l, probe := t.List(source, ""), t.List(source, "")
	var previous entry
	l.page = t.page(source, 0)
	for l.page.read(0, &l.block); !l.atEnd; l.nextBlock() {
		block := l.block
		probe.descend(block.key, block.first)
		inOrder := previous.count == 0 || previous.key < block.key || previous.key == block.key && previous.last < block.first
		if !inOrder || probe.atEnd || probe.leaf != l.leaf || probe.index != l.index {
			Damaged()
		}
		l.startBlock()
		visit(block.key, l.Rowid, l.Bytes)
		for range block.count - 1 {
			before := l.Rowid
			l.step()
			if l.Rowid <= before {
				Damaged()
			}
			visit(block.key, l.Rowid, l.Bytes)
		}
		if block.count == 0 || l.Rowid != block.last || l.at != len(block.data) {
			Damaged()
		}
		previous = block
	}
}
