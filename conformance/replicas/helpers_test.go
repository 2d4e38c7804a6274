package replicas

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/aplusdb/aplus/conformance/replicas/internal/cluster"
	"github.com/aplusdb/aplus/driver/replica"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		check(t, err)
		return value
	}
}

// wantError requires an error that is some target, unless that is nil, and has some words.
func wantError(t *testing.T, err, target error, words string) {
	t.Helper()
	if err == nil || (target != nil && !errors.Is(err, target)) || !strings.Contains(err.Error(), words) {
		t.Fatalf("got the error %v, want %v with %q", err, target, words)
	}
}

// patience is far more than anything takes. It only turns a hang into a failure.
const patience = 90 * time.Second

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("it has not come true that %s", what)
		}
	}
}

// world is a test's servers and files.
type world struct {
	*testing.T
	dir     string
	servers *cluster.Cluster
	conn    *nats.Conn
	config  replica.Config
}

func newWorld(t *testing.T, servers int, changes ...func(*server.Options)) *world {
	t.Parallel()
	w := &world{T: t, dir: t.TempDir(), config: replica.Config{Name: "shop"}}
	w.servers = must(cluster.Start(w.dir, servers, changes...))(t)
	t.Cleanup(w.servers.Close)
	w.conn = w.connect(w.servers.Addresses())
	return w
}

// inBothModes runs a test with an asynchronous and with a synchronous primary.
func inBothModes(t *testing.T, servers int, test func(*world)) {
	t.Parallel()
	for name, synchronous := range map[string]bool{"asynchronous": false, "synchronous": true} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t, servers)
			w.config.Synchronous = synchronous
			test(w)
		})
	}
}

func (w *world) connect(addresses []string) *nats.Conn {
	conn := must(cluster.Connect(addresses))(w.T)
	w.Cleanup(conn.Close)
	return conn
}

// proxied returns a proxy, and a world whose nodes connect through it.
func (w *world) proxied() (*cluster.Proxy, *world) {
	proxy := must(cluster.NewProxy(w.servers.Addresses()))(w.T)
	w.Cleanup(proxy.Close)
	behind := *w
	behind.conn = w.connect(proxy.Addresses())
	return proxy, &behind
}

func (w *world) path(name string) string { return filepath.Join(w.dir, name) }

func (w *world) ctx() context.Context {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	w.Cleanup(cancel)
	return ctx
}

func (w *world) keep(node *replica.Node, err error) *replica.Node {
	w.Helper()
	check(w.T, err)
	w.Cleanup(func() { check(w.T, node.Close()) })
	return node
}

func (w *world) tryPrimary(name string) (*replica.Node, error) {
	return replica.OpenPrimary(w.ctx(), w.conn, w.path(name), w.config)
}

func (w *world) tryReplica(name string) (*replica.Node, error) {
	return replica.OpenReplica(w.ctx(), w.conn, w.path(name), w.config)
}

func (w *world) primary(name string) *replica.Node {
	w.Helper()
	return w.keep(w.tryPrimary(name))
}

func (w *world) replica(name string) *replica.Node {
	w.Helper()
	return w.keep(w.tryReplica(name))
}

// open returns an ordinary handle.
func (w *world) open(name string) *sql.DB {
	db := must(sql.Open("aplus", w.path(name)))(w.T)
	w.Cleanup(func() { check(w.T, db.Close()) })
	return db
}

func (w *world) exec(db *sql.DB, script ...string) {
	w.Helper()
	for _, statement := range script {
		if _, err := db.Exec(statement); err != nil {
			w.Fatalf("%s: %v", statement, err)
		}
	}
}

// write runs a script on a primary, and waits until the stream has it.
func (w *world) write(primary *replica.Node, script ...string) {
	w.Helper()
	w.exec(primary.DB(), script...)
	w.await(primary, primary.Position())
}

func (w *world) await(node *replica.Node, position uint64) {
	w.Helper()
	if err := node.WaitFor(w.ctx(), position); err != nil {
		w.Fatalf("waiting for position %d: %v, with %+v", position, err, node.Status())
	}
}

