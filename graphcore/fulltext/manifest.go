package fulltext

import (
	"encoding/binary"
	"math"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext/segment"
)

const (
	manifestID    = 1
	formatVersion = 1
)

// manifest is the root of an index. It is stored as the format's version and then its fields, all as varints.
type manifest struct {
	lastID       int64 // of a segment
	tokens       int64 // in all live documents
	secureDelete bool  // deleted documents are purged by the statement that deletes them
	rank         string
	parts        []part
}

// part is a segment with what is known of it without reading it.
type part struct {
	segment.Tree
	// documents includes the deleted ones, which have markers in other segments.
	documents, deleted int64
	// first and last bound the rowids of the documents.
	first, last int64
	hasMarkers  bool
}

func (p *part) covers(rowid int64) bool {
	return p.documents > p.deleted && rowid >= p.first && rowid <= p.last
}

func (m *manifest) rows() (n int64) {
	for i := range m.parts {
		n += m.parts[i].documents - m.parts[i].deleted
	}
	return n
}

func bit(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

func appendNumbers(dst []byte, numbers ...int64) []byte {
	for _, n := range numbers {
		dst = binary.AppendVarint(dst, n)
	}
	return dst
}

func (m *manifest) append(dst []byte) []byte {
	dst = appendNumbers(dst, formatVersion, m.lastID, m.tokens, bit(m.secureDelete), int64(len(m.parts)))
	for i := range m.parts {
		p := &m.parts[i]
		dst = appendNumbers(dst, p.ID, int64(p.Leaves), int64(p.Pages), p.Size, p.documents, p.deleted,
			p.first, p.last, bit(p.hasMarkers))
	}
	return segment.AppendBytes(dst, m.rank)
}

func loadManifest(source Source) (m manifest) {
	data, found := source.Get(manifestID)
	if !found {
		return m
	}
	at := 0
	number := func(least, greatest int64) (n int64) {
		n, at = segment.Varint(data, at)
		if n < least || n > greatest {
			segment.Damaged()
		}
		return n
	}
	if version := number(1, math.MaxInt64); version != formatVersion {
		fault.Raise(fault.Damaged("a full-text index has the unknown format %d", version))
	}
	m.lastID = number(0, segment.MaxID)
	m.tokens = number(0, math.MaxInt64)
	m.secureDelete = number(0, 1) == 1
	count := number(0, int64(len(data)))
	m.parts = make([]part, count, count+1) // a writer will add one
	for i := range m.parts {
		p := &m.parts[i]
		p.ID = number(1, m.lastID)
		p.Leaves = int(number(1, segment.MaxPages))
		p.Pages = int(number(int64(p.Leaves), segment.MaxPages))
		p.Size = number(1, math.MaxInt64)
		p.documents = number(0, p.Size)
		p.deleted = number(0, p.documents)
		p.first = number(math.MinInt64, math.MaxInt64)
		p.last = number(math.MinInt64, math.MaxInt64)
		p.hasMarkers = number(0, 1) == 1
	}
	m.rank, _ = segment.Bytes(data, at)
	return m
}
