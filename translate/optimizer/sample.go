package optimizer

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// sampleSize rows of each table stand in for histograms. They are drawn from the snapshot at hand, so they need no
// ANALYZE.
const sampleSize = 512

// hits is a set of places in the samples.
type hits [sampleSize / 64]uint64

func (h *hits) count() (n int) {
	for _, word := range h {
		n += bits.OnesCount64(word)
	}
	return n
}

func (h *hits) intersect(other *hits) {
	for i := range h {
		h[i] &= other[i]
	}
}

func (h *hits) has(i int) bool { return h[i/64]>>(i%64)&1 != 0 }

// estimator tells how many rows a block's sources and conditions give. It draws each sample when it is first needed.
type estimator struct {
	*block
	samples    map[int][]uint32 // rows, by source
	histograms map[views.Column]*histogram
	catalogue
}

// estimate is how often a predicate holds.
type estimate struct {
	known bool
	share float64
	hits  *hits // if it was sampled: where it holds, when each source takes its row at that place
}

// size returns the rows of a source, and at least 1.
func (p *estimator) size(source int) float64 {
	if t := p.tables[source]; t != nil {
		return float64(max(t.Count(), 1))
	}
	return max(p.Sources[source].Rows, 1)
}

// sample returns sampleSize live rows in random order, or none. A small table gives each of its rows about equally
// often.
func (p *estimator) sample(source int) []uint32 {
	rows, ok := p.samples[source]
	if t := p.tables[source]; !ok && t != nil && t.Count() > 0 {
		random := rand.New(rand.NewPCG(uint64(source), 1))
		rows = make([]uint32, sampleSize)
		for i := range rows {
			row := uint32((float64(i) + random.Float64()) / sampleSize * float64(t.Len()))
			for tries := 0; !t.Live(row) && tries < 8; tries++ {
				row = random.Uint32N(t.Len())
			}
			rows[i] = row
		}
		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		setIn(&p.samples, source, rows)
	}
	return rows
}

func setIn[K comparable, V any](m *map[K]V, key K, v V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = v
}

// sampleRow is one place in the samples of all sources.
type sampleRow struct {
	p    *estimator
	rows [64][]uint32
	at   int
}

func (r *sampleRow) Column(source, index int) value.Value {
	return r.p.tables[source].Value(r.rows[source][r.at], index)
}

// selectivity returns the share of tuples for which all conditions hold. Those on the same sources are sampled
// together.
func (p *estimator) selectivity(conditions ...*predicate) float64 {
	share := 1.0
	for i, c := range conditions {
		p.estimate(c)
		if c.whole != nil && slices.Contains(conditions, c.whole) {
			continue
		}
		if c.hits == nil {
			share *= c.share
			continue
		}
		joint := *c.hits
		product := 1.0
		least := 1.0
		first := true
		for j, other := range conditions {
			p.estimate(other)
			if other.hits != nil && other.sources == c.sources {
				joint.intersect(other.hits)
				product = product * other.share
				least = min(least, other.share)
				first = first && j >= i
			}
		}
		if n := joint.count(); first && n >= 3 {
			share *= min(least, float64(n)/sampleSize)
		} else if first {
			share *= min(product, (float64(n)+0.5)/sampleSize)
		}
	}
	return share
}

func (p *estimator) estimate(c *predicate) {
	if c.known {
		return
	}
	c.known = true
	if share, counted := p.countedShare(c.e); counted && share < 1.0/sampleSize {
		c.share = share // a sample would not see it, and would read many pages of a file
		return
	}
	e, row := c.e, &sampleRow{p: p}
	// An equality with a key or between tables is too rare for a sample to see.
	samplable := knowable(e) && (e.Op != expr.Eq ||
		(bits.OnesCount64(e.Sources()) == 1 && !p.isKey(e.Args[0]) && !p.isKey(e.Args[1])))
	for source := range each(e.Sources()) {
		if samplable {
			row.rows[source] = p.sample(source)
			samplable = row.rows[source] != nil
		}
	}
	if !samplable {
		c.share = p.guess(e)
		return
	}
	c.hits = new(hits)
	env := expr.Env{Row: row, Functions: function.Context{Now: time.Now()}}
	for ; row.at < sampleSize; row.at++ {
		if v, err := env.Eval(e); err == nil && v.IsTrue() {
			c.hits[row.at/64] |= 1 << (row.at % 64)
		}
	}
	c.share = float64(c.hits.count()) / sampleSize
	if c.share == 0 {
		c.share = min(p.guess(e), 0.5/sampleSize)
	}
}

