package dml

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// This file runs the commands of a full-text table, as in INSERT INTO t (t) VALUES ('rebuild').

func (w *textWriter) command(name string, row []value.Value) error {
	config, tx, argument := w.def.Config, w.env.Tx, row[w.def.Handle()+1]
	name = value.LowerASCII(name)
	if name == "delete" && config.Content != fulltext.OwnContent {
		return w.deleteCommand(row[w.target.RowID])
	}
	if err := w.env.Protect(); err != nil {
		return err
	}
	switch name {
	case "delete-all":
		if config.Content == fulltext.OwnContent {
			return fault.Errorf("'delete-all' may only be used with a contentless or external content fts5 table")
		}
		if w.content != nil {
			for _, at := range slices.Collect(tx.Table(w.content.ID).Rows()) {
				tx.Writer.Delete(w.content.ID, at)
			}
		}
		return tx.ClearText(w.index)
	case "rebuild":
		return w.rebuild()
	case "optimize":
		return tx.EditText(w.index, (*fulltext.Writer).Optimize)
	case "merge":
		return tx.EditText(w.index, func(index *fulltext.Writer) error { return index.Merge(argument.AsInt()) })
	case "integrity-check":
		isAsked := config.Content == fulltext.ExternalContent && argument.AsInt() != 0
		return w.check(config.Content == fulltext.OwnContent || isAsked)
	case "flush":
		return tx.FlushTexts()
	}
	return tx.EditText(w.index, func(index *fulltext.Writer) error { return index.Set(name, argument.Clone()) })
}

func (w *textWriter) deleteCommand(rowid value.Value) error {
	switch {
	case w.def.Config.ContentlessDelete:
		return fault.Errorf("'delete' may not be used with a contentless_delete=1 table")
	case rowid.IsNull():
		return nil
	}
	return w.remove(rowid.Int())
}

func (w *textWriter) rebuild() error {
	if w.def.Config.Content == fulltext.Contentless {
		return fault.Errorf("'rebuild' may not be used with a contentless fts5 table")
	}
	tx := w.env.Tx
	if err := tx.ClearText(w.index); err != nil {
		return err
	}
	documents, err := w.documents()
	if err != nil {
		return err
	}
	defer documents.Close()
	return statement.Each(documents, func(row []value.Value) error {
		if err := cmp.Or(w.poll(), tx.PrepareText()); err != nil {
			return err
		}
		tx.InsertText(w.index, row[0].AsInt(), row[1:], false)
		return nil
	})
}

// check tests the structure of the index and, if asked, that it has exactly the content.
func (w *textWriter) check(againstContent bool) error {
	var content func(yield func(int64, []string) bool)
	var readError error
	if againstContent {
		documents, err := w.documents()
		if err != nil {
			return err
		}
		defer documents.Close()
		content = func(yield func(int64, []string) bool) {
			texts := make([]string, w.def.Handle())
			readError = statement.Each(documents, func(row []value.Value) error {
				for i, v := range row[1:] {
					texts[i] = v.AsText()
				}
				yield(row[0].AsInt(), texts) // the check reads all
				return w.poll()
			})
		}
	}
	reader, err := w.env.Tx.ReadText(w.index)
	if err == nil {
		err = reader.Check(content)
	}
	return cmp.Or(readError, err)
}

// documents starts a query for the rowid and the declared columns of all content, with the writes so far.
func (w *textWriter) documents() (run *statement.Run, err error) {
	core := &ast.Core{
		Columns: []ast.ResultColumn{{Expr: &ast.ColumnRef{Column: ast.Ident{Name: "rowid"}}}, {Star: true}},
		From: []ast.FromItem{{Table: &ast.TableRef{
			Name: ast.ObjectName{Schema: ast.Ident{Name: w.env.Name}, Name: ast.Ident{Name: w.def.Name}},
		}}},
	}
	err = w.env.Pause(func() error {
		all, err := statement.NewCompiler(w.env, 0).Select(&ast.Select{Cores: []*ast.Core{core}})
		if err == nil {
			run, err = all.Start(nil, false)
		}
		return err
	})
	return run, err
}
