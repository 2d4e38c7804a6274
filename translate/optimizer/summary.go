package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// startWithSummaries offers the scans of a source's lists that a MINMAX or BITMAP index lets skip some.
func (s *search) startWithSummaries(source int) {
	for i := 0; s.tables[source] != nil && i < len(s.store.Design.Summaries); i++ {
		def := &s.store.Design.Summaries[i]
		if def.Table != s.tables[source].ID || !s.usable(source, def.Name, exec.ListSearch) || s.off.Has(exec.GraphJoins) {
			continue
		}
		end := views.End{Source: source, Link: def.Link}
		d := s.draft(&node{}).enter(source)
		equal, _, low, high := d.bounds(d.due, expr.NewColumn(source, def.Column), value.Binary)
		if equal.predicate != nil || def.Bitmap {
			low, high = equal, equal
		}
		step := &scan.Vertices{Source: source, Link: def.Link, Slot: s.newSlot(end), Summary: def.Name}
		share := 1.0
		step.Low, step.High = low.comparand(), high.comparand()
		for _, b := range []bound{low, high} {
			if b.predicate != nil {
				share = min(share, s.selectivity(b.predicate)*float64(s.store.Indexes.Lists(def.Member,
					def.View).Entries())/s.spaceSize(end))
			}
		}
		if (low.predicate == nil && high.predicate == nil) || !s.listsAll(end) {
			continue
		}
		root := s.vertexScan(step, max(1, share*s.spaceSize(end)))
		root.used, root.hinted = []string{def.Name}, s.hint(source, def.Name)
		d = s.draft(root).enter(source)
		for _, m := range d.linkMoves(end) {
			if def.View != "" && !slices.Contains(m.used, def.View) {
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
}
