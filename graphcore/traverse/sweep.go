package traverse

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// sweepWidth is how many starts a sweep can have: one for each bit of a mark.
const sweepWidth = 32

// sweeps reports whether the search needs only the distance to each vertex, so that a sweep can do it.
func (p *Paths) sweeps() bool {
	least := p.Segments[0].Min
	// The shortest way back to the start may repeat an edge. No other shortest walk repeats anything.
	keepsMode := p.Mode == Walk || p.Mode == Acyclic || least == 0
	return p.Selector == Shortest && p.Count == 1 && least <= 1 && keepsMode && !p.HasEnd && p.uniform() && !p.traces()
}

// sweep is one breadth-first search from several starts. A vertex that some of them reach at the same distance has
// its list read once for all. The idea is that of Then et al., "The More the Merrier: Efficient Multi-Source Graph
// Traversal".
type sweep struct {
	search     *search // that grows it; nil once it is complete
	seen, next *marks  // of each vertex, a bit for each start

	// vertices and reachers hold the levels one after the other: each vertex, with the starts that it has that distance
	// from. A level is in the order of its vertices, so the rows of a start do not depend on the others.
	vertices, reachers []uint32
	ends               []int // of the levels
}

// beginSweep starts a sweep on a search that is prepared. A start may be none.
func (s *search) beginSweep(starts []uint32) *sweep {
	w := &sweep{search: s, seen: s.newMarks(s.count()), next: s.newMarks(s.count())}
	mayReturn := s.plan.Segments[0].Min == 1 && s.plan.Mode == Walk
	for i, start := range starts {
		if s.err != nil || start == none {
			continue
		}
		w.next.set(start, w.next.of[start]|1<<i)
		if !mayReturn {
			w.seen.set(start, w.next.of[start])
		}
	}
	if s.err == nil {
		w.closeLevel()
	}
	return w
}

// level returns where a level lies.
func (w *sweep) level(depth int) (from, to int) {
	if depth > 0 {
		from = w.ends[depth-1]
	}
	return from, w.ends[depth]
}

// grow adds a level, or returns false if there is no other.
func (w *sweep) grow() bool {
	s := w.search
	if s == nil {
		return false
	}
	if !s.ok() || uint32(len(w.ends)) > s.plan.Segments[0].Max {
		w.stop()
		return false
	}
	from, to := w.level(len(w.ends) - 1)
	for _, h := range s.hops[0][0] {
		// The vertices of one table lie side by side.
		first, _ := slices.BinarySearch(w.vertices[from:to], s.firsts[h.From])
		end, _ := slices.BinarySearch(w.vertices[from:to], s.firsts[h.From+1])
		w.follow(h, w.vertices[from+first:from+end], w.reachers[from+first:from+end])
	}
	if len(w.next.marked) == 0 || s.err != nil {
		w.stop()
		return false
	}
	w.closeLevel()
	return s.err == nil
}

func (w *sweep) follow(h hopWalker, vertices, reachers []uint32) {
	s := w.search
	if len(vertices) == 0 || !reserve(&s.work, &s.rows, len(vertices)) {
		return
	}
	rows, first, seen := s.rows, s.firsts[h.To], w.seen.of
	for _, vertex := range vertices {
		rows = append(rows, vertex-s.firsts[h.From])
	}
	for h.offer(rows); h.Next(); {
		positions := h.Slot(h.Feed.Position)
		for i, row := range h.Slot(h.Far) {
			vertex := first + row
			if fresh := reachers[positions[i]] &^ seen[vertex]; fresh != 0 {
				w.seen.set(vertex, seen[vertex]|fresh)
				w.next.set(vertex, w.next.of[vertex]|fresh)
			}
		}
	}
	s.fail(h.Err())
}

func (w *sweep) closeLevel() {
	s, found := w.search, w.next.marked
	if !reserve(&s.work, &w.vertices, len(found)) || !reserve(&s.work, &w.reachers, len(found)) || !reserve(&s.work, &w.ends, 1) {
		return
	}
	SortVertices(found, s.count())
	for _, vertex := range found {
		w.vertices = append(w.vertices, vertex)
		w.reachers = append(w.reachers, w.next.of[vertex])
	}
	w.ends = append(w.ends, len(w.vertices))
	w.next.reset()
}

// stop ends the growth of a sweep, which may be nil. Its levels stay.
func (w *sweep) stop() {
	if w != nil && w.search != nil {
		w.seen.free()
		w.next.free()
		w.search, w.seen, w.next = nil, nil, nil
	}
}

func (w *sweep) bytes() int { return 4*cap(w.vertices) + 4*cap(w.reachers) + 8*cap(w.ends) }

// sweepRows gives the rows of one start of a sweep, and grows that only as they are needed.
type sweepRows struct {
	*sweep
	bit       uint32
	start     value.Value
	depth, at int
	rows      []uint32
	batch     exec.Batch
}

func (r *sweepRows) open(w *sweep, bit uint32, start value.Value) {
	r.sweep, r.bit, r.start, r.depth, r.at = w, bit, start, 0, 0
}

// next is that of a cursor. It reads the tables of a search that is prepared.
func (r *sweepRows) next(s *search, most int) exec.Batch {
	r.rows = r.rows[:0]
	for len(r.rows) == 0 {
		if r.depth == len(r.ends) && !r.grow() || !s.ok() {
			return nil
		}
		end := r.ends[r.depth]
		if r.at == end || r.depth < int(s.plan.Segments[0].Min) {
			r.depth, r.at = r.depth+1, end
			continue
		}
		for ; r.at < end && len(r.rows) < most; r.at++ {
			if row, ok := s.rowIn(s.plan.To, r.vertices[r.at]); ok && r.reachers[r.at]&r.bit != 0 {
				r.rows = append(r.rows, row)
			}
		}
	}
	r.batch = column.Extend(r.batch, len(s.plan.Wanted))
	first, second := s.plan.endColumns()
	for i := range r.batch {
		switch ends := s.table(s.plan.To); i {
		case first:
			r.batch[i].Fill(r.start, len(r.rows))
		case second:
			ends.Column(ends.Schema.RowID).Gather(r.rows, &r.batch[i])
		default: // nobody reads any other than the length
			r.batch[i].Fill(value.NewInt(int64(r.depth)), len(r.rows))
		}
	}
	return r.batch
}
