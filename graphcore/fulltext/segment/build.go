package segment

import (
	"encoding/binary"
	"strings"
)

const (
	// pageSize is the size at which a page is closed. Entries start below it, so their offsets fit in two bytes.
	pageSize = 4000
	// blockSize is the size at which a block is closed. A seek scans half a block on average.
	blockSize = 256
)

// Builder writes a segment. Lists are added in the order of their keys, and postings in the order of their rowids.
type Builder struct {
	store Store
	tree  Tree

	block entry // the open block, without its data
	data  []byte

	entries, offsets []byte  // the open page
	last             entry   // its last entry
	children         []entry // an interior entry for each closed page of the level
}

// Reset starts a segment, and keeps the memory of the last one.
func (b *Builder) Reset(store Store, id int64) {
	*b = Builder{store: store, tree: Tree{ID: id}, data: b.data[:0], entries: b.entries[:0], offsets: b.offsets[:0]}
}

// StartList starts the list of a key. A list without postings is not stored.
func (b *Builder) StartList(key string) {
	b.closeBlock()
	b.block.key = key
}

// Add adds a posting to the list.
func (b *Builder) Add(rowid int64, bytes []byte) {
	b.extend(rowid, rowid, 1)
	b.data = binary.AppendUvarint(b.data, uint64(len(bytes)))
	b.data = append(b.data, bytes...)
}

// extend prepares the open block for postings from first to last.
func (b *Builder) extend(first, last int64, count int) {
	if len(b.data) >= blockSize {
		b.closeBlock()
	}
	if b.block.count == 0 {
		b.block.first = first
	} else {
		b.data = binary.AppendUvarint(b.data, uint64(first-b.block.last))
	}
	b.block.last = last
	b.block.count += count
}

func (b *Builder) closeBlock() {
	if b.block.count == 0 {
		return
	}
	b.addEntry(&b.block, b.data)
	b.block.count, b.data = 0, b.data[:0]
	if len(b.entries) >= pageSize {
		b.closePage()
	}
}

func (b *Builder) addEntry(e *entry, data []byte) {
	b.offsets = binary.LittleEndian.AppendUint16(b.offsets, uint16(len(b.entries)))
	out := AppendBytes(b.entries, e.key)
	out = binary.AppendVarint(out, e.last)
	out = binary.AppendUvarint(out, uint64(e.last-e.first))
	out = binary.AppendUvarint(out, uint64(e.count))
	out = binary.AppendUvarint(out, uint64(len(data)))
	b.entries = append(out, data...)
	b.last.key, b.last.last = e.key, e.last
}

func (b *Builder) closePage() {
	if len(b.offsets) == 0 {
		return
	}
	out := append(b.entries, b.offsets...)
	out = binary.LittleEndian.AppendUint16(out, uint16(len(b.offsets)/offsetSize))
	b.store.Put(b.tree.blobID(b.tree.Pages), string(out))
	child := entry{key: strings.Clone(b.last.key), first: b.last.last, last: b.last.last, count: b.tree.Pages}
	b.children = append(b.children, child)
	b.tree.Pages++
	b.tree.Size += int64(len(out))
	b.entries, b.offsets = out[:0], b.offsets[:0]
}

// Finish writes the last leaf and the interior pages. A segment without postings has no pages.
func (b *Builder) Finish() Tree {
	b.closeBlock()
	b.closePage()
	leaves := b.tree
	for len(b.children) > 1 {
		level := b.children
		b.children = nil
		for i := range level {
			b.addEntry(&level[i], nil)
			// Even with huge keys a page takes two entries, or the levels would not get smaller.
			if len(b.entries) >= pageSize && len(b.offsets) > offsetSize {
				b.closePage()
			}
		}
		b.closePage()
	}
	tree := Tree{ID: leaves.ID, Leaves: leaves.Pages, Pages: b.tree.Pages, Size: leaves.Size}
	b.Reset(nil, 0)
	return tree
}
