package main

import (
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"
)

// rowsOf returns the result of a query on g.db as CSV, with a space between rows.
func rowsOf(t *testing.T, query string) string {
	t.Helper()
	return strings.ReplaceAll(strings.TrimSpace(succeed(t, "-csv", "-no-header", "g.db", query)), "\n", " ")
}

// columnsOf returns the definitions of the columns of a table in g.db.
func columnsOf(t *testing.T, table string) string {
	t.Helper()
	_, columns, _ := strings.Cut(strings.Join(strings.Fields(succeed(t, "g.db", ".schema "+table)), " "), "(")
	return strings.Trim(columns, " );")
}

// imported loads files into a table of g.db, and returns the report.
func imported(t *testing.T, table string, args ...string) string {
	t.Helper()
	return succeed(t, append([]string{"import", "g.db?_sync=off", table}, args...)...)
}

// refused returns the error of an import that must leave g.db without tables.
func refused(t *testing.T, args ...string) string {
	t.Helper()
	o := piped("", append([]string{"import", "g.db?_sync=off", "t"}, args...)...)
	if o.status == 0 {
		t.Fatalf("%q was imported: %s", args, o.out)
	}
	same(t, rowsOf(t, ".tables"), "")
	return o.err
}

func zstdPacked(t *testing.T, text string) string {
	t.Helper()
	packer, err := zstd.NewWriter(nil)
	if err != nil {
		t.Fatal(err)
	}
	return string(packer.EncodeAll([]byte(text), nil))
}

const banner = "%%MatrixMarket matrix "

func TestImportAndCopyReadTheSame(t *testing.T) {
	const weighted = "src INTEGER, dst INTEGER, weight REAL"
	for _, c := range []struct{ name, file, columns, rows, report string }{
		{"m.mtx", banner + "coordinate real general\n% a note\n4 4 3\n2 1 0.5\n3 2 1.5\n4 3 2\n", weighted, "2,1,0.5 3,2,1.5 4,3,2.0", "Matrix Market"},
		{"m.txt", banner + "coordinate pattern symmetric\r\n3 3 2\r\n2 1\r\n3 3", "src INTEGER, dst INTEGER", "2,1 1,2 3,3", "an edge each way"},
		{"m.mtx.zst", zstdPacked(t, banner+"coordinate real skew-symmetric\n2 2 1\n2 1 .5\n"), weighted, "2,1,0.5 1,2,-0.5", ""},
		{"m.mtx", banner + "array real general\n2 2\n0\n1.5\n2\n0\n", weighted, "2,1,1.5 1,2,2.0", "zeros are no edges"},
		{"road.gr", "c roads\np sp 3 2\na 1 2 7\nc more\na 2 3 9\n", "src INTEGER, dst INTEGER, weight INTEGER", "1,2,7 2,3,9", "DIMACS"},
		{"g.col", "p edge 3 1\ne 1 3\n", "src INTEGER, dst INTEGER", "1,3", "undirected"},
		{"f.max", "p max 2 1\nn 1 s\nn 2 t\na 1 2 5\n", "src INTEGER, dst INTEGER, capacity INTEGER", "1,2,5", "n 1 s; n 2 t"},
		{"a.csv", "a,b\n\"$1,200.50\",12%\n($20.00),7.5%\n-$5,0\n", "a REAL, b REAL", "1200.5,12.0 -20.0,7.5 -5.0,0.0", "in $"},
		{"a.csv", "a;b\n1.200,50 €;x\n-3,00 €;y\n", "a REAL, b TEXT", "1200.5,x -3.0,y", "in €"},
		{"q.csv", "a,b\n1,\"say \\\"hi\\\" \\\\ now\"\n", "a INTEGER, b TEXT", `1,"say ""hi"" \ now"`, "(--escape)"},
		{"q.csv", "a,b\n1,\"C:\\\"\n2,\"D:\\\\\"\n", "a INTEGER, b TEXT", `1,C:\ 2,D:\\`, ""},
		{"d.csv", "a|at\n1|2010-03-13T07:37:21.718+0000\n", "a INTEGER, at DATETIME", "1,2010-03-13T07:37:21.718+00:00", "respelled"},
		{
			"n.csv", "code:ID,zip:string,scores:int[],x:IGNORE,at:date,:LABEL\n007,12345,1;2,x,2024-01-02T03:04:05Z,A;B\n",
			"code TEXT PRIMARY KEY, zip TEXT, scores TEXT, at DATETIME, labels TEXT", `007,12345,"[1,2]",2024-01-02T03:04:05Z,"[""A"",""B""]"`,
			"column 4, as the header asks",
		},
	} {
		inFolder(t, c.name, c.file)
		holds(t, imported(t, "t", c.name), c.report)
		same(t, columnsOf(t, "t"), c.columns)
		same(t, rowsOf(t, "SELECT * FROM t ORDER BY rowid"), c.rows)
		succeed(t, "-file-access", "g.db?_sync=off", "CREATE TABLE u ("+c.columns+"); COPY u FROM '"+c.name+"'")
		same(t, rowsOf(t, "SELECT * FROM u ORDER BY rowid"), c.rows)
	}
}

