package clients

import (
	"database/sql"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/pressly/goose/v3"
)

func ask(t *testing.T, db *sql.DB, query string) string {
	t.Helper()
	var answer sql.NullString
	ok(t, db.QueryRow(query).Scan(&answer))
	return answer.String
}

const objects = `SELECT group_concat(name, ' ' ORDER BY name) FROM sqlite_master
	WHERE name NOT LIKE 'sqlite%' AND name NOT LIKE 'goose%'`

func TestGooseUpAndDown(t *testing.T) {
	for name, dsn := range map[string]string{"memory": ":memory:", "file": filepath.Join(t.TempDir(), "test.db")} {
		t.Run(name, func(t *testing.T) {
			db, err := sql.Open("aplus", dsn)
			ok(t, err)
			defer func() { ok(t, db.Close()) }()
			migrations, err := goose.NewProvider(goose.DialectSQLite3, db, os.DirFS("testdata/migrations"))
			ok(t, err)

			for range 2 {
				applied, err := migrations.Up(t.Context())
				ok(t, err)
				equal(t, len(applied), "3")
				equal(t, ask(t, db, objects), "account by_currency large transfer")
				equal(t, ask(t, db, "SELECT DISTINCT kind FROM aplus_indexes WHERE name LIKE 'large%'"), "vertex")
				equal(t, ask(t, db, "SELECT sum(amount) FROM large"), "5000")

				status, err := migrations.Status(t.Context())
				ok(t, err)
				equal(t, []any{status[2].State, status[2].AppliedAt.IsZero()}, "[applied false]")

				_, err = migrations.DownTo(t.Context(), 1)
				ok(t, err)
				equal(t, ask(t, db, objects), "account transfer")
				_, err = migrations.DownTo(t.Context(), 0)
				ok(t, err)
				equal(t, ask(t, db, objects), "")
			}
		})
	}
}

func TestFailedMigrationLeavesNothing(t *testing.T) {
	db, err := sql.Open("aplus", ":memory:")
	ok(t, err)
	defer func() { ok(t, db.Close()) }()
	migrations, err := goose.NewProvider(goose.DialectSQLite3, db, fstest.MapFS{"1_bad.sql": {Data: []byte(`-- +goose Up
CREATE TABLE e (src, dst);
CREATE MATERIALIZED VIEW fine AS SELECT * FROM e;
CREATE MATERIALIZED VIEW refused AS SELECT src FROM e GROUP BY src;`)}})
	ok(t, err)

	if _, err := migrations.Up(t.Context()); err == nil {
		t.Fatal("the migration passed")
	}
	version, err := migrations.GetDBVersion(t.Context())
	ok(t, err)
	equal(t, []any{version, ask(t, db, objects)}, "[0 ]")
}
