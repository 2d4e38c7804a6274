package driver_test

import (
	"bytes"
	"database/sql"
	"flag"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/persist/vfs/memfs"
)

// The pages of a file are verified when they are first read, and until then the readers take other paths than in
// memory. These tests lead each kind of stored structure through those paths.

var damageRounds = flag.Int("damage-rounds", 60, "how many damaged copies of a large file to read")

// everyStructure makes each kind of stored structure, large enough to fill many pages.
var everyStructure = []string{
	`CREATE TABLE v (id INTEGER PRIMARY KEY, name TEXT UNIQUE, city INT, price REAL, ratio REAL, day TEXT, at TEXT,
		rare INT, note TEXT, mixed, wide INT, photo BLOB)`,
	"CREATE TABLE e (src INT REFERENCES v, dst INT REFERENCES v, label TEXT, amount INT, day INT, tag TEXT)",
	"CREATE TABLE word (text TEXT, lang INT, owner TEXT REFERENCES v (name), PRIMARY KEY (text, lang))",
	"BEGIN;" + vertices(0, 18000) + upTo(54000) + `INSERT INTO e SELECT i * 7919 % 18000 * 3, i * i % 17989 * 3,
		'l' || (i % 3), i * 31 % 1000, i * 17 % 365, iif(i % 7, NULL, 't' || (i % 200)) FROM n;` +
		upTo(9000) + "INSERT INTO word SELECT 'w' || (i / 2), i % 2, 'name ' || (i * 5 % 7000) FROM n; COMMIT",
	"CREATE INDEX by_amount ON e (amount, day DESC); CREATE INDEX by_note ON v (lower(note)) WHERE note IS NOT NULL",
	"CREATE INDEX amounts ON e (amount) USING MINMAX; CREATE INDEX tags ON e (tag) USING BITMAP",
	"CREATE MATERIALIZED VIEW by_day AS SELECT e.* FROM e INDEX AS FW-BW PARTITION BY eadj.label SORT BY eadj.day",
	"CREATE MATERIALIZED VIEW by_city AS SELECT e.* FROM e INDEX AS FW SORT BY vnbr.city",
	"CREATE MATERIALIZED VIEW large AS SELECT e.* FROM e WHERE amount > 900; CREATE INDEX large_days ON large (day)",
	"CREATE MATERIALIZED VIEW flow AS SELECT a.src FROM " + twoEdges + " WHERE " + flowCondition,
	"CREATE MATERIALIZED VIEW chain AS SELECT a.src FROM " + threeEdges + " WHERE " + chainCondition,
	"VACUUM",
	// Changes too small for a merge leave tombstones, changed lists and further parts of the dictionaries.
	vertices(18000, 400) + "DELETE FROM v WHERE id % 301 = 7; DELETE FROM e WHERE rowid % 97 = 0",
	"UPDATE e SET dst = dst + 3, amount = 999 - amount WHERE src < 12000 AND rowid % 14 = 0",
	"UPDATE e SET day = day + 1 WHERE src < 12000 AND rowid % 14 = 1 AND dst % 2 = 0",
	"PRAGMA wal_checkpoint",
	vertices(18400, 20) + "INSERT INTO e SELECT id, 300, 'l3', 950, 1, 'new' FROM v WHERE id > 55100",
	"PRAGMA wal_checkpoint",
}

const (
	twoEdges       = "e a JOIN e b ON b.src = a.dst"
	threeEdges     = twoEdges + " JOIN e c ON c.src = b.dst"
	flowCondition  = "a.day < b.day AND b.amount < a.amount"
	chainCondition = "a.label = 'l0' AND b.label = 'l1' AND c.amount < 300"
)

