// Package exporter writes tables and queries as Parquet, GraphML, workbooks, CSV or JSON. It is the shell's inside.
//
// A column of SQL may hold any values, while a column of these formats has one type. So a query runs once, into a
// temporary file, and each column then gets the first type that keeps all its values. A value that a format cannot hold
// is an error, and is never cut or rounded. An export belongs to one goroutine.
package exporter

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Formats are the formats of Write, and their extensions.
var Formats = []string{"parquet", "graphml", "xlsx", "csv", "json"}

// Report says what an export wrote.
type Report struct {
	Rows  int64 // or edges
	Nodes int64
	// Notes name the values whose type has changed, and the rows that were left out.
	Notes []string
}

type export struct {
	Report
	ctx    context.Context
	db     *database.DB
	schema *catalog.Catalog
	out    *bufio.Writer
	spools []*spool
}

// Write writes a table, a view or a query from one snapshot. For GraphML, the source "" is all edge tables.
func Write(ctx context.Context, db *database.DB, source, format string, out io.Writer) (*Report, error) {
	e := &export{ctx: ctx, db: db, out: bufio.NewWriter(out)}
	err := db.Transact(ctx, "BEGIN", func() error { return e.write(source, format) })
	if err == nil {
		err = e.out.Flush()
	}
	for _, s := range e.spools {
		err = errors.Join(err, s.close())
	}
	return &e.Report, err
}

func (e *export) write(source, format string) (err error) {
	e.schema, err = e.db.Catalog()
	if err != nil {
		return err
	}
	if format == "graphml" {
		return e.writeGraph(source)
	}
	rows, err := e.run(e.queryOf(source))
	if err != nil {
		return err
	}
	e.Rows = rows.count
	switch format {
	case "parquet":
		return e.writeParquet(rows)
	case "xlsx":
		return e.writeWorkbook(rows)
	}
	text := render.New(e.out, render.Options{Mode: format})
	if err := text.Columns(rows.names); err != nil {
		return err
	}
	if err := rows.each(e.ctx, func(row []value.Value, _ int64) error { return text.Row(row) }); err != nil {
		return err
	}
	return text.End()
}

// queryOf takes one word for a name, so that a misspelt table is not reported as bad SQL.
func (e *export) queryOf(source string) string {
	if e.schema.Table(source) != nil || e.schema.View(source) != nil || !strings.ContainsAny(source, " \t\r\n(") {
		return "SELECT * FROM " + token.QuoteName(source)
	}
	return source
}

func (e *export) note(format string, args ...any) {
	e.Notes = append(e.Notes, fmt.Sprintf(format, args...))
}

// refuse is the error for a value that the format cannot hold.
func refuse(row int64, column, cause string) error {
	return fmt.Errorf("row %d, column %s: %s; leave the column out, or export to Parquet", row, column, cause)
}
