package main

import (
	"context"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/cmd/aplus/internal/dump"
	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/cmd/aplus/internal/verify"
	"github.com/aplusdb/aplus/internal/textfile"
)

func (c *console) dumpCommand() *cobra.Command {
	var o dump.Options
	command := &cobra.Command{
		Use:     "dump DB",
		Short:   "Write a database as SQL that loads again",
		Example: "  aplus dump graph.db > graph.sql\n  aplus copy.db < graph.sql\n  aplus dump --sqlite graph.db | sqlite3 graph.sqlite",
		Args:    between(1, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			return reading(args[0], func(ctx context.Context, db *database.DB) error { return dump.Write(ctx, db, c.out, o) })
		},
	}
	command.Flags().BoolVar(&o.SchemaOnly, "schema-only", false, "leave out the rows")
	command.Flags().BoolVar(&o.ForSQLite, "sqlite", false,
		"write for SQLite: plain views, and nothing that only aplus has")
	return command
}

func (c *console) verifyCommand() *cobra.Command {
	var sqlitePath string
	command := &cobra.Command{
		Use:   "verify DB [SQL]",
		Short: "Check that SQLite gives the same answers",
		Long: `Verify runs the SQL, or else standard input, on the database and on a copy of it in
SQLite, and shows where they differ. With no SQL it compares every table and view.
No file changes: statements that write run on copies in memory.`,
		Example: "  aplus verify graph.db 'SELECT count(*) FROM edge a JOIN edge b ON b.src = a.dst'\n" +
			"  aplus verify graph.db < queries.sql\n  aplus verify --sqlite shop.sqlite shop.db",
		Args: between(1, 2),
		RunE: func(_ *cobra.Command, args []string) (err error) {
			script := []byte(strings.Join(args[1:], ""))
			if len(args) == 1 && !c.typed {
				script, err = io.ReadAll(textfile.Unmarked(c.in))
				if err != nil {
					return err
				}
			}
			return reading(args[0], func(ctx context.Context, db *database.DB) error {
				return verify.Run(ctx, db, sqlitePath, string(script), &render.Terminal{Out: c.out})
			})
		},
	}
	command.Flags().StringVar(&sqlitePath, "sqlite", "", "compare with this SQLite `FILE`, not with a copy")
	return command
}

// reading opens a database for some work that must not change it.
func reading(name string, work func(context.Context, *database.DB) error) (err error) {
	ctx, stop := interruptible()
	defer stop()
	db, err := database.Open(ctx, name, "mode=ro")
	if err != nil {
		return err
	}
	defer closing(&err, db)
	return work(ctx, db)
}
