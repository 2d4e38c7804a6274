// Package dump writes a database as SQL that loads again. It is the shell's inside, and keeps no state.
package dump

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/bulk"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
)

const (
	sequences = "sqlite_sequence"
	// An INSERT ends after so many rows or bytes.
	insertRows, insertBytes = 200, 64 << 10
)

// Options narrow a dump.
type Options struct {
	SchemaOnly bool
	ForSQLite  bool
}

type dumper struct {
	Options
	db  *database.DB
	out *bufio.Writer
}

// Write dumps one snapshot. A dump that is cut short lacks its COMMIT, and so loads nothing.
func Write(ctx context.Context, db *database.DB, out io.Writer, o Options) error {
	d := &dumper{o, db, bufio.NewWriterSize(out, 64<<10)}
	if err := db.Transact(ctx, "BEGIN", func() error { return d.all(ctx) }); err != nil {
		return err
	}
	d.statement("COMMIT")
	return d.out.Flush()
}

// statement leaves any error in the writer.
func (d *dumper) statement(sql string) { _, _ = d.out.WriteString(sql + ";\n") }

func (d *dumper) all(ctx context.Context) error {
	d.statement("PRAGMA foreign_keys = OFF")
	d.statement("BEGIN")
	for _, name := range []string{"user_version", "application_id"} {
		var n int64
		if err := d.db.QueryRowContext(ctx, "PRAGMA "+name).Scan(&n); err != nil {
			return err
		}
		if n != 0 {
			d.statement(fmt.Sprintf("PRAGMA %s = %d", name, n))
		}
	}
	schema, err := d.db.Catalog()
	if err != nil {
		return err
	}
	counted := false
	for _, t := range Tables(schema) {
		d.statement(t.SQL)
		counted = counted || t.AutoIncrement
	}
	for _, f := range schema.FullTexts() {
		if err := d.fullText(ctx, schema, f); err != nil {
			return err
		}
	}
	for _, t := range Tables(schema) {
		if err := d.rows(ctx, t); err != nil {
			return err
		}
	}
	if counted && !d.SchemaOnly {
		d.statement("DELETE FROM " + sequences)
		if err := d.rows(ctx, schema.Table(sequences)); err != nil {
			return err
		}
	}
	definitions := Definitions(schema, d.ForSQLite)
	for _, f := range schema.FullTexts() {
		definitions = append(definitions, Commands(ctx, d.db, f)...)
	}
	for _, definition := range definitions {
		d.statement(definition)
	}
	return ctx.Err()
}

// Tables returns the ordinary tables that the user has made.
func Tables(schema *catalog.Catalog) (tables []*catalog.Table) {
	for _, t := range schema.Tables() {
		if t.Name != sequences && schema.ShadowOwner(t.Name) == nil {
			tables = append(tables, t)
		}
	}
	return tables
}

// Definitions returns the statements for all but tables, which are cheaper to run once the rows are in.
// For SQLite, a materialized view becomes a plain one, and what only aplus has is left out.
func Definitions(schema *catalog.Catalog, forSQLite bool) (statements []string) {
	for _, object := range schema.Objects() {
		sql, portable := object.Stored().SQL, false
		switch object := object.(type) {
		case *catalog.Table, *catalog.FullText:
			continue
		case *catalog.Index:
			portable = object.Method == ast.Ordered && !schema.OnView(object.Name)
		case *catalog.Trigger, *catalog.Vocabulary:
			portable = true
		case *catalog.View:
			portable = true
			if forSQLite && object.Def.Materialized {
				sql = plainView(object)
			}
		}
		if portable || !forSQLite {
			statements = append(statements, sql)
		}
	}
	return statements
}

func plainView(v *catalog.View) string {
	head := "CREATE VIEW " + token.QuoteNameIfNeeded(v.Name)
	if len(v.Def.Columns) > 0 {
		names := make([]string, len(v.Def.Columns))
		for i, column := range v.Def.Columns {
			names[i] = column.Name
		}
		head += " (" + bulk.QuoteNames(names) + ")"
	}
	return head + " AS " + v.Def.SelectSource.Text
}

// Select returns the query for some columns of a table, in the order of its rowids if they can be named.
func Select(t *catalog.Table, columns []string) string {
	query := "SELECT " + bulk.QuoteNames(columns) + " FROM " + token.QuoteNameIfNeeded(t.Name)
	if t.ColumnOrRowID("_rowid_") == t.RowID {
		query += " ORDER BY _rowid_"
	}
	return query
}

func (d *dumper) rows(ctx context.Context, t *catalog.Table) error {
	if d.SchemaOnly {
		return nil
	}
	var text []byte
	rows := 0
	end := func() (err error) {
		if rows > 0 {
			_, err = d.out.Write(append(text, ";\n"...))
		}
		rows, text = 0, text[:0]
		return err
	}
	err := d.db.Each(ctx, Select(t, database.StoredColumns(t)), func(row []value.Value) error {
		rows++
		if rows == 1 {
			text = append(text, "INSERT INTO "+token.QuoteNameIfNeeded(t.Name)+" VALUES\n("...)
		} else {
			text = append(text, ",\n("...)
		}
		for _, v := range row {
			text = append(append(text, literal(v)...), ',')
		}
		text[len(text)-1] = ')'
		if rows == insertRows || len(text) > insertBytes {
			return end()
		}
		return nil
	})
	if err != nil {
		return err
	}
	return end()
}

var breaks = strings.NewReplacer("\n", `'||char(10)||'`, "\r", `'||char(13)||'`, "\t", `'||char(9)||'`)

// literal spells a value in printable characters on one line, so that no editor or terminal changes it.
func literal(v value.Value) string {
	const maxBreaks = 100 // each deepens the expression
	text := v.Str()
	switch {
	case v.Kind() != value.Text || render.Visible(text, "") == text:
		return v.Literal()
	case render.Visible(text, "\n\r\t") == text && len(render.Visible(text, ""))-len(text) <= maxBreaks:
		return breaks.Replace(v.Literal())
	}
	return "CAST(" + value.NewBlob(text).Literal() + " AS TEXT)"
}
