package bind

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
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
		if args[0].IsNull() {
			return value.Value{}, Raised{e.Action, "constraint failed"}
		}
		return value.Value{}, Raised{e.Action, strings.Clone(args[0].AsText())}
	}
	s.volatiles++
	return typed{Expr: expr.NewCall(&function.Scalar{Name: "raise", MinArgs: 1, MaxArgs: 1, Call: fail}, message)}
}

// Watched returns the table or view that a trigger is on, or nil. A trigger of temp stays with its table when a younger
// one in temp comes to hide that.
func (s Schema) Watched(t *catalog.Trigger) (Database, catalog.Object) {
	db, object := s.FindTable(t.Def.Table)
	if db.Name != Temp {
		return db, object
	}
	byAge := db.Catalog.Objects()
	if slices.Index(byAge, object) < slices.Index(byAge, catalog.Object(t)) {
		return db, object
	}
	s.Databases = s.Databases[1:]
	return s.FindTable(t.Def.Table)
}

// CheckTrigger returns the first fault in the names that a trigger reads.
func CheckTrigger(s Schema, t *catalog.Trigger) error {
	db, object := s.Watched(t)
	table, err := s.rowOf(db, object, t.Def.Table)
	if err != nil {
		return err
	}
	fired := &Fired{Table: table, Event: t.Def.Event}
	in := Statement{Schema: s, Params: fired.Params(), Fired: fired}
	_, err = RowExprs{Where: t.Def.When}.Bind(in)
	for i := 0; i < len(t.Def.Body) && err == nil; i++ {
		err = checkStep(in, t.Def.Body[i])
	}
	return err
}

func checkStep(in Statement, step ast.Stmt) (err error) {
	switch step := step.(type) {
	case *ast.Select:
		_, err = Select(in, step)
	case *ast.Insert:
		err = checkInsert(in, step)
	case *ast.Update:
		_, err = Change{Table: step.Table, Alias: step.Alias, Set: step.Set, From: step.From, Where: step.Where}.Bind(in)
	case *ast.Delete:
		_, err = Change{Table: step.Table, Alias: step.Alias, Where: step.Where}.Bind(in)
	}
	return err
}

func checkInsert(in Statement, insert *ast.Insert) error {
	db, object := in.FindTable(insert.Table)
	table, err := in.rowOf(db, object, insert.Table)
	if err != nil {
		return err
	}
	_, err = Select(in, insert.Select)
	rows := []Row{{Name: aliasOr(insert.Alias, insert.Table), Table: table}, {Name: "excluded", Table: table, Qualified: true}}
	for i := 0; i < len(insert.Upserts) && err == nil; i++ {
		_, err = RowExprs{Rows: rows, Set: insert.Upserts[i].Set, Where: insert.Upserts[i].Where}.Bind(in)
	}
	return err
}

// rowOf returns the columns of what a name was found to stand for.
func (s Schema) rowOf(db Database, object catalog.Object, name ast.ObjectName) (*catalog.Table, error) {
	switch object := object.(type) {
	case *catalog.Table:
		return object, nil
	case *catalog.View:
		return RowOf(s, db.Name, object)
	}
	return nil, fault.Errorf("no such table: %s", s.Spell(name))
}
