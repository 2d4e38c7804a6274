package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/list"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

const (
	// leastSieved is the length of a list from which a sieve pays for finding its bounds.
	leastSieved = 4
	// mostPassed is the share of a list above which a filter alone is as fast.
	mostPassed = 0.6
)

// sieve is bounds on one column of a list's edges.
type sieve struct {
	*list.Sieve
	share float64 // of the edges that pass
	cost  float64 // for each list
}

// bestSieve returns the sieve on a column of a source that leaves the fewest of a list's edges. It has no bounds if none
// is worth testing.
func (d *draft) bestSieve(a *access, source int) sieve {
	best := sieve{share: mostPassed}
	if d.off.Has(exec.Vectorize) || a.length < leastSieved {
		return best
	}
	var tried []int
	for _, c := range d.due {
		for _, read := range c.columns {
			if read.Source != source || slices.Contains(tried, read.Index) {
				continue
			}
			tried = append(tried, read.Index)
			if s := d.sieveOn(a, read); s.share < best.share {
				best = s
			}
		}
	}
	return best
}

func (d *draft) sieveOn(a *access, on views.Column) sieve {
	s := sieve{Sieve: &list.Sieve{Source: on.Source, Column: on.Index}, share: 1, cost: costSieve + a.length*costSieved}
	values := d.tables[on.Source].Column(on.Index)
	if values.Keyed() {
		return s
	}
	var used []*predicate
	for _, c := range d.due {
		if slices.Contains(a.serves, c) {
			continue
		}
		if bounds := d.sieveBounds(c.e, expr.NewColumn(on.Source, on.Index), values); bounds != nil {
			s.Bounds = append(s.Bounds, bounds...)
			s.cost += conditionCost(bounds[0].Expr) + float64(len(bounds))*d.placingCost(bounds[0].Expr, on)
			used = append(used, c)
		}
	}
	s.Conditions, s.share = expressions(used), d.selectivity(used...)
	return s
}

// placingCost returns what it costs each list to find the place of a bound among the values of a column. A text that
// comes from any other column is searched for in the dictionary.
func (d *draft) placingCost(bound *expr.Expr, on views.Column) float64 {
	t := d.tables[on.Source]
	same := bound.Op == expr.Column && d.tables[bound.Source] == t && bound.Index == on.Index
	switch {
	case bound.Sources() == 0:
		return 0
	case same || t.Column(on.Index).Encoding() != column.Codes:
		return costBound
	}
	return costSeek
}

// sieveBounds reads a condition as a comparison of the subject, give or take an integer, with something known.
func (d *draft) sieveBounds(e, subject *expr.Expr, values *column.Column) (bounds []list.Bound) {
	if e == nil || !e.Op.IsComparison() || e.Collation != value.Binary || e.Volatile() || e.HasSubquery() {
		return nil
	}
	for i, op := range []expr.Op{e.Op, eval.Mirror(e.Op)} {
		own, other := e.Args[i], e.Args[1-i]
		base, offset := views.Offset(own)
		if base == nil {
			base = own
		}
		if !expr.Equal(base, subject) || other.Sources()&^d.from.bound != 0 {
			continue
		}
		// Adding to anything but an integer may round it, or read a text as a number.
		if base != own && (values.Encoding() != column.Ints || offset == 0 || e.Affinity == value.AffinityText) {
			return nil
		}
		if base == own && !d.pattern.Unconverted(own, e.Affinity) {
			return nil
		}
		for _, side := range eval.Sides(op) {
			comparand := eval.Comparand{Expr: other, Affinity: e.Affinity}
			bounds = append(bounds, list.Bound{Comparand: comparand, Side: side, Offset: offset})
		}
		return bounds
	}
	return nil
}

// sieveNeighbours offers the moves that bind an edge and the row of its far vertex, with a sieve on the latter.
func (s *search) sieveNeighbours(from *node, candidates sources) {
	if from.tuples < leastProbes || s.off.Has(exec.GraphJoins) {
		return
	}
	for _, x := range s.spurs(from, candidates) {
		for _, key := range s.vertices[s.joins.Vertex(x.far)].ends {
			if key.Source != x.far.Source && s.scope&s.inner&(1<<key.Source) != 0 && s.joins.Link(key).Unique {
				s.sieveBy(from, x, key)
			}
		}
	}
}

func (s *search) sieveBy(from *node, x spur, key views.End) {
	d := s.draft(from).enter(x.near.Source).enter(key.Source)
	if !slices.ContainsFunc(d.due, func(c *predicate) bool { return c.e != nil && c.sources&(1<<key.Source) != 0 }) {
		return
	}
	for _, a := range s.listsOf(from, x, true) {
		best := d.bestSieve(&a, key.Source)
		if best.Sieve == nil {
			continue
		}
		best.Link = key.Link
		m := move{
			steps: []pipeline.Step{
				&list.Extend{Lists: a.Lists, Sieve: best.Sieve}, &list.ColumnExtend{Source: key.Source, Link: key.Link, From: s.slot(x.far)},
			},
			serves: []*predicate{d.joinedAt(x.near), d.joinedAt(key)}, given: []views.End{key},
			neighbours: 1 << key.Source, byNeighbour: a.index.ByNeighbour(),
			matches: a.length * best.share, cost: from.tuples * (a.cost + best.cost),
			perMatch: a.perEdge + costKey + miss(s.size(key.Source)),
		}
		a.addTo(&m)
		s.propose(&d, m)
	}
}
