// Package verify runs statements on a database and on SQLite, and reports where they differ.
// It is the shell's inside. It never changes a file: statements that write run on copies in memory.
package verify

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/cmd/aplus/internal/dump"
	"github.com/aplusdb/aplus/conformance"
	"github.com/aplusdb/aplus/driver"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Run checks the statements of a script or, if it has none, the rows of every table and view.
// SQLite reads the file sqlitePath or, if that is empty, a copy of db. Any difference is an error.
func Run(ctx context.Context, db *database.DB, sqlitePath, script string, out io.Writer) (err error) {
	sqlite, err := database.OpenSQLite(ctx, sqlitePath)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, sqlite.Close()) }()
	texts, err := comparableTexts(ctx, db, sqlite, sqlitePath == "", out)
	if err != nil {
		return err
	}
	statements, err := statementsOf(db, script, texts)
	if err != nil {
		return err
	}
	writes := mayWrite(statements)
	if writes && sqlitePath != "" {
		return errors.New("with --sqlite only queries can be checked, since neither file is to change")
	}
	if sqlitePath == "" {
		if err := db.Transact(ctx, "BEGIN", func() error { return mirror(ctx, db, sqlite, texts) }); err != nil {
			return fmt.Errorf("copying the database to SQLite: %w", err)
		}
	}
	if !writes {
		return check(ctx, db.Pool, sqlite, statements, out)
	}
	scratch, err := database.Open(ctx, ":memory:")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, scratch.Close()) }()
	// aplus answers the same questions about its schema as SQLite does.
	if _, err := driver.CopySQLite(ctx, scratch.Pool, db.Pool); err != nil {
		return fmt.Errorf("copying the database: %w", err)
	}
	return check(ctx, scratch.Pool, sqlite, statements, out)
}

func statementsOf(db *database.DB, script string, texts []*catalog.FullText) (statements []string, err error) {
	for _, span := range database.Split(script) {
		statements = append(statements, script[span[0]:span[1]])
	}
	if statements != nil {
		return statements, nil
	}
	schema, err := db.Catalog()
	if err != nil {
		return nil, err
	}
	for _, t := range dump.Tables(schema) {
		statements = append(statements, "SELECT * FROM "+token.QuoteNameIfNeeded(t.Name))
	}
	for _, f := range texts {
		statements = append(statements, "SELECT rowid, * FROM "+token.QuoteNameIfNeeded(f.Name))
	}
	for _, v := range schema.Views() {
		statements = append(statements, "SELECT * FROM "+token.QuoteNameIfNeeded(v.Name))
	}
	if statements == nil {
		return nil, errors.New("there is nothing to check: no statements were given, and the database has no tables")
	}
	return statements, nil
}

// mayWrite passes over what aplus cannot parse: that fails there, and a file of SQLite's is open only for reading.
func mayWrite(statements []string) bool {
	for _, statement := range statements {
		if parsed, err := sqlfront.Parse(statement); err == nil {
			if _, reads := parsed.Stmt.(*ast.Select); !reads {
				return true
			}
		}
	}
	return false
}

func check(ctx context.Context, aplus, sqlite *sql.DB, statements []string, out io.Writer) (err error) {
	checker, err := conformance.Attach(ctx, aplus, sqlite)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, checker.Close()) }()
	differing := 0
	for _, statement := range statements {
		difference, err := checker.Check(ctx, statement)
		if err != nil {
			return err
		}
		line := "same     " + brief(statement)
		if difference != nil {
			differing++
			line = "DIFFERS  " + strings.TrimSpace(difference.String())
		} else if !inSQLite(statement) {
			line = "skipped  " + brief(statement) + "  (SQLite has no such statement)"
		}
		if _, err := fmt.Fprintln(out, line); err != nil {
			return err
		}
	}
	if differing > 0 {
		return fmt.Errorf("%d of %d statements differ from SQLite", differing, len(statements))
	}
	return nil
}

// inSQLite reports whether a statement was compared at all. Those that only aplus has run on it alone.
func inSQLite(statement string) bool {
	scanner := token.NewScanner(statement, 0)
	previous := scanner.Next()
	if previous.Is("EXPLAIN") || previous.Is("ADVISE") || previous.Is("RECONFIGURE") {
		return false
	}
	for t := scanner.Next(); t.Kind != token.EOF; previous, t = t, scanner.Next() {
		if t.Is("GRAPH_TABLE") || t.Is("APLUS_INDEXES") || previous.Is("PROPERTY") && t.Is("GRAPH") ||
			previous.Is("USING") && (t.Is("MINMAX") || t.Is("BITMAP")) {
			return false
		}
	}
	return true
}

func brief(statement string) string {
	const most = 68
	text := []rune(strings.Join(strings.Fields(statement), " "))
	if len(text) > most {
		text = append(text[:most], '…')
	}
	return string(text)
}
