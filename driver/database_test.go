package driver_test

import (
	"database/sql"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/aplusdb/aplus/driver"
)

// single returns a database behind one connection, which TEMP objects and attached databases belong to.
func single(t *testing.T, dsn string, setup ...string) *sql.DB {
	t.Helper()
	db := open(t, dsn)
	db.SetMaxOpenConns(1)
	run(t, db, setup...)
	return db
}

// twoFiles returns the name of a database with a table m, and the ATTACH of another with a table a.
func twoFiles(t *testing.T) (main, aux, attach string) {
	dir := t.TempDir()
	main, aux = filepath.Join(dir, "main.db")+"?_file_access=on&_sync=off", filepath.Join(dir, "aux.db")
	attach = "ATTACH '" + aux + "' AS aux"
	must(t, createAndClose(main, "CREATE TABLE m (x);"+attach+"; CREATE TABLE aux.a (x)"))
	return main, aux, attach
}

func createAndClose(dsn, script string) error {
	db, err := sql.Open("aplus", dsn)
	if err != nil {
		return err
	}
	defer db.Close()
	return execError(db, script)
}

func TestTempBelongsToOneConnection(t *testing.T) {
	main, _, _ := twoFiles(t)
	one, other := single(t, main, "INSERT INTO m VALUES ('main')"), single(t, main)
	const query = "SELECT x FROM m"
	expect(t, other, "main", query)
	run(t, one, "CREATE TEMP TRIGGER no BEFORE INSERT ON m BEGIN SELECT RAISE(ABORT, 'no'); END",
		"CREATE TEMP TABLE m AS SELECT 'temp' AS x")
	expect(t, one, "temp", query)
	expect(t, other, "main", query)
	expectError(t, execError(one, "INSERT INTO main.m VALUES (1)"), driver.ErrConstraint)

	// Writing to temp needs no lock on main.
	tx := begin(t, other)
	run(t, tx, "INSERT INTO m VALUES (2)")
	run(t, one, "PRAGMA busy_timeout = 0", "INSERT INTO m SELECT x FROM main.m", "DROP TABLE m")
	must(t, tx.Commit())

	// A trigger whose table another connection has dropped does no harm.
	run(t, other, "DROP TABLE m")
	run(t, one, "CREATE TABLE n (x)", "ALTER TABLE n RENAME TO o", "DROP TRIGGER IF EXISTS no")
}

func TestTempInReadOnlyDatabase(t *testing.T) {
	main, _, attach := twoFiles(t)
	db := single(t, main+"&mode=ro", "CREATE TEMP TABLE f AS SELECT count(*) AS n FROM m", "CREATE INDEX fn ON f (n)",
		"CREATE TEMP TRIGGER up AFTER DELETE ON f BEGIN INSERT INTO m VALUES (1); END", "INSERT INTO f VALUES (5)", attach)
	for _, write := range []string{"INSERT INTO m VALUES (1)", "DELETE FROM f", "INSERT INTO a VALUES (1)", "DROP TABLE m"} {
		expectError(t, execError(db, write), driver.ErrReadOnly)
	}
	expect(t, db, "0; 5", "SELECT n FROM f ORDER BY n")
}

func TestAttachNeedsFileAccess(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new.db")
	db := single(t, ":memory:", "ATTACH ':memory:' AS fine")
	for _, name := range []string{path, "file:" + path, "file:" + path + "?_file_access=on"} {
		expectMessage(t, execError(db, "ATTACH ? AS aux", name), "_file_access=on")
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("the file was made")
	}
	main, aux, _ := twoFiles(t)
	db = single(t, main)
	expectError(t, execError(db, "ATTACH ? AS aux", "file:"+path+"?mode=rw"), driver.ErrCantOpen)
	must(t, execError(db, "ATTACH ? AS ?", "file:"+aux+"?mode=ro", "aux"))
	expectError(t, execError(db, "INSERT INTO a VALUES (1)"), driver.ErrReadOnly)
	run(t, db, "BEGIN IMMEDIATE", "INSERT INTO m SELECT count(*) FROM a", "COMMIT")
}

func TestSharedMemoryIsAttachedOnce(t *testing.T) {
	const name = "file:attached_once?mode=memory&cache=shared"
	owner, db := open(t, name, "CREATE TABLE t AS SELECT 1 AS a"), single(t, ":memory:", "ATTACH '"+name+"' AS one")
	expectMessage(t, execError(db, "ATTACH ? AS two", name), "already attached")
	run(t, db, "UPDATE t SET a = 2", "DETACH one")
	expect(t, owner, "2", "SELECT a FROM t")
}

