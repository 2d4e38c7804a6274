package lbp

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Top is a plan that gives the first rows of a pipeline in some order. Workers drop a
// tuple on its first key, before they make a row of it, once they have enough better ones.
type Top struct {
	Project
	Order []OrderKey
	Limit *expr.Expr
	// All runs instead if the limit turns out to be absent or large.
	All exec.Plan
}

// OrderKey is a sort key.
type OrderKey struct {
	Expr       *expr.Expr
	Collation  value.Collation
	Descending bool
	NullsFirst bool
}

func (k *OrderKey) compare(a, b value.Value) int {
	order := value.Compare(a, b, k.Collation)
	reversed := k.Descending
	if a.IsNull() || b.IsNull() {
		reversed = !k.NullsFirst
	}
	if reversed {
		return -order
	}
	return order
}

const maxTop = 1 << 16

// Open implements exec.Plan.
func (t *Top) Open(c *exec.Context) exec.Cursor {
	cursor := &topCursor{plan: t}
	var columns []*expr.Expr
	for _, key := range t.Order {
		columns = append(columns, key.Expr)
	}
	columns = append(columns, t.Output...)
	cursor.team = newTeam(t.Pipeline, c, func(w *worker) *topSink {
		return &topSink{rowMaker: w.newRowMaker(columns), order: t.Order, limit: &cursor.limit, first: w.compile(columns[0], w.last.out)}
	})
	return cursor
}

// topSink keeps candidate rows, each with its keys in front.
type topSink struct {
	rowMaker
	order   []OrderKey
	limit   *int
	first   evaluator
	rows    [][]value.Value
	full    bool // rows[*limit-1] is the worst row that can still be wanted
	account exec.Account
}

func (s *topSink) consume(g *group) {
	if s.full {
		if g.keep(s.candidates()); g.n == 0 {
			return
		}
	}
	s.newBatch()
	weights := g.weight()
	for i := 0; i < g.n && s.w.err == nil; i++ {
		row, repeats := s.make(i), int64(1)
		if s.full && s.compare(row, s.rows[*s.limit-1]) >= 0 {
			continue
		}
		if row = slices.Clone(row); weights != nil {
			repeats = min(weights[i], int64(*s.limit))
		}
		for range repeats {
			s.rows = append(s.rows, row)
			s.w.fail(s.account.Charge(s.w.ctx.Memory, exec.RowBytes(row)))
		}
		if len(s.rows) >= 2*(*s.limit)+16 {
			s.cut()
		}
	}
}

// candidates selects the tuples whose first key is no worse than that of the worst row.
func (s *topSink) candidates() []uint32 {
	key, worst, v := &s.order[0], s.rows[*s.limit-1][0], s.first.eval()
	selected, k := s.g.selection(), 0
	if v.DecodeInts(); v.Encoding == column.Ints && worst.IsInt() {
		flip := -int64(count(key.Descending))
		for i, word := range v.Words {
			selected[k] = uint32(i)
			k += count(word^flip <= worst.Int()^flip) | count(word == null)
		}
		return selected[:k]
	}
	for i := range s.g.n {
		selected[k] = uint32(i)
		k += count(key.compare(v.Value(i), worst) <= 0)
	}
	return selected[:k]
}

func (s *topSink) compare(a, b []value.Value) int {
	for i := range s.order {
		if order := s.order[i].compare(a[i], b[i]); order != 0 {
			return order
		}
	}
	return 0
}

// cut sorts the rows and keeps the best.
func (s *topSink) cut() {
	slices.SortStableFunc(s.rows, s.compare)
	if s.full = len(s.rows) >= *s.limit; s.full {
		s.rows = slices.Delete(s.rows, *s.limit, len(s.rows))
	}
	s.account.Close()
	for _, row := range s.rows {
		s.w.fail(s.account.Charge(s.w.ctx.Memory, exec.RowBytes(row)))
	}
}

func (s *topSink) reset() {
	clear(s.rows)
	s.rows, s.full = shrink(s.rows), false
	s.account.Close()
}

type topCursor struct {
	plan  *Top
	team  *team[*topSink]
	all   exec.Cursor
	limit int // 0 while all runs
	ran   bool
	rest  [][]value.Value
}

func (c *topCursor) Start() error {
	ctx := c.team.leader.ctx
	limit, err := ctx.Env.Eval(c.plan.Limit)
	if err != nil {
		return err
	}
	if c.limit, c.ran = 0, false; limit.IsInt() && limit.Int() > 0 && limit.Int() <= maxTop {
		c.limit = int(limit.Int())
		return nil
	}
	if c.all == nil {
		c.all = c.plan.All.Open(ctx)
	}
	return c.all.Start()
}

func (c *topCursor) Next() ([]value.Value, error) {
	if c.limit == 0 {
		return c.all.Next()
	}
	if !c.ran {
		best := c.team.sinks[0]
		best.reset()
		c.team.start()
		err := c.team.drain()
		for _, other := range c.team.sinks[1:] {
			best.rows = append(best.rows, other.rows...)
			other.reset()
		}
		if c.team.dismiss(); err != nil {
			return nil, err
		}
		best.cut()
		c.ran, c.rest = true, best.rows
	}
	if len(c.rest) == 0 {
		return nil, nil
	}
	row := c.rest[0]
	c.rest = c.rest[1:]
	return row[len(c.plan.Order):], nil
}

func (c *topCursor) Release() {
	c.team.leader.release()
	c.team.sinks[0].reset()
	if c.rest = nil; c.all != nil {
		c.all.Release()
	}
}

func (c *topCursor) Explain() *exec.Node {
	if c.limit == 0 && c.all != nil {
		return c.all.Explain()
	}
	child := c.team.leader.last.explain()
	detail := "by " + c.plan.Pipeline.Format("", c.plan.Order[0].Expr)
	return &exec.Node{Operator: "TopK", Detail: detail, Estimated: -1, Actual: int64(len(c.team.sinks[0].rows)), Nanos: child.Nanos, Children: []*exec.Node{child}}
}