func TestImportAndCopyRefuseTheSame(t *testing.T) {
	for _, c := range []struct{ name, file, message string }{
		{"m.mtx", banner + "coordinate pattern general\n4 4 3\n2 1\n", "ends after 1 of the 3 entries"},
		{"m.mtx", banner + "coordinate pattern general\n4 4 1\n0 1\n", "line 3: expected a vertex from 1 to 4"},
		{"g.col", "p edge 3 5\ne 1 3\n", "the file has 1 edges, but its problem line states 5"},
		{"f.cnf", "p cnf 3 1\n1 -2 0\n", "holds no graph"},
		{"a.csv", "src,dst\n1,$5\n2,€6\n", `line 3, column 2 (dst): "€6" is in €, but earlier values are in $`},
		{"a.csv", "src,dst\n1,5%\n2,7\n", "has no unit, but earlier values are in %"},
		{"n.csv", ":START_ID;dst:int\n1;1.815\n", "may have a decimal mark or a thousands separator"},
		{"g", "graph [\n node [ id 1 ]\n]\n", "this is GML"},
		{"g.txt", "*Vertices 2\n1 \"a\"\n", "this is a Pajek network"},
		{"g.xml", "<?xml version=\"1.0\"?>\n<gexf></gexf>", "this is GEXF"},
		{"g.gv", "digraph g {\n a -> b\n}\n", "this is Graphviz DOT"},
		{"g.metis", "2 1\n2\n1\n", "this is a METIS graph"},
		{"g.csv", "ARROW1\x00\x00", "this is an Arrow or Feather file"},
		{"g.csv.xz", "\xfd7zXZ\x00", "compressed with xz"},
		{"g.xls", "\xd0\xcf\x11\xe0", "an .xls workbook"},
		{"g.csv.zst", zstdPacked(t, people)[:40], "cut off"},
		{"g.csv", strings.Repeat("1;", 20_000), "more than 16384 fields"},
	} {
		inFolder(t, c.name, c.file)
		holds(t, refused(t, c.name), c.message)
		holds(t, piped("", "-file-access", ":memory:", "CREATE TABLE t (src INT, dst INT); COPY t FROM '"+c.name+"'").err, c.message)
	}
}

func TestEveryImportedTimeIsReadable(t *testing.T) {
	clocks := strings.Fields(`T07:37Z T07:37+01 T07:37:21+0100 t07:37:21.5-05:30 _07:37:21_UTC _07:37:21_+0000_UTC T24:00:00
		T07:37:21.123456789123z T07:37:21+01:00[Europe/Paris] _7:37_PM T07:37 _07:37-14:00`)
	inFolder(t, "t.csv", "at\n2010-03-13"+strings.ReplaceAll(strings.Join(clocks, "\n2010-03-13"), "_", " "))
	imported(t, "t", "t.csv")
	same(t, columnsOf(t, "t"), "at DATETIME")
	db, err := sql.Open("aplus", "g.db")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	for i, clock := range clocks {
		var scanned time.Time
		var seconds int64
		err := db.QueryRow("SELECT at, unixepoch(at) FROM t WHERE rowid = ?", i+1).Scan(&scanned, &seconds)
		if err != nil || scanned.Unix() != seconds {
			t.Errorf("%s: Scan gives %v and unixepoch %d: %v", clock, scanned, seconds, err)
		}
	}
}

func TestEscapesBeyondTheStartOfAFile(t *testing.T) {
	inFolder(t, "q.csv", lines("a,b\n", "%d,some text\n")+`7,"a \"b\""`+"\n")
	holds(t, refused(t, "q.csv", "--escape", "double"), "line 55002")
	holds(t, imported(t, "t", "q.csv"), "escape:")
	same(t, rowsOf(t, "SELECT b FROM t WHERE rowid = 55001"), `"a ""b"""`)
	holds(t, piped("", "-file-access", "g.db", "COPY t FROM 'q.csv'").err, `ESCAPE '\'`)
	succeed(t, "-file-access", "g.db?_sync=off", `COPY t FROM 'q.csv' (ESCAPE '\')`)
	same(t, rowsOf(t, `SELECT count(*) FROM t WHERE b = 'a "b"'`), "2")
}

