package optimizer

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/list"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// access is one index that the edges at an end can be read from, narrowed as far as the conditions allow.
type access struct {
	list.Lists
	index   *adjacency.Index
	vertex  *definition
	serves  []*predicate
	length  float64 // of a list
	parts   float64 // the partitions that it spans
	cost    float64 // of finding a list
	first   float64 // the part of cost that is for reading its first entry
	perEdge float64
	misses  float64 // for each edge and column
	hinted  sources
}

func (a *access) addTo(m *move) {
	m.serves = append(m.serves, a.serves...)
	m.hinted |= a.hinted
	m.misses = max(m.misses, a.misses)
	m.given = append(m.given, views.End{Source: a.Source, Link: a.Link})
	if a.Far != adjacency.NoLink {
		m.given = append(m.given, views.End{Source: a.Source, Link: a.Far})
	}
	m.used = append(m.used, a.View)
}

// linkMoves returns the ways to bind a source through one of its links.
func (d *draft) linkMoves(end views.End) (moves []move) {
	if d.keepsIndexOrder(end) {
		return nil
	}
	var prefix move // what finds the vertex
	joined, tuples := d.joinedAt(end), d.from.tuples
	if joined == nil || slices.Contains(d.defines, joined.vertex) {
		l := d.findLookup(end, d.due, d.from.bound)
		if l == nil || d.from.bound == 0 {
			return nil // constants are found by a root
		}
		slot := d.newSlot(end)
		prefix = move{
			steps: []pipeline.Step{
				&scan.Lookup{Source: end.Source, Link: end.Link, Key: l.key, Slot: slot},
			}, serves: l.exact, cost: tuples * costLookup,
		}
		joined = &predicate{
			end: end, vertex: &definition{slot: slot, tuples: tuples},
			estimate: estimate{known: true, share: d.selectivity(l.used...)},
		}
	}
	add := func(step pipeline.Step, m move) {
		m.steps = append(slices.Clip(prefix.steps), step)
		m.serves = append(m.serves, prefix.serves...)
		m.cost += prefix.cost
		moves = append(moves, m)
	}
	if d.joins.Link(end).Unique {
		add(&list.ColumnExtend{Source: end.Source, Link: end.Link, From: joined.vertex.slot},
			move{serves: []*predicate{joined}, matches: min(1, d.size(end.Source)*d.selectivity(joined)), natural: true,
				cost: tuples * (costKey - costTuple), misses: joined.vertex.miss(d.from, d.size(end.Source)),
				given: []views.End{end}})
		return moves
	}
	for _, a := range d.accesses(end, joined, true) {
		m := move{matches: a.length, cost: tuples * a.cost, perMatch: a.perEdge, byNeighbour: a.index.ByNeighbour()}
		a.addTo(&m)
		if !d.unread(end.Source, slices.Concat(m.serves, prefix.serves), end.Link) {
			sieve := d.bestSieve(&a, a.Source)
			if sieve.Sieve != nil {
				m.cost += tuples * sieve.cost
			}
			skip := d.bestSkip(&a)
			if skip.Skip != nil {
				skip.apply(d, &a, &m)
			}
			if sieve.Sieve != nil {
				m.matches = min(m.matches, a.length*sieve.share)
			}
			add(&list.Extend{Lists: a.Lists, Sieve: sieve.Sieve, Skip: skip.Skip}, m)
			continue
		}
		m.counts = true
		m.rowless = 1 << end.Source
		m.cost = m.cost - tuples*(costList-costDegree+a.first)
		add(&list.Degree{Lists: a.Lists}, m)
	}
	if ends, ok := d.endpoints(end.Source); ok && slices.Contains(ends[:], end) && prefix.steps == nil &&
		!d.off.Has(exec.Intersect) {
		if far := d.joinedAt(ends[1-slices.Index(ends[:], end)]); far != nil && !slices.Contains(d.defines, far.vertex) {
			for _, a := range d.accesses(end, joined, false) {
				add(d.closeMove(a, far))
			}
		}
	}
	return moves
}

// keepsIndexOrder reports whether the rows at an end must come from an ordered index. SQLite gives them in that index's
// order, and lists that appear by themselves must not change it.
func (d *draft) keepsIndexOrder(end views.End) bool {
	t := d.tables[end.Source]
	return d.natural && d.inner&(1<<end.Source) != 0 && d.store.Design.Table(t.ID).IsAutomatic(end.Link) &&
		!d.joins.Link(end).Unique && t.LeadsIndex(d.joins.Link(end).Columns[0]) &&
		d.usable(end.Source, "", exec.OrderedIndexes)
}

