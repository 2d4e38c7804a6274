package driver_test

import (
	"bytes"
	"database/sql"
	"errors"
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/aplusdb/aplus/driver"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
	"github.com/aplusdb/aplus/graphcore/persist/vfs/memfs"
)

// write makes or changes a database file, closes it, and returns its bytes.
func write(t testing.TB, path string, statements ...string) []byte {
	t.Helper()
	db, err := sql.Open("aplus", path)
	must(t, err)
	run(t, db, statements...)
	must(t, db.Close())
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

func connectError(t *testing.T, dsn string) error {
	t.Helper()
	db, err := sql.Open("aplus", dsn)
	must(t, err)
	return errors.Join(db.Ping(), db.Close())
}

func fileNames(t *testing.T, dir string) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// version1 made testdata/version1.db. It uses each kind of block and of change.
var version1 = []string{
	"CREATE TABLE person (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT UNIQUE, height REAL, rare INT, odd)",
	"CREATE TABLE knows (src INT REFERENCES person, dst INT REFERENCES person, label TEXT, since INT)",
	"CREATE TABLE gone (name TEXT REFERENCES person (name))",
	upTo(300) + "INSERT INTO person SELECT i, iif(i < 9, 'p' || i, NULL), iif(i < 4, i * -1.5 + 2, NULL), iif(i % 100, NULL, i), NULL FROM n",
	"UPDATE person SET odd = CASE id WHEN 1 THEN x'00ff' WHEN 2 THEN 'é' WHEN 3 THEN 0.5 ELSE -7 END WHERE id < 5",
	"INSERT INTO knows VALUES (1, 2, 'work', 2001), (2, 3, 'home', NULL), (3, 1000, 'work', 1999); INSERT INTO gone VALUES ('p1')",
	"CREATE MATERIALIZED VIEW recent AS SELECT k.* FROM knows k WHERE since > 2000",
	"RECONFIGURE PRIMARY INDEXES ON knows PARTITION BY eadj.label SORT BY vnbr.name",
	"PRAGMA wal_checkpoint",
	"DROP TABLE gone; CREATE TABLE note (body); INSERT INTO note VALUES (NULL), (-1), (2.5), ('text'), (x'01')",
	"CREATE INDEX by_year ON knows (since); UPDATE knows SET since = 2020 WHERE src = 2; PRAGMA user_version = 7",
}

var makeExample = flag.Bool("make-example", false, "write the example of the newest format version, if it is missing")

// version2 made testdata/version2.db. It adds the blocks of times and decimals.
var version2 = append(slices.Clone(version1),
	"CREATE TABLE paid (day TEXT, at TEXT, price REAL, total DECIMAL)",
	upTo(40)+"INSERT INTO paid SELECT date('2024-01-01', i || ' days'), iif(i = 30, 'soon', "+
		"strftime('%Y-%m-%dT%H:%M:%fZ', 2460000 + i / 7.0)), i * 0.25, i * 0.5 FROM n",
	"PRAGMA wal_checkpoint",
)

func TestFilesOfEachFormatVersion(t *testing.T) {
	for path, script := range map[string][]string{"testdata/version1.db": version1, "testdata/version2.db": version2} {
		if _, err := os.Stat(path); err != nil && *makeExample {
			write(t, path, script...)
		}
		db := open(t, path+"?mode=ro")
		expect(t, db, "p1 p2 2001; p2 p3 2020", "SELECT a.name, b.name, since FROM recent JOIN person a ON a.id = src JOIN person b ON b.id = dst ORDER BY 1")
		if got, want := dump(db), dump(open(t, ":memory:", script...)); got != want {
			t.Errorf("%s: got\n%s\nwant\n%s", path, got, want)
		}
	}
}

// version1Killed made testdata/version1-killed.db, by a process that ended without closing it.
var version1Killed = append(slices.Clone(version1), "INSERT INTO knows VALUES (4, 1, 'home', 1990)", "DELETE FROM note WHERE body = -1")

// TestFormat1IsMigratedAtomically cuts the power before each operation of the first commit.
func TestFormat1IsMigratedAtomically(t *testing.T) {
	const step = "INSERT INTO note VALUES ('2024-01-01')"
	for name, script := range map[string][]string{"version1.db": version1, "version1-killed.db": version1Killed} {
		old, err := os.ReadFile("testdata/" + name)
		must(t, err)
		want := stages(t, append(slices.Clone(script), step))[len(script):]
		files, random := memfs.New(map[string][]byte{"db": old}), rand.New(rand.NewPCG(1, 2))
		db := openIn(t, files, "")
		if dump(db) != want[0] || stored(t, files) != want[0] || !bytes.Equal(files.Files()["db"], old) {
			t.Fatalf("%s is misread, or reading has changed it", name)
		}
		files.Intercept(func(operation string) error {
			if got := stored(t, files.PowerCut(random)); !slices.Contains(want, got) {
				t.Fatalf("%s: a power cut before a %s left\n%s", name, operation, got)
			}
			return nil
		})
		run(t, db, step)
		files.Intercept(nil)
		if format := files.Files()["db"][8]; format != 2 || stored(t, files.PowerCut(nil)) != want[1] {
			t.Errorf("%s has format %d after a commit, or other content", name, format)
		}
		must(t, db.Close())
	}
}

func TestAWriterOfFormat1KeepsOthersOut(t *testing.T) {
	old, err := os.ReadFile("testdata/version1.db")
	must(t, err)
	files := memfs.New(map[string][]byte{"db": old})
	lock, err := files.LockName("db-aplus-lock")
	must(t, err)
	db := openIn(t, files, "_busy_timeout=0")
	expectError(t, db.Ping(), driver.ErrBusy)
	must(t, errors.Join(lock.Close(), db.Ping(), db.Close()))
}

func TestFilesThatDoNotOpen(t *testing.T) {
	good := write(t, filepath.Join(t.TempDir(), "good.db"), life[:4]...)
	changed := func(at int, b byte) []byte {
		data := bytes.Clone(good)
		data[at] ^= b
		return data
	}
	for words, c := range map[string]struct {
		data []byte
		code driver.Code
	}{
		"file is not a database":              {[]byte("name,age\n"), driver.ErrNotADB},
		"it is an SQLite file":                {[]byte("SQLite format 3\x00" + strings.Repeat("\x00", 99)), driver.ErrNotADB},
		"version 3 is newer":                  {changed(8, 1), driver.ErrCantOpen},
		"ends inside its header":              {good[:20], driver.ErrCorrupt},
		"header fails":                        {changed(13, 1), driver.ErrCorrupt},
		"both copies of the root":             {good[:60], driver.ErrCorrupt},
		"too few for the segment":             {good[:296], driver.ErrCorrupt},
		"page at byte 280 fails":              {changed(286, 1), driver.ErrCorrupt},
		"it had been synced":                  {changed(bytes.Index(good, []byte("CREATE TABLE e")), 1), driver.ErrCorrupt},
		"before commits that had been synced": {good[:len(good)-150], driver.ErrCorrupt},
	} {
		dir := t.TempDir()
		path := filepath.Join(dir, "bad.db")
		must(t, os.WriteFile(path, c.data, 0o600))
		for _, options := range []string{"", "?mode=ro"} {
			if err := connectError(t, path+options); !errors.Is(err, c.code) || !strings.Contains(err.Error(), words) {
				t.Errorf("got %v, want %q", err, words)
			}
		}
		if data, _ := os.ReadFile(path); !bytes.Equal(data, c.data) || len(fileNames(t, dir)) != 1 {
			t.Errorf("%s: the file was not left as it was", words)
		}
	}
	dir := t.TempDir()
	for _, name := range []string{"missing.db?mode=ro", "missing.db?mode=rw", "missing/graph.db", ""} {
		expectError(t, connectError(t, filepath.Join(dir, name)), driver.ErrCantOpen)
	}
	if names := fileNames(t, dir); names != nil {
		t.Errorf("left behind: %v", names)
	}
}

func TestLogCutAtEveryByte(t *testing.T) {
	t.Parallel()
	steps := append(life[:4:4], life[5], life[6], life[10])
	want, files := stages(t, steps), emptyFile()
	db := openIn(t, files, "_sync=off")
	run(t, db, steps[0])
	image := len(files.Files()["db"])
	run(t, db, steps[1:]...)
	data, stage := files.Files()["db"], 1 // as a kill leaves it
	must(t, db.Close())
	for size := image; size <= len(data); size++ {
		switch got := stored(t, memfs.New(map[string][]byte{"db": data[:size]})); {
		case stage+1 < len(want) && got == want[stage+1]:
			stage++
		case got != want[stage]:
			t.Fatalf("%d bytes give\n%s", size, got)
		}
	}
	if stage != len(steps) {
		t.Errorf("the whole file holds %d commits of %d", stage, len(steps))
	}
}

// TestDamageAtEveryByte requires an error or the right content, from a closed file that has segments and a log.
func TestDamageAtEveryByte(t *testing.T) {
	t.Parallel()
	data := write(t, filepath.Join(t.TempDir(), "graph.db"), slices.Concat(life[:7], life[10:])...)
	want := stored(t, memfs.New(map[string][]byte{"db": data}))
	for at := 12; at < len(data); at++ {
		if bytes.Equal(data[at-8:min(at+8, len(data))], make([]byte, 16)) {
			continue // the unused rest of an extent
		}
		damaged := bytes.Clone(data)
		damaged[at] ^= 1 << (at % 8)
		for _, file := range [][]byte{damaged, data[:at]} {
			if got := stored(t, memfs.New(map[string][]byte{"db": file})); got != want && !strings.HasPrefix(got, "error 11:") {
				t.Fatalf("damage at byte %d of %d gives\n%.500s", at, len(data), got)
			}
		}
	}
}

// TestDamageIsFoundWhenItIsRead damages a large file, which opens without being read, in many places in turn.
func TestDamageIsFoundWhenItIsRead(t *testing.T) {
	t.Parallel()
	data := write(t, filepath.Join(t.TempDir(), "graph.db"), life[0], life[1], `BEGIN;`+
		upTo(9000)+"INSERT INTO v SELECT i * 3, 'name ' || i FROM n;"+
		upTo(60000)+"INSERT INTO e SELECT i * 7919 % 9000 * 3, i * i % 8999 * 3, i % 1000 FROM n; COMMIT",
		life[5], "CREATE INDEX i ON e (amount)", "UPDATE e SET dst = 3 WHERE rowid % 99 = 0", "PRAGMA wal_checkpoint")
	queries := []string{
		"SELECT count(*), sum(c.amount) FROM e a JOIN e b ON b.src = a.dst JOIN e c ON c.src = b.dst AND c.dst = a.src",
		"SELECT sum(length(name)), max(name) FROM v WHERE name LIKE '%77%'", "SELECT sum(src) FROM e WHERE amount = 77",
		"SELECT sum(id) FROM v WHERE name IN ('name 5', 'name 8000')", "SELECT sum(dst), sum(rowid) FROM e WHERE amount > 500",
		"SELECT sum(b.amount), max(v.name) FROM large a JOIN large b ON b.dst = a.src JOIN v ON v.id = b.src WHERE a.dst < 300",
	}
	answers := func(file []byte) (list []string) {
		db := openIn(t, memfs.New(map[string][]byte{"db": file}), "mode=ro")
		for _, query := range queries {
			list = append(list, show(db, query))
		}
		must(t, db.Close())
		return list
	}
	want, partly := answers(data), 0
	for at := 200; at < len(data); at += len(data) / 150 {
		damaged := bytes.Clone(data)
		for i := range damaged[at:min(at+300, len(data))] {
			damaged[at+i] ^= 0x05
		}
		got := answers(damaged)
		for i := range got {
			if got[i] != want[i] && !strings.HasPrefix(got[i], "error 11:") {
				t.Fatalf("damage at byte %d: %s gives %.300s, want %s", at, queries[i], got[i], want[i])
			}
		}
		if !slices.Equal(got, want) && slices.ContainsFunc(got, func(s string) bool { return slices.Contains(want, s) }) {
			partly++
		}
	}
	if partly == 0 {
		t.Error("no damage was found only by the queries that read it")
	}
}

func TestAFileCutShortUnderItsMapping(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a mapped file cannot be cut short")
	}
	for _, lost := range []int{1000, 300_000} {
		path := filepath.Join(t.TempDir(), "graph.db")
		size := len(write(t, path, life[0], upTo(30000)+"INSERT INTO v SELECT i, 'name ' || i FROM n", "VACUUM"))
		db, err := sql.Open("aplus", path)
		must(t, err)
		var kept string
		must(t, db.QueryRow("SELECT max(name) FROM v").Scan(&kept))
		rows, err := db.Query("SELECT name FROM v")
		must(t, err)
		must(t, os.Truncate(path, int64(size-lost)))
		for rows.Next() {
		}
		for _, err := range []error{rows.Err(), execError(db, "SELECT max(name) FROM v"), execError(db, "DELETE FROM v")} {
			if !errors.Is(err, driver.ErrCorrupt) && !errors.Is(err, driver.ErrIO) {
				t.Errorf("with %d bytes lost: got %v", lost, err)
			}
		}
		if must(t, db.Close()); kept != "name 9999" {
			t.Errorf("a value has changed to %q", kept)
		}
	}
}

func TestHandlesShareAFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "graph.db")
	if size := len(write(t, path, life[:4]...)); size > 1500 || len(fileNames(t, dir)) != 1 {
		t.Errorf("a small database takes %d bytes, in %v", size, fileNames(t, dir))
	}
	reader := open(t, path+"?mode=ro", "SELECT 1")
	t.Chdir(dir)
	names := []string{"graph.db", "file:./graph.db?mode=rw"}
	if os.Symlink("graph.db", "link.db") == nil {
		names = append(names, "link.db")
	}
	var writers []*sql.DB
	for _, name := range names {
		db, err := sql.Open("aplus", name)
		must(t, err)
		run(t, db, "INSERT INTO e VALUES (1, 1, 1); VACUUM")
		writers = append(writers, db)
	}
	expect(t, reader, "1", "SELECT count(*) = 3 + ? FROM e", len(names))
	for _, db := range writers {
		must(t, db.Close())
	}
	// With only a reader left, the process lets another write.
	connector, err := driver.NewConnector(path + "?_busy_timeout=0")
	must(t, err)
	connector.UseFiles(&process{vfs.OS{}})
	other := sql.OpenDB(connector)
	run(t, other, "DELETE FROM e")
	expect(t, reader, "0", "SELECT count(*) FROM e")
	must(t, other.Close())
}