func TestHeadersOfGraphDatabases(t *testing.T) {
	inFolder(t, "p.csv", "personId:ID(Person),born:int\n1,1815\n2,\n", "m.csv", "movieId:ID(Movie)\n1\n2\nx\n",
		"acts.csv", ":START_ID(Person),:END_ID(Movie),:TYPE\n1,2,IN\n", "later.csv", ":START_ID(A),:END_ID(B)\n8,9\n",
		"v.csv", "~id,~label,age:Int\na,person,3\nb,person,4\n", "e.csv", "~id,~from,~to,w:Double\ne1,a,b,1\n",
		"ldbc.csv", "Person.id|Person.id|since\n1|2|2010\n", "twice.csv", ":ID\n1\n1\n")
	holds(t, refused(t, "twice.csv"), "line 3: UNIQUE")
	for _, c := range []struct{ table, file, columns string }{
		{"people", "p.csv", "personId INTEGER PRIMARY KEY, born INTEGER"},
		{"films", "m.csv", "movieId TEXT PRIMARY KEY"},
		{"acts", "acts.csv", "src INTEGER REFERENCES people, dst TEXT REFERENCES films, type TEXT"},
		{"later", "later.csv", "src INTEGER REFERENCES A, dst INTEGER REFERENCES B"},
		{"v", "v.csv", "id TEXT PRIMARY KEY, label TEXT, age INTEGER"},
		{"e", "e.csv", "id TEXT PRIMARY KEY, src TEXT REFERENCES v, dst TEXT REFERENCES v, w REAL"},
		{"knows", "ldbc.csv", `"Person.id" INTEGER REFERENCES people, "Person.id_2" INTEGER REFERENCES people, since INTEGER`},
	} {
		imported(t, c.table, c.file)
		same(t, columnsOf(t, c.table), c.columns)
	}
	same(t, rowsOf(t, "SELECT born, movieId FROM acts JOIN people ON src = personId JOIN films ON dst = movieId"), "1815,2")
}

const graphML = `<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="z" for="node" attr.name="zip" attr.type="string"/>
<key id="w" for="edge" attr.name="weight" attr.type="double"><default>1</default></key>
<graph edgedefault="undirected">
<edge source="1" target="2"><data key="w">0.5</data></edge>
<node id="1"><data key="z">12345</data></node><node id="2"/><node id="3"/>
<edge source="2" target="1"/>
</graph></graphml>`

func TestGraphFiles(t *testing.T) {
	for _, c := range []struct{ name, file, vertices, edges, report string }{
		{"g.xml", graphML, "1,12345 2, 3,", "1,2,0.5 2,1,1.0", "each edge is stored once"},
		{"g.gz", zipped(strings.Replace(graphML, `source="2"`, `source="02"`, 1)), "1,12345 2, 3, 02,", "1,2,0.5 02,1,1.0", "no node of the file: 1"},
		{
			"g.json", `{"directed":true,"graph":{"name":"g"},"links":[{"w":2,"source":"a","target":"b"}],"nodes":[{"x":[1],"id":"a"},{"id":"b"}]}`,
			"a,[1] b,", "a,b,2", "the document's graph",
		},
		{"g.json", `{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":0}]}`, "0,a 1,b", "1,0", "their position"},
		{"g.json", `{"nodes":[{"name":"a"},{"name":"b"}],"edges":[{"from":"b","to":"a"}]}`, "a b", "b,a", "from → to"},
		{"g.json", `{"nodes":[{"id":1}],"edges":[]}`, "1", "", "0 rows"},
		{"g.edgelist", "a 007 {'weight': 0.5, 'tags': ('x', None)}\n7 a {}\n", "a 7 007", `a,007,0.5,"[""x"",null]" 7,a,,`, "NetworkX"},
	} {
		inFolder(t, c.name, c.file)
		holds(t, imported(t, "t", c.name), c.report, "references t_vertex")
		same(t, rowsOf(t, "SELECT * FROM t_vertex ORDER BY rowid"), c.vertices)
		same(t, rowsOf(t, "SELECT * FROM t ORDER BY rowid"), c.edges)
	}
}

