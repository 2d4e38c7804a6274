package optimizer

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/lbp"
	"github.com/aplusdb/aplus/views"
)

// node is a partial plan: the plan before it, and one more move.
type node struct {
	before *node
	stages []lbp.Stage
	state

	rowless sources       // bound, but without their rows
	defines []*definition // the vertices that the move has bound
	served  []*predicate  // conditions that are true already, though their sources are not all bound
	used    []string      // views and indexes
	fold    *foldPlan
	// collapse would make the last group's parallel edges a count. It waits for a move that is dear enough.
	collapse *lbp.Collapse
	parallel float64 // the share of its tuples that it would drop

	rows    float64 // of the join so far
	tuples  float64 // that stand for them
	cost    float64
	startup float64 // the part of cost that comes before the first tuple
	serial  bool
	scans   bool // it reads a whole table at each start
}

// state is what partial plans must share for one to replace another.
type state struct {
	bound     sources
	hinted    sources // whose INDEXED BY is met
	ordered   bool    // the tuples have the order that the query asks for
	segmented bool    // the plan scans a vertex that is a grouping key
	looked    bool    // the constant vertices are bound
}

// definition is a bound query vertex.
type definition struct {
	vertex  int
	slot    lbp.Slot
	tuples  float64 // when it was bound: the fewer, the less often it changes
	depth   int
	inOrder bool // its IDs ascend from tuple to tuple
}

// miss returns the cost of reading, for each of a plan's tuples, this vertex's place among so many items.
func (d *definition) miss(from *node, items float64) float64 {
	if d.inOrder {
		return 0
	}
	return miss(items) * min(1, d.tuples/from.tuples)
}

// merit ranks the partial plans of a state. Tuples are work for whatever follows.
func (n *node) merit() float64 { return n.cost + n.tuples*2*costTuple }

func (n *node) definition(vertex int) *definition {
	for ; n != nil; n = n.before {
		for _, d := range n.defines {
			if d.vertex == vertex {
				return d
			}
		}
	}
	return nil
}

func (n *node) depth() (depth int) {
	for ; n.before != nil; n = n.before {
		depth++
	}
	return depth
}

// empty reports whether the plan has no step yet.
func (n *node) empty() bool { return n.before == nil && len(n.stages) == 0 }

func (n *node) pipeline(pattern *lbp.Pattern) *lbp.Pipeline {
	pipeline := &lbp.Pipeline{Pattern: pattern, Cost: n.cost - n.startup}
	for ; n != nil; n = n.before {
		pipeline.Stages = slices.Concat(n.stages, pipeline.Stages)
	}
	return pipeline
}

// draft is a move in the making: the sources that it binds, and the conditions that it must then make true.
type draft struct {
	*planner
	from    *node
	bound   sources
	product float64 // of the sizes of the new sources
	due     []*predicate
	defines []*definition
}

func (p *planner) draft(from *node) draft {
	return draft{planner: p, from: from, bound: from.bound, product: 1}
}

func (d *draft) definition(vertex int) *definition {
	if i := slices.IndexFunc(d.defines, func(def *definition) bool { return def.vertex == vertex }); i >= 0 {
		return d.defines[i]
	}
	return d.from.definition(vertex)
}

// enter returns the draft with one more inner source.
func (d draft) enter(source int) draft {
	before := d.bound
	d.bound, d.product = before|1<<source, d.product*d.size(source)
	d.due, d.defines = slices.Clip(d.due), slices.Clip(d.defines)
	var implied, joined []*predicate
	for link := 0; d.tables[source] != nil && link < len(d.tables[source].Links()); link++ {
		end := views.End{Source: source, Link: link}
		id := d.joins.Vertex(end)
		def := d.definition(id)
		if def == nil {
			d.defines = append(d.defines, &definition{vertex: id, slot: d.slot(end), depth: math.MaxInt32})
			continue
		}
		s := star{vertex: id}
		for i, other := range d.vertices[id].ends {
			if before&(1<<other.Source) != 0 || (other.Source == source && other.Link < link) {
				s.ends |= 1 << i
			}
		}
		c := &predicate{sources: 1 << source, end: end, vertex: def, estimate: estimate{known: true, share: d.meets(end, s)}}
		if ends, ok := d.endpoints(source); ok && slices.Contains(ends[:], end) {
			joined = append(joined, c)
		}
		d.due = append(d.due, c)
		if v := &d.vertices[id]; d.from.looked || slices.ContainsFunc(v.implied, func(c *predicate) bool { return c.sources&before != 0 }) {
			implied = append(implied, v.implied...)
		}
	}
	if len(joined) == 2 {
		// The vertex that was bound last is the one that closes the cycle.
		last := slices.MaxFunc(joined, func(a, b *predicate) int { return a.vertex.depth - b.vertex.depth })
		last.share = min(1, last.share*max(1, d.closure(source, before)))
	}
	d.addDue(before, implied)
	return d
}

