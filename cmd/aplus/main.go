// Aplus is the shell of the aplus graph database. It runs SQL, imports and exports files, dumps a database and
// checks answers against SQLite. docs/shell.md and docs/import.md describe it.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/cmd/aplus/internal/shell"
)

// The exit statuses, besides 0.
const (
	failed      = 1
	misused     = 2
	interrupted = 130
)

// console is the program's surroundings.
type console struct {
	in       io.Reader
	out, err io.Writer
	// typed says that in is a terminal, and shown that out is.
	typed, shown bool
	// bar is the terminal behind err, for the progress bar, or nil.
	bar io.Writer
}

func main() {
	isTerminal := func(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }
	c := &console{in: os.Stdin, out: os.Stdout, err: os.Stderr, typed: isTerminal(os.Stdin), shown: isTerminal(os.Stdout)}
	if isTerminal(os.Stderr) {
		c.bar = os.Stderr
	}
	os.Exit(c.run(os.Args[1:]))
}

// misuse is an error in the command line.
type misuse struct{ error }

func misusef(format string, args ...any) error { return misuse{fmt.Errorf(format, args...)} }

func (c *console) run(args []string) (status int) {
	c.err = hideCredentials(&render.Terminal{Out: c.err}, args)
	if c.shown {
		c.out = &render.Terminal{Out: c.out}
	}
	root := c.shellCommand()
	root.AddCommand(c.importCommand(), c.exportCommand(), c.verifyCommand(), c.dumpCommand())
	root.AddCommand(c.replicateCommand(), c.followCommand(), c.restoreCommand(), c.promoteCommand())
	root.SilenceErrors, root.SilenceUsage = true, true
	root.AddCommand(c.uiCommand())
	root.CompletionOptions.HiddenDefaultCmd = true
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return misuse{err} })
	root.SetOut(c.out)
	root.SetErr(c.err)
	root.SetArgs(respell(root, args))
	command, err := root.ExecuteC()
	if err == nil {
		return 0
	}
	message, status := shell.Describe(err), failed
	if _, ok := errors.AsType[misuse](err); ok {
		message, status = fmt.Sprintf("%s\nUsage: %s\nSee %s --help.", message, command.UseLine(), command.CommandPath()),
			misused
	} else if errors.Is(err, context.Canceled) {
		status = interrupted
	}
	_, _ = fmt.Fprintln(c.err, message) // there is nowhere else to say it
	return status
}

// respell lets a long flag have one dash, as in SQLite's shell, and keeps SQL that opens with a comment from being a
// flag.
func respell(root *cobra.Command, args []string) []string {
	out := make([]string, len(args))
	for i, arg := range args {
		name, _, _ := strings.Cut(strings.TrimPrefix(arg, "-"), "=")
		known := name == "help" || name == "version"
		for _, command := range append(root.Commands(), root) {
			known = known || command.Flags().Lookup(name) != nil
		}
		out[i] = arg
		switch {
		case strings.HasPrefix(arg, "-") && known:
			out[i] = "-" + arg
		case strings.HasPrefix(arg, "--") && strings.Contains(arg, "\n"):
			out[i] = " " + arg
		}
	}
	return out
}

func between(least, most int) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return misusef("too few arguments")
		case len(args) > most:
			return misusef("too many arguments, from %q on; SQL needs quotes around it", args[most])
		}
		return nil
	}
}

// interruptible returns a context that the first Ctrl-C ends. A second one ends the program.
func interruptible() (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

// closing adds the error of closing something to that of the function that defers it.
func closing(err *error, c io.Closer) {
	if failure := c.Close(); failure != nil {
		*err = errors.Join(*err, failure)
	}
}