func TestFlagsOfGraphFiles(t *testing.T) {
	inFolder(t, "g.graphml", graphML)
	holds(t, refused(t, "g.graphml", "--ignore", "nope"), "there is no column nope")
	holds(t, refused(t, "g.graphml", "--skip", "1", "--format", "graphml"), "for delimited text")
	imported(t, "road", "g.graphml", "--vertices", "town", "--type", "zip=INTEGER", "--ignore", "weight")
	same(t, columnsOf(t, "town"), "id INTEGER PRIMARY KEY, zip INTEGER")
	same(t, columnsOf(t, "road"), "source INTEGER REFERENCES town, target INTEGER REFERENCES town")
}

func TestBadGraphFiles(t *testing.T) {
	for _, c := range []struct{ file, message string }{
		{graphML[:len(graphML)-12], "the XML is broken: it is cut off"},
		{strings.Replace(graphML, "0.5", "heavy", 1), `line 6, column 3 (weight): "heavy" is not a number`},
		{strings.Replace(graphML, `<node id="3"/>`, "<hyperedge/>", 1), "hyperedge"},
		{"<graphml><graph>" + strings.Repeat("<a>", 2000), "nested more than 1000 deep"},
		{`<!DOCTYPE g [<!ENTITY e "x">]><graphml><graph><node id="&e;"/></graph></graphml>`, "entity"},
		{`{"a":` + strings.Repeat("[", 2000), "nested more than 1000 deep"},
		{"{\"a\":1}\n{\"a\":" + strings.Repeat("[", 2000), "line 2, column a: the JSON is nested"},
		{`{"nodes":[{"id":"a"},{"id":"b"}],"links":[{"source":0,"target":1}]}`, "as if the edges gave positions"},
		{`{"nodes":[{"id":1}],"links":[{"source":1,"target":1},`, "the file ends"},
		{`{"nodes":[{"id":1}],"adjacency":[[]]}`, "adjacency JSON"},
		{"1 2 {'a': open('x')}\n", "expected a Python literal"},
	} {
		inFolder(t, "g", c.file)
		holds(t, refused(t, "g"), c.message)
	}
}

func TestSeveralFiles(t *testing.T) {
	inFolder(t, "a.csv", "id,name\n1,x\n", "b.csv.gz", zipped("Name,ID\ny,2.5\n"), "empty.csv", "", "head.csv", "id,name\n",
		"bare.csv", "3,z\n", "other.csv", "id,town\n4,w\n", "wide.csv", "1,2,3\n", "a.json", `{"a":1}`, "b.json", `{"b":2,"a":3}`)
	holds(t, refused(t, "a.csv", "other.csv"), "other.csv, line 1: the columns are id, town, but those of a.csv are id, name")
	holds(t, refused(t, "a.csv", "bare.csv"), "--header-file a.csv")
	holds(t, refused(t, "bare.csv", "wide.csv"), "wide.csv: the file has 3 columns, but bare.csv has 2")
	holds(t, refused(t, "wide.csv", "--header-file", "head.csv"), "wide.csv, line 1")
	holds(t, refused(t, "a.csv", "a.json"), "a.csv is delimited text, but a.json is JSON")
	holds(t, refused(t, "a.csv", "./a.csv"), "given twice")
	holds(t, refused(t, "a.csv", "b.csv.gz", "--type", "name=REAL", "--null", "x"), "b.csv.gz, line 2")
	holds(t, refused(t, "."), "of two kinds")
	for i, c := range []struct{ args, rows string }{
		{"empty.csv a.csv head.csv b.csv.gz", "1.0,x 2.5,y"},
		{"head.csv bare.csv a.csv", "1,x 3,z"},
		{"bare.csv --header-file head.csv", "3,z"},
		{"a.csv bare.csv --header-file a.csv", "1,x 3,z"},
		{"a.json empty.csv b.json", "1, 3,2"},
	} {
		table := fmt.Sprint("t", i)
		imported(t, table, strings.Fields(c.args)...)
		same(t, rowsOf(t, "SELECT * FROM "+table+" ORDER BY 1"), c.rows)
	}
}

func TestFolder(t *testing.T) {
	inFolder(t, "part10.csv", "c\n", "part2.csv", "b\n", "z-header.csv", "name\n", "_SUCCESS", "", ".part2.crc", "\x00")
	folder, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	inFolder(t)
	holds(t, refused(t, filepath.Dir(folder)), "is not a file")
	holds(t, imported(t, "t", folder), "2 rows from 3 files", ".part2.crc, _SUCCESS", "z-header.csv")
	same(t, rowsOf(t, "SELECT name FROM t ORDER BY rowid"), "b c")
}
