package bind

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Fired is the write that has fired a trigger. The trigger's statements get its old row and then its new one as their
// parameters.
type Fired struct {
	Table *catalog.Table
	Event ast.TriggerEvent
}

// Params returns the number of those parameters.
func (f *Fired) Params() int { return 2 * f.Table.Width() }

// firedColumn binds a column of OLD or NEW. As in SQLite it has the column's collation, but not its affinity.
func (s *scope) firedColumn(ref *ast.ColumnRef) (typed, bool) {
	if s.fired == nil || len(s.views) > 0 || !ref.Schema.IsZero() {
		return typed{}, false
	}
	table := s.fired.Table
	isOld := catalog.SameName(ref.Table.Name, "old") && s.fired.Event != ast.OnInsert
	isNew := catalog.SameName(ref.Table.Name, "new") && s.fired.Event != ast.OnDelete
	column := table.ColumnOrRowID(ref.Column.Name)
	if column < 0 || (!isOld && !isNew) {
		return typed{}, false
	}
	t := tableItem("", 0, table).column(column)
	if column != table.RowID {
		t.affinity = value.AffinityNone
	}
	t.Expr = expr.NewParam(column)
	if isNew {
		t.Expr = expr.NewParam(table.Width() + column)
	}
	return t, true
}

// Raised is the error of a call of RAISE.
type Raised struct {
	Action  ast.ConflictAction
	Message string
}

func (r Raised) Error() string { return r.Message }

// raise binds RAISE as a function that always fails.
func (s *scope) raise(e *ast.Raise) typed {
	if s.fired == nil {
		return s.fail(e.Pos(), "RAISE() may only be used within a trigger-program")
	}
	message := null
	if e.Message != nil {
		message = s.expr(e.Message).Expr
	}
	fail := func(_ *function.Context, args []value.Value) (value.Value, error) {
		return value.Value{}, Raised{e.Action, strings.Clone(args[0].AsText())}
	}
	s.volatiles++
	return typed{Expr: expr.NewCall(&function.Scalar{Name: "raise", MinArgs: 1, MaxArgs: 1, Call: fail}, message)}
}
