package sort

import (
	"cmp"
	"math"

	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Cutoff ends a pipeline that one worker runs, and whose tuples come in the order of a sort's first key. It passes the
// first Limit tuples, and those that tie with the last of them. No later one can be among the sort's first.
type Cutoff struct {
	Key       *expr.Expr
	Collation value.Collation
	Limit     *expr.Expr // as for a Sort
	// Distinct makes Limit count the values of the key. That serves a sort of groups that have the key among theirs.
	Distinct bool
}

// Describe implements pipeline.Step.
func (c *Cutoff) Describe(p *pipeline.Pattern) (string, string) {
	what := " and their ties in "
	if c.Distinct {
		what = " values of "
	}
	return "Cutoff", "after " + p.Format("", c.Limit) + what + p.Format("", c.Key)
}

type cutoff struct {
	*Cutoff
	w    *pipeline.Worker
	in   *pipeline.Node
	keys eval.Evaluator

	left  int         // of Limit
	last  value.Value // the key of the last tuple that has passed
	began bool
	ended bool
}

// Open implements pipeline.Step.
func (c *Cutoff) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	return &cutoff{Cutoff: c, w: w, in: in, keys: eval.Compile(w, c.Key, in.Out)}, in.Out
}

func (c *cutoff) Start() {
	c.began, c.ended = false, false
	c.left = cmp.Or(countOf(c.w, c.Limit), math.MaxInt)
}

func (c *cutoff) Release() { c.last = value.Value{} }

func (c *cutoff) Next() bool {
	if c.ended || !c.in.Pull() {
		return false
	}
	g := c.in.Out
	if !c.Distinct && c.left > g.N {
		c.left -= g.N
		return true
	}
	keys := c.keys.Eval()
	for i := range g.N {
		key := keys.Value(i)
		ties := c.began && value.Compare(key, c.last, c.Collation) == 0
		if c.left == 0 && !ties {
			c.ended = true
			g.Keep(column.Ascend(g.Selection()[:i], 0))
			break
		}
		if c.left > 0 && (!c.Distinct || !ties) {
			c.left--
		}
		c.last, c.began = key, true
	}
	return true
}

// countOf returns the value of a limit, or 0 if that is none or too large to matter. An error goes to the worker.
func countOf(w *pipeline.Worker, limit *expr.Expr) int {
	v, err := w.Context.Env.Eval(limit)
	w.Fail(err)
	if !v.IsInt() || v.Int() <= 0 || v.Int() >= math.MaxInt32 {
		return 0
	}
	return int(v.Int())
}
