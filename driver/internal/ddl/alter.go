package ddl

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/driver/internal/ddl/mention"
	"github.com/aplusdb/aplus/driver/internal/rules"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

var alterations = [...]string{
	ast.RenameTable: "rename", ast.RenameColumn: "rename", ast.AddColumn: "add column", ast.DropColumn: "drop column",
}

func (e *editor) alter(stmt *ast.AlterTable) error {
	switch name := stmt.Table.Name.Name; {
	case catalog.IsReserved(name):
		return fault.Errorf("table %s may not be altered", name)
	case e.schema.View(name) != nil:
		return fault.Errorf("view %s may not be altered", name)
	case e.schema.IsVirtual(name) && e.env.Is(stmt.Table.Schema):
		return e.alterVirtualTable(name, stmt)
	}
	t, err := e.table(stmt.Table)
	if err != nil {
		return err
	}
	column := t.Column(stmt.Column.Name)
	switch {
	case stmt.Action == ast.RenameTable:
		err = e.renameTable(t, stmt.NewName.Name)
	case stmt.Action == ast.AddColumn:
		return e.addColumn(t, stmt)
	case column < 0:
		err = fault.Errorf(`no such column: "%s"`, stmt.Column.Name)
	case stmt.Action == ast.RenameColumn:
		err = e.renameColumn(t, column, stmt.NewName)
	default:
		err = e.dropColumn(t, column)
	}
	if err != nil {
		return err
	}
	if stmt.Action == ast.RenameTable && e.env.Config.LegacyAlterTable {
		return nil
	}
	return cmp.Or(e.checkViews(alterations[stmt.Action]), e.checkTriggers(alterations[stmt.Action]))
}

// checkViews refuses a change that breaks a view or a property graph that worked.
func (e *editor) checkViews(alteration string) error {
	for _, owner := range e.editors() {
		now, before := e.names(owner.env.Name), e.env.Schema().Inside(owner.env.Name)
		for _, view := range owner.schema.Views() {
			err := checkView(now, view.Def)
			if err != nil && checkView(before, owner.tx.Catalog.View(view.Name).Def) == nil {
				return broken(view.Entry, alteration, err)
			}
		}
	}
	for _, graph := range e.schema.Graphs() {
		_, err := bind.Graph(e.schema, graph.Def)
		if _, before := bind.Graph(e.tx.Catalog, e.tx.Catalog.Graph(graph.Name).Def); err != nil && before == nil {
			return broken(graph.Entry, alteration, err)
		}
	}
	return nil
}

func broken(object catalog.Entry, alteration string, cause error) error {
	return fault.Errorf("error in %s %s after %s: %v", object.Kind, object.Name, alteration, cause)
}

// redefine gives a table other SQL, and returns the result.
func (e *editor) redefine(t *catalog.Table, sql string) (*rules.Table, error) {
	entry := t.Entry
	entry.SQL = sql
	if err := e.put(entry); err != nil {
		return nil, err
	}
	// The indexes hold positions of columns, so they are read again.
	for _, index := range e.schema.IndexesOn(t.Name) {
		if index.Origin != catalog.FromCreate {
			continue
		}
		if err := e.put(index.Entry); err != nil {
			return nil, err
		}
	}
	return rules.Bind(e.schema.Table(t.Name), e.env.Library())
}

func (e *editor) addColumn(old *catalog.Table, stmt *ast.AlterTable) error {
	for _, k := range stmt.Def.Constraints {
		switch k.Kind {
		case ast.PrimaryKey:
			return fault.Errorf("Cannot add a PRIMARY KEY column")
		case ast.Unique:
			return fault.Errorf("Cannot add a UNIQUE column")
		}
	}
	end := old.Def.ColumnsEnd
	t, err := e.redefine(old, old.SQL[:end]+", "+stmt.DefSource.Text+old.SQL[end:])
	if err != nil {
		return err
	}
	var fill value.Value
	if e.tx.Table(t.ID).Count() > 0 {
		fill, err = e.filler(t, len(t.ForeignKeys) > len(old.ForeignKeys))
		if err != nil {
			return err
		}
	}
	added := len(old.Columns)
	e.tx.Writer.AddColumn(t.ID, t.Schema(), added, fill)
	if t.Columns[added].Generated != nil || len(t.Checks) > len(old.Checks) || t.Strict {
		if err := e.revisit(t, t.Columns[added].Generated != nil); err != nil {
			return err
		}
	}
	return e.buildIndexes(t.Table, e.schema.IndexesOn(t.Name))
}