func TestDeletedFileIsNotBroughtBack(t *testing.T) {
	path := filepath.Join(t.TempDir(), "graph.db")
	db := open(t, path, life[0])
	must(t, os.Remove(path))
	expectError(t, execError(db, "VACUUM"), driver.ErrReadOnly)
	expectError(t, execError(db, life[2]), driver.ErrReadOnly)
	expectError(t, connectError(t, path+"?mode=rw"), driver.ErrCantOpen)
}

func TestVacuum(t *testing.T) {
	testVacuum(t, false)
	testVacuum(t, true)
}

// testVacuum may give the file a second name, which keeps it from being replaced.
func testVacuum(t *testing.T, linked bool) {
	path := filepath.Join(t.TempDir(), "graph.db")
	full := write(t, path, "CREATE TABLE t (id INTEGER PRIMARY KEY, secret)", upTo(1000)+"INSERT INTO t SELECT i, printf('secret%04d%.*c', i, 200, 'x') FROM n")
	must(t, os.Chmod(path, 0o660))
	if linked {
		must(t, os.Link(path, path+"2"))
		path += "2"
	}
	vacuumed := write(t, path, "DELETE FROM t WHERE id % 10 = 0; VACUUM")
	if len(vacuumed) > len(full)*93/100 || bytes.Contains(vacuumed, []byte("secret0010")) || !bytes.Contains(vacuumed, []byte("secret0011")) {
		t.Errorf("%d bytes of %d are left, or the wrong ones", len(vacuumed), len(full))
	}
	if info, err := os.Stat(path); err != nil || (info.Mode().Perm() != 0o660 && runtime.GOOS != "windows") {
		t.Errorf("the permissions were not kept: %v, %v", info, err)
	}
}

