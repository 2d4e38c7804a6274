// Package rules binds what a table's definition demands of its rows: defaults, generated columns,
// types, checks, index keys and the parents of foreign keys.
//
// It is the engine's inside. What it returns is immutable, apart from an Evaluator, which belongs to one goroutine.
package rules

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Table is a table with its expressions bound.
type Table struct {
	*catalog.Table
	Defaults  []*expr.Expr // by column; nil where there is none
	Generated []Generated  // each after those that it reads
	Tests     []Check
}

// Generated is a generated column.
type Generated struct {
	Column int
	Expr   *expr.Expr
}

// Check is a CHECK constraint.
type Check struct {
	Name string
	Expr *expr.Expr
}

// Bind binds the expressions of a table. The position of an error is one in the table's SQL.
func Bind(def *catalog.Table, library *function.Library) (t *Table, err error) {
	t = &Table{Table: def, Defaults: make([]*expr.Expr, def.Width())}
	generated := make([]*expr.Expr, def.Width())
	for i, c := range def.Columns {
		switch {
		case c.Default != nil:
			t.Defaults[i], err = bindDefault(c, library)
		case c.Generated != nil:
			generated[i], err = bind.Constraint(c.Generated, def, bind.InGenerated, library)
		}
		if err != nil {
			return nil, err
		}
	}
	for _, check := range def.Checks {
		bound, err := bind.Constraint(check.Expr, def, bind.InCheck, library)
		if err != nil {
			return nil, err
		}
		t.Tests = append(t.Tests, Check{check.Name, bound})
	}
	return t, t.orderGenerated(generated)
}

func bindDefault(c catalog.Column, library *function.Library) (*expr.Expr, error) {
	constant := true
	ast.Inspect(c.Default, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.ColumnRef:
			constant = constant && !n.Column.Quoted &&
				(catalog.SameName(n.Column.Name, "true") || catalog.SameName(n.Column.Name, "false"))
		case *ast.Select, *ast.Param:
			constant = false
		}
		return constant
	})
	if !constant {
		return nil, fault.At(c.Default.Pos(), "default value of column [%s] is not constant", c.Name)
	}
	return bind.Constraint(c.Default, nil, bind.InDefault, library)
}

// orderGenerated fills Generated from the expressions by column.
func (t *Table) orderGenerated(exprs []*expr.Expr) error {
	waiting := make([]bool, len(exprs))
	for i, e := range exprs {
		waiting[i] = e != nil
	}
	for progress := true; progress; {
		progress = false
		for i, e := range exprs {
			if waiting[i] && !Reads(e, waiting) {
				t.Generated, waiting[i], progress = append(t.Generated, Generated{i, e}), false, true
			}
		}
	}
	if i := slices.Index(waiting, true); i >= 0 {
		return fault.Errorf(`generated column loop on "%s"`, t.Columns[i].Name)
	}
	return nil
}

// Reads reports whether e, which may be nil, reads one of the marked columns.
func Reads(e *expr.Expr, columns []bool) bool {
	return e != nil && e.Any(func(e *expr.Expr) bool { return e.Op == expr.Column && columns[e.Index] })
}

// BindIndex binds an ordered index of a table. The position of an error is one in the index's SQL.
func BindIndex(t *catalog.Table, index *catalog.Index) (def store.IndexDef, err error) {
	def = store.IndexDef{Name: index.Name, Unique: index.Unique}
	for _, key := range index.Keys {
		bound, err := BindKey(t, key)
		if err != nil {
			return def, err
		}
		def.Keys = append(def.Keys, store.IndexKey{Expr: bound, Collation: key.Collation, Descending: key.Descending})
	}
	if index.Where != nil {
		def.Where, err = bind.Constraint(index.Where, t, bind.InPartialIndex, t.Shelf.Library())
	}
	return def, err
}

// BindKey binds one key of an index.
func BindKey(t *catalog.Table, key catalog.IndexKey) (*expr.Expr, error) {
	if key.Column >= 0 {
		return expr.NewColumn(0, key.Column), nil
	}
	if ref, ok := key.Expr.(*ast.ColumnRef); ok && ref.Table.IsZero() {
		// SQLite would index a misspelt "name" as a constant string.
		return nil, fault.At(ref.Pos(), "no such column: %s", ref.Column.Name)
	}
	return bind.Constraint(key.Expr, t, bind.InIndex, t.Shelf.Library())
}
