package pipeline

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Prerequisite is work that the first worker to need it does for all. It
// lasts as long as the execution and the parameters that it reads.
type Prerequisite struct {
	mu   sync.Mutex
	Done atomic.Bool
	err  error
	// explained is the work's plan with its counts, under EXPLAIN ANALYZE. The worker that explains may not be the one
	// that did it.
	explained *exec.Node

	execution uint64
	params    []value.Value
}

func (p *Prerequisite) base() *Prerequisite { return p }

// Expire forgets the work if it is stale.
func (p *Prerequisite) Expire(ctx *exec.Context, reads Reads) {
	fresh := p.execution == ctx.Execution && !reads.Varies && len(p.params) == len(reads.Params) && p.err == nil
	p.execution, p.params = ctx.Execution, slices.Grow(p.params[:0], len(reads.Params))[:len(reads.Params)]
	for i, param := range reads.Params {
		fresh = fresh && value.Identical(p.params[i], ctx.Env.Params[param])
		p.params[i] = ctx.Env.Params[param]
	}
	if !fresh {
		p.Done.Store(false)
		p.explained = nil
	}
}

// Explain returns the plan of the work, which is own's unless it was done.
func (p *Prerequisite) Explain(own *Worker) []*exec.Node {
	return []*exec.Node{cmp.Or(p.explained, own.Last.Explain())}
}

// Await does the work unless it is done. The work returns the worker that led it.
func (p *Prerequisite) Await(w *Worker, work func() (*Worker, error)) bool {
	if !p.Done.Load() {
		p.mu.Lock()
		defer p.mu.Unlock()
		if !p.Done.Load() {
			leader, err := work()
			p.err = err
			if w.Context.Analyze {
				p.explained = leader.Last.Explain()
			}
			p.Done.Store(true)
		}
	}
	return p.err == nil || w.Fail(p.err)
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
