package clients

import (
	"database/sql"
	"io/fs"
	"maps"
	"testing"
	"testing/fstest"

	"github.com/golang-migrate/migrate/v4"
	"github.com/golang-migrate/migrate/v4/database/sqlite3"
	"github.com/golang-migrate/migrate/v4/source/iofs"
)

func newMigrate(t *testing.T, db *sql.DB, files fs.FS) *migrate.Migrate {
	t.Helper()
	source, err := iofs.New(files, ".")
	ok(t, err)
	target, err := sqlite3.WithInstance(db, &sqlite3.Config{})
	ok(t, err)
	m, err := migrate.NewWithInstance("iofs", source, "sqlite3", target)
	ok(t, err)
	return m
}

func TestGolangMigrateUpAndDown(t *testing.T) {
	onBothPools(t, func(t *testing.T, db *sql.DB) {
		m := newMigrate(t, db, migrationFiles)
		ok(t, m.Up())
		equal(t, m.Up(), migrate.ErrNoChange.Error())
		equal(t, ask(t, db, "SELECT city FROM account"), "Oslo")
		ok(t, m.Steps(-1))
		equal(t, ask(t, db, "SELECT group_concat(name) FROM pragma_table_info('account')"), "id")
		ok(t, m.Drop())
		equal(t, ask(t, db, objects), "")
	})
}

func TestGolangMigrateMarksAFailureDirty(t *testing.T) {
	files := maps.Clone(migrationFiles)
	files["20240103000000_bad.up.sql"] = &fstest.MapFile{Data: []byte("DELETE FROM account; SELECT missing;")}
	onBothPools(t, func(t *testing.T, db *sql.DB) {
		m := newMigrate(t, db, files)
		equal(t, m.Up() != nil, "true")
		version, dirty, err := m.Version()
		ok(t, err)
		equal(t, []any{version, dirty, ask(t, db, "SELECT count(*) FROM account")}, "[20240103000000 true 1]")
	})
}
