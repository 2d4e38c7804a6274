package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/list"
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

// bestSieve returns the sieve that leaves the fewest of a list's edges. It has no bounds if none is worth testing.
func (d *draft) bestSieve(a *access) sieve {
	best := sieve{share: mostPassed}
	if d.off.Has(exec.Vectorize) || a.length < leastSieved {
		return best
	}
	var tried []int
	for _, c := range d.due {
		for _, read := range c.columns {
			if read.Source != a.Source || slices.Contains(tried, read.Index) {
				continue
			}
			tried = append(tried, read.Index)
			if s := d.sieveOn(a, read.Index); s.share < best.share {
				best = s
			}
		}
	}
	return best
}

func (d *draft) sieveOn(a *access, index int) sieve {
	s := sieve{Sieve: &list.Sieve{Column: index}, share: 1, cost: costSieve + a.length*costSieved}
	values := d.tables[a.Source].Column(index)
	if values.Keyed() {
		return s
	}
	var used []*predicate
	for _, c := range d.due {
		if slices.Contains(a.serves, c) {
			continue
		}
		if bounds := d.sieveBounds(c.e, expr.NewColumn(a.Source, index), values); bounds != nil {
			s.Bounds = append(s.Bounds, bounds...)
			s.cost += conditionCost(bounds[0].Expr)
			used = append(used, c)
		}
	}
	s.share = d.selectivity(used...)
	return s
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
