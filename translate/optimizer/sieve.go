package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/lbp"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// sieve returns the bounds on one column that leave the fewest of a list's edges, and their share; or nil if none are worth testing.
func (d *draft) sieve(a *access) (best *lbp.Sieve, share float64) {
	share = 0.6
	if !a.index.Clustered() || d.off.Has(exec.Vectorize) || a.length < 4 {
		return nil, 1
	}
	var tried []int
	for _, c := range d.due {
		for _, read := range c.columns {
			values := d.tables[a.Source].Column
			if read.Source != a.Source || slices.Contains(tried, read.Index) || values(read.Index).Encoding() != column.Ints {
				continue
			}
			tried = append(tried, read.Index)
			s, used := &lbp.Sieve{Column: read.Index}, []*predicate(nil)
			for _, c := range d.due {
				if !slices.Contains(a.serves, c) && d.addBound(s, c.e, expr.NewColumn(a.Source, read.Index)) {
					used = append(used, c)
				}
			}
			if _, narrow := values(read.Index).NarrowInts(0); narrow && d.selectivity(used...) < share {
				best, share = s, d.selectivity(used...)
			}
		}
	}
	if best == nil {
		return nil, 1
	}
	return best, share
}

// addBound adds a condition to a sieve if it compares the subject, give or take an integer, with something known.
func (d *draft) addBound(s *lbp.Sieve, e, subject *expr.Expr) bool {
	if e == nil || !e.Op.IsComparison() || e.Affinity == value.AffinityText || !lbp.Vectorizes(e) {
		return false
	}
	for i, op := range []expr.Op{e.Op, lbp.Mirror(e.Op)} {
		own, other := e.Args[i], e.Args[1-i]
		base, offset := views.Offset(own)
		if base == nil {
			base = own
		}
		if !expr.Equal(base, subject) || other.Sources()&^d.from.bound != 0 {
			continue
		}
		if op == expr.Eq || op == expr.Ge || op == expr.Gt {
			s.Low = append(s.Low, lbp.SieveBound{Expr: other, Offset: map[expr.Op]int64{expr.Gt: 1}[op] - offset})
		}
		if op == expr.Eq || op == expr.Le || op == expr.Lt {
			s.High = append(s.High, lbp.SieveBound{Expr: other, Offset: map[expr.Op]int64{expr.Lt: -1}[op] - offset})
		}
		return op != expr.Ne && op != expr.Is && op != expr.IsNot
	}
	return false
}
