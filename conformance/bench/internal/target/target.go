// Package target loads a graph into aplus or a peer, and times queries on it through database/sql.
// It is the inside of the benchmark. A Target belongs to one goroutine, though its DB may serve others.
package target

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	_ "github.com/mattn/go-sqlite3" // a peer

	"github.com/aplusdb/aplus/conformance/bench/internal/dataset"
	_ "github.com/aplusdb/aplus/driver" // the subject
)

// The names of the drivers.
const (
	Aplus  = "aplus"
	DuckDB = "duckdb"
	SQLite = "sqlite3"
)

// Target is a database that holds a graph.
type Target struct {
	Driver string
	Graph  dataset.Graph
	Loaded time.Duration // how long generating, inserting and indexing took
	DB     *sql.DB

	conn *sql.Conn
}

// Open returns a new database with a graph in it: in a file, or in memory if the name is ":memory:".
func Open(ctx context.Context, driver, name string, graph dataset.Graph) (*Target, error) {
	t, err := Reopen(ctx, driver, name, graph)
	if err != nil {
		return nil, err
	}
	start := time.Now()
	if err := t.load(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("loading %s: %w", driver, err), t.Close())
	}
	t.Loaded = time.Since(start)
	return t, nil
}

// Reopen returns the database in a file that holds the graph already.
func Reopen(ctx context.Context, driver, name string, graph dataset.Graph) (*Target, error) {
	db, err := sql.Open(driver, name)
	if err != nil {
		return nil, err
	}
	conn, err := db.Conn(ctx)
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return &Target{Driver: driver, Graph: graph, DB: db, conn: conn}, nil
}

// Close frees the database.
func (t *Target) Close() error { return errors.Join(t.conn.Close(), t.DB.Close()) }

// Exec runs statements in turn.
func (t *Target) Exec(ctx context.Context, statements ...string) error {
	for _, s := range statements {
		if _, err := t.conn.ExecContext(ctx, s); err != nil {
			return fmt.Errorf("%s: %w", s, err)
		}
	}
	return nil
}

// Size is what aplus_indexes says of some indexes.
type Size struct{ Entries, Bytes int64 }

// Size sums up the indexes of aplus that have a name or are of a kind.
func (t *Target) Size(ctx context.Context, nameOrKind string) (s Size, err error) {
	const query = "SELECT sum(entries), sum(bytes) FROM aplus_indexes WHERE ? IN (name, kind)"
	err = t.conn.QueryRowContext(ctx, query, nameOrKind).Scan(&s.Entries, &s.Bytes)
	return s, err
}
