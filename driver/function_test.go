package driver_test

import (
	"database/sql"
	sqldriver "database/sql/driver"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"

	"github.com/aplusdb/aplus/driver"
)

// scalars are defined on both engines. lower replaces a built-in function.
var scalars = map[string]any{
	"regexp": func(pattern, text string) (bool, error) { return regexp.MatchString(pattern, text) },
	"twice":  func(n int64) int64 { return 2 * n },
	"lower":  strings.ToLower,
	"kinds":  func(args ...any) string { return fmt.Sprint(len(args)) },
	"half":   func(f float64) float32 { return float32(f / 2) },
}

// byLength is a collation under which many different texts are equal.
func byLength(a, b string) int { return len(a) - len(b) }

// product multiplies modulo a prime.
type product struct{ factors []int64 }

func (p *product) Step(args []sqldriver.Value) error {
	p.factors = append(p.factors, args[0].(int64))
	return nil
}

func (p *product) Value() (sqldriver.Value, error) {
	result := int64(1)
	for _, f := range p.factors {
		result = result * (f + 1) % 1009
	}
	return result, nil
}

type slidingProduct struct{ product }

func (p *slidingProduct) Inverse([]sqldriver.Value) error {
	p.factors = p.factors[1:]
	return nil
}

// oracleProduct is product as go-sqlite3 wants it.
type oracleProduct struct{ own product }

func (p *oracleProduct) Step(n int64) { _ = p.own.Step([]sqldriver.Value{n}) }

func (p *oracleProduct) Done() int64 {
	v, _ := p.own.Value()
	return v.(int64)
}

func init() {
	sql.Register("sqlite3 with functions", &sqlite3.SQLiteDriver{ConnectHook: func(c *sqlite3.SQLiteConn) error {
		err := errors.Join(c.RegisterCollation("length", byLength),
			c.RegisterAggregator("product", func() *oracleProduct { return new(oracleProduct) }, true))
		for name, impl := range scalars {
			err = errors.Join(err, c.RegisterFunc(name, impl, true))
		}
		return err
	}})
}