// addDue adds the conditions that could not be tested on the sources before, and can be now.
func (d *draft) addDue(before sources, implied []*predicate) {
	for _, c := range d.predicates {
		fresh := c.sources&^d.bound == 0 && (c.sources&^before != 0 || before == 0)
		if fresh && !slices.Contains(d.from.served, c) && !slices.Contains(implied, c) {
			d.due = append(d.due, c)
		}
	}
	for _, class := range d.classes {
		var equal []views.Column // the members that are known to be so
		for _, m := range class.members {
			if before&(1<<m.Source) != 0 {
				equal = append(equal, m)
			}
		}
		for _, m := range class.members {
			if (d.bound&^before)&(1<<m.Source) == 0 {
				continue
			}
			if len(equal) > 0 && !slices.ContainsFunc(equal, func(other views.Column) bool {
				return d.joins.SameVertex(m, other) || (len(d.from.served) > 0 && slices.Contains(d.from.served, class.equality(m, other)))
			}) {
				d.due = append(d.due, class.equality(m, equal[0]))
			}
			equal = append(equal, m)
		}
	}
}

// joinedAt returns the due condition that gives an end its vertex, or nil.
func (d *draft) joinedAt(end views.End) *predicate {
	if i := slices.IndexFunc(d.due, func(c *predicate) bool { return c.vertex != nil && c.end == end }); i >= 0 {
		return d.due[i]
	}
	return nil
}

