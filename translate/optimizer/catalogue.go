package optimizer

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// catalogue is the subgraph catalogue: how often the small subgraphs of a pattern occur. An
// entry is sampled when it is first needed, by following some rows into the real lists.
type catalogue struct {
	stars     map[star]float64
	spokes    map[[2]views.End][]float64
	parallel  map[int]float64
	triangles map[sources]float64
}

// star is some ends of one query vertex, as a set of positions among them.
type star struct {
	vertex int
	ends   uint64
}

func (p *estimator) spaceSize(end views.End) float64 {
	return float64(max(1, p.tables[end.Source].IDs(end.Link).Dictionary().Len()))
}

// meets returns the chance that a row at an end has the vertex that the ends in a star share.
func (p *estimator) meets(end views.End, s star) float64 {
	v := &p.vertices[s.vertex]
	switch at := slices.Index(v.ends, end); {
	case v.constant != nil:
		return p.constantShare(end, v.constant)
	case s.ends == 0 || at >= 64 || bits.OnesCount64(s.ends) > 8:
		return 1 / p.spaceSize(end)
	default:
		return min(1, p.starShare(star{s.vertex, s.ends | 1<<at})/p.starShare(s))
	}
}

// constantShare returns the share of the rows at an end that have one of a lookup's vertices.
func (p *estimator) constantShare(end views.End, l *lookup) float64 {
	link := p.joins.Link(end)
	if link.Unique {
		return 1 / p.size(end.Source)
	}
	if part := l.key.Parts; len(part) == 1 && part[0].Expr.Op == expr.Const {
		return p.degreeShare(end, part[0].Expr.Value)
	}
	return 1 / min(p.spaceSize(end), p.size(end.Source))
}

// degreeShare returns the share of the rows at an end, which has lists, that have a key.
func (p *estimator) degreeShare(end views.End, key value.Value) float64 {
	key = p.joins.Link(end).Space.Key(func(int) value.Value { return key })
	id := p.tables[end.Source].IDs(end.Link).Dictionary().Lookup(key)
	var degree [1]int64
	p.reader(end).Degrees([]uint32{id}, []adjacency.Run{adjacency.AllPartitions}, degree[:])
	return max(0.5, float64(degree[0])) / p.size(end.Source)
}

func (p *estimator) reader(end views.End) *adjacency.Reader {
	r := new(adjacency.Reader)
	r.Open(p.store.Indexes.Lists(p.member(end), ""), p.store.Tables, p.store.Indexes)
	return r
}

// starShare returns the chance that one row for each end of a star has the same vertex. Hubs make that far more than
// even degrees would.
func (p *estimator) starShare(s star) float64 {
	if bits.OnesCount64(s.ends) < 2 {
		return 1
	}
	if share, ok := p.stars[s]; ok {
		return share
	}
	var ends []views.End
	for i := range each(s.ends) {
		ends = append(ends, p.vertices[s.vertex].ends[i])
	}
	// Each row meets one of all the rows that have a key, however the degrees lie.
	anyOwner := func(e views.End) bool { return p.joins.Link(e).Unique && len(p.local(e.Source)) == 0 }
	if i := slices.IndexFunc(ends, anyOwner); len(ends) == 2 && i >= 0 && p.size(ends[i].Source) == p.spaceSize(ends[i]) {
		return 1 / p.spaceSize(ends[i])
	}
	// The smallest table leads: a sample of it misses least.
	filtered := func(e views.End) float64 { return p.size(e.Source) * p.selectivity(p.local(e.Source)...) }
	leader := slices.MinFunc(ends, func(a, b views.End) int { return int(filtered(a) - filtered(b)) })
	products := slices.Repeat([]float64{1}, len(p.sampleIDs(leader)))
	even := 1.0
	for _, end := range ends {
		if end != leader {
			for i, share := range p.spoke(leader, end) {
				products[i] *= share
			}
			even /= p.spaceSize(end)
		}
	}
	share := even / sampleSize
	for _, product := range products {
		share += product / float64(len(products))
	}
	setIn(&p.stars, s, share)
	return share
}

// sampleRows returns the sampled rows of a source: those that meet its conditions, if enough do.
func (p *estimator) sampleRows(source int) []uint32 {
	rows := p.sample(source)
	rows = rows[:min(len(rows), 4*int(p.size(source)))]
	for _, c := range p.local(source) {
		p.estimate(c)
	}
	var passed []uint32
	for i, row := range rows {
		if !slices.ContainsFunc(p.predicates, func(c *predicate) bool {
			return c.sources == 1<<source && c.hits != nil && !c.hits.has(i)
		}) {
			passed = append(passed, row)
		}
	}
	if len(passed) < 16 {
		return rows
	}
	return passed
}

func (p *estimator) sampleIDs(end views.End) []uint32 {
	return adjacency.ByVertex(nil, p.tables[end.Source], end.Link, p.sampleRows(end.Source)).Bounds
}

