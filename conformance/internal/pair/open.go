package pair

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	_ "github.com/mattn/go-sqlite3" // the oracle

	_ "github.com/aplusdb/aplus/driver" // the subject
)

// Pair is one connection to each engine, so that transactions and PRAGMAs last between statements.
type Pair struct {
	aplus, sqlite side
	dir           string // holds aplus's file, if it has one

	// Second is another connection to each of the same two databases. Only OpenTwice sets it.
	// It is closed and reopened with its pair.
	Second *Pair
}

type side struct {
	*sql.Conn
	own *sql.DB // nil if the connection is borrowed
}

// Open returns a pair of empty databases in memory.
func Open(ctx context.Context) (*Pair, error) { return open(ctx, "") }

// OpenFile is Open with aplus in a temporary file, so that it can be reopened.
func OpenFile(ctx context.Context) (*Pair, error) {
	dir, err := os.MkdirTemp("", "aplus-conformance-")
	if err != nil {
		return nil, err
	}
	return open(ctx, dir)
}

// OpenTwice is OpenFile with a Second. SQLite is then in a file too, in WAL mode, where its readers keep their
// snapshots as those of aplus do.
func OpenTwice(ctx context.Context) (*Pair, error) {
	p, err := OpenFile(ctx)
	if err != nil {
		return nil, err
	}
	p.Second = new(Pair)
	name := filepath.Join(p.dir, "sqlite.db") + "?_journal_mode=WAL&_sync=off"
	err = errors.Join(
		p.sqlite.close(),
		p.sqlite.open(ctx, "sqlite3", name),
		p.Second.sqlite.open(ctx, "sqlite3", name),
		p.Second.aplus.open(ctx, "aplus", p.name()),
	)
	if err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

func open(ctx context.Context, dir string) (*Pair, error) {
	p := &Pair{dir: dir}
	if err := errors.Join(p.aplus.open(ctx, "aplus", p.name()), p.sqlite.open(ctx, "sqlite3", ":memory:")); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

func (p *Pair) name() string {
	if p.dir == "" {
		return ":memory:"
	}
	return filepath.Join(p.dir, "test.db") + "?_sync=off"
}

// Attach borrows a connection from each database until Close.
func Attach(ctx context.Context, aplus, sqlite *sql.DB) (*Pair, error) {
	a, err := aplus.Conn(ctx)
	if err != nil {
		return nil, fmt.Errorf("connect to aplus: %w", err)
	}
	s, err := sqlite.Conn(ctx)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("connect to SQLite: %w", err), a.Close())
	}
	return &Pair{aplus: side{Conn: a}, sqlite: side{Conn: s}}, nil
}

// Reopen closes the file of a pair from OpenFile, and opens it again. Both engines lose their open
// transaction and stop enforcing foreign keys; the optimizations that were off stay so.
func (p *Pair) Reopen(ctx context.Context) error {
	off, err := p.turnedOff(ctx)
	if err != nil {
		return err
	}
	const reset = "SAVEPOINT anything; ROLLBACK; PRAGMA foreign_keys = OFF"
	for _, each := range p.withSecond() {
		if _, err := each.sqlite.ExecContext(ctx, reset); err != nil {
			return err
		}
		if err := each.aplus.close(); err != nil {
			return fmt.Errorf("reopen: %w", err)
		}
	}
	for _, each := range p.withSecond() {
		if err := each.aplus.open(ctx, "aplus", p.name()); err != nil {
			return fmt.Errorf("reopen: %w", err)
		}
	}
	return p.TurnOff(ctx, off)
}

func (p *Pair) withSecond() []*Pair {
	if p.Second == nil {
		return []*Pair{p}
	}
	return []*Pair{p, p.Second}
}

// Close closes what the pair opened, and removes its file.
func (p *Pair) Close() error {
	var err error
	for _, each := range p.withSecond() {
		err = errors.Join(err, each.aplus.close(), each.sqlite.close())
	}
	if p.dir != "" {
		err = errors.Join(err, os.RemoveAll(p.dir))
	}
	return err
}

func (s *side) open(ctx context.Context, driver, name string) (err error) {
	s.own, err = sql.Open(driver, name)
	if err != nil {
		return err
	}
	conn, err := s.own.Conn(ctx)
	if err == nil {
		s.Conn = conn
	}
	return err
}

// close keeps the connection, which from then on gives sql.ErrConnDone.
func (s *side) close() (err error) {
	if s.Conn != nil {
		if err = s.Close(); errors.Is(err, sql.ErrConnDone) {
			err = nil
		}
	}
	if s.own != nil {
		err = errors.Join(err, s.own.Close())
	}
	return err
}
