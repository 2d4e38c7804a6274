package stream

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Values gives one or more rows of expressions that read no column.
type Values struct {
	exec.Label
	Exprs [][]*expr.Expr
}

// Open implements exec.Plan.
func (p *Values) Open(c *exec.Context) exec.Cursor {
	return exec.Batched(c, &valuesCursor{plan: p, c: c, row: make([]value.Value, len(p.Exprs[0]))})
}

type valuesCursor struct {
	plan *Values
	c    *exec.Context
	row  []value.Value
	at   int
}

func (v *valuesCursor) Start() error {
	v.at = 0
	return v.c.Err()
}

func (v *valuesCursor) NextRow() ([]value.Value, error) {
	if v.at == len(v.plan.Exprs) {
		return nil, nil
	}
	if err := v.c.Err(); err != nil {
		return nil, err
	}
	v.at++
	if err := v.c.Env.EvalAll(v.row, v.plan.Exprs[v.at-1]); err != nil {
		return nil, err
	}
	return v.row, nil
}

func (v *valuesCursor) Release()            { clear(v.row) }
func (v *valuesCursor) Explain() *exec.Node { return v.plan.Node("Values") }

// Function gives the rows of a table function: its columns, then its arguments.
type Function struct {
	exec.Label
	// Table with neither Rows nor Stream is one of the context's Host.
	Table *function.Table
	Args  []*expr.Expr // read no column
}

// Open implements exec.Plan.
func (p *Function) Open(c *exec.Context) exec.Cursor {
	return exec.Batched(c, &functionCursor{plan: p, c: c, args: make([]value.Value, max(len(p.Args), len(p.Table.Hidden)))})
}

type functionCursor struct {
	plan      *Function
	c         *exec.Context
	args, row []value.Value
	rows      [][]value.Value
	stream    function.Stream
	account   exec.Account
}

func (f *functionCursor) Start() (err error) {
	f.Release()
	args, table := f.args[:len(f.plan.Args)], f.plan.Table
	if err := f.c.Env.EvalAll(args, f.plan.Args); err != nil {
		return err
	}
	switch {
	case table.Stream != nil:
		f.stream = table.Stream(args)
	case table.Rows != nil:
		f.rows, err = table.Rows(args)
	case f.c.Host != nil:
		f.rows, err = f.c.Host.VirtualRows(table.Name, args)
	default:
		err = fault.Errorf("%s cannot be read here", table.Name)
	}
	if err != nil {
		return err
	}
	bytes := 0
	for _, row := range f.rows {
		bytes += exec.RowBytes(row[:len(table.Columns)])
	}
	return f.account.Charge(f.c.Memory, bytes)
}

func (f *functionCursor) NextRow() ([]value.Value, error) {
	if f.stream != nil {
		return f.stream.Next(), f.c.Err()
	}
	if err := f.c.Err(); err != nil || len(f.rows) == 0 {
		return nil, err
	}
	row := f.rows[0]
	f.rows = f.rows[1:]
	if f.plan.Table.Rows != nil {
		return row, nil
	}
	f.row = append(append(f.row[:0], row[:len(f.plan.Table.Columns)]...), f.args...)
	return f.row, nil
}

func (f *functionCursor) Release() {
	f.rows, f.stream = nil, nil
	clear(f.args)
	clear(f.row)
	f.account.Close()
}

func (f *functionCursor) Explain() *exec.Node { return f.plan.Node("TableFunction") }
