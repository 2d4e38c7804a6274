package clients

import (
	"database/sql"
	"path/filepath"
	"testing"
)

// onBothPools runs a test on a new file of each driver. The run on SQLite proves that the test expects what SQLite does.
func onBothPools(t *testing.T, test func(t *testing.T, db *sql.DB)) {
	for _, driver := range []string{"sqlite3", "aplus"} {
		t.Run(driver, func(t *testing.T) {
			path := filepath.ToSlash(filepath.Join(t.TempDir(), "test.db"))
			db, err := sql.Open(driver, "file:"+path+"?_fk=1&_sync=off")
			ok(t, err)
			defer func() { ok(t, db.Close()) }()
			test(t, db)
			equal(t, ask(t, db, "PRAGMA integrity_check"), "ok")
		})
	}
}
