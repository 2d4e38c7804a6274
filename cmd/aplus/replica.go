package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/aplusdb/aplus/driver"
	"github.com/aplusdb/aplus/driver/replica"
)

// replication is what the four commands on a stream share.
type replication struct {
	path   string
	conn   *nats.Conn
	config replica.Config
	shown  *statusLines
}

// streamCommand gives a command the arguments DB and URL, and runs it with a connection. check, if set, comes first.
func (c *console) streamCommand(
	command *cobra.Command, r *replication, check func() error, run func(context.Context) error,
) {
	var files natsFlags
	files.register(command)
	command.Flags().DurationVar(&r.config.Timeout, "timeout", 15*time.Second,
		"give up starting when JetStream has failed for this long")
	command.Args = between(2, 2)
	command.RunE = func(_ *cobra.Command, args []string) error {
		if strings.Contains(args[0], "://") {
			return misusef("the database comes first, and then the URL")
		}
		u, err := parseStreamURL(args[1])
		if err == nil && check != nil {
			err = check()
		}
		if err != nil {
			return err
		}
		r.conn, err = files.connect(u)
		if err != nil {
			return err
		}
		defer r.conn.Close()
		r.shown = &statusLines{out: c.err, bar: progress{out: c.bar}, verb: command.Name()}
		defer r.shown.end()
		r.path, r.config.Name, r.config.Progress = args[0], u.name, r.shown.show
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
		defer stop()
		context.AfterFunc(ctx, stop) // so that a second signal ends the program
		return run(ctx)
	}
}

// keepRunning waits for a signal, or for an error that ends a node's work, and closes the node.
func (r *replication) keepRunning(ctx context.Context, node *replica.Node) error {
	err := node.WaitFor(ctx, math.MaxUint64)
	if ctx.Err() != nil {
		err = nil
	}
	closing(&err, node)
	if err == nil {
		s := node.Status()
		r.shown.say("stopped at position %d, with the stream at %d", s.Position, s.Stored)
	}
	return err
}

func (r *replication) openReplica(ctx context.Context) (*replica.Node, error) {
	node, err := replica.OpenReplica(ctx, r.conn, r.path, r.config)
	if errors.Is(err, driver.ErrBusy) {
		err = fmt.Errorf("%w; stop the aplus follow or the program that has it first", err)
	}
	return node, err
}

func (c *console) replicateCommand() *cobra.Command {
	var r replication
	command := &cobra.Command{
		Use:   "replicate DB URL",
		Short: "Send a database's commits to NATS JetStream",
		Long: `Replicate sends a snapshot of the database and then each commit to the stream at
nats://HOST:PORT/NAME, until it is stopped. It only reads the file, which any other
process may write meanwhile. When it starts again, it goes on where it has stopped.`,
		Example: "  aplus replicate shop.db nats://localhost:4222/shop",
	}
	command.Flags().DurationVar(&r.config.Retention, "retention", 24*time.Hour,
		"keep what a restore needs to go this far back")
	command.Flags().IntVar(&r.config.Copies, "copies", 0,
		"keep a new stream on `N` servers (default 3 in a cluster, else 1)")
	c.streamCommand(command, &r, nil, func(ctx context.Context) error {
		node, err := replica.Replicate(ctx, r.conn, r.path, r.config)
		if err != nil {
			return err
		}
		r.shown.say("replicating %s as %s from position %d", r.path, r.config.Name, node.Status().Stored)
		return r.keepRunning(ctx, node)
	})
	return command
}

func (c *console) followCommand() *cobra.Command {
	var r replication
	command := &cobra.Command{
		Use:   "follow DB URL",
		Short: "Keep a replica of a database from NATS JetStream",
		Long: `Follow keeps the file a replica of the database at nats://HOST:PORT/NAME, until it is
stopped. It creates the file if need be. Other processes read it with mode=ro.`,
		Example: "  aplus follow copy.db nats://localhost:4222/shop",
	}
	c.streamCommand(command, &r, nil, func(ctx context.Context) error {
		node, err := r.openReplica(ctx)
		if err != nil {
			return err
		}
		r.shown.say("following %s into %s from position %d", r.config.Name, r.path, node.Position())
		return r.keepRunning(ctx, node)
	})
	return command
}

