package dml

import (
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
)

// values is the VALUES clause of an INSERT. Most of its cells are parameters or literals, which need no query.
type values struct {
	rows     int
	cells    []cell
	computed *query
	row      []value.Value
}

type cell struct {
	from     origin
	index    int // of the argument or the computed expression
	constant value.Value
}

type origin uint8

const (
	literal origin = iota
	argument
	computed
)

// plainValues returns the rows of a query that is VALUES and nothing more, or nil.
func plainValues(sel *ast.Select) [][]ast.Expr {
	if len(sel.Cores) > 1 || sel.With != nil || sel.OrderBy != nil || sel.Limit != nil {
		return nil
	}
	return sel.Cores[0].Values
}

func (v *values) plan(j *job, list [][]ast.Expr) (err error) {
	var exprs []ast.Assignment
	v.rows, v.cells = len(list), make([]cell, 0, len(list)*len(list[0]))
	for _, row := range list {
		for _, e := range row {
			if param, ok := e.(*ast.Param); ok {
				v.cells = append(v.cells, cell{from: argument, index: param.Slot - 1})
			} else if constant, ok := bind.Immediate(e, nil); ok {
				v.cells = append(v.cells, cell{constant: constant})
			} else {
				v.cells = append(v.cells, cell{from: computed, index: len(exprs)})
				exprs = append(exprs, ast.Assignment{Columns: make([]ast.Ident, 1), Value: e})
			}
		}
	}
	if exprs != nil {
		v.computed, err = j.add(j.compiler.Exprs(bind.RowExprs{Set: exprs}))
	}
	return err
}

// eval returns the i-th row, which is valid until the next call.
func (v *values) eval(i int, args []value.Value) (_ []value.Value, err error) {
	cells := v.cells[i*len(v.row):]
	for k := range v.row {
		switch c := &cells[k]; c.from {
		case argument:
			v.row[k] = args[c.index]
		case literal:
			v.row[k] = c.constant
		default:
			v.row[k], err = v.computed.run.Eval(c.index, nil)
			if err != nil {
				return nil, err
			}
		}
	}
	return v.row, nil
}