// withFunctions opens a database that has the functions above, and some more.
func withFunctions(t *testing.T, dsn string, more ...driver.Function) *sql.DB {
	t.Helper()
	c, err := driver.NewConnector(dsn)
	must(t, err)
	for name, impl := range scalars {
		f, err := driver.FunctionOf(name, impl, true)
		must(t, err)
		more = append(more, f)
	}
	more = append(more,
		driver.Function{Name: "product", Args: 1, NewAggregate: func() driver.Aggregate { return new(product) }},
		driver.Function{Name: "sliding", Args: 1, NewAggregate: func() driver.Aggregate { return new(slidingProduct) }})
	for _, f := range more {
		must(t, c.RegisterFunction(f))
	}
	must(t, c.RegisterCollation(driver.Collation{Name: "length", Compare: byLength}))
	db := sql.OpenDB(c)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

func TestFunctionsAndCollationsAgreeWithSQLite(t *testing.T) {
	subject := withFunctions(t, ":memory:")
	oracle, err := sql.Open("sqlite3 with functions", ":memory:")
	must(t, err)
	defer func() { must(t, oracle.Close()) }()
	random := rand.New(rand.NewPCG(1, 2))
	word := func() string { return strings.Repeat(string(rune('a'+random.IntN(5))), 1+random.IntN(40)) }
	script := []string{
		"PRAGMA foreign_keys = ON",
		"CREATE TABLE v (name TEXT COLLATE length PRIMARY KEY, n INTEGER CHECK (twice(n) < 1000) DEFAULT (twice(4)))",
		`CREATE TABLE e (id INTEGER PRIMARY KEY, src TEXT COLLATE length REFERENCES v ON DELETE CASCADE,
			dst TEXT REFERENCES v ON DELETE CASCADE, n INTEGER, g AS (twice(n)))`,
		"CREATE INDEX doubled ON e (twice(n))", "CREATE INDEX arriving ON e (dst COLLATE length, n)",
		"INSERT INTO v VALUES ('a', 500)", "BEGIN",
	}
	for range 300 {
		script = append(script, fmt.Sprintf("INSERT OR IGNORE INTO v (name) VALUES ('%s')", word()))
	}
	for range 3000 {
		script = append(script, fmt.Sprintf("INSERT INTO e (src, dst, n) VALUES ('%s', '%s', %d)", word(), word(), random.IntN(50)))
	}
	queries := []string{
		"SELECT count(*), sum(n) FROM v", "SELECT count(*), sum(g) FROM e WHERE twice(n) BETWEEN 10 AND 20",
		"SELECT count(*) FROM e WHERE src REGEXP '^a+$' AND dst NOT REGEXP 'b'",
		"SELECT lower('ÄB'), kinds(), kinds(1, 'a', x'00'), half(3.0)", "SELECT twice()",
		"SELECT length(src), count(*), product(n) FROM e GROUP BY src ORDER BY src",
		"SELECT count(DISTINCT src), count(DISTINCT dst), count(DISTINCT dst COLLATE length), length(max(src)) FROM e",
		"SELECT count(*) FROM (SELECT src FROM e UNION SELECT dst FROM e)",
		"SELECT count(*) FROM e a JOIN e b ON b.src = a.dst WHERE a.n < 3",
		"SELECT count(*) FROM e a JOIN e b ON a.dst = b.src WHERE a.n < 3",
		"SELECT count(*) FROM e a JOIN v ON v.name = a.dst JOIN e b ON b.src = v.name WHERE a.n = b.n",
		"SELECT count(*) FROM e WHERE src IN (SELECT dst FROM e WHERE n = 1 AND id < 500)",
		"SELECT count(*) FROM e WHERE src IN ('xx', 'yyy') OR dst COLLATE length > 'zzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzz'",
		"SELECT id FROM e ORDER BY src DESC, id LIMIT 20", "SELECT product(n) FROM e WHERE n < 0",
		"SELECT sum((SELECT product(n) FROM e WHERE e.id = length(v.name) AND n > 25)) FROM v",
		"SELECT sum(r) FROM (SELECT rank() OVER (PARTITION BY src ORDER BY dst COLLATE length) AS r FROM e)",
		"WITH RECURSIVE r(x) AS (SELECT 'q' COLLATE length UNION SELECT dst FROM e JOIN r ON src = x AND n = 1) SELECT count(*) FROM r",
	}
	script = slices.Concat(script, []string{"DELETE FROM v WHERE name = 'xxx'", "COMMIT"}, queries, queries,
		[]string{"DELETE FROM v WHERE length(name) % 3 = 0"}, queries, []string{"PRAGMA integrity_check"})
	subject.SetMaxOpenConns(1)
	oracle.SetMaxOpenConns(1)
	for _, statement := range script {
		expect(t, subject, show(oracle, statement), statement)
	}
}

func TestAggregatesOverWindows(t *testing.T) {
	db := withFunctions(t, ":memory:")
	run(t, db, "CREATE TABLE t (n); INSERT INTO t VALUES (1), (2), (3), (4)")
	for _, name := range []string{"product", "sliding"} {
		expect(t, db, "2; 6; 12; 20", "SELECT "+name+"(n) OVER (ORDER BY n ROWS 1 PRECEDING) FROM t")
		expect(t, db, "60; 40; 30; 24",
			"SELECT "+name+"(n) OVER (ORDER BY n ROWS BETWEEN 9 PRECEDING AND 9 FOLLOWING EXCLUDE CURRENT ROW) FROM t")
	}
}

const manyRows = `CREATE TABLE t AS WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 50000)
	SELECT n, 'x' || n AS s FROM r`

func TestAFunctionIsCalledOncePerRowAndNeverConcurrently(t *testing.T) {
	calls := 0 // the race detector watches it
	db := withFunctions(t, ":memory:", driver.Function{Name: "tick", Call: func([]sqldriver.Value) (sqldriver.Value, error) {
		calls++
		return calls, nil
	}})
	run(t, db, manyRows)
	expect(t, db, "1250025000", "SELECT sum(tick()) FROM t")
	for _, refused := range []string{
		"CREATE INDEX i ON t (n + tick())", "CREATE TABLE g (a, b AS (tick()))",
		"CREATE MATERIALIZED VIEW m AS SELECT n FROM t WHERE n > tick()",
	} {
		if got := show(db, refused); !strings.Contains(got, "non-deterministic") {
			t.Errorf("%s: %s", refused, got)
		}
	}
}

func TestFailingFunctions(t *testing.T) {
	own := errors.New("the program's own")
	db := withFunctions(t, ":memory:",
		driver.Function{Name: "fails", Call: func([]sqldriver.Value) (sqldriver.Value, error) { return nil, own }},
		driver.Function{Name: "odd", Call: func([]sqldriver.Value) (sqldriver.Value, error) { return struct{}{}, nil }})
	run(t, db, manyRows)
	tx := begin(t, db)
	run(t, tx, "DELETE FROM t WHERE n = 1")
	expectError(t, execError(tx, "UPDATE t SET n = iif(n > 9, fails(), 0)"), own)
	for query, want := range map[string]string{
		"SELECT product(s) FROM t": "panic in function product", "SELECT odd()": "the result of function odd",
		"SELECT twice('a')": "argument 1 does not fit the type int64", "SELECT 'a' REGEXP '('": "missing closing",
	} {
		if got := show(tx, query); !strings.Contains(got, want) {
			t.Errorf("%s: %s", query, got)
		}
	}
	must(t, tx.Commit())
	expect(t, db, "49999 2", "SELECT count(*), min(n) FROM t")
}

func TestAPanicInACollationIsAnError(t *testing.T) {
	must(t, driver.RegisterCollation(driver.Collation{Name: "broken", Compare: func(string, string) int { panic("no") }}))
	db := open(t, ":memory:", manyRows)
	for _, query := range []string{"SELECT s FROM t ORDER BY s COLLATE broken", "CREATE INDEX i ON t (s COLLATE broken)"} {
		expect(t, db, "error 1: panic in collation broken: no", query)
	}
}

func TestAFileThatNeedsAMissingFunction(t *testing.T) {
	const query = "SELECT count(*) FROM e a JOIN e b ON b.src = a.dst WHERE twice(a.n) > b.n"
	for definition, missing := range map[string]string{
		"CREATE INDEX i ON e (twice(n))":            "no such function: twice",
		"CREATE INDEX i ON e (s COLLATE length)":    "no such collation sequence: length",
		"ALTER TABLE e ADD COLUMN c COLLATE length": "no such collation sequence: length",
		"CREATE MATERIALIZED VIEW m AS SELECT a.rowid AS x, b.rowid AS y FROM e a JOIN e b ON b.src = a.dst WHERE twice(a.n) > b.n": "",
	} {
		path := filepath.Join(t.TempDir(), "db")
		db := withFunctions(t, path)
		run(t, db, "CREATE TABLE e (src, dst, n, s); INSERT INTO e VALUES (1, 2, 3, 'a'), (2, 3, 5, 'bb')", definition)
		must(t, db.Close())

		bare, err := sql.Open("aplus", path)
		must(t, err)
		err = execError(bare, "INSERT INTO e (src, dst, n) VALUES (2, 4, 1)")
		want := "1"
		if missing == "" { // a view lies dormant
			must(t, err)
			expect(t, bare, "error 1: no such function: twice", "SELECT * FROM m")
			want = "2"
		} else if !errors.Is(err, driver.ErrSQL) || !strings.HasPrefix(err.Error(), missing) {
			t.Errorf("%s: %v", definition, err)
		}
		must(t, bare.Close())

		db = withFunctions(t, path)
		expect(t, db, want, query)
		expect(t, db, "ok", "PRAGMA integrity_check")
	}
}

func TestHandlesOfOneFileKeepTheirOwnFunctions(t *testing.T) {
	path := filepath.Join(t.TempDir(), "db")
	bare := open(t, path, "CREATE TABLE t (s, n); INSERT INTO t VALUES ('Ä', 1)", "CREATE INDEX folded ON t (lower(s))")
	db := withFunctions(t, path)
	run(t, db, "CREATE INDEX doubled ON t (twice(n))")
	run(t, bare, "INSERT INTO t VALUES ('Ö', 2)")
	for range 2 {
		expect(t, bare, "0", "SELECT count(*) FROM t WHERE lower(s) = 'ä'")
		expect(t, db, "1", "SELECT count(*) FROM t WHERE lower(s) = 'ä'")
	}
	expect(t, db, "Ö", "SELECT s FROM t INDEXED BY doubled WHERE twice(n) = 4")
	expect(t, bare, "error 1: no such function: twice", "SELECT twice(1)")
}

func TestBadRegistrations(t *testing.T) {
	call := func([]sqldriver.Value) (sqldriver.Value, error) { return nil, nil }
	for _, f := range []driver.Function{{Call: call}, {Name: "f"}, {Name: "f", Args: -2, Call: call}} {
		expectError(t, driver.RegisterFunction(f), driver.ErrMisuse)
	}
	expectError(t, driver.RegisterCollation(driver.Collation{Name: "binary", Compare: byLength}), driver.ErrMisuse)
	for _, impl := range []any{nil, 3, func() {}, func(chan int) int { return 0 }, func() (a, b int) { return }} {
		_, err := driver.FunctionOf("f", impl, true)
		expectError(t, err, driver.ErrMisuse)
	}
}

func TestOnCommit(t *testing.T) {
	c, err := driver.NewConnector(":memory:?_fk=on")
	must(t, err)
	db := sql.OpenDB(c)
	defer func() { must(t, db.Close()) }()
	var got []string
	c.OnCommit(func(changes []driver.Change) {
		got = append(got, fmt.Sprint(changes, show(db, "SELECT count(*) FROM p")))
		if changes[0].RowID == 13 {
			panic("unlucky")
		}
	})
	run(t, db, `CREATE TABLE p (id INTEGER PRIMARY KEY AUTOINCREMENT, n UNIQUE); CREATE TABLE c (p REFERENCES p ON DELETE CASCADE);
		CREATE TRIGGER t AFTER INSERT ON p BEGIN INSERT INTO c VALUES (new.id); END`, "INSERT INTO p VALUES (5, 1)")
	tx := begin(t, db)
	run(t, tx, "UPDATE p SET n = 2", "SAVEPOINT s", "DELETE FROM p", "ROLLBACK TO s")
	expectError(t, execError(tx, "INSERT INTO p VALUES (6, 3), (7, 3)"), driver.ErrConstraint)
	run(t, tx, "DELETE FROM p")
	must(t, tx.Commit())
	tx = begin(t, db)
	run(t, tx, "INSERT INTO p VALUES (8, 8)")
	must(t, tx.Rollback())
	want := []string{"[{INSERT main p 5} {INSERT main c 1}]1", "[{UPDATE main p 5} {DELETE main p 5} {DELETE main c 1}]0"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	expect(t, db, "error 1: the transaction was committed, but its hook panicked: unlucky", "INSERT INTO p VALUES (13, 0)")
	expect(t, db, "13", "SELECT id FROM p")
}

func TestAnUntrustedSchemaCallsOnlyInnocuousFunctions(t *testing.T) {
	one := func([]sqldriver.Value) (sqldriver.Value, error) { return 1, nil }
	db := withFunctions(t, ":memory:", driver.Function{Name: "one", Innocuous: true, Call: one})
	db.SetMaxOpenConns(1)
	run(t, db, `CREATE VIEW v AS SELECT twice(1); CREATE VIEW w AS SELECT one(); CREATE TABLE c (a CHECK (a REGEXP 'a'));
		CREATE TABLE t (a); CREATE TRIGGER r AFTER INSERT ON t BEGIN SELECT product(1); END; SELECT * FROM v`,
		"PRAGMA trusted_schema = OFF")
	expect(t, db, "2 1", "SELECT twice(1), * FROM w")
	expect(t, db, "error 1: unsafe use of twice()", "SELECT * FROM v")
	expect(t, db, "error 1: unsafe use of REGEXP()", "INSERT INTO c VALUES ('a')")
	expect(t, db, "error 1: unsafe use of product()", "INSERT INTO t VALUES (1)")
}

func TestListsOfWhatThereIs(t *testing.T) {
	db := withFunctions(t, ":memory:")
	expect(t, db, "0 s 1 2048", "SELECT builtin, type, narg, flags FROM pragma_function_list WHERE name = 'twice'")
	expect(t, db, "length; RTRIM; NOCASE; BINARY", "SELECT name FROM pragma_collation_list WHERE name <> 'broken'")
	expect(t, db, "1 1 0 ENABLE_FTS5 <nil>", `SELECT sqlite_compileoption_used('SQLITE_enable_fts5'),
		sqlite_compileoption_used('THREADSAFE'), sqlite_compileoption_used('ENABLE_FTS'), sqlite_compileoption_get(0),
		sqlite_compileoption_get(9)`)
}
