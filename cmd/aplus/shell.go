package main

import (
	"context"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/cmd/aplus/internal/shell"
)

type shellFlags struct {
	csv, json, dot       bool
	noHeader, guard      bool
	timer                bool
	readOnly, fileAccess bool
}

func (c *console) shellCommand() *cobra.Command {
	var f shellFlags
	command := &cobra.Command{
		Use: "aplus [-csv|-json|-dot] DB [SQL]",
		Long: `aplus is a graph database that speaks SQLite's SQL.

It runs the SQL, or else standard input, or else a prompt. DB is a file, which is
created if need be, or :memory:. Flags take one dash or two.`,
		Example: `  aplus import graph.db edge edges.csv
  aplus graph.db
  aplus -csv graph.db 'SELECT src, count(*) FROM edge GROUP BY src'
  aplus graph.db .graph | dot -Tsvg > schema.svg`,
		Args: between(0, 2), Version: version(), DisableFlagsInUseLine: true,
		RunE: func(command *cobra.Command, args []string) error { return c.runShell(&f, args) },
	}
	flags := command.Flags()
	flags.BoolVar(&f.csv, "csv", false, "write results as CSV, with text exactly as it is, even if a spreadsheet would\n"+
		"run it as a formula; for a spreadsheet, use aplus export and an .xlsx file")
	flags.BoolVar(&f.json, "json", false, "write results as JSON")
	flags.BoolVar(&f.dot, "dot", false, "draw results as edges, in Graphviz DOT")
	flags.BoolVar(&f.noHeader, "no-header", false, "leave out the names of the columns")
	flags.BoolVar(&f.guard, "guard-formulas", false, "in CSV, put ' before text that a spreadsheet would run")
	flags.BoolVar(&f.timer, "timer", false, "show each statement's rows and time, as the prompt does")
	flags.BoolVar(&f.readOnly, "readonly", false, "open the database for reading only")
	flags.BoolVar(&f.fileAccess, "file-access", false, "let COPY and VACUUM INTO read and write files")
	return command
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func (f *shellFlags) mode() (string, error) {
	mode := "table"
	for name, chosen := range map[string]bool{"csv": f.csv, "json": f.json, "dot": f.dot} {
		if chosen && mode != "table" {
			return "", misusef("choose one of -csv, -json and -dot")
		} else if chosen {
			mode = name
		}
	}
	return mode, nil
}

func (f *shellFlags) settings() (settings []string) {
	if f.readOnly {
		settings = append(settings, "mode=ro")
	}
	if f.fileAccess {
		settings = append(settings, "_file_access=on")
	}
	return settings
}

func (c *console) runShell(f *shellFlags, args []string) (err error) {
	s := &shell.Shell{Out: c.out, Err: c.err, Timer: f.timer}
	s.Format.NoHeader, s.Format.Guard = f.noHeader, f.guard
	s.Format.Mode, err = f.mode()
	if err != nil {
		return err
	}
	name := ":memory:"
	if len(args) > 0 {
		name = args[0]
	}
	if looksLikeSQL(name) {
		return misusef("the database comes before the SQL: use :memory: for none")
	}
	s.DB, err = database.Open(context.Background(), name, f.settings()...)
	if err != nil {
		return err
	}
	defer closing(&err, s.DB)
	defer closing(&err, s)
	if len(args) < 2 && c.typed && c.shown {
		if strings.HasPrefix(name, ":memory:") {
			name = "a database in memory, which is gone when you leave"
		}
		if _, err := fmt.Fprintf(c.out, "aplus: %s\nEnd SQL with a semicolon. .help lists the commands; Ctrl-D leaves.\n",
			name); err != nil {
			return err
		}
		s.Timer = true
		return s.Prompt()
	}
	ctx, stop := interruptible()
	defer stop()
	if len(args) == 2 {
		return s.Run(ctx, "", strings.NewReader(args[1]))
	}
	return s.Run(ctx, "standard input", c.in)
}

// looksLikeSQL keeps a forgotten argument from creating a database that is named after a query.
func looksLikeSQL(name string) bool {
	verb, _, spaced := strings.Cut(strings.ToUpper(strings.TrimSpace(name)), " ")
	return spaced && strings.Contains(" SELECT INSERT CREATE PRAGMA EXPLAIN VALUES ", " "+verb+" ") &&
		!strings.HasSuffix(name, ".db")
}
