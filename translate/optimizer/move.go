package optimizer

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/aggregate"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/list"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/views"
)

// move is one way to bind a draft's sources.
type move struct {
	steps  []pipeline.Step
	serves []*predicate // the conditions that the steps make true: due ones, and later ones
	also   []*predicate // later conditions that follow from those
	// matches is how many matches the steps find for each tuple; 0 to have it estimated from serves.
	matches     float64
	exact       bool // matches is counted rather than estimated
	byNeighbour bool // parallel edges come one after the other
	counts      bool // the matches become weights
	even        bool // no tuple has two matches while another has none
	rowless     sources
	neighbours  sources     // the rows of far vertices that it binds with its edges
	misses      float64     // for each match and each column that is read of it
	given       []views.End // the links that come with the matches, or in the order of their IDs
	inOrder     bool        // which of the two

	cost, startup float64 // in all
	perMatch      float64
	used          []string
	hinted        sources
	ordered       bool
	leads         bool
	natural       bool // the rows come as SQLite would give them
	scans, serial bool
}

// plausible keeps the products of many estimates from reaching zero or infinity.
func plausible(estimate float64) float64 { return min(max(estimate, 1e-30), 1e30) }

func (d *draft) matches(m *move) float64 {
	if m.matches > 0 {
		return m.matches
	}
	return plausible(d.product * d.selectivity(m.serves...))
}

// finish returns the partial plan that ends with a move, and with filters for what that leaves due.
func (d *draft) finish(m move) *node {
	from := d.from
	n := &node{before: from, state: from.state, rowless: from.rowless | m.rowless, served: from.served, used: m.used,
		startup: from.startup + m.startup, serial: from.serial || m.serial, scans: from.scans || m.scans}
	n.bound = d.bound
	n.hinted |= m.hinted
	n.ordered = n.ordered || m.ordered
	n.leads = n.leads || m.leads
	all := slices.Clip(d.due)
	for i, c := range slices.Concat(m.serves, m.also) {
		if c.sources&^d.bound != 0 {
			n.served = append(slices.Clip(n.served), c)
			if i < len(m.serves) {
				all = append(all, c)
			}
		}
	}
	rest := slices.DeleteFunc(slices.Clone(d.due), func(c *predicate) bool {
		return slices.Contains(m.serves, c) || slices.Contains(m.also, c)
	})
	matches := d.matches(&m)
	kept := min(matches, d.product*d.selectivity(all...))
	if m.exact {
		kept = matches * d.selectivity(rest...)
	}
	kept = plausible(kept)
	n.rows, n.tuples = plausible(from.rows*kept), plausible(from.tuples*matches)
	n.cost = from.cost + m.cost + m.startup + costOperator
	switch {
	case !m.counts:
		n.cost += n.tuples * (costTuple + m.perMatch)
	case m.even:
		n.tuples = min(n.tuples, from.tuples)
	default:
		n.tuples = from.tuples * atLeastOne(matches)
	}
	switch m.steps[0].(type) {
	case *list.ColumnExtend, *list.Degree, *aggregate.Fold:
		n.collapse, n.parallel = from.collapse, from.parallel
	default:
		// Before the last move it pays only if parallel edges are the rule.
		if from.collapse != nil && (d.bound != d.scope || from.parallel > mostlyParallel) {
			n.stages = append(n.stages, pipeline.Stage{Step: from.collapse, Rows: from.rows})
		}
	}
	for _, step := range m.steps {
		n.stages = append(n.stages, pipeline.Stage{Step: step, Rows: from.rows * matches})
	}
	tested, later := d.columnsRead(rest, &m)
	n.cost += m.misses * n.tuples * (min(tested, 1) + (max(tested, 1)-1+later)*kept/matches)
	d.filter(n, rest, kept/matches)
	d.collapse(n, &m)
	for _, def := range d.defines {
		inOrder := m.inOrder && slices.ContainsFunc(m.given, func(end views.End) bool { return d.slot(end) == def.slot })
		n.defines = append(n.defines, &definition{def.vertex, def.slot, n.tuples, n.depth(), inOrder})
	}
	return n
}