// vertices returns a statement that adds some rows to v, with a column for each encoding.
func vertices(first, count int) string {
	return upTo(first+count) + `INSERT INTO v SELECT (i - 1) * 3, 'name ' || i, i * 13 % 50, i % 9973 / 100.0, 1.0 / i,
		date('2000-01-01', (i % 5000) || ' days'), datetime(1600000000 + i * 977, 'unixepoch'), iif(i % 9, NULL, i * i),
		iif(i % 5, NULL, 'Note ' || (i % 3000)), CASE i % 4 WHEN 0 THEN i WHEN 1 THEN i + 0.5 WHEN 2 THEN 'm' || i END,
		i * 2654435761 % 1000003 * 4000000007, CAST('b' || (i * 7) AS BLOB)
		FROM n WHERE i > ` + strconv.Itoa(first) + ";"
}

// firstReads read a few pages, or all, of each structure. None depends on the order of a plan.
var firstReads = []string{
	"SELECT * FROM v WHERE id = 26997",
	"SELECT * FROM v WHERE name IN ('name 5', 'name 9000', 'name 18100', 'name 18410', 'none') ORDER BY id",
	"SELECT * FROM v WHERE id BETWEEN 24540 AND 24600 ORDER BY id DESC",
	"SELECT id FROM v WHERE name > 'name 777' ORDER BY name LIMIT 5",
	"SELECT sum(id) FROM v WHERE note IS NOT NULL AND lower(note) = 'note 55'",
	"SELECT count(*), sum(rare) FROM v WHERE rare > 90000000",
	"SELECT count(*), min(at) FROM v WHERE day BETWEEN '2003-01-01' AND '2003-02-01' AND price < 50.5",
	"SELECT id, ratio FROM v ORDER BY ratio LIMIT 3",
	"SELECT id, hex(photo) FROM v ORDER BY wide DESC, id LIMIT 3",
	"SELECT typeof(mixed), count(*), max(mixed) FROM v GROUP BY 1 ORDER BY 1",
	"SELECT count(*), max(name) FROM v WHERE name LIKE '%177%' OR note GLOB '*99'",
	"SELECT count(DISTINCT note), max(photo), count(DISTINCT strftime('%Y-%m', at)) FROM v",
	"SELECT name FROM v ORDER BY note DESC, name LIMIT 3 OFFSET 700",
	"SELECT sum(place * city) FROM (SELECT city, rank() OVER (PARTITION BY city ORDER BY day) AS place FROM v)",
	"SELECT owner, city FROM word JOIN v ON name = owner WHERE text = 'w4000' AND lang = 1",
	"SELECT max(text) FROM v JOIN word ON owner = name WHERE id = 2997",
	"SELECT e.rowid, e.*, v.* FROM e JOIN v ON id = dst WHERE src = 30000 ORDER BY 1",
	"SELECT e.rowid, e.*, v.* FROM e JOIN v ON id = src WHERE dst = 300 ORDER BY 1",
	"SELECT sum(rowid), max(tag) FROM e WHERE src = 903 OR dst = 27",
	"SELECT sum(src), sum(dst) FROM e WHERE amount = 77 AND day > 100",
	"SELECT sum(src), sum(rare), max(mixed), max(note), max(at) FROM e JOIN v ON id = dst WHERE amount = 5",
	"SELECT count(*), sum(b.day) FROM " + twoEdges + " WHERE a.tag = 't7' AND b.amount > 990",
	"SELECT count(*), sum(b.day) FROM " + twoEdges + " WHERE a.src < 90 AND b.tag = 't14'",
	"SELECT count(*), sum(b.dst) FROM " + twoEdges + " WHERE a.src = 600 AND b.label = 'l1' AND b.day < 200",
	"SELECT count(*), sum(dst) FROM e INDEXED BY by_day WHERE src = 600 AND label = 'l1' AND day < 300",
	"SELECT count(*), sum(dst) FROM e INDEXED BY by_city JOIN v ON id = dst WHERE src = 600 AND city < 30",
	"SELECT count(*), sum(b.dst) FROM " + twoEdges + " WHERE a.amount > 900 AND b.amount > 900",
	"SELECT count(*), sum(b.dst) FROM " + twoEdges + " WHERE a.src IN (3, 33000, 45003) AND " + flowCondition,
	"SELECT count(*), sum(b.dst) FROM " + twoEdges + " WHERE " + flowCondition,
	"SELECT count(*), sum(c.dst) FROM " + threeEdges + " WHERE a.src IN (3, 6, 9, 12, 33000) AND " + chainCondition,
	"SELECT count(*), sum(c.dst) FROM " + threeEdges + " WHERE " + chainCondition,
	"SELECT count(*) FROM " + threeEdges + " WHERE c.dst = a.src",
	"SELECT count(*) FROM " + threeEdges + " WHERE c.dst = a.src AND a.src = 3",
	"SELECT sum(src) FROM large WHERE day = 50",
	`SELECT count(*) FROM e a JOIN e b ON b.src = a.src JOIN v x ON x.id = a.dst JOIN v y ON y.id = b.dst
		WHERE x.city = y.city AND a.src < 300`,
	"SELECT count(*), sum(id) FROM v WHERE city = 7 AND NOT EXISTS (SELECT 1 FROM e WHERE dst = id)",
	"SELECT count(*) FROM v JOIN e ON amount = rare",
	`WITH RECURSIVE r(n, hops) AS (SELECT 39, 0 UNION SELECT dst, hops + 1 FROM r JOIN e ON src = n WHERE hops < 4)
		SELECT count(*), sum(wide % 1000) FROM r JOIN v ON id = n`,

	// The planner samples the columns that literals are compared with, which verifies them. A parameter leaves that to
	// the operators.
	"SELECT count(*) FROM v WHERE wide > ?1 * 4000000007",
	"SELECT count(*) FROM v WHERE wide > ?1",
	"SELECT count(*) FROM v WHERE ratio < ?1 AND rare > ?1",
	"SELECT count(*), sum(wide % 1000) FROM e JOIN v ON id = dst WHERE src = ?1",
	"SELECT count(*), sum(day) FROM e WHERE dst = ?1",
	"SELECT count(*) FROM e WHERE src = ?1 AND dst = ?1",
	"SELECT count(*), sum(day) FROM e WHERE src = ?1 * 100 AND label = 'l1' AND dst = ?1 * 2",
	"SELECT count(*), sum(day) FROM e WHERE dst = ?1 AND src IN (?1, ?1 + 3, 55101)",
	"SELECT count(*) FROM e a JOIN e b ON b.src = a.dst AND b.dst = a.src WHERE a.src = ?1",
	"SELECT count(*) FROM " + threeEdges + " WHERE c.dst = a.src AND a.src = ?1",
	"SELECT count(*) FROM " + twoEdges + " WHERE a.src = ?1 AND " + flowCondition,
}

