package driver_test

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"

	"github.com/aplusdb/aplus/driver"
)

// fuse is a context that blows once it has been asked for its error so many times.
type fuse struct {
	context.Context
	left atomic.Int64
	blow func() error
}

func newFuse(polls int, blow func() error) *fuse {
	f := &fuse{Context: context.Background(), blow: blow}
	f.left.Store(int64(polls))
	return f
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return f.blow()
	}
	return nil
}

const (
	smallGraph = `CREATE TABLE v (id INTEGER PRIMARY KEY AUTOINCREMENT, u UNIQUE);
		CREATE TABLE e (src INT REFERENCES v ON DELETE CASCADE ON UPDATE CASCADE, dst INT REFERENCES v ON DELETE SET NULL ON UPDATE CASCADE, w INT);
		CREATE MATERIALIZED VIEW heavy AS SELECT e.* FROM e WHERE w > 5;
		INSERT INTO v (u) WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n LIMIT 300) SELECT i FROM n;
		INSERT INTO e SELECT id, 1 + id * 7 % 300, id % 10 FROM v`
	fingerprint = `SELECT (SELECT total(id * u) FROM v), (SELECT total(a.src + b.w) FROM e a JOIN e b ON b.src = a.dst WHERE b.w > 5),
		(SELECT seq FROM sqlite_sequence), (SELECT group_concat(sql) FROM sqlite_master)`
)

// TestCancelAnywhere cancels each statement at later and later points, until it succeeds.
func TestCancelAnywhere(t *testing.T) {
	for _, statement := range []string{
		"INSERT INTO v (u) SELECT -u FROM v",
		"INSERT INTO e VALUES (1, 1, 9)",
		"UPDATE v SET id = id + 1000",
		"DELETE FROM v WHERE id % 2",
		"DROP TABLE v",
		"ALTER TABLE e ADD g AS (w + 1)",
		"CREATE MATERIALIZED VIEW rising AS SELECT a.w, b.w FROM e a JOIN e b ON b.src = a.dst WHERE a.w < b.w",
	} {
		for _, before := range []string{"", "BEGIN; UPDATE e SET w = w + 1 WHERE src = 2"} {
			db := open(t, ":memory:?_fk=1", smallGraph)
			db.SetMaxOpenConns(1)
			run(t, db, before)
			want := show(db, fingerprint)
			for polls := 0; ; polls += 1 + polls/4 {
				_, err := db.ExecContext(newFuse(polls, func() error { return context.Canceled }), statement)
				if err == nil {
					break
				}
				if got := show(db, fingerprint); !errors.Is(err, context.Canceled) || got != want {
					t.Fatalf("%s, cancelled after %d polls: %v\n got %s\nwant %s", statement, polls, err, got, want)
				}
			}
			if show(db, fingerprint) == want {
				t.Errorf("%s changed nothing", statement)
			}
		}
	}
}

func TestPanicBecomesAnError(t *testing.T) {
	db := open(t, ":memory:", smallGraph)
	db.SetMaxOpenConns(1)
	want := show(db, fingerprint)
	tx := begin(t, db)
	run(t, tx, "DELETE FROM e WHERE w = 9")
	_, err := tx.ExecContext(newFuse(1, func() error { panic("a bug") }), "INSERT INTO v (u) SELECT -u FROM v")
	expectError(t, err, driver.ErrInternal)
	expectError(t, tx.Commit(), driver.ErrSQL)
	expect(t, db, want, fingerprint)
	run(t, db, "INSERT INTO v (u) SELECT -u FROM v")
}
