package replicas

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/aplusdb/aplus/conformance/replicas/internal/cluster"
	"github.com/aplusdb/aplus/driver"
	"github.com/aplusdb/aplus/driver/replica"
)

// everyKindOfCommit has DDL on a small and on a large database, and each kind of commit that is a checkpoint.
var everyKindOfCommit = []string{
	"CREATE TABLE person (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT UNIQUE, age INT)",
	"CREATE TABLE knows (src INT REFERENCES person, dst INT REFERENCES person, since INT)",
	"CREATE MATERIALIZED VIEW recent AS SELECT src, dst, since FROM knows WHERE since > 2010",
	"CREATE VIRTUAL TABLE note USING fts5(body)",
	"CREATE TRIGGER noted AFTER UPDATE ON person BEGIN INSERT INTO note VALUES ('about ' || new.name); END",
	"INSERT INTO person (name) VALUES ('ann'), ('bob')",
	upTo(20000) + "INSERT INTO person (name, age) SELECT 'person ' || i, i % 90 FROM n",
	upTo(50000) + "INSERT INTO knows SELECT 1 + i % 20000, 1 + i * 7 % 20000, 2000 + i % 20 FROM n",
	"UPDATE person SET age = 30 WHERE name = 'ann'",
	"CREATE INDEX by_age ON person (age + 1) WHERE age > 50",
	"DELETE FROM knows WHERE since = 2015",
	"PRAGMA wal_checkpoint",
	"ALTER TABLE person ADD COLUMN city DEFAULT 'here'",
	"VACUUM",
	"UPDATE knows SET since = 2019 WHERE src = 7",
	"BEGIN; CREATE TABLE pair (a, b, PRIMARY KEY (a, b)) WITHOUT ROWID; INSERT INTO pair VALUES (1, 2.5); COMMIT",
	"BEGIN; SAVEPOINT s; DELETE FROM pair; ROLLBACK TO s; INSERT INTO pair VALUES (x'00', 'b'); COMMIT",
	"ALTER TABLE pair RENAME TO couple",
	"PRAGMA user_version = 7",
	"PRAGMA secure_delete = on; DELETE FROM knows WHERE src = 9; PRAGMA secure_delete = off",
	"DROP INDEX by_age; ALTER TABLE person DROP COLUMN city; DROP TABLE couple",
	"UPDATE person SET age = 31 WHERE name = 'bob'",
}

func TestReplicasFollowEveryKindOfCommit(t *testing.T) {
	inBothModes(t, 1, func(w *world) {
		primary := w.primary("a")
		live := w.replica("b")
		for _, statement := range everyKindOfCommit {
			w.exec(primary.DB(), statement)
			w.await(live, primary.Position())
		}
		late := w.replica("c")
		w.converge(primary, live, late)
		w.expect(live.DB(), "about bob", "SELECT body FROM note WHERE note MATCH 'bob'")
		w.expect(live.DB(), fmt.Sprint(primary.Position()), "PRAGMA commit_position")

		// On lists this short the view saves too little to be chosen without the hint.
		const plan = "EXPLAIN QUERY PLAN SELECT dst FROM knows INDEXED BY recent WHERE src = 7 AND since > 2012"
		want := strings.Join(must(rowsOf(primary.DB(), plan))(w.T), "; ")
		w.expect(live.DB(), want, plan)
		w.expect(late.DB(), want, plan)
		if !strings.Contains(want, "recent") {
			w.Errorf("the plan does not use the view: %s", want)
		}
		if got := len(w.snapshots()); got != 3 {
			w.Errorf("there are %d snapshots, want the first and those for VACUUM and secure_delete", got)
		}
	})
}

