package verify

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/cmd/aplus/internal/dump"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/bulk"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/layout"
)

// mirror copies a database into an empty one of SQLite's, which has one connection. Of the full-text tables it
// copies only the given ones.
func mirror(ctx context.Context, db *database.DB, sqlite *sql.DB, texts []*catalog.FullText) error {
	schema, err := db.Catalog()
	if err != nil {
		return err
	}
	run := func(statements ...string) error {
		for _, statement := range statements {
			if _, err := sqlite.ExecContext(ctx, statement); err != nil {
				return fmt.Errorf("%w, in: %s", err, brief(statement))
			}
		}
		return nil
	}
	if err := run("BEGIN"); err != nil {
		return err
	}
	for _, t := range dump.Tables(schema) {
		if err := run(t.SQL); err != nil {
			return err
		}
		if err := copyRows(ctx, db, sqlite, t); err != nil {
			return err
		}
	}
	if slices.ContainsFunc(schema.Tables(), func(t *catalog.Table) bool { return t.AutoIncrement }) {
		if err := errors.Join(run("DELETE FROM sqlite_sequence"),
			copyRows(ctx, db, sqlite, schema.Table("sqlite_sequence"))); err != nil {
			return err
		}
	}
	var commands []string
	for _, f := range texts {
		shadows, err := dump.Shadows(schema, f, true)
		err = errors.Join(err, run(f.SQL))
		for i := 0; i < len(shadows) && err == nil; i++ {
			err = copyRows(ctx, db, sqlite, shadows[i])
		}
		if err != nil {
			return err
		}
		commands = append(commands, dump.Commands(ctx, db, f)...)
	}
	definitions := dump.Definitions(schema, true)
	if texts == nil { // SQLite may lack the module of a vocabulary too
		definitions = slices.DeleteFunc(definitions, func(sql string) bool { return strings.HasPrefix(sql, "CREATE VIRTUAL") })
	}
	return run(slices.Concat(definitions, commands, edgeIndexes(schema), []string{"COMMIT"})...)
}

// edgeIndexes stand in for adjacency lists, without which SQLite may take hours over a pattern.
func edgeIndexes(schema *catalog.Catalog) (statements []string) {
	endpoints := layout.Endpoints(schema)
	for _, t := range schema.Tables() {
		ends, isEdge := endpoints[t]
		for i := 0; isEdge && i < 2; i++ {
			var names []string
			for _, column := range slices.Concat(ends[i].Columns, ends[1-i].Columns) {
				names = append(names, t.Columns[column].Name)
			}
			statements = append(statements, fmt.Sprintf("CREATE INDEX IF NOT EXISTS aplus_verify_%d_%d ON %s (%s)",
				t.ID, i, token.QuoteName(t.Name), bulk.QuoteNames(names)))
		}
	}
	return statements
}

func copyRows(ctx context.Context, db *database.DB, sqlite *sql.DB, t *catalog.Table) error {
	columns := database.StoredColumns(t)
	if t.HiddenRowID() && t.ColumnOrRowID("_rowid_") == t.RowID {
		columns = append(columns, "_rowid_")
	}
	insert, err := sqlite.PrepareContext(ctx, fmt.Sprintf("INSERT INTO %s (%s) VALUES (?%s)",
		token.QuoteName(t.Name), bulk.QuoteNames(columns), strings.Repeat(", ?", len(columns)-1)))
	if err != nil {
		return err
	}
	args := make([]any, len(columns))
	err = db.Each(ctx, dump.Select(t, columns), func(row []value.Value) error {
		for i, v := range row {
			args[i] = argument(v)
		}
		_, err := insert.Exec(args...) // with a context, each row would cost a goroutine
		return err
	})
	return errors.Join(err, insert.Close())
}

func argument(v value.Value) any {
	switch v.Kind() {
	case value.Int:
		return v.Int()
	case value.Float:
		return v.Float()
	case value.Text:
		return v.Str()
	case value.Blob:
		return append([]byte{}, v.Str()...)
	}
	return nil
}