func (c *console) promoteCommand() *cobra.Command {
	var r replication
	command := &cobra.Command{
		Use:   "promote DB URL",
		Short: "Make a replica the primary",
		Long: `Promote brings a replica up to the stream at nats://HOST:PORT/NAME, and makes it the
primary. The stream refuses the old primary from then on. Stop aplus follow first.
Afterwards start the application on the file, and aplus replicate beside it.`,
		Example: "  aplus promote copy.db nats://localhost:4222/shop",
	}
	c.streamCommand(command, &r, nil, func(ctx context.Context) (err error) {
		if _, err := os.Stat(r.path); err != nil { // a mistyped name would take the stream over
			return fmt.Errorf("%w; aplus follow or aplus restore makes a copy to promote", err)
		}
		r.config.Retention = math.MaxInt64 // trimming is left to the primary that is started next
		node, err := r.openReplica(ctx)
		if err != nil {
			return err
		}
		defer closing(&err, node)
		if err := node.Promote(ctx); err != nil {
			return err
		}
		r.shown.say("%s is the primary of %s from position %d", r.path, r.config.Name, node.Position())
		return nil
	})
	return command
}

func (c *console) restoreCommand() *cobra.Command {
	var r replication
	var at string
	var position uint64
	var point replica.Point
	command := &cobra.Command{
		Use:   "restore DB URL",
		Short: "Write a database from NATS JetStream to a new file",
		Long: `Restore writes the database at nats://HOST:PORT/NAME to a new file: as of its newest
commit, or of a time or a position within the retention.`,
		Example: "  aplus restore new.db nats://localhost:4222/shop\n" +
			"  aplus restore before.db nats://localhost:4222/shop --at 2026-05-04T09:30:00Z",
	}
	command.Flags().StringVar(&at, "at", "", "restore the commits up to this `TIME`, such as 2026-05-04T09:30:00+02:00")
	command.Flags().Uint64Var(&position, "position", 0, "restore the commits up to position `N`")
	choose := func() (err error) {
		byTime, byPosition := command.Flags().Changed("at"), command.Flags().Changed("position")
		switch {
		case byTime && byPosition:
			err = misusef("give --at or --position, not both")
		case byTime:
			point, err = parsePoint(at)
		case byPosition:
			point = replica.AtPosition(position)
		}
		return err
	}
	c.streamCommand(command, &r, choose, func(ctx context.Context) error {
		reached, err := replica.Restore(ctx, r.conn, r.path, r.config, point)
		if err == nil {
			r.shown.say("restored %s to %s at position %d", r.config.Name, r.path, reached)
		}
		return err
	})
	return command
}

// parsePoint reads a time that says its zone. Guessing that could put a restore hours on the wrong side of a mistake.
func parsePoint(text string) (replica.Point, error) {
	plain := strings.ToUpper(strings.Join(strings.Fields(text), " "))
	plain = strings.Replace(plain, "UTC", "Z", 1)
	if len(plain) > len(time.DateOnly) && plain[len(time.DateOnly)] == ' ' {
		plain = strings.Replace(plain, " ", "T", 1)
	}
	plain = strings.ReplaceAll(plain, " ", "")
	for _, clock := range []string{"15:04:05", "15:04"} {
		for _, zone := range []string{"Z07:00", "Z0700", "Z07"} {
			if t, err := time.Parse(time.DateOnly+"T"+clock+zone, plain); err == nil {
				return replica.AtTime(t), nil
			}
		}
	}
	return replica.Point{}, misusef(
		"--at needs a date, a time and a zone, as in 2026-05-04T09:30:00Z or '2026-05-04 11:30 +02:00', not %q", text)
}
