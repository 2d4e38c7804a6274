package fulltext

import (
	"math"
	"math/bits"

	"github.com/aplusdb/aplus/graphcore/fulltext/query"
)

// matcher runs a node of a query on one segment. It knows nothing of deleted documents.
type matcher struct {
	*query.Node
	children []*matcher
	phrases  []phrase
	columns  int
	// needsPositions says that a document does not match just by having the terms.
	needsPositions bool

	// The last seek found rowid, or nothing. That answer holds for all targets from target up to it.
	target, rowid int64
	sought, found bool
}

type phrase struct {
	number          int // among all phrases of the query
	terms           []term
	starts, scratch []position
	at, kept        int // in starts, while a NEAR is tested
}

// openMatcher numbers the phrases from *count on.
func (r *Reader) openMatcher(p *part, n *query.Node, count *int) *matcher {
	m := &matcher{Node: n, columns: len(r.config.Columns), needsPositions: n.Columns != nil || len(n.Phrases) > 1}
	for _, child := range n.Children {
		m.children = append(m.children, r.openMatcher(p, child, count))
	}
	for _, ph := range n.Phrases {
		terms := make([]term, len(ph.Terms))
		for i, t := range ph.Terms {
			terms[i] = r.openTerm(p, t)
		}
		m.phrases = append(m.phrases, phrase{number: *count, terms: terms})
		m.needsPositions = m.needsPositions || len(terms) > 1 || ph.Initial
		*count++
	}
	return m
}

// seek returns the first matching rowid that is at least target.
func (m *matcher) seek(target int64) (int64, bool) {
	if m.sought && target >= m.target && (!m.found || target <= m.rowid) {
		return m.rowid, m.found
	}
	m.sought, m.target = true, target
	switch {
	case m.Op == query.Or:
		m.rowid, m.found = m.seekAny(target)
	case m.Op == query.And:
		m.rowid, m.found = m.seekAll(target)
	case m.Op == query.Not:
		m.rowid, m.found = m.seekWithout(target)
	case len(m.phrases) == 0:
	case m.needsPositions:
		m.rowid, m.found = m.seekPhrases(target)
	default:
		m.rowid, m.found = m.phrases[0].terms[0].seek(target)
	}
	return m.rowid, m.found
}

func (m *matcher) matches(rowid int64) bool {
	next, found := m.seek(rowid)
	return found && next == rowid
}

func (m *matcher) seekAny(target int64) (least int64, found bool) {
	least = math.MaxInt64
	for _, child := range m.children {
		if rowid, ok := child.seek(target); ok {
			least, found = min(least, rowid), true
		}
	}
	return least, found
}

func (m *matcher) seekAll(target int64) (int64, bool) {
	for {
		start := target
		for _, child := range m.children {
			var ok bool
			target, ok = child.seek(target)
			if !ok {
				return 0, false
			}
		}
		if target == start {
			return target, true
		}
	}
}

func (m *matcher) seekWithout(target int64) (int64, bool) {
	for {
		rowid, ok := m.children[0].seek(target)
		if !ok || !m.children[1].matches(rowid) {
			return rowid, ok
		}
		if rowid == math.MaxInt64 {
			return 0, false
		}
		target = rowid + 1
	}
}

func (m *matcher) seekPhrases(target int64) (int64, bool) {
	for {
		start := target
		for i := range m.phrases {
			terms := m.phrases[i].terms
			for j := range terms {
				var ok bool
				target, ok = terms[j].seek(target)
				if !ok {
					return 0, false
				}
			}
		}
		switch {
		case target != start:
		case m.locate(target):
			return target, true
		case target == math.MaxInt64:
			return 0, false
		default:
			target++
		}
	}
}

