package optimizer

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Seek is a plan for only those rows of a derived source whose Column equals the parameter Param.
type Seek struct {
	Column    int
	Affinity  value.Affinity
	Collation value.Collation

	Param      int
	Plan       exec.Plan
	Rows, Cost float64 // estimated, for one run
}

// SeekFor returns the key of the seek that would serve a condition, if that equates a column of a source with
// something else.
func SeekFor(e *expr.Expr, source int) (Seek, bool) {
	key, ok := joinKey(e, 1<<source)
	if !ok || e.Op != expr.Eq || key.Build.Op != expr.Column || e.Volatile() {
		return Seek{}, false
	}
	return Seek{Column: key.Build.Index, Affinity: e.Affinity, Collation: e.Collation}, true
}

// SameKey reports whether two seeks compare the same column in the same way.
func (s Seek) SameKey(other Seek) bool {
	return s.Column == other.Column && s.Affinity == other.Affinity && s.Collation == other.Collation
}

// seekMoves returns the ways to run a derived source once for each tuple.
func (d *draft) seekMoves(source int) (moves []move) {
	for _, seek := range d.Sources[source].Seeks {
		for _, c := range d.due {
			if c.e == nil {
				continue
			}
			if wanted, ok := SeekFor(c.e, source); ok && seek.SameKey(wanted) {
				key, _ := joinKey(c.e, 1<<source)
				step := &scan.Derive{Source: source, Seek: seek.Plan, Args: []*expr.Expr{key.Probe}, Binds: []int{seek.Param}}
				moves = append(moves, move{
					steps: []pipeline.Step{step}, matches: plausible(seek.Rows), natural: true, serial: d.from.empty(),
					cost: max(1, d.from.tuples) * (2*costOperator + seek.Cost + seek.Rows*costDerived),
				})
				break
			}
		}
	}
	return moves
}