// countedShare returns how often a column equals a constant, if the length of a list tells.
func (p *estimator) countedShare(e *expr.Expr) (share float64, counted bool) {
	if e.Op != expr.Eq || e.Collation != value.Binary {
		return 0, false
	}
	subject, constant := e.Args[0], e.Args[1]
	if subject.Op == expr.Const {
		subject, constant = constant, subject
	}
	if subject.Op != expr.Column || constant.Op != expr.Const || p.tables[subject.Source] == nil {
		return 0, false
	}
	end, exact := p.joins.ExactEnd(views.ColumnOf(subject))
	if !exact || p.joins.Link(end).Unique || p.store.Indexes.Lists(p.member(end), "") == nil {
		return 0, false
	}
	return p.degreeShare(end, constant.Value), true
}

// knowable reports whether e can be computed for a row while the query is planned, well enough for an estimate.
func knowable(e *expr.Expr) bool {
	return !e.Volatile() && !e.Any(func(part *expr.Expr) bool {
		return part.Op == expr.Param || part.Op.IsSubquery() || (part.Op == expr.Call && !part.Func.Deterministic)
	})
}

// The shares that are guessed for conditions which cannot be sampled.
const (
	guessUnequal = 0.9
	guessRange   = 0.2
	guessOther   = 0.5
	// An IN with a subquery is taken to list guessListed values, and to keep at least guessLeastListed of the rows.
	guessListed      = 20
	guessLeastListed = 0.002
)

// guess estimates a condition from its form.
func (p *estimator) guess(e *expr.Expr) float64 {
	switch e.Op {
	case expr.Eq, expr.Is:
		return p.equalShare(e.Args[0], e.Args[1])
	case expr.Ne, expr.IsNot:
		return guessUnequal
	case expr.In:
		return min(guessUnequal, float64(len(e.Args)-1)/p.distinct(e.Args[0]))
	case expr.InQuery:
		return min(guessOther, max(guessListed/p.distinct(e.Args[0]), guessLeastListed))
	case expr.Lt, expr.Le, expr.Gt, expr.Ge:
		return guessRange
	case expr.And:
		return p.guess(e.Args[0]) * p.guess(e.Args[1])
	case expr.Or:
		return min(1, p.guess(e.Args[0])+p.guess(e.Args[1]))
	}
	return guessOther
}

// equalShare returns how often two expressions are equal.
func (p *estimator) equalShare(a, b *expr.Expr) float64 {
	// Frequent values meet far more often than their number suggests.
	if !p.isKey(a) && !p.isKey(b) && p.histogram(a) != nil && p.histogram(b) != nil {
		meetings, other := 0, p.histogram(b).counts
		for hash, n := range p.histogram(a).counts {
			meetings += n * other[hash]
		}
		if meetings >= 32 {
			return float64(meetings) / (sampleSize * sampleSize)
		}
	}
	return 1 / max(p.distinct(a), p.distinct(b))
}

// histogram counts the values of a column's sample, by their hashes.
type histogram struct {
	counts   map[uint64]int
	distinct float64
}

func (p *estimator) histogram(e *expr.Expr) *histogram {
	if e.Op != expr.Column || p.sample(e.Source) == nil {
		return nil
	}
	if h := p.histograms[views.ColumnOf(e)]; h != nil {
		return h
	}
	h := &histogram{counts: map[uint64]int{}}
	for _, row := range p.sample(e.Source) {
		if v := p.tables[e.Source].Value(row, e.Index); !v.IsNull() {
			h.counts[value.Hash(v, value.Binary)]++
		}
	}
	var once, twice float64
	for _, n := range h.counts {
		switch n {
		case 1:
			once++
		case 2:
			twice++
		}
	}
	// Chao's estimator: the values seen once and twice tell how many were not seen.
	h.distinct = min(p.size(e.Source), max(1, float64(len(h.counts))+once*(once-1)/(2*twice+2)))
	setIn(&p.histograms, views.ColumnOf(e), h)
	return h
}

// distinct returns about how many values e takes.
func (p *estimator) distinct(e *expr.Expr) float64 {
	if p.isKey(e) {
		return p.size(e.Source)
	}
	if h := p.histogram(e); h != nil {
		return h.distinct
	}
	n := 1.0
	for source := range each(e.Sources()) {
		n *= math.Pow(p.size(source), 0.8)
	}
	return n
}

func (p *estimator) groups(n *node) float64 {
	groups := 1.0
	for _, key := range p.GroupBy {
		groups *= p.distinct(key.Expr)
	}
	return max(1, min(groups, n.rows))
}

func (p *estimator) listLength(l *lookup) float64 {
	return max(1, p.selectivity(l.used...)*p.distinct(l.key.Among.Args[0]))
}

// inTestOrder sorts conditions. Those that may fail keep their order, since an earlier one may guard a later.
func (p *estimator) inTestOrder(conditions []*predicate) []*predicate {
	rank := func(c *predicate) float64 {
		switch {
		case c.e == nil:
			return -1
		case eval.Vectorizes(c.e):
			return p.selectivity(c)
		}
		return 2
	}
	if len(conditions) < 2 {
		return conditions
	}
	return slices.SortedStableFunc(slices.Values(conditions), func(a, b *predicate) int {
		return cmp.Compare(rank(a), rank(b))
	})
}
