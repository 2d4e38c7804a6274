// Package explorer is the server behind aplus ui: a page for queries, graphs, plans and advice. It is the shell's inside.
//
// It listens on loopback only, and answers only requests that pass its guard. Without write access it runs only
// statements that it knows to change nothing, on a connection that refuses writes as well. Names and values leave as
// JSON strings, which the page sets as text.
//
// All requests share one connection, on which transactions and PRAGMAs last as they do in the shell. So they take
// turns, and a request that its client drops gives up its turn and its statement.
package explorer

import (
	"context"
	"errors"
	"path/filepath"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
)

// Explorer is an open database, and what the page remembers of it.
type Explorer struct {
	title    string
	writable bool
	examples []example // of the demo; other databases get theirs from their schema

	turn chan struct{} // holds a value while a request works; it guards the rest
	db   *database.DB
	history
}

// Open opens a data source name. Unless it is writable, the database must exist.
func Open(ctx context.Context, name string, writable bool) (*Explorer, error) {
	var defaults []string
	if !writable {
		defaults = append(defaults, "mode=ro")
	}
	db, err := database.Open(ctx, name, defaults...)
	if err != nil {
		return nil, err
	}
	path, _, _ := strings.Cut(name, "?")
	return newExplorer(ctx, db, filepath.Base(strings.TrimPrefix(path, "file:")), writable)
}

func newExplorer(ctx context.Context, db *database.DB, title string, writable bool) (*Explorer, error) {
	if !writable {
		// The name may have asked for another mode.
		if _, err := db.ExecContext(ctx, "PRAGMA query_only = ON"); err != nil {
			return nil, errors.Join(err, db.Close())
		}
	}
	return &Explorer{title: title, writable: writable, turn: make(chan struct{}, 1), db: db}, nil
}

// Close waits for the request at work, and closes the database.
func (e *Explorer) Close() error {
	e.turn <- struct{}{}
	return e.db.Close()
}

// inTurn returns a call that first waits for the connection.
func inTurn[In, Out any](e *Explorer, work call[In, Out]) call[In, Out] {
	return func(ctx context.Context, in In) (out Out, err error) {
		select {
		case e.turn <- struct{}{}:
		case <-ctx.Done():
			return out, ctx.Err()
		}
		defer func() { <-e.turn }()
		return work(ctx, in)
	}
}