// filler returns what the rows that a table already has get in its new, last column.
func (e *editor) filler(t *rules.Table, references bool) (value.Value, error) {
	last := len(t.Columns) - 1
	column, def := t.Columns[last], t.Defaults[last]
	var eval rules.Evaluator
	fill, err := eval.On(nil, def)
	switch {
	case column.Stored:
		err = fault.Errorf("cannot add a STORED column")
	case def != nil && def.Any(func(e *expr.Expr) bool { return e.Op == expr.Call }):
		err = fault.Errorf("Cannot add a column with non-constant default")
	case references && e.env.Config.ForeignKeys && !fill.IsNull():
		err = fault.Errorf("Cannot add a REFERENCES column with non-NULL default value")
	case column.NotNull && column.Generated == nil && fill.IsNull():
		err = fault.Errorf("Cannot add a NOT NULL column with default value NULL")
	}
	return column.Affinity.Apply(fill), err
}

// revisit holds the rows of a table to its constraints, after computing their generated columns if asked.
func (e *editor) revisit(t *rules.Table, generate bool) (err error) {
	var eval rules.Evaluator
	var row []value.Value
	for _, at := range slices.Collect(e.tx.Table(t.ID).Rows()) {
		row = e.tx.Table(t.ID).Row(at, row)
		if generate {
			if err = eval.Generate(t, row); err == nil {
				e.tx.Writer.Delete(t.ID, at)
				err = e.tx.Writer.Insert(t.ID, row)
			}
		}
		if err == nil {
			err = eval.Verify(t, row)
		}
		if err == nil {
			err = e.env.Ctx.Err()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (e *editor) dropColumn(old *catalog.Table, column int) error {
	name, def := old.Columns[column].Name, old.Def.Columns[column]
	switch {
	case slices.Contains(old.PrimaryKey, column):
		return fault.Errorf(`cannot drop PRIMARY KEY column: "%s"`, name)
	case slices.ContainsFunc(def.Constraints, func(k *ast.Constraint) bool { return k.Kind == ast.Unique }):
		return fault.Errorf(`cannot drop UNIQUE column: "%s"`, name)
	case len(old.Columns) == 1:
		return fault.Errorf(`cannot drop column "%s": no other columns exist`, name)
	}
	if err := e.checkUnused(old, column); err != nil {
		return err
	}
	from, to := def.Span.Start, old.Def.ColumnsEnd
	if column+1 < len(old.Columns) {
		to = old.Def.Columns[column+1].Span.Start
	} else {
		from = commaAfter(old.SQL, old.Def.Columns[column-1].Span.End)
	}
	t, err := e.redefine(old, old.SQL[:from]+old.SQL[to:])
	if err != nil {
		return broken(old.Entry, "drop column", err)
	}
	e.tx.Writer.DropColumn(t.ID, t.Schema(), column)
	return e.buildIndexes(t.Table, e.schema.IndexesOn(t.Name))
}

func commaAfter(sql string, offset int) int { return token.NewScanner(sql, offset).Next().Pos }

// checkUnused refuses to drop a column that something but its own definition or a foreign key to it reads.
func (e *editor) checkUnused(t *catalog.Table, column int) error {
	name, own := t.Columns[column].Name, t.Def.Columns[column].Span
	for _, d := range e.dependents(t) {
		other, isTable := d.Object.(*catalog.Table)
		if isTable && other != t {
			continue
		}
		for _, m := range mention.OfColumn(d.Place, t, name) {
			inOwn := isTable && m.Span.Start >= own.Start && m.Span.Start < own.End
			if !inOwn && !m.Written {
				return broken(d.Object.Stored(), "drop column", fault.Errorf("no such column: %s", cmp.Or(m.Spelled, name)))
			}
		}
	}
	return nil
}
