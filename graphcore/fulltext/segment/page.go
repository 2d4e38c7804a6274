// Package segment stores posting lists in immutable B-trees, whose pages are the blobs of a store.
//
// A segment maps keys to lists of postings. A posting is a rowid with some bytes, and a list is in rowid order.
// Lists are cut into blocks, and the tree is ordered by key and by the last rowid of a block. So one descent finds
// both a term and a row within its list. Leaves are numbered from 0. The interior pages, which are the term
// directory, follow level by level, and the root is the last.
//
//	page    = entry... offset... count                  offsets and count have 2 bytes, little-endian
//	entry   = len(key) key last last-first count len(data) data          numbers are varints, last is zigzag
//	data    = len(bytes) bytes (rowid-previous len(bytes) bytes)...
//
// An interior entry has the key and the last rowid of a child, the child's page number as its count, and no data.
//
// The package is part of the engine's inside. Damage is raised with fault.Raise, for the caller to catch.
// Any number of goroutines may read a segment, each with lists of its own.
package segment

import (
	"encoding/binary"
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
)

// Source gives blobs by ID. A string that it returns must stay valid while its reader or writer is in use.
type Source interface {
	Get(id int64) (data string, found bool)
}

// Store is a Source that can be changed. Put replaces a blob that exists.
type Store interface {
	Source
	Put(id int64, data string)
	Delete(id int64)
}

const (
	// pageBits is how many low bits of a blob's ID are the page number. The others are the segment's ID.
	pageBits = 24
	// MaxPages is the most pages that a segment can have.
	MaxPages = 1 << pageBits
	// MaxID is the highest ID of a segment. The lowest is 1, which leaves the first blob IDs to the caller.
	MaxID = 1<<(63-pageBits) - 1

	offsetSize = 2
)

// Tree is what it takes to find the pages of a segment.
type Tree struct {
	ID            int64
	Leaves, Pages int
	// Size is the number of bytes in the leaves.
	Size int64
}

func (t Tree) blobID(page int) int64 { return t.ID<<pageBits | int64(page) }

func (t Tree) page(source Source, number int) page {
	data, _ := source.Get(t.blobID(number))
	if len(data) < offsetSize {
		Damaged()
	}
	count := uint16At(data, len(data)-offsetSize)
	end := len(data) - (count+1)*offsetSize
	if count == 0 || end < 0 {
		Damaged()
	}
	return page{entries: data[:end], offsets: data[end : len(data)-offsetSize]}
}

// Drop deletes the pages.
func (t Tree) Drop(store Store) {
	for number := range t.Pages {
		store.Delete(t.blobID(number))
	}
}

// Damaged raises the error for an index whose blobs are wrong.
func Damaged() { fault.Raise(fault.Damaged("a full-text index is damaged")) }

func uint16At(s string, at int) int { return int(s[at]) | int(s[at+1])<<8 }

// Uvarint returns the number at an offset in s, and the offset after it.
func Uvarint(s string, at int) (n uint64, next int) {
	for shift := uint(0); at < len(s) && shift < 64; shift += 7 {
		c := s[at]
		at++
		n |= uint64(c&0x7f) << shift
		if c < 0x80 {
			return n, at
		}
	}
	Damaged()
	return 0, 0
}

// Varint is Uvarint for a signed number.
func Varint(s string, at int) (n int64, next int) {
	u, next := Uvarint(s, at)
	return int64(u>>1) ^ -int64(u&1), next
}

// Bytes returns the string that stands with its length at an offset in s, and the offset after it.
func Bytes(s string, at int) (bytes string, next int) {
	var size uint64
	if at < len(s) && s[at] < 0x80 {
		size = uint64(s[at])
		at++
	} else {
		size, at = Uvarint(s, at)
	}
	if size > uint64(len(s)-at) {
		Damaged()
	}
	return s[at : at+int(size)], at + int(size)
}

// AppendBytes appends s with its length.
func AppendBytes(dst []byte, s string) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(s))), s...)
}

type page struct{ entries, offsets string }

// entry is a block of postings, or the pointer to a child.
type entry struct {
	key         string
	first, last int64
	count       int
	data        string
}

func (p *page) count() int { return len(p.offsets) / offsetSize }

func (p *page) read(i int, e *entry) {
	s, at := p.entries, uint16At(p.offsets, i*offsetSize)
	e.key, at = Bytes(s, at)
	e.last, at = Varint(s, at)
	span, at := Uvarint(s, at)
	count, at := Uvarint(s, at)
	e.data, _ = Bytes(s, at)
	e.first, e.count = e.last-int64(span), int(count)
	if e.first > e.last || e.count < 0 {
		Damaged()
	}
}

// search returns the first entry from low on that is not before the key and rowid, or the number of entries.
func (p *page) search(low int, key string, rowid int64) int {
	for high := p.count(); low < high; {
		middle := (low + high) / 2
		other, at := Bytes(p.entries, uint16At(p.offsets, middle*offsetSize))
		order := strings.Compare(other, key)
		before := order < 0
		if order == 0 {
			last, _ := Varint(p.entries, at)
			before = last < rowid
		}
		if before {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}