// spoke returns, for the vertex of each sampled row at one end, the share of the rows at another end that have it.
func (p *estimator) spoke(leader, end views.End) []float64 {
	if shares, ok := p.spokes[[2]views.End{leader, end}]; ok {
		return shares
	}
	ids := p.sampleIDs(leader)
	degrees := make([]int64, len(ids))
	rows := p.size(end.Source)
	if p.joins.Link(end).Unique {
		for i, id := range ids {
			if p.store.Indexes.Key(p.member(end)).Row(id) != column.None {
				degrees[i] = 1
			}
		}
	} else {
		r, runs, share := p.partitions(end)
		r.Degrees(ids, runs, degrees)
		rows *= share
	}
	shares := make([]float64, len(ids))
	for i, degree := range degrees {
		shares[i] = float64(degree) / rows
	}
	setIn(&p.spokes, [2]views.End{leader, end}, shares)
	return shares
}

// partitions returns the primary lists of an end, the partitions that its source's conditions leave, and their share
// of the rows.
func (p *estimator) partitions(end views.End) (r *adjacency.Reader, runs []adjacency.Run, share float64) {
	r = p.reader(end)
	var used []*predicate
	var conditions []*expr.Expr
	for _, c := range p.local(end.Source) {
		if e := onPartitions(c, r.Index(), end.Source, -1); e != nil && views.Literal(e) {
			used = append(used, c)
			conditions = append(conditions, e)
		}
	}
	for i, values := range r.Index().Partitions() {
		row := expr.Flat(values)
		if holds, _ := (&expr.Env{Row: &row}).Holds(conditions); holds {
			runs = append(runs, adjacency.Run{From: uint32(i), To: uint32(i + 1)})
		}
	}
	return r, runs, p.selectivity(used...)
}

// parallelShare returns the share of the edges that are stored after one with the same endpoints.
func (p *estimator) parallelShare(ends [2]views.End) float64 {
	source := ends[0].Source
	share, ok := p.parallel[source]
	if t := p.tables[source]; !ok {
		from, to := t.IDs(ends[0].Link), t.IDs(ends[1].Link)
		for _, row := range p.sample(source) {
			if row > 0 && from.ID(row) == from.ID(row-1) && to.ID(row) == to.ID(row-1) {
				share += 1.0 / sampleSize
			}
		}
		setIn(&p.parallel, source, share)
	}
	return share
}

// closure returns how many times more often than by chance an edge of a source closes a triangle
// with two bound edges, or 0 if it closes none. In a graph of communities that is far above 1.
func (p *estimator) closure(source int, bound sources) (lift float64) {
	ends, _ := p.endpoints(source)
	// wing returns the far vertex of a bound edge.
	wing := func(other views.End) (far int, ok bool) {
		both, ok := p.endpoints(other.Source)
		if !ok || other.Source == source || bound&(1<<other.Source) == 0 || !slices.Contains(both[:], other) {
			return 0, false
		}
		return p.joins.Vertex(both[1-slices.Index(both[:], other)]), true
	}
	for _, a := range p.vertices[p.joins.Vertex(ends[0])].ends {
		for _, b := range p.vertices[p.joins.Vertex(ends[1])].ends {
			x, okA := wing(a)
			if y, okB := wing(b); okA && okB && x == y && a.Source != b.Source {
				lift = max(lift, p.triangleLift(ends, a, b))
			}
		}
	}
	return lift
}

// triangleLift returns how many times more often than by chance the lists of a and b, at the ends of a sampled edge,
// share a neighbour.
func (p *estimator) triangleLift(ends [2]views.End, a, b views.End) float64 {
	key := sources(1<<ends[0].Source | 1<<a.Source | 1<<b.Source)
	if lift, ok := p.triangles[key]; ok {
		return lift
	}
	const mostEntries = 20_000
	var readers [2]*adjacency.Reader
	var lists [2][]adjacency.List
	var runs [2][]adjacency.Run
	for i, end := range []views.End{a, b} {
		readers[i], runs[i], _ = p.partitions(end)
		lists[i] = readers[i].Resolve(p.sampleIDs(ends[i]), runs[i], nil)
	}
	var pairs, common, entries float64
	seen := map[uint32]float64{}
	for row := 0; len(runs[0]) > 0 && row < len(lists[0])/len(runs[0]) && entries < mostEntries; row++ {
		clear(seen)
		var lengths [2]float64
		for i, r := range readers {
			for j := range runs[i] {
				list := lists[i][row*len(runs[i])+j]
				list.End = list.Start + uint32(min(list.Len(), mostEntries/8))
				for _, id := range r.NeighbourList(&list) {
					lengths[i]++
					if i == 0 {
						seen[id]++
					} else if id != column.None {
						common += seen[id]
					}
				}
			}
		}
		pairs = pairs + lengths[0]*lengths[1]
		entries = entries + lengths[0] + lengths[1]
	}
	both, _ := p.endpoints(a.Source)
	lift := common / max(pairs, 1) * p.spaceSize(both[1-slices.Index(both[:], a)])
	setIn(&p.triangles, key, lift)
	return lift
}