var firstWrites = []string{
	"INSERT INTO v (id, name) VALUES (1, 'name 9000')",
	"INSERT INTO v (id, name, note) VALUES (1, 'name 9000', 'x') ON CONFLICT (name) DO UPDATE SET note = 'y' RETURNING *",
	"REPLACE INTO word VALUES ('w77', 1, 'name 3'), ('fresh', 0, 'nobody')",
	"INSERT INTO e VALUES (3, 30000, 'l0', 999, 0, 't7'), (30000, 70000, 'l1', 5, 300, NULL)",
	"UPDATE v SET city = 3, name = 'other' WHERE id = 300",
	"UPDATE e SET amount = amount + 1 WHERE src = 30000",
	"DELETE FROM v WHERE id = 27",
	"DELETE FROM e WHERE dst = 300",
	"DELETE FROM e WHERE day < 40",
	"CREATE INDEX by_mixed ON v (mixed, at)",
	"ALTER TABLE v DROP COLUMN ratio",
	"RECONFIGURE PRIMARY INDEXES ON e PARTITION BY vnbr.city SORT BY eadj.tag",
}

// afterWrites reads what the writes change.
const afterWrites = `SELECT (SELECT count(*) || ' ' || sum(city) || ' ' || max(name) || ' ' || max(note) FROM v),
	(SELECT count(*) || ' ' || max(owner) FROM word), count(*), sum(a.amount + b.dst)
	FROM ` + twoEdges + " WHERE " + flowCondition

