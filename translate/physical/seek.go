package physical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/stream"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/optimizer"
)

const (
	maxSeeks      = 3    // of one derived table
	maxSeekBlocks = 256  // planned for all seeks of a statement, which keeps deep nests quick
	worthSeeking  = 5000 // the least cost of the whole table
)

// seeks plans a derived table again for each column that a join equates with something, as a query for one value of
// that column. So the optimizer may run it for a few keys instead of whole. Seeks do not nest, which could take
// exponential time.
func (b *block) seeks(source int, observed bool, whole float64) (seeks []optimizer.Seek) {
	s, conditions := &b.Sources[source], b.Where
	if b.seeking || b.seekBlocks >= maxSeekBlocks || b.off.Has(exec.PushFilters) {
		return nil
	}
	if s.Kind != logical.Inner {
		conditions = s.On
	}
	defer func(cost float64) { b.seeking, b.cost = false, cost }(b.cost)
	b.seeking = true
	for _, e := range conditions {
		seek, ok := optimizer.SeekFor(e, source)
		if !ok || len(seeks) == maxSeeks || slices.ContainsFunc(seeks, seek.SameKey) {
			continue
		}
		seek.Param = b.program.NewParam()
		b.cost = 0
		equal := &expr.Expr{
			Op: expr.Eq, Affinity: e.Affinity, Collation: e.Collation,
			Args: []*expr.Expr{expr.NewColumn(source, seek.Column), expr.NewParam(seek.Param)},
		}
		if r := b.rewriter.Part(s.Query, equal); r != nil {
			rows := b.relation(r, demand{ordered: observed, repeated: true})
			if repeatsSharedWork(s.Query, b.cost, whole) {
				continue
			}
			seek.Plan, seek.Rows, seek.Cost = rows.plan, rows.rows, b.cost
			if !b.varies(s) {
				seek.Plan = &stream.Memo{Input: seek.Plan, Param: seek.Param}
			}
			seeks = append(seeks, seek)
		}
	}
	return seeks
}

// repeatsSharedWork reports whether one run of a seek costs more than this reader's share of a relation that is
// computed once for several. A seek on an aggregate's value does, since it has to make all the groups again.
func repeatsSharedWork(r logical.Relation, seek, whole float64) bool {
	shared, ok := r.(*logical.Shared)
	return ok && seek > whole/float64(shared.Uses)
}
