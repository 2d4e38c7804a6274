package optimizer

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/exec/sort"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// search is the dynamic program over one set of sources: the whole block, or the part that a fold or a hash table holds.
type search struct {
	*planner
	levels []level // by the number of bound sources
}

// level holds the best partial plan of each state.
type level struct {
	nodes []*node
	index map[state]int
}

// width returns how many partial plans of each size are pursued. Up to about ten tables that is all of them.
func (s *search) width() int {
	switch n := bits.OnesCount64(s.scope); {
	case n > 20:
		return 2
	case s.hasty:
		return 3
	case n > 10:
		return 12
	}
	return 256
}

// solve returns the best complete plan of each state.
func (p *planner) solve(scope sources) []*node {
	n := bits.OnesCount64(scope)
	s := &search{p, make([]level, n+1)}
	defer func(outer sources) { p.scope = outer }(p.scope)
	p.scope = scope
	for _, root := range s.roots() {
		s.expand(root)
	}
	for size := 1; size < n; size++ {
		nodes := s.levels[size].nodes
		slices.SortStableFunc(nodes, func(a, b *node) int {
			return cmp.Or(bits.OnesCount64(b.hinted)-bits.OnesCount64(a.hinted), cmp.Compare(a.merit(), b.merit()))
		})
		keptOrdered := false
		for i, from := range nodes {
			inOrder := from.ordered || from.leads
			if i < s.width() || (inOrder && !keptOrdered) {
				s.expand(from)
				keptOrdered = keptOrdered || inOrder
			}
		}
	}
	return s.levels[n].nodes
}

func (s *search) offer(n *node) {
	l := &s.levels[bits.OnesCount64(n.bound)]
	key := n.state
	// Complete plans are compared by their caller, who knows about LIMIT.
	if i, ok := l.index[key]; !ok || n.bound == s.scope {
		setIn(&l.index, key, len(l.nodes))
		l.nodes = append(l.nodes, n)
	} else if n.merit() < l.nodes[i].merit() {
		l.nodes[i] = n
	}
}

// propose offers the plan that a move completes.
func (s *search) propose(d *draft, m move) {
	n := d.finish(m)
	if s.natural && d.from.bound == 0 && !m.natural {
		n = s.inRowIDOrder(n)
	}
	s.offer(n)
}

// inRowIDOrder sorts the rows of a plan over one table.
func (p *planner) inRowIDOrder(n *node) *node {
	source := bits.TrailingZeros64(n.bound)
	sorted := *n
	// A sort by other keys takes the rowid as its last.
	sorted.cost += costOperator
	if len(p.Order) == 0 {
		sorted.cost += n.tuples * costSorted
	}
	sorted.before = &node{used: n.allUsed()}
	sorted.defines = nil
	sorted.startup = sorted.cost
	step := &sort.Sort{Find: n.pipeline(p.block), Sources: []int{source}}
	step.AddKey(p.rowID(source), order.Key{})
	sorted.stages = []pipeline.Stage{{Step: step, Rows: n.rows}}
	return &sorted
}

func (n *node) allUsed() (names []string) {
	for ; n != nil; n = n.before {
		names = append(names, n.used...)
		if n.fold != nil {
			names = append(names, n.fold.plan.allUsed()...)
		}
	}
	return names
}

// roots returns the ways to begin: with nothing, with the constant vertices, or with all IDs of one vertex.
func (s *search) roots() []*node {
	roots := []*node{{rows: 1, tuples: 1}}
	looked := &node{state: state{looked: true}, rows: 1, tuples: 1, serial: true}
	for id, v := range s.vertices {
		inside := slices.IndexFunc(v.ends, func(end views.End) bool { return s.scope&s.inner&(1<<end.Source) != 0 })
		if inside < 0 || s.off.Has(exec.GraphJoins) {
			continue
		}
		end := v.ends[inside]
		if l := v.constant; l != nil {
			slot := s.newSlot(l.end)
			if l.key.Among != nil {
				looked.rows *= s.listLength(l)
			}
			looked.tuples = looked.rows
			looked.cost = looked.cost + looked.rows*costLookup
			looked.stages = append(looked.stages, pipeline.Stage{
				Step: &scan.Lookup{Source: l.end.Source, Link: l.end.Link, Key: l.key, Slot: slot}, Rows: looked.rows,
			})
			looked.defines = append(looked.defines, &definition{vertex: id, slot: slot, tuples: looked.rows})
		} else if bits.OnesCount64(s.scope) <= 20 && s.listsAll(end) {
			roots = append(roots, s.vertexScan(&scan.Vertices{Source: end.Source, Link: end.Link, Slot: s.newSlot(end)},
				s.spaceSize(end)))
		}
	}
	if len(looked.stages) > 0 {
		roots = append(roots, looked)
	}
	return roots
}

