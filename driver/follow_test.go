package driver_test

import (
	"bufio"
	"context"
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/aplusdb/aplus/driver"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// randomSteps may fail, which is part of the test. Each # is a small number, each @ an awkward value.
var randomSteps = []string{
	"INSERT INTO v VALUES (#, @, #)", "REPLACE INTO v VALUES (#, @, #)", "INSERT INTO v (name) VALUES (@)",
	"INSERT INTO e (src, dst, label, amount) VALUES (#, #, @, @), (@, #, 'a', #)", "INSERT INTO tag VALUES (@, #, @)",
	upTo(300) + "INSERT INTO e (src, dst, amount) SELECT i % 7, i % #, i FROM n",
	"UPDATE e SET amount = @ WHERE src = #", "UPDATE v SET id = # WHERE id = #", "UPDATE v SET city = @",
	"DELETE FROM e WHERE dst < #", "DELETE FROM v WHERE id = #", "DELETE FROM tag WHERE n = #",
	"BEGIN", "COMMIT", "COMMIT", "ROLLBACK", "SAVEPOINT s", "ROLLBACK TO s", "RELEASE s", "SELECT count(*) FROM e",
	"CREATE TABLE tag (name TEXT COLLATE NOCASE, n INT, owner TEXT REFERENCES v (name), PRIMARY KEY (name, n))", "DROP TABLE tag",
	"DROP TABLE e", "CREATE TABLE e (src INT REFERENCES v, dst INT REFERENCES v, label, amount REAL)", "CREATE TABLE e (label, amount, dst, src)",
	"ALTER TABLE e ADD extra DEFAULT 'x'", "ALTER TABLE e DROP extra", "ALTER TABLE tag RENAME n TO m", "ALTER TABLE tag RENAME m TO n",
	"CREATE INDEX i ON e (amount DESC)", "CREATE INDEX i ON e (abs(amount)) WHERE src > 2", "CREATE INDEX i ON e (amount) USING MINMAX", "DROP INDEX i",
	"CREATE MATERIALIZED VIEW m AS SELECT e.* FROM e WHERE amount > #", "DROP VIEW m",
	"CREATE MATERIALIZED VIEW m AS SELECT a.amount, b.label FROM e a JOIN e b ON b.src = a.dst WHERE a.amount + 290 < b.amount",
	"RECONFIGURE PRIMARY INDEXES ON e PARTITION BY eadj.label SORT BY vnbr.city",
	"PRAGMA user_version = #", "PRAGMA wal_checkpoint", "VACUUM", "REINDEX",
}

var awkwardValues = strings.Fields(`NULL 0 1 -0.0 2.5 1e999 -9223372036854775808 9223372036854775807 '' 'a' 'A' '1' 'é' x'' x'00ff' json('[1]')`)

func randomStep(random *rand.Rand) string {
	var step strings.Builder
	for _, c := range randomSteps[random.IntN(len(randomSteps))] {
		switch c {
		case '#':
			fmt.Fprint(&step, random.IntN(9))
		case '@':
			step.WriteString(awkwardValues[random.IntN(len(awkwardValues))])
		default:
			step.WriteRune(c)
		}
	}
	return step.String()
}

var fileSeeds = flag.Uint64("file-seeds", 4, "random histories for TestFilesHoldWhatMemoryDoes")

// TestFilesHoldWhatMemoryDoes compares a writer that reopens now and then, a follower and a new reader with a database in memory.
func TestFilesHoldWhatMemoryDoes(t *testing.T) {
	t.Parallel()
	for seed := range *fileSeeds {
		random, files := rand.New(rand.NewPCG(seed, 0)), emptyFile()
		model, follower := open(t, ":memory:"), openIn(t, files, "mode=ro")
		model.SetMaxOpenConns(1)
		var history []string
		for round := range 12 {
			connector := connectorIn(t, files, "")
			connector.CheckpointAt(int64(round % 3 * 100))
			writer := sql.OpenDB(connector)
			writer.SetMaxOpenConns(1)
			steps := []string{"CREATE TABLE v (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT UNIQUE, city)",
				"CREATE TABLE e (src INT REFERENCES v, dst INT REFERENCES v, label TEXT, amount)"}
			for range random.IntN(30) {
				steps = append(steps, randomStep(random))
			}
			for _, step := range append(steps, "COMMIT") {
				history = append(history, step)
				if got, want := execError(writer, step), execError(model, step); fmt.Sprint(got) != fmt.Sprint(want) || errors.Is(got, driver.ErrInternal) {
					t.Fatalf("seed %d: got %v, want %v, after\n%s", seed, got, want, strings.Join(history, ";\n"))
				}
				if random.IntN(5) == 0 {
					run(t, follower, "SELECT count(*) FROM sqlite_master")
				}
			}
			want := dump(model)
			for who, got := range map[string]string{"writer": dump(writer), "follower": dump(follower), "new reader": stored(t, files.PowerCut(nil))} {
				if got != want {
					t.Fatalf("seed %d, round %d: the %s has\n%.900s\nwant\n%.900s\nafter\n%s", seed, round, who, got, want, strings.Join(history, ";\n"))
				}
			}
			must(t, writer.Close())
		}
		must(t, follower.Close())
	}
}

func TestFollowerKeepsItsSnapshotAndFreesItsSpace(t *testing.T) {
	files := emptyFile()
	writer, follower := openIn(t, files, ""), openIn(t, files, "mode=ro")
	run(t, writer, life[0])
	replaceAll := func(round int) {
		run(t, writer, "DELETE FROM v; "+upTo(5000)+fmt.Sprintf("INSERT INTO v SELECT i, printf('%%d %%020d', %d, i) FROM n", round))
	}
	replaceAll(0)
	old := begin(t, follower)
	expect(t, old, "1", "SELECT min(id) FROM v")
	for round := range 9 {
		replaceAll(round + 1)
	}
	expect(t, follower, "5000", "SELECT count(*) FROM v WHERE name LIKE '9 %'")
	expect(t, old, "5000", "SELECT count(*) FROM v WHERE name LIKE '0 %'")
	expect(t, old, "ok", "PRAGMA integrity_check")
	must(t, old.Rollback())
	size := len(files.Files()["db"])
	for round := range 20 {
		replaceAll(round)
	}
	if grown := len(files.Files()["db"]); grown > size*5/4 {
		t.Errorf("beside an idle follower the file has grown from %d to %d bytes", size, grown)
	}
	expectError(t, execError(follower, "DELETE FROM v"), driver.ErrReadOnly)
	expectError(t, execError(follower, "PRAGMA wal_checkpoint"), driver.ErrReadOnly)
	must(t, errors.Join(follower.Close(), writer.Close()))
}

func TestFollowerForgetsACommitThatFailed(t *testing.T) {
	files := emptyFile()
	writer, follower := openIn(t, files, ""), openIn(t, files, "mode=ro")
	run(t, writer, life[0], life[2])
	files.Intercept(func(operation string) error {
		if operation != "sync" {
			return nil
		}
		files.Intercept(nil)
		run(t, follower, "SELECT * FROM v")
		return syscall.EIO
	})
	expectError(t, execError(writer, "INSERT INTO v VALUES (4, 'lost')"), driver.ErrIO)
	run(t, writer, "INSERT INTO v VALUES (5, 'kept')")
	expect(t, follower, "5 kept", "SELECT * FROM v WHERE id > 3")
	must(t, errors.Join(follower.Close(), writer.Close()))
}

// TestTransfersInAFile moves money between accounts through two handles, while they and a follower check the total.
func TestTransfersInAFile(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "bank.db")
	first := open(t, path+"?_txlock=immediate&_sync=off", `CREATE TABLE account (id INTEGER PRIMARY KEY, balance INT);
		CREATE TABLE transfer (src INT REFERENCES account, dst INT REFERENCES account, amount INT);
		CREATE MATERIALIZED VIEW large AS SELECT t.* FROM transfer t WHERE amount > 5;`+upTo(10)+"INSERT INTO account SELECT i, 100 FROM n")
	connector, err := driver.NewConnector(path + "?mode=ro")
	must(t, err)
	connector.UseFiles(&process{vfs.OS{}})
	handles := []*sql.DB{first, open(t, "file:"+path+"?_txlock=immediate&_sync=normal"), sql.OpenDB(connector)}
	const unbalanced = `SELECT sum(balance), count(*) FILTER (WHERE balance != 100 + (SELECT total(amount) FROM transfer WHERE dst = a.id)
		- (SELECT total(amount) FROM transfer WHERE src = a.id)) FROM account a`
	var group sync.WaitGroup
	for g := range 6 {
		group.Go(func() {
			random := rand.New(rand.NewPCG(uint64(g), 0))
			for i := 0; i < 60 && !t.Failed(); i++ {
				if err := pay(handles[g%2], 1+random.IntN(10), 1+random.IntN(10), random.IntN(10)); err != nil {
					t.Error(err)
				}
				expect(t, handles[g%3], "1000 0", unbalanced)
				if g == 0 && i%10 == 0 {
					expect(t, first, "0 0 0", "PRAGMA wal_checkpoint")
				}
			}
		})
	}
	group.Wait()
	expect(t, handles[2], "360", "SELECT count(*) FROM transfer")
	expect(t, handles[2], "ok", "PRAGMA integrity_check")
	must(t, handles[2].Close())
}

