package explorer

import (
	"context"
	_ "embed"
	"errors"
	"strings"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
)

// demo is the script that builds the demo, and then its examples, each under a title that starts with "-- ##".
//
//go:embed demo.sql
var demo string

// OpenDemo generates a database in memory, of payments between businesses, and offers some queries on it.
func OpenDemo(ctx context.Context, writable bool) (*Explorer, error) {
	db, err := database.Open(ctx, ":memory:")
	if err != nil {
		return nil, err
	}
	parts := strings.Split(demo, "-- ## ")
	if _, err := db.ExecContext(own(ctx), parts[0]); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	e, err := newExplorer(ctx, db, "demo", writable)
	if err != nil {
		return nil, err
	}
	for _, part := range parts[1:] {
		title, sql, _ := strings.Cut(part, "\n")
		e.examples = append(e.examples, example{strings.TrimSpace(title), strings.TrimSpace(sql)})
	}
	return e, nil
}