// listsAll reports whether the lists of all vertices hold every row at an end that the block keeps. A row whose link
// is NULL is in none.
func (p *planner) listsAll(end views.End) bool {
	column := p.joins.Link(end).Columns[0]
	if len(p.vertices[p.joins.Vertex(end)].ends) > 1 || (len(p.joins.Link(end).Columns) == 1 &&
		slices.ContainsFunc(p.Where, func(e *expr.Expr) bool { return rejectsNull(e, end.Source, column) })) {
		return true
	}
	return p.assumeListed(p.member(end), p.store)
}

func (p *planner) vertexScan(step *scan.Vertices, n float64) *node {
	id := p.joins.Vertex(views.End{Source: step.Source, Link: step.Link})
	segmented := p.scope == p.all && slices.ContainsFunc(p.GroupBy, func(k Key) bool {
		if k.Expr.Op != expr.Column || k.Collation != value.Binary {
			return false
		}
		end, exact := p.joins.ExactEnd(views.ColumnOf(k.Expr))
		return exact && p.joins.Vertex(end) == id
	})
	return &node{
		state: state{segmented: segmented}, stages: []pipeline.Stage{{Step: step, Rows: n}},
		defines: []*definition{{vertex: id, slot: step.Slot, tuples: n, inOrder: true}},
		rows:    n, tuples: n, cost: n*costScanned + costOperator, scans: true,
	}
}

// expand offers every plan that is one move longer.
func (s *search) expand(from *node) {
	var reached, ready sources
	for source := range each(from.bound) {
		reached |= s.neighbours[source]
	}
	for root := from; root != nil; root = root.before {
		for _, def := range root.defines {
			reached |= s.vertices[def.vertex].sources
		}
	}
	for source := range each(s.scope &^ from.bound) {
		if s.needs[source]&^from.bound == 0 && (from.bound != 0 || s.inner&(1<<source) != 0) {
			ready |= 1 << source
		}
	}
	// A cross join waits until nothing else is left, unless it is with one row.
	candidates := ready & reached
	for source := range each(ready &^ reached) {
		if from.empty() || (from.bound != 0 && (ready&reached == 0 || s.single(source))) {
			candidates |= 1 << source
		}
	}
	for source := range each(candidates) {
		if s.inner&(1<<source) == 0 {
			s.attach(from, source)
			continue
		}
		d := s.draft(from).enter(source)
		for _, m := range d.moves(source) {
			s.propose(&d, m)
		}
		if from.empty() {
			s.startWithSummaries(source)
		}
	}
	if !s.natural {
		s.intersect(from, candidates&s.inner)
		s.multiExtend(from, candidates&s.inner)
		s.sieveNeighbours(from, candidates&s.inner)
		s.followPaths(from)
		s.fold(from)
		s.joinParts(from, candidates)
	}
}

// single reports whether a source's own conditions leave about one row.
func (s *search) single(source int) bool {
	return bits.OnesCount64(s.scope) <= 10 && s.size(source)*s.selectivity(s.local(source)...) < 1.5
}

// moves returns the ways to bind one source that a draft has entered.
func (d *draft) moves(source int) []move {
	var moves []move
	for link := 0; d.tables[source] != nil && link < len(d.tables[source].Links()) && !d.off.Has(exec.GraphJoins); link++ {
		moves = append(moves, d.linkMoves(views.End{Source: source, Link: link})...)
	}
	// A root that has bound a vertex is there to be extended.
	if d.from.bound == 0 && !d.from.empty() {
		return moves
	}
	return append(moves, d.tableMoves(source, len(moves) > 0)...)
}