func (w *world) expect(db *sql.DB, want, query string) {
	w.Helper()
	if got := must(rowsOf(db, query))(w.T); strings.Join(got, "; ") != want {
		w.Fatalf("%s: got %q, want %q", query, got, want)
	}
}

// converge requires that replicas come to equal a primary.
func (w *world) converge(primary *replica.Node, replicas ...*replica.Node) {
	w.Helper()
	want := must(fingerprint(primary.DB()))(w.T)
	for _, r := range replicas {
		w.await(r, primary.Position())
		if got := must(fingerprint(r.DB()))(w.T); got != want {
			w.Fatalf("the replica has\n%s\nand the primary\n%s", got, want)
		}
	}
}

func (w *world) restore(name string, point replica.Point) (uint64, error) {
	return replica.Restore(w.ctx(), w.conn, w.path(name), w.config, point)
}

func (w *world) jetStream() jetstream.JetStream { return must(jetstream.New(w.conn))(w.T) }

func (w *world) stream() jetstream.Stream {
	return must(w.jetStream().Stream(w.ctx(), "APLUS_"+w.config.Name))(w.T)
}

func (w *world) snapshots() []*jetstream.ObjectInfo {
	bucket := must(w.jetStream().ObjectStore(w.ctx(), "APLUS_"+w.config.Name))(w.T)
	return must(bucket.List(w.ctx()))(w.T)
}

// eachRow gives each row of a query as its values with spaces between.
func eachRow(db *sql.DB, query string, visit func(string)) error {
	rows, err := db.Query(query)
	if err != nil {
		return err
	}
	defer rows.Close()
	columns, _ := rows.Columns()
	values, places := make([]string, len(columns)), make([]any, len(columns))
	cells := make([]sql.NullString, len(columns))
	for i := range cells {
		places[i] = &cells[i]
	}
	for rows.Next() {
		if err := rows.Scan(places...); err != nil {
			return err
		}
		for i, cell := range cells {
			values[i] = cell.String
			if !cell.Valid {
				values[i] = "NULL"
			}
		}
		visit(strings.Join(values, " "))
	}
	return rows.Err()
}

func rowsOf(db *sql.DB, query string) (all []string, err error) {
	err = eachRow(db, query, func(row string) { all = append(all, row) })
	return all, err
}

// fingerprint describes the schema and all rows of a database, which must pass integrity_check.
func fingerprint(db *sql.DB) (string, error) {
	verdict, err := rowsOf(db, "PRAGMA integrity_check")
	if err != nil || strings.Join(verdict, "") != "ok" {
		return "", fmt.Errorf("integrity_check gives %q, %v", verdict, err)
	}
	lines, err1 := rowsOf(db, "SELECT sql FROM sqlite_schema ORDER BY name")
	version, err2 := rowsOf(db, "PRAGMA user_version")
	tables, err3 := rowsOf(db, "SELECT name FROM sqlite_schema WHERE type IN ('table', 'view') ORDER BY name")
	if err := errors.Join(err1, err2, err3); err != nil {
		return "", err
	}
	for _, table := range tables {
		// A sum of hashes does not depend on the order of the rows.
		var count, sum uint64
		err := eachRow(db, "SELECT * FROM "+table, func(row string) {
			hash := sha256.Sum256([]byte(row))
			count++
			sum += binary.LittleEndian.Uint64(hash[:])
		})
		if err != nil {
			return "", err
		}
		lines = append(lines, fmt.Sprintf("%s: %d rows, %x", table, count, sum))
	}
	return strings.Join(append(lines, version...), "\n"), nil
}

// upTo starts a statement that has the table n with the numbers i from 1 to some.
func upTo(n int) string {
	return fmt.Sprintf("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d) ", n)
}

const (
	createItems = "CREATE TABLE item (id INTEGER PRIMARY KEY, name)"
	listItems   = "SELECT name FROM item ORDER BY id"
)

func addItem(name string) string { return "INSERT INTO item (name) VALUES ('" + name + "')" }

// addBlobs inserts some rows of so many random bytes.
func addBlobs(rows, bytes int) string {
	return upTo(rows) + fmt.Sprintf("INSERT INTO item (name) SELECT randomblob(%d) FROM n", bytes)
}
