package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/list"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// skip is what a MINMAX or BITMAP index can do for the lists at an end.
type skip struct {
	*list.Skip
	view  string  // whose lists it describes, or empty for the primary ones
	share float64 // of the lists, that it leaves
}

// skips returns the uses of the summaries of an end's lists, for the due conditions that compare with constants.
func (d *draft) skips(end views.End) (found []skip) {
	for _, def := range d.store.Design.Summaries {
		if def.Member != d.member(end) || !d.usable(end.Source, def.Name, exec.ListSearch) {
			continue
		}
		constant := slices.DeleteFunc(slices.Clone(d.due), func(c *predicate) bool { return c.sources != 1<<end.Source })
		equal, _, low, high := d.bounds(constant, expr.NewColumn(end.Source, def.Column), value.Binary)
		if equal.predicate != nil || def.Bitmap {
			low, high = equal, equal
		}
		s := skip{&list.Skip{Summary: def.Name, Low: low.comparand(), High: high.comparand()}, def.View, 1}
		length := float64(d.store.Indexes.Lists(def.Member, def.View).Entries()) / d.spaceSize(end)
		for _, b := range []bound{low, high} {
			if b.predicate != nil {
				s.share = min(s.share, d.selectivity(b.predicate)*length)
			}
		}
		if low.predicate != nil || high.predicate != nil {
			found = append(found, s)
		}
	}
	return found
}

// mostLeft is the share of the lists that a summary may leave, and still be worth a look for each tuple.
const mostLeft = 0.5

// bestSkip returns the summary that spares an access the most lists, or the one that is asked for. It may be the zero
// skip. The primary lists hold those of every view, so their summaries serve all.
func (d *draft) bestSkip(a *access) (best skip) {
	if d.from.bound == 0 {
		return best // the scan of the vertices skips
	}
	for _, s := range d.skips(views.End{Source: a.Source, Link: a.Link}) {
		useful := s.share < mostLeft && (best.Skip == nil || s.share < best.share)
		if (s.view == "" || s.view == a.View) && (useful || d.hint(a.Source, s.Summary) != 0) {
			best = s
		}
	}
	return best
}

// apply changes a move to read only the lists that the skip leaves. They hold all the edges that pass.
func (s skip) apply(d *draft, a *access, m *move) {
	tuples := d.from.tuples
	m.cost = m.cost*s.share + tuples*costVector
	m.matches = plausible(m.matches * s.share)
	m.used = append(m.used, s.Summary)
	m.hinted |= d.hint(a.Source, s.Summary)
}

// startWithSummaries offers the scans of a source's lists that a MINMAX or BITMAP index lets skip some.
func (s *search) startWithSummaries(source int) {
	if s.tables[source] == nil || len(s.store.Design.Summaries) == 0 || s.off.Has(exec.GraphJoins) {
		return
	}
	for link := range s.tables[source].Links() {
		end := views.End{Source: source, Link: link}
		d := s.draft(&node{}).enter(source)
		for _, skip := range d.skips(end) {
			if s.listsAll(end) {
				s.startWithSkip(end, skip)
			}
		}
	}
}

func (s *search) startWithSkip(end views.End, skip skip) {
	step := &scan.Vertices{Source: end.Source, Link: end.Link, Slot: s.newSlot(end), Skip: skip.Skip}
	root := s.vertexScan(step, max(1, skip.share*s.spaceSize(end)))
	root.used, root.hinted = []string{skip.Summary}, s.hint(end.Source, skip.Summary)
	d := s.draft(root).enter(end.Source)
	for _, m := range d.linkMoves(end) {
		if skip.view != "" && !slices.Contains(m.used, skip.view) {
			continue
		}
		// The lists that are read hold all the matches, so more of their entries pass than of the table's.
		n := d.finish(m)
		gain := s.spaceSize(end) / root.rows
		n.rows, n.tuples, n.stages[len(n.stages)-1].Rows = n.rows*gain, n.tuples*gain, n.rows*gain
		if s.natural {
			n = s.inRowIDOrder(n)
		}
		s.offer(n)
	}
}
