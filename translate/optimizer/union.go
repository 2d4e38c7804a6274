package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/views"
)

// unionMoves returns a move for each due OR of which every branch can be searched for.
func (d *draft) unionMoves(source int) (moves []move) {
	if s := &d.Sources[source]; s.Plan != nil || s.IndexedBy != "" {
		return nil
	}
	for _, c := range d.due {
		if c.e == nil || !isChoice(c.e, source) || c.e.Volatile() {
			continue
		}
		step := &scan.Union{Source: source}
		m := move{steps: []pipeline.Step{step}, serial: d.from.empty(), misses: miss(d.size(source)), perMatch: costSorted}
		if !slices.ContainsFunc(d.branches(c), func(conditions []*predicate) bool {
			return !d.addBranch(step, &m, conditions)
		}) {
			moves = append(moves, m)
		}
	}
	return moves
}

// isChoice reports whether e is an OR, or an IN that lists columns of a source.
func isChoice(e *expr.Expr, source int) bool {
	return e.Op == expr.Or || (e.Op == expr.In && len(e.Args) > 1 && e.Args[1].Op == expr.Column &&
		e.Args[1].Source == source)
}

// addBranch adds the search that finds the fewest rows besides those that meet some conditions. It reports whether
// there is any.
func (d *draft) addBranch(step *scan.Union, m *move, conditions []*predicate) bool {
	t, branch := d.tables[step.Source], *d
	branch.due = conditions
	var add func()
	var least, cost float64
	offer := func(used []*predicate, seekCost float64, adder func()) {
		if rows := plausible(d.size(step.Source) * d.selectivity(used...)); add == nil || rows < least {
			add, least, cost = adder, rows, seekCost
		}
	}
	for link := 0; link < len(t.Links()) && !d.off.Has(exec.GraphJoins); link++ {
		l := d.findLookup(views.End{Source: step.Source, Link: link}, conditions, d.from.bound)
		if l != nil && (t.Links()[link].Unique || d.store.Design.Table(t.ID).Primary(link) != nil) {
			offer(l.used, d.from.tuples*(costLookup+costList), func() {
				step.Lookups = append(step.Lookups, scan.Lookup{Source: step.Source, Link: link, Key: l.key})
			})
		}
	}
	for i := range t.Indexes() {
		if seek, _ := branch.indexMove(step.Source, &t.Indexes()[i]); len(seek.serves) > 0 {
			offer(seek.serves, seek.cost, func() {
				step.Scans = append(step.Scans, *seek.steps[0].(*scan.IndexScan))
				m.used = append(m.used, seek.used...)
			})
		}
	}
	if add != nil {
		add()
		m.matches, m.cost = m.matches+least, m.cost+cost
	}
	return add != nil
}