// move is one way to bind a draft's sources.
type move struct {
	steps  []lbp.Step
	serves []*predicate // the conditions that the steps make true: due ones, and later ones
	also   []*predicate // later conditions that follow from those
	// matches is how many matches the steps find for each tuple; 0 to have it estimated from serves.
	matches     float64
	exact       bool // matches is counted rather than estimated
	byNeighbour bool // parallel edges come one after the other
	counts      bool // the matches become weights
	rowless     sources
	misses      float64     // for each match and each column that is read of it
	given       []views.End // the links that come with the matches, or in the order of their IDs
	inOrder     bool        // which of the two

	cost, startup float64 // in all
	perMatch      float64
	used          []string
	hinted        sources
	ordered       bool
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
	n.bound, n.hinted, n.ordered = d.bound, n.hinted|m.hinted, n.ordered || m.ordered
	all := slices.Clip(d.due)
	for i, c := range slices.Concat(m.serves, m.also) {
		if c.sources&^d.bound != 0 {
			if n.served = append(slices.Clip(n.served), c); i < len(m.serves) {
				all = append(all, c)
			}
		}
	}
	rest := slices.DeleteFunc(slices.Clone(d.due), func(c *predicate) bool { return slices.Contains(m.serves, c) || slices.Contains(m.also, c) })
	matches := d.matches(&m)
	kept := min(matches, d.product*d.selectivity(all...))
	if m.exact {
		kept = matches * d.selectivity(rest...)
	}
	kept = plausible(kept)
	n.rows, n.tuples = plausible(from.rows*kept), plausible(from.tuples*matches)
	if n.cost = from.cost + m.cost + m.startup + costOperator; m.counts {
		n.tuples = from.tuples * min(1, matches)
	} else {
		n.cost += n.tuples * (costTuple + m.perMatch)
	}
	switch m.steps[0].(type) {
	case *lbp.ColumnExtend, *lbp.Degree, *lbp.Fold:
		n.collapse, n.parallel = from.collapse, from.parallel
	default:
		// Before the last move it pays only if parallel edges are the rule.
		if from.collapse != nil && (d.bound != d.scope || from.parallel > 0.2) {
			n.stages = append(n.stages, lbp.Stage{Step: from.collapse, Rows: from.rows})
		}
	}
	for _, step := range m.steps {
		n.stages = append(n.stages, lbp.Stage{Step: step, Rows: from.rows * matches})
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
				n, seen = n+1, append(seen, c)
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

// collapse notes that the parallel edges which a move has bound can become a count, if only their vertices matter to a good deal of further work.
func (d *draft) collapse(n *node, m *move) {
	fresh := d.bound &^ d.from.bound &^ n.rowless
	source := bits.TrailingZeros64(fresh)
	if !m.byNeighbour || bits.OnesCount64(fresh) != 1 || bits.OnesCount64(d.scope&^d.bound) < 2 || d.inner&fresh == 0 {
		return
	}
	ends, ok := d.endpoints(source)
	startsView := slices.ContainsFunc(d.planner.matches, func(m *match) bool { return len(m.view.Hops) > 1 && m.set&fresh != 0 })
	if !ok || startsView || !d.unread(source, d.due, ends[0].Link, ends[1].Link) || d.parallelShare(ends) == 0 {
		return
	}
	step := new(lbp.Collapse)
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
	var filter *lbp.Filter
	tuples := n.tuples
	for _, c := range conditions {
		n.cost += tuples * conditionCost(c.e)
		tuples = max(tuples*p.selectivity(c), n.tuples*share)
		if c.e == nil {
			n.stages = append(n.stages, lbp.Stage{Step: &lbp.SameID{A: p.slot(c.end), B: c.vertex.slot}, Rows: n.rows * tuples / (n.tuples * share)})
			continue
		}
		if filter == nil {
			filter = new(lbp.Filter)
			n.stages = append(n.stages, lbp.Stage{Step: filter, Rows: n.rows})
		}
		filter.Conditions = append(filter.Conditions, c.e)
	}
	n.tuples *= share
}

// inTestOrder sorts conditions. Those that may fail keep their order, since an earlier one may guard a later.
func (p *planner) inTestOrder(conditions []*predicate) []*predicate {
	rank := func(c *predicate) float64 {
		switch {
		case c.e == nil:
			return -1
		case lbp.Vectorizes(c.e):
			return p.selectivity(c)
		}
		return 2
	}
	if len(conditions) < 2 {
		return conditions
	}
	return slices.SortedStableFunc(slices.Values(conditions), func(a, b *predicate) int { return cmp.Compare(rank(a), rank(b)) })
}

func expressions(conditions []*predicate) []*expr.Expr {
	list := make([]*expr.Expr, len(conditions))
	for i, c := range conditions {
		list[i] = c.e
	}
	return list
}

// unread reports whether, once some conditions are served, nothing reads a source but through the links that are kept.
func (d *draft) unread(source int, served []*predicate, kept ...int) bool {
	if !d.factorize || (d.natural && d.inner&(1<<source) != 0) {
		return false
	}
	reads := func(c views.Column) bool {
		return c.Source == source && !slices.Contains(kept, d.pattern.Sources[source].LinkOf(c.Index))
	}
	pending := func(c *predicate) bool {
		if c.e == nil {
			return c.end.Source == source && !slices.Contains(kept, c.end.Link)
		}
		return slices.ContainsFunc(c.columns, reads) && !slices.Contains(served, c)
	}
	for link := range d.pattern.Sources[source].Links {
		v := &d.vertices[d.joins.Vertex(views.End{Source: source, Link: link})]
		if !slices.Contains(kept, link) && v.sources&^d.bound != 0 {
			return false
		}
	}
	return !slices.ContainsFunc(d.read, reads) &&
		!slices.ContainsFunc(d.due, func(c *predicate) bool {
			// A filter that compares IDs reads the slot that defined the vertex, too.
			defines := c.vertex != nil && slices.ContainsFunc(d.pattern.Sources[source].Links, func(l lbp.Link) bool { return l.Slot == c.vertex.slot })
			return !slices.Contains(served, c) && (defines || pending(c))
		}) &&
		!slices.ContainsFunc(d.predicates, func(c *predicate) bool { return c.sources&^d.bound != 0 && pending(c) }) &&
		!slices.ContainsFunc(d.classes, func(c *class) bool { return slices.ContainsFunc(c.members, reads) })
}