func TestVacuumInto(t *testing.T) {
	dir := t.TempDir()
	backup := filepath.Join(dir, "it's.db")
	expectError(t, execError(open(t, ":memory:"), "VACUUM INTO ?", backup), driver.ErrAuth)
	for i, source := range []string{":memory:?", filepath.Join(dir, "graph.db?"), filepath.Join(dir, "graph.db?mode=ro&")} {
		db := open(t, source+"_file_access=on&_busy_timeout=0")
		before := ""
		if i < 2 {
			run(t, db, life...)
			before = dump(db)
			run(t, begin(t, db), "DELETE FROM e") // a writer is no obstacle, and its changes are not copied
		} else {
			before = dump(db)
		}
		target := backup + strings.Repeat("+", i)
		must(t, execError(db, "VACUUM INTO ? || ?", backup, strings.Repeat("+", i)))
		if got := dump(open(t, target)); got != before {
			t.Errorf("the backup of %s has\n%s", source, got)
		}
		expect(t, db, "error 1: output file already exists", "VACUUM INTO ?", target)
		expect(t, db, "error 1: non-text filename", "VACUUM INTO 5")
		expect(t, db, "error 1: VACUUM INTO needs the name of a file, without options", "VACUUM INTO ':memory:'")
		expect(t, begin(t, db), "error 1: cannot VACUUM from within a transaction", "VACUUM INTO ?", backup)
		expectError(t, execError(db, "VACUUM INTO ?", filepath.Join(dir, "missing", "x.db")), driver.ErrCantOpen)
	}
}

// TestHandlesComeAndGo opens and closes handles of both kinds at once, in this process and as if in another.
func TestHandlesComeAndGo(t *testing.T) {
	path := filepath.Join(t.TempDir(), "graph.db")
	write(t, path, "CREATE TABLE t (n); INSERT INTO t VALUES (0)")
	processes := []vfs.FS{vfs.OS{}, &process{vfs.OS{}}}
	var group sync.WaitGroup
	for g := range 8 {
		group.Go(func() {
			for range 10 {
				connector, _ := driver.NewConnector(path + []string{"?_busy_timeout=60000", "?mode=ro"}[g%2])
				connector.UseFiles(processes[g/4])
				db := sql.OpenDB(connector)
				if err := errors.Join(execError(db, []string{"UPDATE t SET n = n + 1", "SELECT n FROM t"}[g%2]), db.Close()); err != nil {
					t.Error(err)
				}
			}
		})
	}
	group.Wait()
	expect(t, open(t, path), "40", "SELECT n FROM t")
}