func pay(db *sql.DB, from, to, amount int) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	return errors.Join(execError(tx, "UPDATE account SET balance = balance - ? WHERE id = ?", amount, from),
		execError(tx, "UPDATE account SET balance = balance + ? WHERE id = ?", amount, to),
		execError(tx, "INSERT INTO transfer VALUES (?, ?, ?)", from, to, amount), tx.Commit())
}

const writerVariable = "APLUS_TEST_WRITER"

// TestSecondProcess runs itself as a writer that executes the lines of its input.
func TestSecondProcess(t *testing.T) {
	if path := os.Getenv(writerVariable); path != "" {
		db := open(t, path)
		for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
			fmt.Println(execError(db, lines.Text()))
		}
		return
	}
	path := filepath.Join(t.TempDir(), "graph.db")
	child := exec.Command(os.Args[0], "-test.run=^TestSecondProcess$")
	child.Env = append(os.Environ(), writerVariable+"="+path)
	in, err := child.StdinPipe()
	must(t, err)
	out, err := child.StdoutPipe()
	must(t, errors.Join(err, child.Start()))
	answers := bufio.NewScanner(out)
	tell := func(statement string) {
		if _, err := fmt.Fprintln(in, statement); err != nil || !answers.Scan() || answers.Text() != "<nil>" {
			t.Fatalf("%s: %s, %v", statement, answers.Text(), err)
		}
	}
	tell(life[0])
	reader, rival := open(t, path+"?mode=ro"), open(t, path+"?_busy_timeout=20")
	for i, upkeep := range []string{"SELECT 1", "PRAGMA wal_checkpoint", "VACUUM"} {
		tell("INSERT INTO v (name) VALUES (NULL); " + upkeep)
		expect(t, reader, fmt.Sprint(i+1), "SELECT count(*) FROM v")
	}
	if err := rival.Ping(); !errors.Is(err, driver.ErrBusy) || !strings.Contains(err.Error(), "another process") {
		t.Errorf("a second writer got %v", err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	expectError(t, open(t, path+"?_busy_timeout=600000").PingContext(ctx), context.DeadlineExceeded)

	must(t, child.Process.Kill())
	_ = child.Wait()
	run(t, rival, "INSERT INTO v (name) VALUES (NULL)")
	expect(t, reader, "4", "SELECT count(*) FROM v")
}

// TestFirstQueryOnAFile runs each statement before any page has been verified, when reads take other paths than later.
func TestFirstQueryOnAFile(t *testing.T) {
	t.Parallel()
	setup := []string{
		"CREATE TABLE v (id INTEGER PRIMARY KEY, name TEXT UNIQUE, city)",
		"CREATE TABLE e (src INT REFERENCES v, dst INT REFERENCES v, label TEXT, amount)",
		`WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 29999)
			INSERT INTO e SELECT i * 7919 % 10000, i * i % 10000, 'l' || (i % 3), i % 977 FROM n`,
		`WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 9999)
			INSERT INTO v SELECT i * 37 % 10000, 'n' || i, i % 50 FROM n WHERE i % 11 > 0`,
		"CREATE INDEX by_amount ON e (amount)",
		"VACUUM",
	}
	files := emptyFile()
	writer := openIn(t, files, "")
	run(t, writer, setup...)
	must(t, writer.Close())
	for _, query := range []string{
		"SELECT sum(city), max(name) FROM e JOIN v ON id = dst WHERE src = 37",
		"SELECT sum(city), max(name) FROM e JOIN v ON id = src WHERE amount = 5",
		"SELECT count(*), sum(a.city * b.city) FROM v a JOIN e ON src = a.id JOIN v b ON b.id = dst",
		"SELECT sum(amount) FROM v JOIN e ON dst = id WHERE name IN ('n7', 'n9000')",
		"SELECT count(*) FROM e a JOIN e b ON b.src = a.dst JOIN e c ON c.src = b.dst AND c.dst = a.src",
		"SELECT count(*) FROM e WHERE NOT EXISTS (SELECT 1 FROM v WHERE id = dst)",
		"SELECT label, min(name) FROM e LEFT JOIN v ON id = dst GROUP BY 1 ORDER BY 1",
		`WITH RECURSIVE r(n) AS (SELECT 37 UNION SELECT dst FROM r JOIN e ON src = n)
			SELECT sum(city) FROM r JOIN v ON id = n`,
		"PRAGMA integrity_check",
		"RECONFIGURE PRIMARY INDEXES ON e SORT BY vnbr.city",
		"CREATE MATERIALIZED VIEW by_city AS SELECT e.rowid FROM e JOIN v ON id = dst ORDER BY city",
		"DELETE FROM e WHERE dst IN (SELECT id FROM v WHERE city = 3)",
		"UPDATE v SET city = city + 1 WHERE id = 37 RETURNING city",
	} {
		db := openIn(t, files.PowerCut(nil), "")
		expect(t, db, show(open(t, ":memory:", setup...), query), query)
		expect(t, db, "ok", "PRAGMA integrity_check")
		must(t, db.Close())
	}
}
