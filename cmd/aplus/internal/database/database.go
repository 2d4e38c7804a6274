// Package database is the shell's one connection to a database. It is the shell's inside.
// A DB belongs to one goroutine.
package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/aplusdb/aplus/driver"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/bulk"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
)

// DB is an open database, with the connection on which PRAGMAs and transactions last.
type DB struct {
	*sql.Conn
	Pool *sql.DB
}

// Open opens a data source name. Each of defaults, such as "mode=ro", applies unless the name has that key.
func Open(ctx context.Context, name string, defaults ...string) (*DB, error) {
	for _, setting := range defaults {
		key, _, _ := strings.Cut(setting, "=")
		switch _, query, asks := strings.Cut(name, "?"); {
		case !asks:
			name += "?" + setting
		case !strings.Contains("&"+query, "&"+key+"="):
			name += "&" + setting
		}
	}
	pool, err := sql.Open("aplus", name)
	if err != nil {
		return nil, err
	}
	conn, err := pool.Conn(ctx)
	if errors.Is(err, driver.ErrNotADB) {
		path, _, _ := strings.Cut(name, "?")
		err = fmt.Errorf("%s: %w; to load it into one, see aplus help import", path, err)
	}
	if err != nil {
		return nil, errors.Join(err, pool.Close())
	}
	return &DB{conn, pool}, nil
}

// Close closes the database, and rolls back any transaction.
func (db *DB) Close() error { return errors.Join(db.Conn.Close(), db.Pool.Close()) }

// Stream runs a statement, and gives its result to a receiver.
func (db *DB) Stream(ctx context.Context, statement string, to bulk.Receiver) (changes int64, err error) {
	err = db.Raw(func(conn any) error {
		changes, err = conn.(bulk.Conn).Stream(ctx, statement, to)
		return err
	})
	return changes, err
}

// Each calls visit for each row of a query.
func (db *DB) Each(ctx context.Context, query string, visit func([]value.Value) error) error {
	_, err := db.Stream(ctx, query, visitor(visit))
	return err
}

type visitor func([]value.Value) error

func (visitor) Columns([]string) error        { return nil }
func (v visitor) Row(row []value.Value) error { return v(row) }

// Catalog returns the schema.
func (db *DB) Catalog() (c *catalog.Catalog, err error) {
	err = db.Raw(func(conn any) error {
		c, err = conn.(bulk.Conn).Catalog()
		return err
	})
	return c, err
}

// IsAt reports whether a file is the database, or one that is attached to it.
func (db *DB) IsAt(name string) (same bool) {
	target, err := os.Stat(name)
	if err != nil {
		return false
	}
	err = db.Each(context.Background(), "SELECT file FROM pragma_database_list", func(row []value.Value) error {
		own, err := os.Stat(row[0].Str())
		same = same || err == nil && os.SameFile(own, target)
		return nil
	})
	return err == nil && same
}

// Transact runs work in a transaction that begin starts. Unlike with a sql.Tx, ctx can end the commit too.
func (db *DB) Transact(ctx context.Context, begin string, work func() error) error {
	if _, err := db.ExecContext(ctx, begin); err != nil {
		return err
	}
	err := work()
	if err == nil {
		_, err = db.ExecContext(ctx, "COMMIT")
	}
	if err != nil {
		db.Rollback()
	}
	return err
}

// Rollback ends any transaction, and reports whether there was one.
func (db *DB) Rollback() bool {
	_, err := db.ExecContext(context.Background(), "ROLLBACK")
	return err == nil
}

// StoredColumns returns the names of the columns that are not generated.
func StoredColumns(t *catalog.Table) (names []string) {
	for _, c := range t.Columns {
		if c.Generated == nil {
			names = append(names, c.Name)
		}
	}
	return names
}

// Split returns the start and end of each statement of a script, without parsing them.
func Split(script string) (spans [][2]int) {
	start, scanner := -1, token.NewScanner(script, 0)
	for t := scanner.Next(); t.Kind != token.EOF; t = scanner.Next() {
		switch {
		case start < 0 && !t.Is(";"):
			start = t.Pos
		case start >= 0 && t.Is(";") && sqlfront.Complete(script[start:t.End()]):
			spans, start = append(spans, [2]int{start, t.End()}), -1
		}
	}
	if start >= 0 {
		spans = append(spans, [2]int{start, len(strings.TrimRight(script, " \t\r\n"))})
	}
	return spans
}
