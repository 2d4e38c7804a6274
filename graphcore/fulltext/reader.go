package fulltext

import (
	"encoding/binary"
	"math"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext/segment"
)

type (
	// Source is a snapshot of an index's blobs.
	Source = segment.Source
	// Store holds an index's blobs.
	Store = segment.Store
)

// The first bytes of keys.
const (
	documentsKey = "d"
	markerKind   = "m"
	prefixKind   = "p"
	termKind     = "t"
)

func markerKey(segmentID int64) string {
	return string(binary.BigEndian.AppendUint64([]byte(markerKind), uint64(segmentID)))
}

// Reader is an index as one snapshot has it.
type Reader struct{ snapshot }

// snapshot is what readers and writers both need to find documents.
type snapshot struct {
	config *Config
	source Source
	manifest
}

// NewReader opens an index. The source must not change while the reader or one of its cursors is in use.
func NewReader(config *Config, source Source) (r *Reader, err error) {
	defer fault.Catch(fault.Trap(), &err)
	return &Reader{snapshot{config: config, source: source, manifest: loadManifest(source)}}, nil
}

// Rows returns the number of documents.
func (r *Reader) Rows() int64 { return r.rows() }

// markers are the lists that name the deleted documents of one segment.
type markers []segment.List

func (r *snapshot) markersOf(p *part) (lists markers) {
	if p.deleted == 0 {
		return nil
	}
	key := markerKey(p.ID)
	for i := range r.parts {
		if other := &r.parts[i]; other.hasMarkers && other.ID > p.ID {
			lists = append(lists, other.List(r.source, key))
		}
	}
	return lists
}

func (m markers) has(rowid int64) bool {
	for i := range m {
		if m[i].SeekRow(rowid) && m[i].Rowid == rowid {
			return true
		}
	}
	return false
}

func (r *snapshot) deletedOf(p *part) map[int64]bool {
	if p.deleted == 0 {
		return nil
	}
	rowids := map[int64]bool{}
	for _, list := range r.markersOf(p) {
		for ok := list.SeekRow(p.first); ok; ok = list.Next() {
			rowids[list.Rowid] = true
		}
	}
	return rowids
}

// find returns the segment of the live document with the rowid and its encoded column sizes, or nil.
func (r *snapshot) find(rowid int64) (*part, string) {
	for i := range r.parts {
		p := &r.parts[i]
		if !p.covers(rowid) {
			continue
		}
		list := p.List(r.source, documentsKey)
		if list.SeekRow(rowid) && list.Rowid == rowid && !r.markersOf(p).has(rowid) {
			return p, list.Bytes
		}
	}
	return nil, ""
}

// totalSize adds up encoded column sizes.
func totalSize(sizes string) (total int64) {
	for at := 0; at < len(sizes); {
		var size uint64
		size, at = segment.Uvarint(sizes, at)
		total += int64(size)
	}
	return total
}

// position is a column in the high half and the number of a token within it in the low half. A stored list has
// the gap from the last token, counted from -1 in each column. A gap of 0 is followed by the number of a new column.
type position int64

const offsetBits = 32

func positionAt(column, offset int) position { return position(column)<<offsetBits + position(offset) }
func (p position) column() int               { return int(p >> offsetBits) }
func (p position) offset() int               { return int(uint32(p)) }

// appendPositions decodes a stored list. It leaves out the columns that a filter, if there is one, does not allow.
func appendPositions(dst []position, stored string, columns int, allowed []bool) []position {
	last, end := position(-1), positionAt(1, 0)
	wanted := allowed == nil || allowed[0]
	for at := 0; at < len(stored); {
		gap := uint64(stored[at])
		if gap < 0x80 {
			at++
		} else {
			gap, at = segment.Uvarint(stored, at)
		}
		if gap == 0 {
			var column uint64
			column, at = segment.Uvarint(stored, at)
			if column >= uint64(columns) {
				segment.Damaged()
			}
			last, end = positionAt(int(column), -1), positionAt(int(column)+1, 0)
			wanted = allowed == nil || allowed[column]
			continue
		}
		if gap >= uint64(end-last) {
			segment.Damaged()
		}
		last += position(gap)
		if wanted {
			dst = append(dst, last)
		}
	}
	return dst
}

// signature has a bit for the offset, modulo 64, of each position in a stored list. It may have more.
func signature(stored string) (set uint64) {
	offset := uint(0)
	for at := 0; at < len(stored); at++ {
		gap := stored[at]
		if gap == 0 && at+1 < len(stored) && stored[at+1] < 0x80 {
			offset = 0
			at++
			continue
		}
		if gap == 0 || gap >= 0x80 {
			return math.MaxUint64
		}
		offset += uint(gap)
		set |= 1 << (offset % 64)
	}
	return set
}
