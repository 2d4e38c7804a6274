package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/cmd/aplus/internal/exporter"
	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/cmd/aplus/internal/shell"
	"github.com/aplusdb/aplus/internal/outfile"
	"github.com/aplusdb/aplus/internal/textfile"
)

func (c *console) exportCommand() *cobra.Command {
	var format string
	formats := strings.Join(exporter.Formats, ", ")
	command := &cobra.Command{
		Use:   "export DB [TABLE|SQL] FILE",
		Short: "Write a table or a query as Parquet, GraphML or a workbook",
		Long: `Export writes a table, a view or a query to FILE, in the format that its extension
names. FILE is replaced only once it is whole, and may be - for standard output.

In a workbook, text is stored as text, so a spreadsheet never runs it as a formula.
GraphML has the edges of a table with their vertices, or without TABLE all edge tables.`,
		Example: `  aplus export graph.db knows knows.parquet
  aplus export graph.db 'SELECT name, born FROM person' people.xlsx
  aplus export graph.db graph.graphml`,
		Args: between(2, 3),
		RunE: func(_ *cobra.Command, args []string) error {
			source, file := strings.Join(args[1:len(args)-1], ""), args[len(args)-1]
			format = cmp.Or(format, strings.TrimPrefix(textfile.Extension(file), "."))
			switch {
			case !slices.Contains(exporter.Formats, format):
				return misusef("end the file's name in one of %s, or give that with --format", formats)
			case source == "" && format != "graphml":
				return misusef("name a table or a query before the file")
			case file == "-" && c.shown && (format == "parquet" || format == "xlsx"):
				return misusef("%s is not for a terminal: name a file", format)
			}
			return reading(args[0], func(ctx context.Context, db *database.DB) error {
				return c.runExport(ctx, db, source, format, file)
			})
		},
	}
	command.Flags().StringVar(&format, "format", "", "the file's `FORMAT`: "+formats)
	return command
}

func (c *console) runExport(ctx context.Context, db *database.DB, source, format, file string) (err error) {
	if db.IsAt(file) {
		return fmt.Errorf("%s is the database", file)
	}
	var report *exporter.Report
	write := func(out io.Writer) (err error) {
		report, err = exporter.Write(ctx, db, source, format, out)
		return err
	}
	if file == "-" {
		file = "standard output"
		err = write(c.out)
	} else {
		err = outfile.Replace(file, write)
	}
	if err != nil {
		return err
	}
	written := shell.Count(report.Rows, "row")
	if format == "graphml" {
		written = shell.Count(report.Nodes, "node") + " and " + shell.Count(report.Rows, "edge")
	}
	// The report goes to standard error, since the file may be standard output.
	lines := append([]string{"Exported " + written + " to " + file + "."}, report.Notes...)
	_, err = fmt.Fprintln(c.err, render.Visible(strings.Join(lines, "\n  "), "\n"))
	return err
}
