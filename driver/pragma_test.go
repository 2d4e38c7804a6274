package driver_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/aplusdb/aplus/driver"
)

// The secrets are a text and an integer that is stored in all its eight bytes.
const (
	secret       = "tOp-SeCrEt"
	secretNumber = 0x5ec2e75ec2e75ec2
)

const secretSchema = `
	CREATE TABLE person (name TEXT PRIMARY KEY, note, n INTEGER);
	CREATE TABLE knows (a TEXT REFERENCES person, b TEXT REFERENCES person, why TEXT);
	CREATE INDEX by_note ON person (note || '');
	CREATE MATERIALIZED VIEW two AS SELECT x.rowid AS x, y.rowid AS y FROM knows x JOIN knows y ON y.a = x.b WHERE x.why < y.why;
	INSERT INTO person SELECT 'p' || value, 'note ' || value, value FROM generate_series(0, 2999);
	INSERT INTO knows SELECT 'p' || value, 'p' || (value * 7 % 3000), 'why' || value FROM generate_series(0, 2999)`

// holdsSecret reports whether any file of a folder has the bytes of a secret.
func holdsSecret(t *testing.T, dir string) bool {
	t.Helper()
	files, err := os.ReadDir(dir)
	must(t, err)
	for _, file := range files {
		data, err := os.ReadFile(filepath.Join(dir, file.Name()))
		must(t, err)
		if bytes.Contains(data, []byte(secret)) || bytes.Contains(data, binary.LittleEndian.AppendUint64(nil, secretNumber)) {
			return true
		}
	}
	return false
}

func TestSecureDelete(t *testing.T) {
	const quoted = "'" + secret + "'"
	cases := map[string]struct{ add, remove string }{
		"row":       {"INSERT INTO person VALUES ('x', " + quoted + ", 1)", "DELETE FROM person WHERE name = 'x'"},
		"returning": {"INSERT INTO person VALUES ('x', " + quoted + ", 1)", "DELETE FROM person WHERE name = 'x' RETURNING note"},
		"update":    {"UPDATE knows SET why = " + quoted + " WHERE a = 'p5'", "UPDATE knows SET why = NULL WHERE a = 'p5'"},
		"replace":   {"INSERT INTO person VALUES ('x', CAST(" + quoted + " AS BLOB), 1)", "REPLACE INTO person VALUES ('x', 1, 1)"},
		"number":    {fmt.Sprintf("INSERT INTO person VALUES ('x', 1, %d); PRAGMA wal_checkpoint", secretNumber), "UPDATE person SET n = 0"},
		"key": {
			"INSERT INTO person VALUES (" + quoted + ", 1, 1); INSERT INTO knows VALUES ('p1', " + quoted + ", '')",
			"DELETE FROM knows WHERE b LIKE 'top%'; DELETE FROM person WHERE name LIKE 'top%'",
		},
		"dangling key": {"CREATE TABLE t (p TEXT REFERENCES person); INSERT INTO t VALUES (" + quoted + ")", "DROP TABLE t"},
		"all rows":     {"CREATE TABLE t AS SELECT " + quoted + " AS a", "DELETE FROM t"},
		"column":       {"ALTER TABLE knows ADD c; UPDATE knows SET c = " + quoted + " || rowid", "ALTER TABLE knows DROP c"},
		"view":         {"CREATE VIEW v AS SELECT " + quoted, "DROP VIEW v"},
		"savepoint": {
			"INSERT INTO person VALUES ('x', " + quoted + ", 1)",
			"BEGIN; DELETE FROM person WHERE name = 'x'; SAVEPOINT s; DELETE FROM knows; ROLLBACK TO s; PRAGMA secure_delete = OFF; COMMIT",
		},
	}
	for name, test := range cases {
		// A file with a second name cannot be replaced, so it is overwritten in place.
		for _, way := range []string{"logged", "checkpointed", "linked"} {
			t.Run(name+"/"+way, func(t *testing.T) {
				dir := t.TempDir()
				path := filepath.Join(dir, "test.db")
				db := single(t, path+"?_sync=off", secretSchema, test.add)
				if way != "logged" {
					run(t, db, "PRAGMA wal_checkpoint")
				}
				if way == "linked" {
					must(t, os.Link(path, path+".link"))
				}
				if !holdsSecret(t, dir) && name != "number" {
					t.Fatal("the search cannot find the secret")
				}
				run(t, db, "PRAGMA secure_delete = fast", test.remove)
				if holdsSecret(t, dir) {
					t.Error("the secret is still there")
				}
				run(t, db, "INSERT INTO person VALUES ('later', 1, 1)")
				copied := filepath.Join(t.TempDir(), "copy.db")
				data, err := os.ReadFile(path)
				must(t, err)
				must(t, os.WriteFile(copied, data, 0o600))
				expect(t, open(t, copied), "3001", "SELECT count(*) FROM person WHERE name GLOB '[pl]*'")
			})
		}
	}
}

