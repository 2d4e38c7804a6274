package driver

import (
	"context"
	"database/sql"

	"github.com/aplusdb/aplus/driver/internal/adopt"
)

// CopySQLite copies the tables, rows, keys, indexes, views and triggers of an SQLite database, opened with any
// driver, into an aplus database that has none of their names. Foreign keys come along, so joins
// on them become graph joins.
//
// It reads one snapshot and writes one transaction: after an error, dst is as it was. It returns a
// sentence for each thing that aplus has no place for, such as a virtual table of another module than FTS5.
func CopySQLite(ctx context.Context, dst, src *sql.DB) (omitted []string, err error) {
	return adopt.Copy(ctx, dst, src, ErrSQL)
}
