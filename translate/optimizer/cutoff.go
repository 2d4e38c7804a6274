package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/sort"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// cutoff returns the key in whose order the block's tuples may end early, and after how many. The limit is nil if they
// may not.
func (p *planner) cutoff() (key OrderKey, limit *expr.Expr) {
	if p.FirstGroups != nil {
		key, limit = p.FirstGroups.Key, p.FirstGroups.Count
	} else if len(p.Order) > 0 {
		key, limit = p.Order[0], p.Limit
	}
	if limit == nil || limit.HasSubquery() || !p.sortable() || p.off.Has(exec.TopK) {
		return key, nil
	}
	return key, limit
}

// leads reports whether an index with some fixed keys gives the order of the cutoff, and in which direction.
func (d *draft) leads(source int, ix *store.Index, fixed int) (leads, backwards bool) {
	key, limit := d.cutoff()
	isKey := func(other store.IndexKey) bool { return expr.Equal(onSource(other.Expr, source), key.Expr) }
	if limit == nil || slices.ContainsFunc(ix.Keys[:fixed], isKey) {
		return false, false
	}
	return d.direction([]OrderKey{key}, source, ix, fixed)
}

// shareBeforeCutoff returns how much of its work a plan does before it is cut off.
func (p *planner) shareBeforeCutoff(n *node) float64 {
	key, limit := p.cutoff()
	values, wanted := min(n.rows, p.distinct(key.Expr)), limitSlack*estimateLimit(limit)
	if p.FirstGroups != nil {
		return min(1, wanted/values)
	}
	return min(1, wanted/n.rows+1/values)
}

// wholePipeline returns the pipeline of a complete plan, which ends early if it can.
func (p *planner) wholePipeline(n *node) *pipeline.Pipeline {
	whole := n.pipeline(p.block)
	if n.leads {
		key, limit := p.cutoff()
		step := &sort.Cutoff{Key: key.Expr, Collation: key.Collation, Limit: limit, Distinct: p.FirstGroups != nil}
		whole.Stages = append(whole.Stages, pipeline.Stage{Step: step, Rows: min(n.rows, estimateLimit(limit))})
	}
	return whole
}
