// Example starts three NATS servers in this process, a primary and two replicas. It then loses a server, promotes a
// replica, and restores the database to before a mistake.
//
//	go -C conformance/replicas run ./example
package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"

	"github.com/nats-io/nats.go"

	"github.com/aplusdb/aplus/conformance/replicas/internal/cluster"
	"github.com/aplusdb/aplus/driver/replica"
)

func main() {
	dir, err := os.MkdirTemp("", "aplus-replicas")
	if err == nil {
		err = errors.Join(run(context.Background(), dir, os.Stdout), os.RemoveAll(dir))
	}
	if err != nil {
		log.Fatal(err)
	}
}

// shop is the example's surroundings. In earnest each node has a machine and a connection of its own.
type shop struct {
	dir     string
	out     io.Writer
	servers *cluster.Cluster
	conn    *nats.Conn
	config  replica.Config
}

func run(ctx context.Context, dir string, out io.Writer) (err error) {
	s := &shop{dir: dir, out: out, config: replica.Config{Name: "shop", Synchronous: true}}
	s.servers, err = cluster.Start(dir, 3)
	if err != nil {
		return err
	}
	defer s.servers.Close()
	s.conn, err = cluster.Connect(s.servers.Addresses())
	if err != nil {
		return err
	}
	defer s.conn.Close()

	a, err := replica.OpenPrimary(ctx, s.conn, filepath.Join(dir, "a.db"), s.config)
	if err != nil {
		return err
	}
	defer a.Close()
	b, err := replica.OpenReplica(ctx, s.conn, filepath.Join(dir, "b.db"), s.config)
	if err != nil {
		return err
	}
	defer b.Close()
	c, err := replica.OpenReplica(ctx, s.conn, filepath.Join(dir, "c.db"), s.config)
	if err != nil {
		return err
	}
	defer c.Close()

	fmt.Fprintln(out, "Three servers run. a is the primary, and b and c are replicas.")
	const schema = "CREATE TABLE item (name TEXT PRIMARY KEY); INSERT INTO item VALUES ('tea'), ('rice')"
	if err := s.writeAndRead(ctx, a, schema, "b", b); err != nil {
		return err
	}
	_, err = c.DB().Exec("INSERT INTO item VALUES ('salt')")
	fmt.Fprintln(out, "A write to c:", err)

	if err := s.failOver(ctx, a, b, c); err != nil {
		return err
	}
	return s.undoMistake(ctx, b, c)
}

func (s *shop) failOver(ctx context.Context, a, b, c *replica.Node) error {
	fmt.Fprintln(s.out, "One server stops, and b is promoted.")
	s.servers.Stop(0)
	if err := b.Promote(ctx); err != nil {
		return err
	}
	_, err := a.DB().Exec("INSERT INTO item VALUES ('lost')")
	fmt.Fprintln(s.out, "A write to a:", err)
	return s.writeAndRead(ctx, b, "INSERT INTO item VALUES ('salt')", "c", c)
}

func (s *shop) undoMistake(ctx context.Context, primary, c *replica.Node) error {
	before := primary.Position()
	fmt.Fprintln(s.out, "Somebody deletes everything.")
	if err := s.writeAndRead(ctx, primary, "DELETE FROM item", "c", c); err != nil {
		return err
	}
	path := filepath.Join(s.dir, "restored.db")
	if _, err := replica.Restore(ctx, s.conn, path, s.config, replica.AtPosition(before)); err != nil {
		return err
	}
	db, err := sql.Open("aplus", path)
	if err != nil {
		return err
	}
	defer db.Close()
	return s.show("A restore", db, before)
}

// writeAndRead writes to the primary, and reads that write from a replica.
func (s *shop) writeAndRead(ctx context.Context, primary *replica.Node, write, name string, reader *replica.Node) error {
	if _, err := primary.DB().Exec(write); err != nil {
		return err
	}
	if err := reader.WaitFor(ctx, primary.Position()); err != nil {
		return err
	}
	return s.show(name, reader.DB(), reader.Position())
}

func (s *shop) show(name string, db *sql.DB, position uint64) error {
	var items string
	err := db.QueryRow("SELECT coalesce(group_concat(name, ', ' ORDER BY name), 'nothing') FROM item").Scan(&items)
	fmt.Fprintf(s.out, "%s at position %d has: %s\n", name, position, items)
	return err
}
