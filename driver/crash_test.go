package driver_test

import (
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/aplusdb/aplus/driver"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
	"github.com/aplusdb/aplus/graphcore/persist/vfs/memfs"
)

// process is a file system as one process sees it. Handles share an engine only within one.
type process struct{ vfs.FS }

// openIn opens the file "db" as a new process would. The caller closes it.
func openIn(t testing.TB, files vfs.FS, options string) *sql.DB {
	t.Helper()
	return sql.OpenDB(connectorIn(t, files, options))
}

func connectorIn(t testing.TB, files vfs.FS, options string) *driver.Connector {
	t.Helper()
	connector, err := driver.NewConnector("db?" + options)
	must(t, err)
	connector.UseFiles(&process{files})
	return connector
}

// way is a manner of taking a file through its life.
type way struct {
	level string
	// eager starts a checkpoint in the background after each commit, and inPlace keeps VACUUM from replacing the file.
	eager, inPlace bool
}

var ways = []way{{level: "full"}, {level: "off", inPlace: true}, {level: "full", eager: true, inPlace: true}, {level: "off", eager: true}}

// open returns the database, and what runs a step and waits for the work in the background.
func (w way) open(t testing.TB, files *memfs.FS) (*sql.DB, func(step string) error) {
	files.Irreplaceable = w.inPlace
	connector := connectorIn(t, files, "_sync="+w.level)
	if w.eager {
		connector.CheckpointAt(1)
	}
	db := sql.OpenDB(connector)
	return db, func(step string) error {
		defer connector.AwaitCompaction()
		return execError(db, step)
	}
}

// dump shows all that a database holds, and its integrity check.
func dump(db handle) string {
	parts := []string{show(db, "PRAGMA integrity_check"), show(db, "PRAGMA user_version"), show(db, "SELECT name, sql FROM sqlite_master"),
		show(db, "SELECT name, kind, tbl_name, iif(kind = 'minmax', 0, entries) FROM aplus_indexes ORDER BY 1, 2, 3")}
	for name := range strings.SplitSeq(show(db, "SELECT name FROM sqlite_master WHERE type = 'table'"), "; ") {
		if name != "" {
			parts = append(parts, typed(db, "SELECT rowid, * FROM "+name+" ORDER BY rowid"))
		}
	}
	return strings.Join(parts, "\n")
}

// stored returns the dump of the database in a file system, as a reader finds it.
func stored(t testing.TB, files vfs.FS) string {
	t.Helper()
	db := openIn(t, files, "mode=ro")
	defer func() { must(t, db.Close()) }()
	if err := db.Ping(); err != nil {
		return describe(err)
	}
	return dump(db)
}

// life takes a file through each way of writing it. Each step is one commit at most.
var life = []string{
	"CREATE TABLE v (id INTEGER PRIMARY KEY, name TEXT UNIQUE)",
	"CREATE TABLE e (src INT REFERENCES v, dst INT REFERENCES v, amount)",
	"INSERT INTO v VALUES (1, 'a'), (2, 'b'), (3, 'c')",
	"INSERT INTO e VALUES (1, 2, 10), (2, 3, 2.5), (3, 9, 'x')",
	"PRAGMA wal_checkpoint",
	"CREATE MATERIALIZED VIEW large AS SELECT e.* FROM e WHERE amount > 5",
	"UPDATE e SET amount = 7 WHERE src = 2",
	"INSERT INTO e VALUES (2, 1, printf('%.*c', 70000, 'x'))", // too large for the log
	"DELETE FROM e WHERE dst = 1",
	"VACUUM",
	"PRAGMA user_version = 3",
	"INSERT INTO v VALUES (4, 'd')",
}

// stages returns the dump of a database before the steps, and after each.
func stages(t *testing.T, steps []string) []string {
	db := open(t, ":memory:")
	dumps := []string{dump(db)}
	for _, step := range steps {
		run(t, db, step)
		dumps = append(dumps, dump(db))
	}
	return dumps
}

func emptyFile() *memfs.FS { return memfs.New(map[string][]byte{"db": nil}) }

