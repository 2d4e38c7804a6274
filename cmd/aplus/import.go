package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/cmd/aplus/internal/dump"
	"github.com/aplusdb/aplus/cmd/aplus/internal/importer"
	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/cmd/aplus/internal/shell"
	"github.com/aplusdb/aplus/driver"
	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
)

// importGCPercent keeps the heap near the size of the tables. They hold few pointers, so collecting often is cheap.
const importGCPercent = 20

// importMemoryLimit sends rows and sorts to temporary files early, so that the heap does not grow with the input.
const importMemoryLimit = "_memory_limit=64MB"

const untouched = "Nothing was imported."

func (c *console) importCommand() *cobra.Command {
	var f importFlags
	command := &cobra.Command{
		Use:   "import DB [TABLE] FILE...",
		Short: "Load files into a table, or convert an SQLite database",
		Long: `Import loads files into TABLE: all rows or none. It reads CSV, TSV, JSON, Parquet,
.xlsx, edge lists, Matrix Market and DIMACS. GraphML and node-link JSON fill TABLE
with their edges, and TABLE_vertex with their nodes.

FILE may be a folder, or - for standard input, and text may be packed with gzip or
zstd. A new table is defined from the files; the report says what was inferred,
and which flag overrules it.

Without TABLE, FILE is an SQLite database, which is converted whole.`,
		Example: `  aplus import graph.db person people.csv
  aplus import graph.db knows knows.csv --endpoints a,b --references a=person,b=person
  aplus import graph.db edge web-graph.txt.gz
  aplus import graph.db post parts/ --header-file post-header.csv
  aplus import graph.db road map.graphml --vertices junction
  aplus import shop.db shop.sqlite`,
		Args: between(2, math.MaxInt),
		RunE: func(command *cobra.Command, args []string) error {
			options, err := f.options(command.Flags())
			if err != nil {
				return err
			}
			if given := command.Flags().NFlag(); len(args) == 2 && (given > 1 || given == 1 && !f.quiet) {
				return misusef("these flags are for loading one table: name it before the file")
			}
			return c.runImport(args, options, f.quiet)
		},
	}
	f.define(command.Flags())
	return command
}

func (c *console) runImport(args []string, options importer.Options, quiet bool) (err error) {
	ctx, stop := interruptible()
	defer stop()
	if os.Getenv("GOGC") == "" {
		defer debug.SetGCPercent(debug.SetGCPercent(importGCPercent))
	}
	start := time.Now()
	input, err := importer.OpenInput(ctx, args[min(2, len(args)-1):], c.in)
	if err != nil {
		return err
	}
	defer closing(&err, input)
	if len(args) == 2 && !input.IsSQLite() {
		return misusef("%s is not an SQLite database: name a table for it before the file", input.Name)
	}
	bar := new(progress)
	if !quiet {
		bar.out = c.bar
	}
	options.Progress = bar.show
	attempt := func(settings ...string) (string, error) {
		db, err := database.Open(ctx, args[0], settings...)
		if err != nil {
			return "", err
		}
		var report string
		if len(args) == 2 {
			report, err = convert(ctx, db, input, bar, quiet)
		} else {
			report, err = load(ctx, db, args[1], input, options, start)
		}
		closing(&err, db)
		return report, err
	}
	report, err := attempt(importMemoryLimit)
	if errors.Is(err, driver.ErrNoMemory) { // a trigger or a view needs what cannot go to a file
		report, err = attempt()
	}
	if quiet && len(args) > 2 {
		report = ""
	}
	bar.clear()
	if err != nil {
		return err
	}
	_, err = fmt.Fprint(c.out, render.Visible(report, "\n"))
	return err
}

func load(
	ctx context.Context, db *database.DB, table string, input *importer.Input, options importer.Options, start time.Time,
) (string, error) {
	reports, err := importer.Load(ctx, db, table, input, options)
	if err != nil {
		return "", fmt.Errorf("%w\n%s", err, untouched)
	}
	var b strings.Builder
	for _, report := range reports {
		kind := map[bool]string{true: "the new table", false: "table"}[report.Created]
		fmt.Fprintf(&b, "Imported %s from %s into %s %s in %s.\n%s", shell.Count(report.Rows, "row"), input.Name, kind,
			token.QuoteNameIfNeeded(report.Table), shell.Elapsed(start), report.Details())
	}
	return b.String(), nil
}

// convert copies an SQLite database. What it leaves out is reported even if quiet.
func convert(
	ctx context.Context, db *database.DB, input *importer.Input, bar *progress, quiet bool,
) (_ string, err error) {
	source, err := database.OpenSQLite(ctx, input.Path())
	if err != nil {
		return "", err
	}
	defer closing(&err, source)
	if err := database.StandInForCollations(ctx, source); err != nil {
		return "", err
	}
	before, err := db.Catalog()
	if err != nil {
		return "", err
	}
	bar.show("converting", 0, -1)
	omitted, err := driver.CopySQLite(ctx, db.Pool, source)
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", input.Name, err, untouched)
	}
	if input.LacksLog() {
		omitted = append(omitted, "any commits that are still in the -wal file, which does not come with "+input.Name+
			": give the database by its name")
	}
	after, err := db.Catalog()
	if err != nil {
		return "", err
	}
	var b strings.Builder
	tables := dump.Tables(after)
	for _, f := range after.FullTexts() {
		if f.Config.Content == fulltext.OwnContent {
			tables = append(tables, f.Row)
		}
	}
	for _, t := range tables {
		var rows int64
		if quiet || before.Lookup(catalog.TableKind, t.Name) != nil {
			continue
		}
		if err := db.QueryRowContext(ctx, "SELECT count(*) FROM "+token.QuoteName(t.Name)).Scan(&rows); err != nil {
			return "", err
		}
		fmt.Fprintf(&b, "Imported %s into the new table %s.\n", shell.Count(rows, "row"), token.QuoteNameIfNeeded(t.Name))
	}
	for _, omission := range omitted {
		b.WriteString("Left out " + render.Visible(omission, "") + "\n")
	}
	if omitted == nil && !quiet {
		b.WriteString("Nothing was left out.\n")
	}
	return b.String(), nil
}