func TestEachFileHasItsOwnLock(t *testing.T) {
	main, aux, attach := twoFiles(t)
	db, other := single(t, main, attach, "PRAGMA busy_timeout = 0"), single(t, aux)
	tx := begin(t, other)
	run(t, tx, "INSERT INTO a VALUES (1)")
	run(t, db, "INSERT INTO m SELECT count(*) FROM a")
	expectError(t, execError(db, "INSERT INTO a VALUES (2)"), driver.ErrBusy)
	expectError(t, execError(db, "BEGIN IMMEDIATE"), driver.ErrBusy)
	run(t, single(t, main+"&_busy_timeout=0"), "INSERT INTO m VALUES (0)") // the failed BEGIN holds nothing

	// A transaction that has used only main can still wait for the other file.
	run(t, db, "PRAGMA busy_timeout = 20000", "BEGIN", "INSERT INTO m VALUES (0)")
	committed := make(chan error)
	time.AfterFunc(20*time.Millisecond, func() { committed <- tx.Commit() })
	run(t, db, "INSERT INTO a SELECT max(x) + 1 FROM a", "COMMIT")
	must(t, <-committed)
	expect(t, other, "1; 2", "SELECT x FROM a ORDER BY x")

	run(t, db, "BEGIN", "SELECT * FROM a")
	run(t, other, "DELETE FROM a")
	expect(t, db, "2", "SELECT count(*) FROM a")
	expectError(t, execError(db, "DELETE FROM a"), driver.ErrBusySnapshot)
	run(t, db, "ROLLBACK")
}

func TestRowsOutliveDetach(t *testing.T) {
	main, _, attach := twoFiles(t)
	conn, err := open(t, main).Conn(t.Context())
	must(t, err)
	defer conn.Close()
	_, err = conn.ExecContext(t.Context(), attach+"; INSERT INTO a SELECT 'row ' || value FROM generate_series(1, 50000)")
	must(t, err)
	rows, err := conn.QueryContext(t.Context(), "SELECT x FROM a")
	must(t, err)
	defer rows.Close()
	_, err = conn.ExecContext(t.Context(), "DETACH aux")
	must(t, err)
	var last string
	for rows.Next() {
		must(t, rows.Scan(&last))
	}
	must(t, rows.Err())
	if last != "row 50000" {
		t.Errorf("the last row is %q", last)
	}
}

func TestDeferredKeyStopsTheCommitOfAllFiles(t *testing.T) {
	main, aux, attach := twoFiles(t)
	db := single(t, main+"&_fk=on", attach,
		"CREATE TABLE aux.p (id INTEGER PRIMARY KEY); CREATE TABLE aux.c (p REFERENCES p DEFERRABLE INITIALLY DEFERRED)",
		"BEGIN; INSERT INTO m VALUES (1); INSERT INTO c VALUES (7)")
	expectError(t, execError(db, "COMMIT"), driver.ErrConstraintForeignKey)
	expect(t, open(t, main), "0", "SELECT count(*) FROM m")
	run(t, db, "INSERT INTO p VALUES (7); COMMIT")
	expect(t, open(t, main), "1", "SELECT count(*) FROM m")
	expect(t, open(t, aux), "7", "SELECT p FROM c")
}

func TestLoadsFireTriggers(t *testing.T) {
	file := filepath.Join(t.TempDir(), "in.csv")
	must(t, os.WriteFile(file, []byte("src,dst\n-1,-2\n-2,-1\n"), 0o600))
	db := single(t, ":memory:?_file_access=on", `CREATE TABLE e (src INTEGER, dst INTEGER); CREATE INDEX es ON e (src);
		CREATE TABLE total (n); INSERT INTO total VALUES (0);
		CREATE TRIGGER one_way BEFORE INSERT ON e WHEN EXISTS (SELECT 1 FROM e WHERE src = new.dst AND dst = new.src)
			BEGIN SELECT RAISE(IGNORE); END;
		CREATE TRIGGER counted AFTER INSERT ON e BEGIN UPDATE total SET n = n + 1; END`, "COPY e FROM '"+file+"'")
	n, err := driver.Append(t.Context(), db, "e", nil, func(a *driver.Appender) error {
		for i := range 20000 {
			if err := a.Row(i, i^1); err != nil {
				return err
			}
		}
		return nil
	})
	must(t, err)
	if n != 10000 {
		t.Errorf("Append counts %d rows", n)
	}
	expect(t, db, "10001 10001", "SELECT n, (SELECT count(*) FROM e) FROM total")
}

func TestCopySQLiteFiresNoTrigger(t *testing.T) {
	db, source := pair(t)
	run(t, source, `CREATE TABLE t (a); CREATE TABLE log (a); CREATE VIEW v AS SELECT a FROM t;
		CREATE TRIGGER logged AFTER INSERT ON t BEGIN INSERT INTO log VALUES (new.a); END;
		CREATE TRIGGER through INSTEAD OF INSERT ON v BEGIN INSERT INTO t VALUES (new.a); END; INSERT INTO t VALUES (1)`)
	_, err := driver.CopySQLite(t.Context(), db, source)
	must(t, err)
	run(t, db, "INSERT INTO v VALUES (2)")
	expect(t, db, "1; 2", "SELECT a FROM log ORDER BY a")
}