func TestATransactionOf100MBTravelsInPieces(t *testing.T) {
	w := newWorld(t, 3)
	w.config.Synchronous = true
	primary := w.primary("a")
	w.write(primary, createItems)
	reader := w.replica("b")
	watching, stop := context.WithCancel(t.Context())
	var watcher sync.WaitGroup
	defer watcher.Wait()
	defer stop()
	watcher.Go(func() {
		for ; watching.Err() == nil; time.Sleep(10 * time.Millisecond) {
			count, err := rowsOf(reader.DB(), "SELECT count(*) FROM item WHERE id <= 1000")
			if err != nil || (count[0] != "0" && count[0] != "1000") {
				t.Errorf("a reader sees %s rows: %v", count, err)
			}
		}
	})
	w.exec(primary.DB(), addBlobs(1000, 100_000))
	w.await(reader, primary.Position())
	if state := w.stream().CachedInfo().State; state.Bytes < 100e6 || state.Msgs < 100 {
		t.Errorf("the stream has %d bytes in %d messages", state.Bytes, state.Msgs)
	}
	w.write(primary, addItem("after"))
	w.converge(primary, reader)
}

func TestMessagesFitASmallPayloadLimit(t *testing.T) {
	w := newWorld(t, 1, func(o *server.Options) { o.MaxPayload = 8 << 10 })
	primary := w.primary("a")
	w.write(primary, createItems, addBlobs(30, 9000), "VACUUM", addBlobs(3, 20000))
	w.converge(primary, w.replica("b"))
}

func TestAReplicaRefusesWritesByAnyHandle(t *testing.T) {
	w := newWorld(t, 1)
	primary := w.primary("a")
	w.write(primary, createItems, addItem("tea"))
	reader := w.replica("b?_txlock=immediate&_journal_mode=WAL&_fk=1")
	for _, statement := range []string{addItem("rice"), "DROP TABLE item", "VACUUM", "PRAGMA user_version = 3"} {
		_, err := reader.DB().Exec(statement)
		wantError(t, err, driver.ErrReadOnly, "it is a replica")
	}
	tx := must(reader.DB().Begin())(t)
	must(tx.Exec("CREATE TEMP TABLE scratch AS SELECT * FROM item"))(t)
	w.write(primary, addItem("salt"))
	w.await(reader, primary.Position()) // the transaction does not hold the replica up
	check(t, tx.Commit())

	check(t, reader.Close())
	plain := w.open("b?_file_access=on")
	_, err := plain.Exec(addItem("rice"))
	wantError(t, err, driver.ErrReadOnly, "it is a replica")
	w.exec(plain, "VACUUM INTO '"+w.path("free")+"'")
	w.exec(w.open("free"), addItem("rice"))
	_, err = w.tryPrimary("b")
	wantError(t, err, replica.ErrDeposed, "promote it first")
}

func TestAReplicaResumesAndKeepsItsReadersAcrossASnapshot(t *testing.T) {
	w := newWorld(t, 1)
	primary := w.primary("a")
	w.write(primary, createItems, addItem("tea"))
	check(t, w.replica("b").Close())
	w.write(primary, addItem("rice"))
	before := must(os.Stat(w.path("b")))(t)
	reader := w.replica("b")
	w.expect(reader.DB(), "tea; rice", listItems)
	if !os.SameFile(before, must(os.Stat(w.path("b")))(t)) {
		t.Error("the replica has started over")
	}

	tx := must(reader.DB().Begin())(t)
	defer func() { _ = tx.Rollback() }()
	count := func() (n int) {
		check(t, tx.QueryRow("SELECT count(*) FROM item WHERE name > ''").Scan(&n))
		return n
	}
	count()
	w.write(primary, "DELETE FROM item", "VACUUM", addItem("salt"))
	w.converge(primary, reader)
	if count() != 2 {
		t.Errorf("an open transaction sees %d rows", count())
	}
}

