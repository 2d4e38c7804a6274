package dml

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/driver/internal/rules"
	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// textWriter writes the rows of a job to a full-text table: to its index, and to its content table if it has one.
type textWriter struct {
	*job
	def     *catalog.FullText
	index   engine.TextIndex
	content *catalog.Table // nil if no column is kept
	stored  []value.Value  // room for a row of content
}

var errTextConstraint = fault.New(fault.ConstraintPrimaryKey, "constraint failed")

func newTextWriter(j *job, schema *catalog.Catalog, def *catalog.FullText) (*textWriter, error) {
	data, err := schema.DataOf(def)
	if err != nil {
		return nil, err
	}
	w := &textWriter{job: j, def: def, index: engine.TextIndex{Config: def.Config, Data: data.ID}}
	w.content, err = schema.ContentOf(def)
	w.stored = make([]value.Value, 1+len(def.Kept))
	return w, err
}

// insert adds a row, or runs the command that it holds.
func (w *textWriter) insert(row []value.Value) error {
	rowid := &row[w.target.RowID]
	*rowid = value.AffinityInteger.Apply(*rowid)
	if !rowid.IsNull() && !rowid.IsInt() {
		return errMismatch
	}
	if command := row[w.def.Handle()]; !command.IsNull() {
		if err := w.command(command.AsText(), row); err != nil {
			return err
		}
		w.env.LastInsertID = 0
		return w.count(row)
	}
	if err := w.env.Tx.PrepareText(); err != nil {
		return err
	}
	isNext := rowid.IsNull()
	if isNext {
		next, err := w.nextRowID()
		if err != nil {
			return err
		}
		*rowid = value.NewInt(next)
	} else if ok, err := w.admits(rowid.Int()); !ok {
		return err
	}
	if err := w.put(row, isNext); err != nil {
		return err
	}
	w.env.LastInsertID = rowid.Int()
	return w.count(row)
}

func (w *textWriter) count(row []value.Value) error {
	w.env.Changed++
	return w.wrote(row)
}

func (w *textWriter) nextRowID() (int64, error) {
	switch {
	case w.def.Config.Content == fulltext.OwnContent:
		return w.newRowID(&change{Table: &rules.Table{Table: w.content}}, 0)
	case !w.def.Config.ColumnSize: // SQLite then has no table to take a rowid from
		return 0, errMismatch
	}
	return w.env.Tx.NextTextRowID(w.index)
}

// admits reports whether a row may take a rowid. As in SQLite, only a table with its own content knows a conflict.
func (w *textWriter) admits(rowid int64) (bool, error) {
	if w.def.Config.Content != fulltext.OwnContent {
		return true, nil
	}
	_, taken := w.env.Tx.Table(w.content.ID).Find(rowid)
	switch action := w.change.resolve(ast.ConflictDefault); {
	case !taken || action == ast.ConflictReplace:
		return true, nil
	case action == ast.ConflictIgnore:
		return false, nil
	default:
		return false, w.fail(action, errTextConstraint)
	}
}

// put adds a row in the place of any that has its rowid.
func (w *textWriter) put(row []value.Value, isNext bool) error {
	if err := w.keep(row); err != nil {
		return err
	}
	w.env.Tx.InsertText(w.index, row[w.target.RowID].Int(), row[:w.def.Handle()], isNext)
	return nil
}

// keep is put for the content table alone.
func (w *textWriter) keep(row []value.Value) error {
	if w.content == nil {
		return nil
	}
	defer clear(w.stored)
	w.stored[0] = row[w.target.RowID]
	for i, column := range w.def.Kept {
		w.stored[1+i] = row[column]
	}
	w.discard(w.stored[0].Int())
	return w.env.Tx.Writer.Insert(w.content.ID, w.stored)
}

// discard deletes a row of the content table, if there is one.
func (w *textWriter) discard(rowid int64) {
	if w.content == nil {
		return
	}
	if at, found := w.env.Tx.Table(w.content.ID).Find(rowid); found {
		w.env.Tx.Writer.Delete(w.content.ID, at)
	}
}

func (w *textWriter) remove(rowid int64) error {
	if err := cmp.Or(w.poll(), w.env.Tx.PrepareText()); err != nil {
		return err
	}
	w.discard(rowid)
	w.env.Tx.DeleteText(w.index, rowid)
	return nil
}

