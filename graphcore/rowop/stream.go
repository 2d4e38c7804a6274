package rowop

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Filter passes the rows for which all conditions hold.
type Filter struct {
	Label
	Input      exec.Plan
	Conditions []*expr.Expr
}

// Open implements exec.Plan.
func (p *Filter) Open(c *exec.Context) exec.Cursor {
	return Measure(c, &filterCursor{Cursor: p.Input.Open(c), plan: p, env: &c.Env})
}

type filterCursor struct {
	exec.Cursor
	plan *Filter
	env  *expr.Env
	row  expr.Flat
}

func (f *filterCursor) Next() (_ []value.Value, err error) {
	for {
		if f.row, err = f.Cursor.Next(); f.row == nil || err != nil {
			return nil, err
		}
		f.env.Row = &f.row
		switch holds, err := f.env.Holds(f.plan.Conditions); {
		case err != nil:
			return nil, err
		case holds:
			return f.row, nil
		}
	}
}

func (f *filterCursor) Release() {
	f.row = nil
	f.Cursor.Release()
}

func (f *filterCursor) Explain() *exec.Node { return f.plan.Node("Filter", f.Cursor) }

// Project computes expressions for each row.
type Project struct {
	Label
	Input exec.Plan
	Exprs []*expr.Expr
}

// Open implements exec.Plan.
func (p *Project) Open(c *exec.Context) exec.Cursor {
	cursor := &projectCursor{Cursor: p.Input.Open(c), plan: p, env: &c.Env, out: make([]value.Value, len(p.Exprs))}
	computes := slices.ContainsFunc(p.Exprs, func(e *expr.Expr) bool { return e.Op != expr.Column && e.Op != expr.Const })
	if input, ok := cursor.Cursor.(exec.Batcher); ok && !computes {
		return Measure(c, &batchProjection{projectCursor: cursor, input: input, vectors: make([]column.Vector, len(p.Exprs))})
	}
	return Measure(c, cursor)
}

// batchProjection passes on the batches of its input, of which it only picks columns.
type batchProjection struct {
	*projectCursor
	input   exec.Batcher
	vectors []column.Vector
}

// NextBatch implements exec.Batcher.
func (p *batchProjection) NextBatch(most int) ([]column.Vector, error) {
	in, err := p.input.NextBatch(most)
	if len(in) == 0 {
		return nil, err
	}
	for i, e := range p.plan.Exprs {
		if e.Op == expr.Column {
			p.vectors[i] = in[e.Index]
		} else {
			p.vectors[i].Fill(e.Value, in[0].Len())
		}
	}
	return p.vectors, nil
}

func (p *batchProjection) Release() {
	clear(p.vectors)
	p.projectCursor.Release()
}

type projectCursor struct {
	exec.Cursor
	plan *Project
	env  *expr.Env
	in   expr.Flat
	out  []value.Value
}

func (p *projectCursor) Next() (_ []value.Value, err error) {
	if p.in, err = p.Cursor.Next(); p.in == nil || err != nil {
		return nil, err
	}
	p.env.Row = &p.in
	if err := p.env.EvalAll(p.out, p.plan.Exprs); err != nil {
		return nil, err
	}
	return p.out, nil
}

func (p *projectCursor) Release() {
	p.in = nil
	clear(p.out)
	p.Cursor.Release()
}

func (p *projectCursor) Explain() *exec.Node { return p.plan.Node("Project", p.Cursor) }

// Range is a LIMIT and an OFFSET, each optional. They read no column.
type Range struct{ Limit, Offset *expr.Expr }

// eval returns how many rows to skip and how many to take then.
func (r Range) eval(env *expr.Env) (skip, take int64, err error) {
	if take, err = rowCount(env, r.Limit); err != nil {
		return 0, 0, err
	}
	if take < 0 {
		take = math.MaxInt64
	}
	if take > 0 {
		skip, err = rowCount(env, r.Offset)
	}
	return max(skip, 0), take, err
}

func rowCount(env *expr.Env, e *expr.Expr) (int64, error) {
	if e == nil {
		return -1, nil
	}
	v, err := env.Eval(e)
	if v = value.AffinityInteger.Apply(v); err == nil && !v.IsInt() {
		err = fault.New(fault.Mismatch, "datatype mismatch")
	}
	return v.Int(), err
}

// Limit passes a range of its input's rows, and reads no further.
type Limit struct {
	Label
	Input exec.Plan
	Range
}

// Open implements exec.Plan.
func (p *Limit) Open(c *exec.Context) exec.Cursor {
	return Measure(c, &limitCursor{Cursor: p.Input.Open(c), plan: p, env: &c.Env})
}

type limitCursor struct {
	exec.Cursor
	plan       *Limit
	env        *expr.Env
	skip, take int64
}

func (l *limitCursor) Start() (err error) {
	if l.skip, l.take, err = l.plan.eval(l.env); err != nil || l.take == 0 {
		return err
	}
	return l.Cursor.Start()
}

func (l *limitCursor) Next() ([]value.Value, error) {
	if l.take == 0 {
		return nil, nil
	}
	for ; l.skip > 0; l.skip-- {
		if row, err := l.Cursor.Next(); row == nil || err != nil {
			return nil, err
		}
	}
	l.take--
	return l.Cursor.Next()
}

func (l *limitCursor) Explain() *exec.Node { return l.plan.Node("Limit", l.Cursor) }
