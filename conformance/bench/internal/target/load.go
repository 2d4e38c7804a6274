package target

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/duckdb/duckdb-go/v2"

	"github.com/aplusdb/aplus/conformance/bench/internal/dataset"
)

func (t *Target) load(ctx context.Context) error {
	g, fill, finish := t.Graph, t.insert, []string(nil)
	switch t.Driver {
	case SQLite:
		finish = append(slices.Clone(g.SQLiteIndexes), "ANALYZE")
	case DuckDB:
		// DuckDB's indexes serve lookups only. Without a temporary directory it stays in memory, like the others.
		fill, finish = t.append, []string{"CREATE INDEX vertices ON " + g.Vertices.Name + " (id)",
			"CREATE INDEX sources ON " + g.Edges.Name + " (" + g.Edges.Columns[1].Name + ")",
			"ANALYZE", "SET temp_directory = ''"}
	}
	for _, table := range []dataset.Table{g.Vertices, g.Edges} {
		if err := t.Exec(ctx, t.create(table)); err != nil {
			return err
		}
		if err := fill(ctx, table); err != nil {
			return err
		}
	}
	return t.Exec(ctx, finish...)
}

func (t *Target) create(table dataset.Table) string {
	columns := make([]string, len(table.Columns))
	for i, c := range table.Columns {
		declared := "INTEGER"
		switch {
		case c.Text:
			declared = "TEXT"
		case c.Real:
			declared = "DOUBLE" // DuckDB's REAL has 32 bits
		case t.Driver == DuckDB:
			declared = "BIGINT" // its constraints would slow the load, and speed up no query
		case i == 0 && !t.Graph.Undeclared:
			declared += " PRIMARY KEY"
		case c.References != "":
			declared += " REFERENCES " + c.References + " (id)"
		}
		columns[i] = c.Name + " " + declared
	}
	return fmt.Sprintf("CREATE TABLE %s (%s)", table.Name, strings.Join(columns, ", "))
}

// InsertInto returns the statement that inserts one row.
func InsertInto(table dataset.Table) string {
	return fmt.Sprintf("INSERT INTO %s VALUES (?%s)", table.Name, strings.Repeat(", ?", len(table.Columns)-1))
}

// insert fills a table with one prepared statement in one transaction.
func (t *Target) insert(ctx context.Context, table dataset.Table) error {
	if err := t.Exec(ctx, "BEGIN"); err != nil {
		return err
	}
	stmt, err := t.conn.PrepareContext(ctx, InsertInto(table))
	if err != nil {
		return err
	}
	for row := range table.Rows() {
		if _, err := stmt.Exec(row...); err != nil {
			return errors.Join(err, stmt.Close())
		}
	}
	return errors.Join(stmt.Close(), t.Exec(ctx, "COMMIT"))
}

// append fills a table through DuckDB's appender, which is its way to load in bulk.
func (t *Target) append(_ context.Context, table dataset.Table) error {
	return t.conn.Raw(func(conn any) error {
		appender, err := duckdb.NewAppenderFromConn(conn.(driver.Conn), "", table.Name)
		if err != nil {
			return err
		}
		values := make([]driver.Value, len(table.Columns))
		for row := range table.Rows() {
			for i, v := range row {
				values[i] = v
			}
			if err := appender.AppendRow(values...); err != nil {
				return errors.Join(err, appender.Close())
			}
		}
		return appender.Close()
	})
}
