package lbp

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// prerequisite is work that the first worker to need it does for all. It
// lasts as long as the execution and the parameters that it reads.
type prerequisite struct {
	mu   sync.Mutex
	done atomic.Bool
	err  error
	// explained is the work's plan with its counts, under EXPLAIN ANALYZE. The worker that explains may not be the one that did it.
	explained *exec.Node

	execution uint64
	params    []value.Value
}

// expire forgets the work if it is stale.
func (p *prerequisite) expire(ctx *exec.Context, reads Reads) {
	fresh := p.execution == ctx.Execution && !reads.Varies && len(p.params) == len(reads.Params) && p.err == nil
	p.execution, p.params = ctx.Execution, slices.Grow(p.params[:0], len(reads.Params))[:len(reads.Params)]
	for i, param := range reads.Params {
		fresh = fresh && value.Identical(p.params[i], ctx.Env.Params[param])
		p.params[i] = ctx.Env.Params[param]
	}
	if !fresh {
		p.done.Store(false)
		p.explained = nil
	}
}

// explain returns the plan of the work, which is own's unless it was done.
func (p *prerequisite) explain(own *worker) []*exec.Node {
	return []*exec.Node{cmp.Or(p.explained, own.last.explain())}
}

// await does the work unless it is done. The work returns the worker that led it.
func (p *prerequisite) await(w *worker, work func() (*worker, error)) bool {
	if !p.done.Load() {
		p.mu.Lock()
		defer p.mu.Unlock()
		if !p.done.Load() {
			leader, err := work()
			if p.err = err; w.ctx.Analyze {
				p.explained = leader.last.explain()
			}
			p.done.Store(true)
		}
	}
	return p.err == nil || w.fail(p.err)
}

// Reads says what may make the result of a pipeline differ between two starts in one execution.
type Reads struct {
	Params []int
	Varies bool
}

// Add notes what an expression reads.
func (r *Reads) Add(e *expr.Expr) {
	e.Walk(func(part *expr.Expr) bool {
		if part.Op == expr.Param {
			r.Params = append(r.Params, part.Index)
		}
		return true
	})
	r.Varies = r.Varies || e.Volatile()
}