// TestCrashAtEveryOperation kills the writer before each operation, and cuts the power then or while the next writer recovers.
func TestCrashAtEveryOperation(t *testing.T) {
	t.Parallel()
	want := stages(t, life)
	for _, way := range ways {
		random, files, done := rand.New(rand.NewPCG(1, 2)), emptyFile(), 0
		// The hook may run in the background, where a test cannot end. So it only keeps what a crash would leave.
		var checks []func()
		files.Intercept(func(operation string) error {
			if slices.Contains([]string{"read", "stat", "map", "hold", "open", "lock"}, operation) {
				return nil
			}
			promised, possible := want[done:min(done+2, len(want))], want[:min(done+2, len(want))]
			if way.level == "full" {
				possible = promised
			}
			step, killed := done, files.Kill()
			cuts := []*memfs.FS{files.PowerCut(nil), files.PowerCut(random), files.PowerCut(random)}
			checks = append(checks, func() {
				for _, cut := range cuts {
					if got := stored(t, cut); !slices.Contains(possible, got) {
						t.Fatalf("%v: a power cut before the %s of step %d left\n%.500s", way, operation, step, got)
					}
				}
				crashInRecovery(t, killed, random, promised, possible)
			})
			return nil
		})
		db, take := way.open(t, files)
		for ; done < len(life); done++ {
			must(t, take(life[done]))
		}
		must(t, db.Close())
		for _, check := range checks {
			check()
		}
		if got := stored(t, files.PowerCut(nil)); got != want[done] {
			t.Errorf("%v: a power cut after closing left\n%.500s", way, got)
		}
	}
}

// crashInRecovery has a writer open what a killed one left, and commit. The power fails at each of its operations.
func crashInRecovery(t *testing.T, files *memfs.FS, random *rand.Rand, promised, possible []string) {
	var cuts []*memfs.FS
	files.Intercept(func(operation string) error {
		if operation == "write" || operation == "sync" || operation == "syncdir" {
			cuts = append(cuts, files.PowerCut(random))
		}
		return nil
	})
	db := openIn(t, files, "")
	if got := dump(db); !slices.Contains(promised, got) {
		t.Fatalf("a kill left\n%.500s", got)
	}
	run(t, db, "CREATE TABLE recovered (x)")
	files.Intercept(nil)
	after := dump(db)
	for _, cut := range cuts {
		if got := stored(t, cut); got != after && !slices.Contains(possible, got) {
			t.Fatalf("a power cut during recovery left\n%.500s", got)
		}
	}
	if got := stored(t, files.PowerCut(nil)); got != after {
		t.Fatalf("a power cut after recovery left\n%.500s", got)
	}
	must(t, db.Close())
}

// TestFailEveryOperation fails the Nth operation, alone or with all others until the statement is over.
func TestFailEveryOperation(t *testing.T) {
	t.Parallel()
	want := stages(t, life)
	for _, way := range ways {
		for _, lasting := range []bool{false, true} {
			// A checkpoint is mostly the same few operations for each segment, so with many of those a sample will do.
			stride := map[bool]int{false: 1, true: 3}[way.eager]
			for n := 0; failOperation(t, want, way, n, lasting); n += stride {
			}
		}
	}
}

func failOperation(t *testing.T, want []string, way way, n int, lasting bool) (reached bool) {
	files, count, failing := emptyFile(), 0, false
	files.Intercept(func(string) error {
		count++
		if failing = count == n+1 || (failing && lasting); failing {
			return syscall.EIO
		}
		return nil
	})
	where, level := fmt.Sprintf("%v, operation %d, lasting %t", way, n, lasting), way.level
	db, take := way.open(t, files)
	for i, step := range life {
		err := take(step)
		if failing = false; err == nil {
			continue
		}
		if !errors.Is(err, syscall.EIO) || (!errors.Is(err, driver.ErrIO) && !errors.Is(err, driver.ErrCantOpen)) {
			t.Fatalf("%s: %s: %v", where, step, err)
		}
		if got := dump(db); got != want[i] {
			t.Fatalf("%s: after %v the handle has\n%.500s", where, err, got)
		}
		// A disk that takes no write at all cannot be made to forget the failed commit.
		if got := stored(t, files.PowerCut(nil)); level == "full" && got != want[i] && (!lasting || got != want[i+1]) {
			t.Fatalf("%s: after %v the disk has\n%.500s", where, err, got)
		}
		if got := stored(t, files.Kill()); got != want[i] && (!lasting || got != want[i+1]) {
			t.Fatalf("%s: after %v the file has\n%.500s", where, err, got)
		}
		must(t, take(step))
	}
	left := files.Kill()
	if err := db.Close(); err == nil || level == "full" {
		left = files.PowerCut(nil)
	}
	if got := stored(t, left); got != want[len(life)] || files.InUse() > 0 {
		t.Fatalf("%s: %d files are open, and the disk has\n%.500s", where, files.InUse(), got)
	}
	return count > n
}

