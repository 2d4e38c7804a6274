package fulltext

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext/query"
	"github.com/aplusdb/aplus/graphcore/fulltext/segment"
	"github.com/aplusdb/aplus/graphcore/fulltext/tokenize"
)

// Cursor gives the documents that match a query, in rowid order.
type Cursor struct {
	reader *Reader
	query  *query.Node
	scans  []scan

	started bool
	current *scan // nil if there is no match
	rowid   int64
	// limit is a rowid below which no other segment has a match after the current one.
	limit int64
	err   error

	instances []instance
	tokens    tokenize.Tokens
	ranking   *ranking
}

// scan is a cursor's state in one segment. It is opened when the cursor first reaches the segment's rowids.
type scan struct {
	*part
	matcher   *matcher
	markers   markers
	documents *segment.List
}

// Search returns a cursor before the first match of a query that was parsed with the index's schema.
// The nil query matches every document.
func (r *Reader) Search(q *query.Node) *Cursor {
	c := &Cursor{reader: r, query: q, scans: make([]scan, 0, len(r.parts))}
	for i := range r.parts {
		if p := &r.parts[i]; p.documents > p.deleted {
			c.scans = append(c.scans, scan{part: p})
		}
	}
	return c
}

// Rowid returns the rowid of the current match.
func (c *Cursor) Rowid() int64 { return c.rowid }

// Err returns the error, if one made Next, SeekRow or Matches report false.
func (c *Cursor) Err() error { return c.err }

// Next moves to the next match, and reports whether there is one.
func (c *Cursor) Next() bool {
	defer fault.Catch(fault.Trap(), &c.err)
	return c.err == nil && c.next()
}

// SeekRow moves to the first match whose rowid is at least target, which may lie behind the cursor.
func (c *Cursor) SeekRow(target int64) bool {
	defer fault.Catch(fault.Trap(), &c.err)
	return c.err == nil && c.seek(target)
}

// Matches reports whether one row matches, and if so moves to it. It reads only the segments that may hold the row.
func (c *Cursor) Matches(rowid int64) bool {
	defer fault.Catch(fault.Trap(), &c.err)
	c.started, c.current = true, nil
	for i := 0; i < len(c.scans) && c.err == nil; i++ {
		s := &c.scans[i]
		if !s.covers(rowid) {
			continue
		}
		if next, ok := c.seekIn(s, rowid); ok && next == rowid {
			c.current, c.rowid, c.limit = s, rowid, rowid
			return true
		}
	}
	return false
}

func (c *Cursor) next() bool {
	if !c.started {
		return c.seek(math.MinInt64)
	}
	if c.current == nil || c.rowid == math.MaxInt64 {
		return false
	}
	if rowid, ok := c.seekIn(c.current, c.rowid+1); ok && rowid < c.limit {
		c.rowid = rowid
		return true
	}
	return c.seek(c.rowid + 1)
}

func (c *Cursor) seek(target int64) bool {
	c.started, c.current, c.limit = true, nil, math.MaxInt64
	for i := range c.scans {
		s := &c.scans[i]
		rowid, ok := s.first, target <= s.last
		if ok && (c.current == nil || s.first < c.rowid) {
			rowid, ok = c.seekIn(s, max(target, s.first))
		}
		switch {
		case !ok:
		case c.current == nil:
			c.current, c.rowid = s, rowid
		case rowid < c.rowid:
			c.current, c.rowid, c.limit = s, rowid, c.rowid
		default:
			c.limit = min(c.limit, rowid)
		}
	}
	return c.current != nil
}

// seekIn returns the first live match in one segment.
func (c *Cursor) seekIn(s *scan, target int64) (rowid int64, ok bool) {
	if s.matcher == nil && c.query != nil {
		s.matcher = c.reader.openMatcher(s.part, c.query, new(int))
	}
	if s.markers == nil && s.deleted > 0 {
		s.markers = c.reader.markersOf(s.part)
	}
	for {
		if s.matcher != nil {
			rowid, ok = s.matcher.seek(target)
		} else {
			ok = c.documentsOf(s).SeekRow(target)
			rowid = s.documents.Rowid
		}
		if !ok || !s.markers.has(rowid) {
			return rowid, ok
		}
		if rowid == math.MaxInt64 {
			return 0, false
		}
		target = rowid + 1
	}
}

func (c *Cursor) documentsOf(s *scan) *segment.List {
	if s.documents == nil {
		s.documents = new(s.List(c.reader.source, documentsKey))
	}
	return s.documents
}

// sizes returns the encoded column sizes of the current match.
func (c *Cursor) sizes() string {
	list := c.documentsOf(c.current)
	if !list.SeekRow(c.rowid) || list.Rowid != c.rowid {
		segment.Damaged()
	}
	return list.Bytes
}

// findInstances returns the instances in the current match, phrase by phrase.
func (c *Cursor) findInstances() []instance {
	if c.query != nil {
		c.instances = c.current.matcher.appendInstances(c.instances[:0], c.rowid)
	}
	return c.instances
}

// Count returns the number of matches of a query.
func (r *Reader) Count(q *query.Node) (n int64, err error) {
	defer fault.Catch(fault.Trap(), &err)
	return r.count(q), nil
}

func (r *Reader) count(q *query.Node) (n int64) {
	key, single := documentsKey, q == nil
	if q != nil && len(q.Phrases) == 1 && q.Columns == nil && len(q.Phrases[0].Terms) == 1 && !q.Phrases[0].Initial {
		key, single = r.config.keyOf(q.Phrases[0].Terms[0])
	}
	c := r.Search(q)
	for i := range c.scans {
		s := &c.scans[i]
		if single && s.deleted == 0 {
			n += s.Count(r.source, key)
			continue
		}
		for rowid, ok := c.seekIn(s, s.first); ok; rowid, ok = c.seekIn(s, rowid+1) {
			n++
			if rowid >= s.last {
				break
			}
		}
	}
	return n
}