// locate finds where the phrases start in the document that all terms are at, and reports whether it matches.
func (m *matcher) locate(rowid int64) bool {
	for i := range m.phrases {
		ph := &m.phrases[i]
		if len(ph.terms) > 1 && !ph.mayOccur() {
			return false
		}
		ph.starts = ph.terms[0].positions(ph.starts, rowid, m.columns, m.Columns)
		if m.Phrases[i].Initial {
			ph.keepInitial()
		}
		for j := 1; j < len(ph.terms) && len(ph.starts) > 0; j++ {
			ph.scratch = ph.terms[j].positions(ph.scratch, rowid, m.columns, nil)
			ph.keepFollowed(position(j))
		}
		if len(ph.starts) == 0 {
			return false
		}
	}
	return len(m.phrases) == 1 || m.keepNear()
}

// mayOccur rejects most documents that have the terms in other places, without the mispredicted branches of a merge.
func (ph *phrase) mayOccur() bool {
	starts := uint64(math.MaxUint64)
	for i := range ph.terms {
		if t := &ph.terms[i]; !t.isUnion {
			starts &= bits.RotateLeft64(signature(t.list.Bytes), -i)
		}
	}
	return starts != 0
}

func (ph *phrase) keepInitial() {
	kept := ph.starts[:0]
	for _, start := range ph.starts {
		if start.offset() == 0 {
			kept = append(kept, start)
		}
	}
	ph.starts = kept
}

// keepFollowed keeps the starts that have a position of scratch at that distance after them.
func (ph *phrase) keepFollowed(distance position) {
	kept, later := ph.starts[:0], ph.scratch
	for _, start := range ph.starts {
		for len(later) > 0 && later[0] < start+distance {
			later = later[1:]
		}
		if len(later) > 0 && later[0] == start+distance {
			kept = append(kept, start)
		}
	}
	ph.starts = kept
}

// keepNear keeps the starts that belong to a cluster of all phrases, and reports whether there is one.
func (m *matcher) keepNear() bool {
	for i := range m.phrases {
		m.phrases[i].at, m.phrases[i].kept = 0, 0
	}
	for m.alignCluster() {
		var next *phrase // the one whose next start comes first
		for i := range m.phrases {
			ph := &m.phrases[i]
			if ph.kept == 0 || ph.starts[ph.kept-1] != ph.starts[ph.at] {
				ph.starts[ph.kept] = ph.starts[ph.at]
				ph.kept++
			}
			if ph.at+1 < len(ph.starts) && (next == nil || ph.starts[ph.at+1] < next.starts[next.at+1]) {
				next = ph
			}
		}
		if next == nil {
			break
		}
		next.at++
	}
	for i := range m.phrases {
		ph := &m.phrases[i]
		ph.starts = ph.starts[:ph.kept]
	}
	return m.phrases[0].kept > 0
}

// alignCluster advances the phrases until each ends within the distance of the start of the last.
func (m *matcher) alignCluster() bool {
	last := position(0)
	for {
		before := last
		for i := range m.phrases {
			ph := &m.phrases[i]
			for ph.starts[ph.at] < last-position(len(ph.terms))-position(m.Distance) {
				ph.at++
				if ph.at == len(ph.starts) {
					return false
				}
			}
			last = max(last, ph.starts[ph.at])
		}
		if last == before {
			return true
		}
	}
}

// instance is one occurrence of a phrase.
type instance struct {
	at             position
	phrase, length int
}

// appendInstances appends, phrase by phrase, the instances that make the document match.
func (m *matcher) appendInstances(dst []instance, rowid int64) []instance {
	if !m.matches(rowid) {
		return dst
	}
	for _, child := range m.children {
		dst = child.appendInstances(dst, rowid)
	}
	if m.Op == query.Near && !m.needsPositions {
		m.locate(rowid)
	}
	for i := range m.phrases {
		ph := &m.phrases[i]
		for _, start := range ph.starts {
			dst = append(dst, instance{at: start, phrase: ph.number, length: len(ph.terms)})
		}
	}
	return dst
}
