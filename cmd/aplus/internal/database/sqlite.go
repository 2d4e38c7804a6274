//go:build cgo

package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/mattn/go-sqlite3"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/token"
)

// OpenSQLite opens an SQLite file for reading, or for "" a new database in memory.
func OpenSQLite(ctx context.Context, path string) (*sql.DB, error) {
	name := ":memory:"
	if path != "" {
		name = "file:" + (&url.URL{Path: filepath.ToSlash(filepath.Clean(path))}).EscapedPath() + "?mode=ro"
	}
	db, err := sql.Open("sqlite3", name)
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1) // in memory, each connection would be a database of its own
	if _, err := db.ExecContext(ctx, "SELECT count(*) FROM sqlite_master"); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), db.Close())
	}
	return db, nil
}

// StandInForCollations gives SQLite a bytewise collation for each that the schema has from its application. Without
// one, SQLite will not even scan a WITHOUT ROWID table whose key has it. A scan compares nothing, so any order will do.
func StandInForCollations(ctx context.Context, db *sql.DB) (err error) {
	conn, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, conn.Close()) }()
	var schema string
	err = conn.QueryRowContext(ctx, "SELECT coalesce(group_concat(sql, char(10)), '') FROM sqlite_master").Scan(&schema)
	if err != nil {
		return err
	}
	return conn.Raw(func(raw any) error {
		scanner := token.NewScanner(schema, 0)
		for t := scanner.Next(); t.Kind != token.EOF; t = scanner.Next() {
			if !t.Is("COLLATE") {
				continue
			}
			name := scanner.Next().Unquoted()
			if _, builtIn := value.CollationNamed(name); builtIn {
				continue
			}
			if err := raw.(*sqlite3.SQLiteConn).RegisterCollation(name, strings.Compare); err != nil {
				return err
			}
		}
		return nil
	})
}
