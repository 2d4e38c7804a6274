package main

import (
	"os"
	"strings"
	"testing"
)

// outcome is what a run of the program leaves.
type outcome struct {
	out, err string
	status   int
}

// inFolder moves the test to a new folder with some files: a name, then its content, and so on.
func inFolder(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(files[i], []byte(files[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func piped(input string, args ...string) outcome {
	var out, err strings.Builder
	status := (&console{in: strings.NewReader(input), out: &out, err: &err}).run(args)
	return outcome{out.String(), err.String(), status}
}

// succeed returns the output of a run that must work.
func succeed(t *testing.T, args ...string) string {
	t.Helper()
	o := piped("", args...)
	if o.status != 0 {
		t.Fatalf("aplus %q: status %d: %s%s", args, o.status, o.out, o.err)
	}
	return o.out
}

func same(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func holds(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("%q is not in\n%s", part, got)
		}
	}
}

func TestFormats(t *testing.T) {
	const query = `CREATE TABLE t (d DATE, ok BOOLEAN); INSERT INTO t VALUES ('2024-01-02', 5);
		SELECT '=名,"' || char(27) AS a, -1.5 AS a, NULL AS n, x'00ff' AS b, d, ok FROM t`
	for flags, want := range map[string]string{
		"": "a             a     n  b        d           ok\n---------  ----  ----  -------  ----------  --\n" +
			"=名,\"\\x1b  -1.5  NULL  X'00FF'  2024-01-02   5\n",
		"-csv":                              "a,a,n,b,d,ok\n\"=名,\"\"\x1b\",-1.5,,\\x00ff,2024-01-02,5\n",
		"--csv -guard-formulas --no-header": "\"'=名,\"\"\x1b\",-1.5,,\\x00ff,2024-01-02,5\n",
		"-json":                             `[{"a":"=名,\"\u001b","a:1":-1.5,"n":null,"b":"\\x00ff","d":"2024-01-02","ok":5}]` + "\n",
		"-dot":                              "digraph {\n" + `  "=名,\"\\x1b" -> "-1.5" [label="X'00FF', 2024-01-02, 5"];` + "\n}\n",
	} {
		same(t, succeed(t, append(strings.Fields(flags), ":memory:", query)...), want)
	}
	same(t, succeed(t, "-json", ":memory:", "-- nothing\nSELECT 1 WHERE 0"), "[]\n")
}

func TestNoControlCharacterReachesTheTerminal(t *testing.T) {
	const script = "CREATE TABLE \"t\x1b\" (a); INSERT INTO \"t\x1b\" VALUES (char(27, 7, 13, 155, 8238) || x'9b');\n" +
		".schema\n.tables\n.graph\nSELECT a, a FROM \"t\x1b\"; SELECT * FROM \"u\x1b\";"
	for _, flag := range []string{"-csv", "-json", "-dot", "-timer"} {
		var screen strings.Builder
		(&console{out: &screen, err: &screen, shown: true}).run([]string{flag, ":memory:", script})
		holds(t, screen.String(), `no such table: u\x1b`, `\u202e`)
		if strings.ContainsAny(screen.String(), "\x1b\a\r\u009b\u202e") || strings.Contains(screen.String(), "\x9b") {
			t.Errorf("%s wrote %q", flag, screen.String())
		}
	}
}

func TestScriptsStopAtAnErrorAndPointAtIt(t *testing.T) {
	inFolder(t, "inner.sql", "\ufeffSELECT 'a;\r\n.b' AS x;\r\n/* c;\r\n*/\r\nSELECT 2 AS y; SELECT\r\n\t'é', nope;\r\nSELECT 3;", "loop.sql", ".read loop.sql")
	o := piped(".mode csv\n.read inner.sql\nSELECT 4;", ":memory:")
	same(t, o.out, "x\n\"a;\r\n.b\"\ny\n2\n")
	same(t, o.err, "Error: inner.sql, line 6, column 7: no such column: nope\n   'é', nope;\n        ^\n")
	holds(t, piped("SELECT 1;\n\nSELECT abs(-9223372036854775807 - 1)", ":memory:").err, "standard input, line 3", "integer overflow")
	holds(t, piped("", ":memory:", ".read loop.sql").err, "nested")
	holds(t, piped("BEGIN; CREATE TABLE t (a);", "g.db").err, "rolled back")
	same(t, piped("SELECT 1 AS a;\n.quit\nSELECT 2;", "-csv", ":memory:").out, "a\n1\n")
}

func TestExitStatus(t *testing.T) {
	inFolder(t)
	for line, want := range map[string]int{
		":memory:|SELECT 1": 0, ":memory:|SELEC": failed, ":memory:|.nope": failed, "-readonly|missing.db|SELECT 1": failed,
		"dump|missing.db": failed, "import|g.db|t|missing.csv": failed, ":memory:|COPY (SELECT 1) TO 'x'": failed,
		"-csv|-json|:memory:": misused, "--nope": misused, "SELECT 1": misused, "g.db|SELECT|1": misused, "import|g.db": misused,
		"import|g.db|t|x|--type|a=FOO": misused,
	} {
		if o := piped("", strings.Split(line, "|")...); o.status != want || (o.err == "") != (want == 0) {
			t.Errorf("aplus %s: %+v", line, o)
		}
	}
	if left, _ := os.ReadDir("."); len(left) > 0 {
		t.Errorf("%v were created", left)
	}
}

const shop = `
CREATE TABLE person (id INTEGER PRIMARY KEY AUTOINCREMENT, "na""me" TEXT, twice AS (id * 2), other);
CREATE TABLE knows (a INTEGER REFERENCES person, b INTEGER REFERENCES person, since DATE, PRIMARY KEY (a, b)) WITHOUT ROWID;
CREATE TABLE "note"";--" (about REFERENCES person, text);
INSERT INTO person VALUES (1, 'it''s' || char(10) || '.quit' || char(13), x''), (2, char(0, 27), 0.1 + 0.2), (3, CAST(x'ff' AS TEXT), 1e999), (9, '', NULL);
DELETE FROM person WHERE id = 9;
INSERT INTO knows VALUES (1, 2, '2024-01-02'), (2, 3, 1700000000), (1, 3, NULL);
CREATE INDEX by_name ON person ("na""me");
CREATE VIEW pairs AS SELECT a, b FROM knows;
PRAGMA user_version = 7;`

const shopViews = `CREATE MATERIALIZED VIEW old AS SELECT e.* FROM knows e WHERE e.since < '2025-01-01' INDEX AS FW;
CREATE INDEX dates ON knows (since) USING MINMAX;`

func TestDotCommands(t *testing.T) {
	inFolder(t)
	succeed(t, "g.db", shop+shopViews)
	same(t, succeed(t, "-csv", "g.db", ".tables"), "name,type\nknows,table\n\"note\"\";--\",table\nold,materialized view\npairs,view\nperson,table\n")
	holds(t, succeed(t, "g.db", ".schema person"), "CREATE TABLE person", "CREATE INDEX by_name")
	holds(t, succeed(t, "-csv", "g.db", ".indexes knows"), "knows(a),primary", "old,vertex", "dates,minmax")
	holds(t, piped("", "g.db", ".output g.db").err, "is the database")
	same(t, succeed(t, "g.db", ".output 'the graph.dot'\n.graph"), "")
	drawn, _ := os.ReadFile("the graph.dot")
	same(t, string(drawn), `digraph {
  node [shape=box];
  "person";
  "person" -> "person" [label="knows\na → b"];
  "note\";--";
  "note\";--" -> "person" [label="about", style=dashed];
}
`)
}

func TestDumpLoadsAgain(t *testing.T) {
	inFolder(t)
	succeed(t, "g.db", shop+shopViews+"INSERT INTO knows WITH RECURSIVE n(i) AS (SELECT 4 UNION SELECT i + 1 FROM n WHERE i < 500) SELECT i, 1, i FROM n;")
	dumped := succeed(t, "dump", "g.db")
	if o := piped(dumped, "copy.db?_foreign_keys=on"); o.status != 0 {
		t.Fatal(o.err)
	}
	same(t, succeed(t, "dump", "copy.db"), dumped)
	const look = `SELECT hex("na""me"), twice, quote(other) FROM person; SELECT * FROM sqlite_sequence; PRAGMA user_version; SELECT name FROM aplus_indexes`
	same(t, succeed(t, "copy.db", look), succeed(t, "g.db", look))

	piped(dumped[:strings.Index(dumped, "CREATE INDEX")], "cut.db")
	same(t, succeed(t, "-csv", "cut.db", ".tables"), "name,type\n")
}