// closeMove returns the move that finds the edges between two bound vertices.
func (d *draft) closeMove(a access, far *predicate) (pipeline.Step, move) {
	step := &list.Close{Lists: a.Lists, To: far.vertex.slot}
	tuples := d.from.tuples
	// A list is found and marked once for all the tuples in a row that share it.
	lists := min(tuples, a.vertex.tuples)
	perList := costMarking + a.length*(costMark+a.perEdge)
	// A sorted one is searched for each of those tuples instead, if that costs less.
	if a.index.ByNeighbour() {
		perList = min(perList, costIntersect+tuples/lists*costSearch*math.Log2(2+a.length)/2)
	}
	m := move{serves: []*predicate{far}, matches: a.length * d.selectivity(far), perMatch: costTuple,
		cost: tuples*(a.cost-costList+2*costTuple) + lists*(costList+perList)}
	a.addTo(&m)
	if d.unread(a.Source, m.serves, a.Link, a.Far) {
		step.Detail, m.counts, m.rowless = list.Counts, true, 1<<a.Source
	}
	return step, m
}

// accesses returns the primary index of an end whose vertex is bound, and the views that can stand in for it.
func (d *draft) accesses(end views.End, joined *predicate, search bool) []access {
	def := d.store.Design.Table(d.tables[end.Source].ID).Primary(end.Link)
	if def == nil {
		return nil
	}
	primary := access{
		Lists: list.Lists{
			Source: end.Source, Link: end.Link, Far: def.Far, From: joined.vertex.slot, Bound: joined.vertex.slot,
		},
		index: d.store.Indexes.Lists(def.Member, ""), vertex: joined.vertex, serves: []*predicate{joined}, cost: costList,
	}
	primary.Automatic = d.store.Design.Table(def.Table).IsAutomatic(end.Link)
	size := d.size(end.Source)
	primary.length, primary.first, primary.misses = size*d.selectivity(joined), joined.vertex.miss(d.from, size),
		miss(size)
	primary.cost += primary.first + joined.vertex.miss(d.from, d.spaceSize(end))
	if primary.index.Clustered() {
		primary.misses = primary.first / max(1, primary.length/2)
	}
	found := d.narrowings(primary, nil, search)
	for _, m := range d.planner.matches {
		a := primary
		a.index = d.store.Indexes.Lists(def.Member, m.view.Name)
		if a.index == nil || m.listed() != end.Source {
			continue
		}
		entries := max(0.5, float64(a.index.Matches()))
		a.View, a.hinted = m.view.Name, m.hinted
		if a.index.HasOffsets() {
			a.perEdge = costOffset
			a.cost += costList // offsets count from the start of the primary's list
		} else {
			a.first = joined.vertex.miss(d.from, entries)
			a.cost += a.first - primary.first
		}
		a.length *= entries / d.size(end.Source)
		if a.index.ByEdge {
			first := m.sources[m.view.Hops[0].Source]
			if (d.from.bound&^d.from.rowless)&(1<<first) == 0 {
				continue
			}
			a.Bound, a.length = d.pattern.Sources[first].Row, entries/(d.size(first)*d.selectivity(m.on(first)...))
			// Most lists are empty, and cost no look at the primary index.
			a.first *= min(1, a.length)
			a.cost = costDegree + (a.cost-costDegree)*min(1, a.length)
			a.cost += computingCost(a.index.Computed(), primary.length, a.length)
			a.vertex = &definition{slot: a.From, tuples: d.from.tuples, depth: d.from.depth()}
		}
		found = append(found, d.narrowings(a, m.exact, search)...)
	}
	return found
}

// farVertex returns the inner source whose rows are the neighbours that an index's keys read, or -1.
func (d *draft) farVertex(a *access) int {
	if a.index.ReadsVertices() && d.inner&(1<<a.Source) != 0 {
		for _, end := range d.vertices[d.joins.Vertex(views.End{Source: a.Source, Link: a.Far})].ends {
			if d.member(end) == a.index.Vertices && d.from.bound&(1<<end.Source) == 0 && d.scope&(1<<end.Source) != 0 {
				return end.Source
			}
		}
	}
	return -1
}

// narrowings returns an access narrowed as far as it can be and, where a filter may beat the search, also without that.
func (d *draft) narrowings(a access, implied []*predicate, search bool) []access {
	found := []access{d.narrow(a, implied, search)}
	if s := found[0].Search; len(s) > 0 && s[0].Key.Owner == adjacency.Neighbour {
		found = append(found, d.narrow(a, implied, false))
	}
	return found
}