func TestSecureDeleteBesideAReader(t *testing.T) {
	for _, linked := range []bool{false, true} {
		dir := t.TempDir()
		path := filepath.Join(dir, "test.db")
		db := open(t, path+"?_secure_delete=on", "CREATE TABLE t AS SELECT '"+secret+"' AS a", "PRAGMA wal_checkpoint")
		if linked {
			must(t, os.Link(path, path+".link"))
		}
		reader := begin(t, db)
		expect(t, reader, "1", "SELECT count(*) FROM t")
		run(t, db, "DELETE FROM t")
		expect(t, reader, secret, "SELECT a FROM t")
		if !linked && holdsSecret(t, dir) {
			t.Error("a replaced file holds the secret")
		}
		must(t, reader.Rollback())
		run(t, db, "INSERT INTO t VALUES (1)", "PRAGMA wal_checkpoint")
		if holdsSecret(t, dir) {
			t.Errorf("linked %t: the secret outlasts its reader", linked)
		}
	}
}

func TestSecureDeleteLogsInserts(t *testing.T) {
	path := filepath.Join(t.TempDir(), "test.db")
	db := single(t, path+"?_secure_delete=on", "CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT)", "INSERT INTO t DEFAULT VALUES")
	before, err := os.Stat(path)
	must(t, err)
	run(t, db, "INSERT INTO t DEFAULT VALUES")
	if after, _ := os.Stat(path); !os.SameFile(before, after) {
		t.Error("an insert has rewritten the file")
	}
}

func TestDataVersionFollowsOtherConnections(t *testing.T) {
	main, _, _ := twoFiles(t)
	db, other := single(t, main), single(t, main)
	first := show(db, "PRAGMA data_version")
	run(t, db, "INSERT INTO m VALUES (1)", "PRAGMA wal_checkpoint", "VACUUM")
	run(t, other, "SELECT * FROM m")
	expect(t, db, first, "PRAGMA data_version")
	run(t, other, "INSERT INTO m VALUES (2)")
	if show(db, "PRAGMA data_version") == first {
		t.Error("the commit of another connection does not show")
	}
}

func TestMaxPageCount(t *testing.T) {
	const fill = "INSERT INTO t SELECT hex(randomblob(50)) FROM generate_series(1, ?)"
	db := single(t, ":memory:", "CREATE TABLE t (a)", "PRAGMA max_page_count = 100")
	must(t, execError(db, fill, 100))
	expectError(t, execError(db, fill, 10000), driver.ErrFull)
	expect(t, db, "100", "SELECT count(*) FROM t")
	run(t, db, "PRAGMA max_page_count = 1", "DELETE FROM t WHERE rowid = 1")
}

func TestPageCountCoversTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "test.db")
	db := single(t, path, "CREATE TABLE t AS SELECT hex(randomblob(50)) FROM generate_series(1, 5000)")
	file, err := os.Stat(path)
	must(t, err)
	expect(t, db, "1", "SELECT page_count * page_size >= ? FROM pragma_page_count, pragma_page_size", file.Size())
}