// plan plans an UPDATE or a DELETE. Its source gives each rowid, and then the new value of each of columns.
func (w *textWriter) plan(verb verb, or ast.ConflictAction, find bind.Change, returning []ast.ResultColumn) (err error) {
	if returning != nil {
		return fault.At(w.at, "%s RETURNING is not available on virtual tables", value.UpperASCII(w.verb))
	}
	w.change, err = w.ownChange(verb, w.policy(or), nil)
	if err == nil {
		w.source, err = w.add(w.compiler.Change(find))
	}
	return err
}

func (w *textWriter) planDelete(stmt *ast.Delete) error {
	w.write = w.deleteAll
	find := bind.Change{Table: stmt.Table, Alias: stmt.Alias, Where: stmt.Where}
	return w.plan(deleting, ast.ConflictDefault, find, stmt.Returning)
}

func (w *textWriter) deleteAll() error {
	rowids, err := w.found()
	if config := w.def.Config; len(rowids) > 0 && config.Content == fulltext.Contentless && !config.ContentlessDelete {
		return fault.Errorf("cannot DELETE from contentless fts5 table: %s", w.def.Name)
	}
	for i := 0; i < len(rowids) && err == nil; i++ {
		err = w.remove(rowids[i])
		w.env.Changed++
	}
	return err
}

// planUpdate has the source give all declared columns, since the index takes whole documents.
func (w *textWriter) planUpdate(stmt *ast.Update) error {
	columns, err := w.assigned(stmt.Set)
	if err != nil {
		return err
	}
	u := &textUpdate{textWriter: w, columns: columns}
	set := slices.Clip(stmt.Set)
	for i, c := range w.target.Columns[:w.def.Handle()] {
		isAssigned, isIndexed := slices.Contains(columns, i), !w.def.Config.Unindexed[i]
		u.setsIndexed = u.setsIndexed || isIndexed && isAssigned
		u.keepsIndexed = u.keepsIndexed || isIndexed && !isAssigned
		if !isAssigned {
			name := ast.Ident{Name: c.Name}
			old := &ast.ColumnRef{At: stmt.At, Table: ast.Ident{Name: w.alias}, Column: name}
			set, u.columns = append(set, ast.Assignment{Columns: []ast.Ident{name}, Value: old}), append(u.columns, i)
		}
	}
	w.write = u.updateAll
	find := bind.Change{Table: stmt.Table, Alias: stmt.Alias, Set: set, From: stmt.From, Where: stmt.Where}
	return w.plan(updating, stmt.Or, find, stmt.Returning)
}

// textUpdate is an UPDATE of a full-text table.
type textUpdate struct {
	*textWriter
	columns []int // where each value of the source goes
	// setsIndexed and keepsIndexed say whether SET names any indexed column, and whether it leaves any out.
	setsIndexed, keepsIndexed bool
}

// updateAll updates the rows in the order of their rowids, which decides the conflicts.
func (u *textUpdate) updateAll() error {
	var found exec.Buffer
	defer found.Reset()
	memory := u.env.Budget()
	var order []int
	err := statement.Each(u.source.run, func(row []value.Value) error {
		order = append(order, found.Len())
		return found.Append(memory, row)
	})
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(found.Row(a)[0].AsInt(), found.Row(b)[0].AsInt()) })
	row := make([]value.Value, u.target.Width())
	for i := 0; i < len(order) && err == nil; i++ {
		given := found.Row(order[i])
		row[u.target.RowID] = given[0]
		for n, column := range u.columns {
			row[column] = given[1+n]
		}
		err = u.updateRow(given[0].AsInt(), row)
	}
	return err
}

func (u *textUpdate) updateRow(old int64, row []value.Value) error {
	rowid := row[u.target.RowID].NumberIfSpelled()
	if !rowid.IsInt() {
		return errMismatch
	}
	row[u.target.RowID] = rowid
	moves := rowid.Int() != old
	switch config := u.def.Config; {
	case config.Content != fulltext.Contentless:
	case !u.setsIndexed && !moves:
		u.env.Changed++
		return u.keep(row)
	case !config.ContentlessDelete:
		return fault.Errorf("cannot UPDATE contentless fts5 table: %s", u.def.Name)
	case u.keepsIndexed:
		return fault.Errorf("cannot UPDATE a subset of columns on fts5 contentless-delete table: %s", u.def.Name)
	}
	if moves {
		if ok, err := u.admits(rowid.Int()); !ok {
			return err
		}
	}
	if err := u.remove(old); err != nil {
		return err
	}
	u.env.Changed++
	return u.put(row, false)
}