// columnsRead returns how many columns of the new sources' rows are read by some conditions, and how many later.
func (d *draft) columnsRead(conditions []*predicate, m *move) (tested, later float64) {
	if m.misses == 0 || m.counts {
		return 0, 0
	}
	fresh := d.bound &^ d.from.bound
	var seen []views.Column
	for _, end := range m.given {
		seen = append(seen, views.Column{Source: end.Source, Index: d.joins.Link(end).Column})
	}
	count := func(columns []views.Column) (n float64) {
		for _, c := range columns {
			if fresh&(1<<c.Source) != 0 && !slices.Contains(seen, c) {
				n++
				seen = append(seen, c)
			}
		}
		return n
	}
	for _, c := range conditions {
		tested += count(c.columns)
	}
	for _, c := range d.predicates {
		if c.sources&^d.bound != 0 {
			later += count(c.columns)
		}
	}
	for _, class := range d.classes {
		later += count(class.members)
	}
	for _, v := range d.vertices {
		for i := 0; i < len(v.ends) && v.sources&fresh != 0 && v.sources&^d.bound != 0; i++ {
			if end := v.ends[i]; d.joinedAt(end) == nil {
				later += count([]views.Column{{Source: end.Source, Index: d.joins.Link(end).Column}})
			}
		}
	}
	return tested, later + count(d.read)
}

// collapse notes that the parallel edges which a move has bound can become a count, if only their vertices matter to
// a good deal of further work.
func (d *draft) collapse(n *node, m *move) {
	fresh := d.bound &^ d.from.bound &^ n.rowless &^ m.neighbours
	source := bits.TrailingZeros64(fresh)
	if !m.byNeighbour || bits.OnesCount64(fresh) != 1 || bits.OnesCount64(d.scope&^d.bound) < 2 || d.inner&fresh == 0 {
		return
	}
	ends, ok := d.endpoints(source)
	startsView := slices.ContainsFunc(d.planner.matches, func(m *match) bool {
		return len(m.view.Hops) > 1 && m.set&fresh != 0
	})
	if !ok || startsView || !d.unread(source, d.due, ends[0].Link, ends[1].Link) || d.parallelShare(ends) == 0 {
		return
	}
	step := new(list.Collapse)
	for _, end := range ends {
		if d.joinedAt(end) == nil {
			step.Slots = append(step.Slots, d.slot(end))
		}
	}
	if len(step.Slots) > 0 {
		n.collapse, n.parallel, n.rowless = step, d.parallelShare(ends), n.rowless|fresh
	}
}

// filter appends the tests of some conditions that keep a share of the tuples: the cheap and selective ones first.
func (p *planner) filter(n *node, conditions []*predicate, share float64) {
	conditions = p.inTestOrder(conditions)
	var filter *eval.Filter
	tuples := n.tuples
	for _, c := range conditions {
		n.cost += tuples * conditionCost(c.e)
		tuples = max(tuples*p.selectivity(c), n.tuples*share)
		if c.e == nil {
			n.stages = append(n.stages, pipeline.Stage{
				Step: &eval.SameID{A: p.slot(c.end), B: c.vertex.slot}, Rows: n.rows * tuples / (n.tuples * share),
			})
			continue
		}
		if filter == nil {
			filter = new(eval.Filter)
			n.stages = append(n.stages, pipeline.Stage{Step: filter, Rows: n.rows})
		}
		filter.Conditions = append(filter.Conditions, c.e)
	}
	n.tuples *= share
}

func expressions(conditions []*predicate) []*expr.Expr {
	list := make([]*expr.Expr, len(conditions))
	for i, c := range conditions {
		list[i] = c.e
	}
	return list
}
