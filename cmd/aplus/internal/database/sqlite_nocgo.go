//go:build !cgo

package database

import (
	"context"
	"database/sql"
	"errors"
)

// OpenSQLite fails, since SQLite is written in C.
func OpenSQLite(context.Context, string) (*sql.DB, error) {
	return nil, errors.New("this command runs SQLite, which needs cgo, and this aplus was built without it: " +
		"install a C compiler and build again with CGO_ENABLED=1")
}

// StandInForCollations has nothing to do, since no SQLite file can be open.
func StandInForCollations(context.Context, *sql.DB) error { return nil }