// firstStatements is a file with every structure, and what each statement gives on the same content in memory.
type firstStatements struct {
	file []byte
	want map[string][]string
}

func newFirstStatements(t *testing.T) firstStatements {
	files := emptyFile()
	writer := openIn(t, files, "")
	run(t, writer, everyStructure...)
	must(t, writer.Close())

	f := firstStatements{file: files.Files()["db"], want: map[string][]string{}}
	memory := open(t, ":memory:", everyStructure...)
	for _, statement := range slices.Concat(firstReads, firstWrites) {
		tx := begin(t, memory)
		f.want[statement] = answersTo(tx, statement)
		must(t, tx.Rollback())
		if first := f.want[statement][0]; strings.HasPrefix(first, "error") && !strings.Contains(first, "UNIQUE") {
			t.Fatalf("%s: %s", statement, first)
		}
	}
	return f
}

// answersTo returns the rows of a statement, which may have a parameter, and, if it writes, what it leaves.
func answersTo(db handle, statement string) []string {
	list := []string{show(db, statement, 300)}
	if slices.Contains(firstWrites, statement) {
		list = append(list, show(db, afterWrites))
	}
	return list
}

func openCopy(t *testing.T, file []byte) *sql.DB {
	return openIn(t, memfs.New(map[string][]byte{"db": file}), "")
}

func TestEveryStructureBeforeItIsVerified(t *testing.T) {
	t.Parallel()
	f := newFirstStatements(t)
	t.Run("whole", f.testWhole)
	t.Run("damaged", f.testDamaged)
}

func (f firstStatements) testWhole(t *testing.T) {
	for statement, want := range f.want {
		db := openCopy(t, f.file)
		if got := answersTo(db, statement); !slices.Equal(got, want) {
			t.Errorf("%s\n got %.300q\nwant %.300q", statement, got, want)
		}
		must(t, db.Close())
	}
	db := openCopy(t, f.file)
	var plans strings.Builder
	for _, query := range firstReads {
		plans.WriteString(show(db, "EXPLAIN "+query, 300))
	}
	must(t, db.Close())
	for index := range strings.FieldsSeq("by_amount by_note amounts tags by_day by_city large large_days flow chain") {
		if !strings.Contains(plans.String(), index) {
			t.Errorf("no query reads %s", index)
		}
	}
	for _, upkeep := range []string{"VACUUM", "PRAGMA quick_check"} {
		db := openCopy(t, f.file)
		run(t, db, upkeep)
		expect(t, db, "ok", "PRAGMA integrity_check")
		must(t, db.Close())
	}
}

// testDamaged flips one byte of each copy, or else a page's worth, which a read that skips its check is likelier to meet.
func (f firstStatements) testDamaged(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const readsPerRound = 6
	noticed := 0
	for round := range *damageRounds {
		damaged := bytes.Clone(f.file)
		at := segment.PageSize + random.IntN(len(damaged)-2*segment.PageSize)
		for i := range 1 + min(round%3, 1)*segment.PageSize {
			damaged[at+i] ^= 1 << random.IntN(8)
		}
		var statements []string
		for _, i := range random.Perm(len(firstReads))[:readsPerRound] {
			statements = append(statements, firstReads[i])
		}
		if round%4 == 0 {
			statements = append(statements[:round%8], firstWrites[random.IntN(len(firstWrites))])
		}
		db := openCopy(t, damaged)
		for _, statement := range statements {
			for i, got := range answersTo(db, statement) {
				if strings.HasPrefix(got, "error 11:") {
					noticed++
					break
				}
				if want := f.want[statement][i]; got != want {
					t.Errorf("round %d, damage at byte %d: %s\n got %.600s\nwant %.300s", round, at, statement, got, want)
				}
			}
		}
		if err := db.Close(); err != nil && !strings.HasPrefix(describe(err), "error 11:") {
			t.Errorf("round %d, damage at byte %d: closing gives %v", round, at, err)
		}
	}
	if noticed == 0 {
		t.Error("no statement met any damage")
	}
}
