package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/aplusdb/aplus/cmd/aplus/internal/explorer"
)

type uiFlags struct {
	write, demo bool
	port        uint16
}

func (c *console) uiCommand() *cobra.Command {
	var f uiFlags
	command := &cobra.Command{
		Use:   "ui DB",
		Short: "Explore a database in the browser",
		Long: `Ui prints an address on this machine, and serves the explorer there until Ctrl-C.
Whoever has the address can read the database, and with --write change it.`,
		Example: "  aplus ui graph.db\n  aplus ui --demo --write",
		Args:    between(0, 1),
		RunE:    func(_ *cobra.Command, args []string) error { return c.runUI(&f, args) },
	}
	flags := command.Flags()
	flags.BoolVar(&f.write, "write", false, "allow statements that change the database")
	flags.BoolVar(&f.demo, "demo", false, "explore a generated database in memory, in the place of DB")
	flags.Uint16Var(&f.port, "port", 0, "listen on this port, not on a free one")
	return command
}

func (f *uiFlags) open(ctx context.Context, args []string) (*explorer.Explorer, error) {
	switch {
	case f.demo && len(args) == 0:
		return explorer.OpenDemo(ctx, f.write)
	case !f.demo && len(args) == 1:
		return explorer.Open(ctx, args[0], f.write)
	}
	return nil, misusef("give either a database or --demo")
}

func (c *console) runUI(f *uiFlags, args []string) (err error) {
	ctx, stop := interruptible()
	defer stop()
	e, err := f.open(ctx, args)
	if err != nil {
		return err
	}
	defer closing(&err, e)
	return e.Serve(ctx, f.port, func(address string) error {
		mode := "read-only; --write allows changes"
		if f.write {
			mode = "writable"
		}
		_, _ = fmt.Fprintf(c.err, "The explorer (%s) is at this address. Ctrl-C ends it.\n", mode)
		_, err := fmt.Fprintln(c.out, address)
		return err
	})
}
