package fulltext

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext/query"
	"github.com/aplusdb/aplus/graphcore/fulltext/segment"
)

// Cursor gives the documents that match a query, in rowid order.
type Cursor struct {
	reader *Reader
	query  *query.Node
	// key names the one list that has just the matches. It is "" for a query that needs more than that.
	key   string
	scans []scan

	started bool
	current *scan // nil if there is no match
	rowid   int64
	// limit is a rowid below which no other segment has a match after the current one.
	limit int64
	err   error

	instances []instance
	encoded   []byte // room for Places
	ranking   *ranking
}

// scan is a cursor's state in one segment. It is opened when the cursor first reaches the segment's rowids.
type scan struct {
	*part
	list      *segment.List // of the cursor's key; it serves until positions are needed
	isEmpty   bool
	matcher   *matcher
	markers   markers
	documents *segment.List
}

// Search returns a cursor before the first match of a query that was parsed with the index's schema.
// The nil query matches every document.
func (r *Reader) Search(q *query.Node) *Cursor {
	c := &Cursor{reader: r, query: q, key: r.config.soleKey(q), scans: make([]scan, 0, len(r.parts))}
	for i := range r.parts {
		if p := &r.parts[i]; p.documents > p.deleted {
			c.scans = append(c.scans, scan{part: p})
		}
	}
	return c
}

func (c *Config) soleKey(q *query.Node) string {
	if q == nil {
		return documentsKey
	}
	if len(q.Phrases) != 1 || q.Columns != nil || len(q.Phrases[0].Terms) != 1 || q.Phrases[0].Initial {
		return ""
	}
	if key, single := c.keyOf(q.Phrases[0].Terms[0]); single {
		return key
	}
	return ""
}

// Rewind puts the cursor before the first match again.
func (c *Cursor) Rewind() { c.started, c.current = false, nil }

// Rowid returns the rowid of the current match.
func (c *Cursor) Rowid() int64 { return c.rowid }

// Err returns the error, if one made Next, SeekRow or Matches report false.
func (c *Cursor) Err() error { return c.err }

// Next moves to the next match, and reports whether there is one.
func (c *Cursor) Next() bool {
	defer fault.Catch(fault.Trap(), &c.err)
	return c.err == nil && c.next()
}

// NextRowids fills rowids with the next matches, and returns their number. It is quicker than Next for a caller
// that needs no scores. A number below len(rowids) means the end, or an error.
func (c *Cursor) NextRowids(rowids []int64) (n int) {
	defer fault.Catch(fault.Trap(), &c.err)
	for ; n < len(rowids) && c.err == nil && c.next(); n++ {
		rowids[n] = c.rowid
	}
	return n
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
	if s.matcher == nil && s.list == nil && !s.isEmpty {
		c.open(s)
	}
	if s.isEmpty {
		return 0, false
	}
	for {
		if s.matcher != nil {
			rowid, ok = s.matcher.seek(target)
		} else {
			ok = s.list.SeekRow(target)
			rowid = s.list.Rowid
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

// open allocates nothing for a segment that lacks the cursor's key, as most do for a rare term.
func (c *Cursor) open(s *scan) {
	if c.key == "" {
		s.matcher = c.reader.openMatcher(s.part, c.query, new(int))
	} else {
		list := s.List(c.reader.source, c.key)
		s.isEmpty = !list.SeekRow(math.MinInt64)
		if s.isEmpty {
			return
		}
		s.list = new(list)
	}
	s.markers = c.reader.markersOf(s.part)
}

// sizes returns the encoded column sizes of the current match.
func (c *Cursor) sizes() string {
	s := c.current
	if s.documents == nil {
		s.documents = new(s.List(c.reader.source, documentsKey))
	}
	list := s.documents
	if !list.SeekRow(c.rowid) || list.Rowid != c.rowid {
		segment.Damaged()
	}
	return list.Bytes
}

// findInstances returns the instances in the current match, phrase by phrase.
func (c *Cursor) findInstances() []instance {
	if c.query == nil {
		return nil
	}
	s := c.current
	if s.matcher == nil {
		s.matcher = c.reader.openMatcher(s.part, c.query, new(int))
	}
	c.instances = s.matcher.appendInstances(c.instances[:0], c.rowid)
	return c.instances
}

// count returns the number of matches of a query.
func (r *Reader) count(q *query.Node) (n int64) {
	c := r.Search(q)
	for i := range c.scans {
		s := &c.scans[i]
		if c.key != "" && s.deleted == 0 {
			n += s.Count(r.source, c.key)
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