func TestFullDisk(t *testing.T) {
	files := emptyFile()
	db := openIn(t, files, "")
	run(t, db, life[:4]...)
	before := dump(db)
	files.Intercept(func(operation string) error {
		if operation == "write" {
			return syscall.ENOSPC
		}
		return nil
	})
	for _, step := range []string{life[6], life[7], "VACUUM", "DROP TABLE e"} {
		expectError(t, execError(db, step), driver.ErrFull)
		if dump(db) != before || stored(t, files.PowerCut(nil)) != before || len(files.Files()) != 1 {
			t.Fatalf("%s left something behind", step)
		}
	}
	files.Intercept(nil)
	run(t, db, life[6])
	if got := stored(t, files.PowerCut(nil)); got == before || got != dump(db) {
		t.Errorf("with room again, the disk has\n%s", got)
	}
	must(t, db.Close())
}

// TestAutomaticCheckpoints holds one up, and shows that readers and writers go on. One that fails fails no commit.
func TestAutomaticCheckpoints(t *testing.T) {
	files := emptyFile()
	connector := connectorIn(t, files, "_sync=off")
	db := sql.OpenDB(connector)
	run(t, db, "CREATE TABLE t (n, pad); INSERT INTO t VALUES (0, '')")
	const update = "UPDATE t SET n = n + 1, pad = randomblob(40000)"
	for _, outcome := range []error{nil, syscall.ENOSPC} {
		var waiting atomic.Bool
		resume := make(chan struct{})
		files.Intercept(func(operation string) error {
			if operation != "map" || !waiting.CompareAndSwap(false, true) {
				return nil
			}
			<-resume
			return outcome
		})
		for !waiting.Load() {
			run(t, db, update)
		}
		run(t, db, update, "PRAGMA user_version = 1", update)
		before := dump(db)
		close(resume)
		connector.AwaitCompaction()
		if dump(db) != before || stored(t, files.Kill()) != before {
			t.Errorf("commits are lost after %v", outcome)
		}
	}
	for range 600 {
		run(t, db, update)
		connector.AwaitCompaction()
	}
	must(t, db.Close())
	if size := len(files.Files()["db"]); size > 20<<20 {
		t.Errorf("one row takes %d bytes", size)
	}
}

func TestOperationsOfACommit(t *testing.T) {
	for level, want := range map[string]string{"off": "stat write", "normal": "stat write", "full": "stat write sync", "extra": "stat write sync"} {
		files := emptyFile()
		db := openIn(t, files, "_sync="+level)
		run(t, db, life[:3]...)
		var operations []string
		files.Intercept(func(operation string) error {
			operations = append(operations, operation)
			return nil
		})
		run(t, db, life[3], "SELECT * FROM e", "DELETE FROM e WHERE 0", "BEGIN; DELETE FROM e; ROLLBACK")
		if got := strings.Join(operations, " "); got != want {
			t.Errorf("%s: got %q, want %q", level, got, want)
		}
		for range 10 {
			run(t, db, "INSERT INTO e VALUES (1, 1, randomblob(30000))")
		}
		if slices.Contains(operations, "sync") == (level == "off") {
			t.Errorf("%s: 300 kB of commits took %v", level, operations)
		}
		must(t, db.Close())
	}
}

// TestACheckpointWritesWhatHasChanged has indexes of each kind.
func TestACheckpointWritesWhatHasChanged(t *testing.T) {
	files := emptyFile()
	db := openIn(t, files, "")
	run(t, db, life[0], life[1], upTo(200000)+"INSERT INTO e SELECT i % 50000, i * 7 % 49999, 'amount ' || i FROM n")
	run(t, db, "CREATE INDEX i ON e (amount)", life[5], "VACUUM")
	before := files.Files()["db"]
	run(t, db, "UPDATE e SET dst = 1 WHERE rowid % 20000 = 0", "PRAGMA wal_checkpoint")
	after := files.Files()["db"]
	changed := len(after) - len(before)
	for i := range min(len(before), len(after)) {
		if before[i] != after[i] {
			changed++
		}
	}
	if changed > len(before)/100 {
		t.Errorf("ten rows have changed %d bytes of %d", changed, len(before))
	}
	must(t, db.Close())
	db = openIn(t, files, "mode=ro")
	expect(t, db, "ok", "PRAGMA integrity_check")
	expect(t, db, "14", "SELECT count(*) FROM e WHERE dst = 1")
	must(t, db.Close())
}

func upTo(n int) string {
	return fmt.Sprintf("WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n LIMIT %d) ", n)
}