// narrow chooses partitions and searches the sorted lists. implied are the conditions that all entries meet.
func (d *draft) narrow(a access, implied []*predicate, search bool) access {
	ix, vertex := a.index, d.farVertex(&a)
	d.assumeDepth(ix)
	conditions := d.due
	if vertex >= 0 {
		ahead := *d
		ahead.bound = d.bound | 1<<vertex
		ahead.due = slices.Clip(d.due)
		ahead.addDue(d.bound, nil)
		conditions = ahead.due
	}
	var used []*predicate
	for _, c := range conditions {
		if e := onPartitions(c, ix, a.Source, vertex); e != nil && !slices.Contains(implied, c) {
			a.Partition = append(a.Partition, e)
			a.Shown = append(a.Shown, c.e)
			used = append(used, c)
		}
	}
	a.parts = max(1, float64(len(ix.Partitions()))*d.selectivity(used...))
	if search && !d.off.Has(exec.ListSearch) {
		conditions = slices.DeleteFunc(slices.Clone(conditions), func(c *predicate) bool {
			return slices.Contains(implied, c)
		})
		used = d.searchLists(&a, vertex, conditions, used)
	}
	a.length *= d.selectivity(used...)
	a.serves = slices.Concat(a.serves, used)
	for _, c := range implied {
		// A condition that was tested before must not be counted twice.
		if !slices.Contains(d.from.served, c) && (c.sources&^d.from.bound != 0) {
			a.serves = append(a.serves, c)
		}
	}
	return a
}

// searchLists narrows an access by the first sort keys of its lists, and appends the conditions that this serves.
func (d *draft) searchLists(a *access, vertex int, conditions, used []*predicate) []*predicate {
	length := a.length * d.selectivity(used...)
	for _, sortKey := range a.index.Order {
		key := keyExpr(sortKey, a.Source, vertex)
		if key == nil {
			break
		}
		equal, _, low, high := d.bounds(conditions, key, value.Binary)
		if equal.predicate != nil {
			low, high = equal, equal
		}
		s := list.Search{Key: sortKey, Name: d.pattern.Format("", key), Low: low.comparand(), High: high.comparand()}
		ends := 0.0
		for _, b := range []bound{low, high} {
			if b.predicate == nil {
				continue
			}
			ends++
			a.cost += conditionCost(b.other) - costVector
			if !slices.Contains(used, b.predicate) {
				used = append(used, b.predicate)
			}
		}
		if ends > 0 {
			a.Search = append(a.Search, s)
			a.cost += a.searchCost(sortKey, length, ends)
		}
		if equal.predicate == nil {
			break
		}
	}
	return used
}

// searchCost returns the cost of finding one or both ends of a range in a tuple's lists, which hold so many entries.
func (a *access) searchCost(key adjacency.Key, length, ends float64) float64 {
	// A range that is open at one end is mostly found at the first look.
	steps := 1.0
	if ends > 1 {
		steps = math.Log2(2+length/a.parts) / 2
	}
	searched := min(a.parts, length) * ends
	if key.Owner == adjacency.Neighbour {
		return searched * (costSearch*steps*farSearch + a.first)
	}
	counted := costSieve + length*costSieved
	return min(counted, searched*(costSearch*steps+a.first))
}

// keyExpr returns a key as a column of the edge's or the far vertex's source, or nil.
func keyExpr(key adjacency.Key, edge, vertex int) *expr.Expr {
	switch {
	case key.Owner == adjacency.Edge:
		return expr.NewColumn(edge, key.Column)
	case key.Owner == adjacency.Neighbour && vertex >= 0:
		return expr.NewColumn(vertex, key.Column)
	}
	return nil
}

// onPartitions rewrites a condition that reads only keys which are levels of an index, to read a partition's values.
// It returns nil for any other.
func onPartitions(c *predicate, ix *adjacency.Index, edge, vertex int) *expr.Expr {
	// A condition that can fail must not see the value of a partition that has no rows left.
	ok := len(c.columns) > 0 && ix.Depth > 0 && !c.e.Any(func(part *expr.Expr) bool {
		return part.Op == expr.Call || part.Op.IsSubquery()
	})
	if !ok {
		return nil
	}
	e := c.e.Rewrite(func(part *expr.Expr) *expr.Expr {
		if part.Op != expr.Column {
			return nil
		}
		level := slices.IndexFunc(ix.Partition[:ix.Depth], func(key adjacency.Key) bool {
			return expr.Equal(keyExpr(key, edge, vertex), part)
		})
		ok = ok && level >= 0
		return expr.NewColumn(0, level)
	})
	if !ok {
		return nil
	}
	return e
}

// computingCost returns what it adds to each list of a view that a share of them is computed when it is asked for.
// That looks at so many edges for a list of some length, and then collects and sorts them.
func computingCost(share, candidates, length float64) float64 {
	const timesTuple = 10
	return share * (costList + candidates*costTuple + length*costTuple*timesTuple)
}
