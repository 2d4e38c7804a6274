package driver_test

import (
	"context"
	"database/sql"
	"errors"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"github.com/aplusdb/aplus/driver"
)

const oneRow = "CREATE TABLE t (a UNIQUE); INSERT INTO t VALUES (1)"

func TestSnapshots(t *testing.T) {
	db := open(t, ":memory:", oneRow)
	early, late := begin(t, db), begin(t, db)
	expect(t, early, "1", "SELECT a FROM t")
	_, err := late.Prepare("SELECT a FROM t")
	must(t, err)
	run(t, db, "UPDATE t SET a = 2")
	expect(t, early, "1", "SELECT a FROM t")
	expect(t, late, "2", "SELECT a FROM t")
	expectError(t, execError(early, "DELETE FROM t"), driver.ErrBusySnapshot)

	run(t, late, "DROP TABLE t")
	expect(t, db, "2", "SELECT a FROM t")
	expectError(t, execError(early, "DELETE FROM t"), driver.ErrBusy)
	must(t, late.Commit())
	expect(t, early, "1", "SELECT a FROM t")
}

func TestRowsOutliveARollback(t *testing.T) {
	tx := begin(t, open(t, ":memory:", oneRow))
	run(t, tx, "SAVEPOINT s", "INSERT INTO t VALUES ('x'), ('y')")
	rows, err := tx.Query("SELECT a FROM t ORDER BY rowid")
	must(t, err)
	run(t, tx, "ROLLBACK TO s", "INSERT INTO t VALUES ('p'), ('q')", "DROP TABLE t")
	var got, a string
	for rows.Next() {
		must(t, rows.Scan(&a))
		got += a
	}
	if must(t, rows.Err()); got != "1xy" {
		t.Errorf("got %s", got)
	}
}

func TestWaitingForTheWriter(t *testing.T) {
	db := open(t, ":memory:?_txlock=immediate&_busy_timeout=60000", oneRow)
	writer := begin(t, db)
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Millisecond)
	defer cancel()
	_, err := db.ExecContext(ctx, "DELETE FROM t")
	expectError(t, err, context.DeadlineExceeded)

	reader, err := db.BeginTx(t.Context(), &sql.TxOptions{ReadOnly: true})
	must(t, err)
	expectError(t, execError(reader, "DELETE FROM t"), driver.ErrReadOnly)
	must(t, reader.Commit())

	queued := make(chan error)
	go func() { queued <- execError(db, "UPDATE t SET a = a * 10") }()
	run(t, writer, "UPDATE t SET a = a + 1")
	must(t, errors.Join(writer.Commit(), <-queued))
	expect(t, db, "20", "SELECT a FROM t")

	begin(t, db)
	expectError(t, execError(db, "PRAGMA busy_timeout = 1; DELETE FROM t"), driver.ErrBusy)
}

func TestOptions(t *testing.T) {
	db := open(t, ":memory:?mode=ro")
	expectError(t, execError(db, "CREATE TABLE t (a)"), driver.ErrReadOnly)
	_, err := db.BeginTx(t.Context(), &sql.TxOptions{Isolation: sql.LevelLinearizable})
	expectError(t, err, driver.ErrMisuse)
}

func TestCancellationUndoesOneStatement(t *testing.T) {
	db := open(t, ":memory:", oneRow)
	tx := begin(t, db)
	run(t, tx, "INSERT INTO t VALUES (2)")
	const endless = "WITH RECURSIVE n(i) AS (VALUES (10) UNION ALL SELECT i + 1 FROM n) "
	for _, statement := range []string{endless + "INSERT INTO t SELECT i FROM n", endless + "SELECT max(i) FROM n", "CREATE TABLE u AS " + endless + "SELECT i FROM n"} {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		_, err := tx.ExecContext(ctx, statement)
		cancel()
		expectError(t, err, context.DeadlineExceeded)
	}
	must(t, tx.Commit())
	expect(t, db, "1; 2", "SELECT a FROM t ORDER BY a")
	expect(t, db, "t", "SELECT name FROM sqlite_master WHERE type = 'table'")
}

func TestFailedTransactionsLeaveTheConnectionClean(t *testing.T) {
	db := open(t, ":memory:?_fk=1", oneRow, "CREATE TABLE c (a REFERENCES t (a) DEFERRABLE INITIALLY DEFERRED)")
	db.SetMaxOpenConns(1)
	tx := begin(t, db)
	run(t, tx, "INSERT INTO c VALUES (2)")
	expectError(t, tx.Commit(), driver.ErrConstraintForeignKey)
	expectError(t, db.QueryRow("INSERT INTO c VALUES (2) RETURNING a").Err(), driver.ErrConstraintForeignKey)

	tx = begin(t, db)
	expectError(t, execError(tx, "INSERT OR ROLLBACK INTO t VALUES (1)"), driver.ErrConstraintUnique)
	expectError(t, execError(tx, "INSERT INTO c VALUES (1)"), driver.ErrSQL)
	expectError(t, tx.Commit(), driver.ErrSQL)
	expect(t, db, "0", "SELECT count(*) FROM c")
}

// TestConcurrentTransfers moves money along new edges, and undoes some moves, while readers add it all up.
func TestConcurrentTransfers(t *testing.T) {
	db := open(t, ":memory:?_fk=1&_busy_timeout=60000",
		"CREATE TABLE account (id INTEGER PRIMARY KEY, balance INT)",
		"CREATE TABLE transfer (src INT REFERENCES account, dst INT REFERENCES account, amount INT)",
		"INSERT INTO account VALUES (0, 0), (1, 0), (2, 0), (3, 0)")
	var group sync.WaitGroup
	for seed := range uint64(4) {
		group.Go(func() {
			r := rand.New(rand.NewPCG(seed, 0))
			for range 100 {
				if err := transfer(db, r); err != nil {
					t.Error(err)
				}
			}
		})
		group.Go(func() {
			for range 100 {
				expect(t, db, "0", `SELECT count(*) FROM account a WHERE balance <>
					(SELECT total(amount) FROM transfer WHERE dst = a.id) - (SELECT total(amount) FROM transfer WHERE src = a.id)`)
			}
		})
	}
	group.Wait()
}

func transfer(db *sql.DB, r *rand.Rand) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	_, err = tx.Exec(`INSERT INTO transfer VALUES (:src, :dst, :n);
		UPDATE account SET balance = balance - :n WHERE id = :src; UPDATE account SET balance = balance + :n WHERE id = :dst`,
		sql.Named("src", r.IntN(4)), sql.Named("dst", r.IntN(4)), sql.Named("n", r.IntN(100)))
	if err != nil || r.IntN(4) == 0 {
		return errors.Join(err, tx.Rollback())
	}
	return tx.Commit()
}