func TestAnOutageAndARestartLeaveNoGap(t *testing.T) {
	w := newWorld(t, 1)
	proxy, behind := w.proxied()
	behind.config.Timeout = time.Second
	primary := behind.primary("a?_sync=off")
	w.write(primary, createItems)
	reader := w.replica("b")

	proxy.Cut()
	counts := map[uint64]string{}
	write := func(script ...string) {
		w.exec(primary.DB(), script...)
		counts[primary.Position()] = must(rowsOf(primary.DB(), "SELECT count(*) FROM item"))(t)[0]
	}
	write(addItem("tea"), "PRAGMA wal_checkpoint")
	write(addBlobs(100, 10_000))
	write("CREATE INDEX by_length ON item (length(name))")
	for range 100 { // enough for checkpoints in the background
		w.exec(primary.DB(), addBlobs(1, 40_000))
	}
	write(addItem("rice"))
	eventually(t, "the primary says why it waits", func() bool { return primary.Status().Err != nil })
	if lag := must(primary.Lag(w.ctx()))(t); lag.Commits != 104 || lag.Time <= 0 {
		t.Errorf("the stream's lag is %+v", lag)
	}
	check(t, primary.Close())

	plain := w.open("a") // a program that knows nothing of the stream
	w.exec(plain, addItem("salt"), "PRAGMA wal_checkpoint")
	check(t, plain.Close())
	primary = behind.primary("a")
	write(addItem("oil"))

	proxy.Heal()
	w.converge(primary, reader)
	if got := len(w.snapshots()); got != 1 {
		t.Errorf("there are %d snapshots, so not all commits have come as records", got)
	}
	for position, want := range counts {
		name := fmt.Sprint("restored", position)
		must(w.restore(name, replica.AtPosition(position)))(t)
		w.expect(w.open(name), want, "SELECT count(*) FROM item")
	}
}

func TestLagAndWaiting(t *testing.T) {
	w := newWorld(t, 1)
	primary := w.primary("a")
	w.write(primary, createItems)
	reader := w.replica("b")
	if lag := must(reader.Lag(w.ctx()))(t); lag != (replica.Lag{}) {
		t.Errorf("the lag at rest is %+v", lag)
	}

	// A closed replica cannot be asked, so this one is held up by a snapshot that it cannot write.
	obstacle := w.path("b-aplus-snapshot/obstacle")
	check(t, os.MkdirAll(obstacle, 0o700))
	began := time.Now()
	w.write(primary, "VACUUM")
	w.write(primary, addItem("tea"), addItem("rice"))
	lag := must(reader.Lag(w.ctx()))(t)
	if lag.Commits != 3 || lag.Time <= 0 || lag.Time > time.Since(began) {
		t.Errorf("the lag is %+v", lag)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	wantError(t, reader.WaitFor(ctx, primary.Position()), context.DeadlineExceeded, "")
	eventually(t, "the replica says why it waits", func() bool { return reader.Status().Err != nil })

	check(t, os.Remove(obstacle))
	w.converge(primary, reader)
	eventually(t, "the error goes", func() bool { return reader.Status().Err == nil })
	check(t, reader.Close())
	wantError(t, reader.WaitFor(w.ctx(), 100), nil, "closed")
}

func TestRetentionRemovesOldHistoryAndAReplicaStartsOver(t *testing.T) {
	w := newWorld(t, 1)
	w.config.Retention = 400 * time.Millisecond
	primary := w.primary("a")
	w.write(primary, createItems, addItem("tea"))
	early, first := primary.Position(), w.snapshots()[0].Name
	proxy, behind := w.proxied()
	running := behind.replica("b")
	check(t, w.replica("c").Close())
	proxy.Cut()

	w.write(primary, addItem("rice"))
	passed := w.stream().CachedInfo().State.LastSeq + 2
	eventually(t, "old messages and snapshots go", func() bool {
		w.write(primary, addItem("more"))
		return w.stream().CachedInfo().State.FirstSeq > passed && w.snapshots()[0].Name != first
	})
	_, err := w.restore("early", replica.AtPosition(early))
	wantError(t, err, nil, "the oldest is position")
	proxy.Heal()
	w.converge(primary, running, w.replica("c"))

	// However long nothing is written, the newest commit stays.
	eventually(t, "one snapshot is left", func() bool { return len(w.snapshots()) == 1 })
	w.converge(primary, w.replica("d"))
}

func TestBadArgumentsGetClearErrors(t *testing.T) {
	w := newWorld(t, 1)
	for name, words := range map[string]string{":memory:": "needs a file", w.path("a?mode=nonsense"): "nonsense"} {
		_, err := replica.OpenPrimary(w.ctx(), w.conn, name, w.config)
		wantError(t, err, nil, words)
	}
	for words, config := range map[string]replica.Config{
		"letters, digits": {Name: "a.b"}, "negative": {Name: "a", Retention: -1}, "1 to 5 copies": {Name: "a", Copies: 9},
	} {
		_, err := replica.OpenPrimary(w.ctx(), w.conn, w.path("a"), config)
		wantError(t, err, nil, words)
	}
	_, err := w.tryReplica("a")
	wantError(t, err, nil, "no database of that name: shop")
	_, err = w.restore("a", replica.Point{})
	wantError(t, err, nil, "no database of that name: shop")
	if left := must(filepath.Glob(w.path("a*")))(t); len(left) > 0 {
		t.Errorf("the failures have left %v", left)
	}

	w.primary("a")
	_, err = w.tryPrimary("a")
	wantError(t, err, nil, "being replicated already")
	_, err = replica.Replicate(w.ctx(), w.conn, w.path("a"), w.config)
	wantError(t, err, nil, "being replicated already")
	_, err = w.tryReplica("a?mode=ro")
	wantError(t, err, nil, "mode=ro")

	bare := must(cluster.Start(t.TempDir(), 1, func(o *server.Options) { o.JetStream = false }))(t)
	defer bare.Close()
	config := replica.Config{Name: "shop", Timeout: 200 * time.Millisecond}
	_, err = replica.OpenPrimary(w.ctx(), w.connect(bare.Addresses()), w.path("b"), config)
	wantError(t, err, nil, "not enabled")
}

func TestAFileOfFormat1IsConvertedOnlyByItsWriter(t *testing.T) {
	w := newWorld(t, 1)
	old := must(os.ReadFile("../../driver/testdata/version1.db"))(t)
	check(t, os.WriteFile(w.path("a"), old, 0o600))
	_, err := replica.Replicate(w.ctx(), w.conn, w.path("a"), w.config)
	wantError(t, err, nil, "has format 1")
	primary := w.primary("a")
	w.converge(primary, w.replica("b"))
	w.expect(primary.DB(), "7", "PRAGMA user_version")
}

func TestAReplicaEarnsAndKeepsAutomaticLists(t *testing.T) {
	w := newWorld(t, 1)
	w.config.Synchronous = true
	primary := w.primary("a?_sync=off&_pragma=automatic_index(0)")
	w.write(primary, "CREATE TABLE hop (a INT, b INT)", upTo(20000)+"INSERT INTO hop SELECT i % 2000, i * 7 % 2000 FROM n")
	reader := w.replica("b")
	const query = "SELECT count(*), sum(y.b) FROM hop x JOIN hop y ON y.a = x.b WHERE x.a = 5"
	for i := range 200 {
		w.exec(primary.DB(), fmt.Sprintf("UPDATE hop SET a = 5 WHERE rowid = %d", 1+i*13))
		w.await(reader, primary.Position())
		w.expect(reader.DB(), must(rowsOf(primary.DB(), query))(t)[0], query)
	}
	plan := strings.Join(must(rowsOf(reader.DB(), "EXPLAIN "+query))(t), "\n")
	if !strings.Contains(plan, "automatic") {
		t.Errorf("the replica has no lists:\n%s", plan)
	}
	w.converge(primary, reader)
}
