package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const (
	people = "id,name,zip,amount,born,big\n" +
		"1,José Müller,01234,1234.5,2024-01-02,9007199254740993\n" +
		"2,\"Ann\n\"\"Lee\"\"\",20095,-17.25,2023-11-25,\n" +
		"3,Bo,00501,3,2022-03-04,12\n"
	peopleTable = "CREATE TABLE t (id INTEGER PRIMARY KEY, name TEXT, zip TEXT, amount REAL, born DATE, big INTEGER)"
	peopleQuery = "SELECT id AS id, name AS name, zip AS zip, amount AS amount, born AS born, big AS big FROM t ORDER BY 1"
	peopleRows  = `[{"id":1,"name":"José Müller","zip":"01234","amount":1234.5,"born":"2024-01-02","big":9007199254740993},
{"id":2,"name":"Ann\n\"Lee\"","zip":"20095","amount":-17.25,"born":"2023-11-25","big":null},
{"id":3,"name":"Bo","zip":"00501","amount":3.0,"born":"2022-03-04","big":12}]
`
)

func changed(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(people) }

func encoded(e encoding.Encoding, text string) string {
	out, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return out
}

func zipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return b.String()
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for name, file := range map[string]string{
		"clean":             people,
		"gzip":              zipped(people),
		"byte-order mark":   "\ufeff" + people,
		"UTF-16":            encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), changed(",", "\t", "\n", "\r\n")),
		"UTF-16, unmarked":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), people),
		"Windows-1252":      encoded(charmap.Windows1252, people),
		"CR":                changed("\n", "\r"),
		"no last line end":  strings.TrimSuffix(people, "\n"),
		"decimal commas":    changed(",", ";", "1234.5", "1.234,5", ".", ",", "9007199254740993", "9.007.199.254.740.993"),
		"thousands":         changed("1234.5", `"1,234.5"`, "-17", "\u221217"),
		"exponents":         changed("1234.5", "1.2345E+03"),
		"whole with points": changed("1,J", "1.0,J", "993", "993.0"),
		"sep line":          "sep=|\n" + changed(",", "|"),
		"spaces":            changed(",", " , "),
		"blank rows":        changed("\n3,", "\n\n  \n,,,,,\n3,") + "\n\n",
		"title":             "Our people\n\n" + people,
		"padded title":      "Our people,,,,,\nExported,2024-05-06,,,,\n,,,,,\n" + people,
		"empty last column": changed("big\n", "big,\n", "993\n", "993,\n", ",\n", ",,\n", "12\n", "12,\n"),
		"other header":      changed("id,name,zip", "ZIP,Name, ID", "1,José Müller,01234", "01234,José Müller,1", "2,\"", "20095,\"", "\",20095", "\",2", "3,Bo,00501", "00501,Bo,3"),
		"day first":         changed("2024-01-02", "02/01/2024", "2023-11-25", "25/11/2023", "2022-03-04", "04/03/2022"),
		"month first":       changed("2024-01-02", "1/2/2024", "2023-11-25", "11/25/2023", "2022-03-04", "3/4/2022"),
		"other dates":       changed("2024-01-02", "02.01.2024", "2023-11-25", `"Nov 25, 2023"`, "2022-03-04", "4-Mar-22"),
	} {
		t.Run(name, func(t *testing.T) {
			inFolder(t, "p.csv", file)
			succeed(t, "import", "new.db?_sync=off", "t", "p.csv")
			same(t, succeed(t, "-json", "new.db", peopleQuery), peopleRows)
			succeed(t, "old.db?_sync=off", peopleTable)
			succeed(t, "import", "old.db?_sync=off", "t", "p.csv")
			same(t, succeed(t, "-json", "old.db", peopleQuery), peopleRows)
			same(t, succeed(t, "-json", "-file-access", ":memory:", peopleTable+"; COPY t FROM 'p.csv';"+peopleQuery), peopleRows)
		})
	}
}

// lines returns a header and enough rows to lie beyond what an import guesses from.
func lines(header, row string) string {
	var b strings.Builder
	b.WriteString(header)
	for i := range 55_000 {
		fmt.Fprintf(&b, row, i)
	}
	return b.String()
}

func TestDoubtsNameTheirPlaceAndTheirFlag(t *testing.T) {
	for _, c := range []struct{ file, message, flags, last string }{
		{"a,d\n1,01/02/2024\n", `p.csv, line 2, column 2 (d): "01/02/2024" may be one of several dates; give the order with --dates`, "--dates mdy", "1,2024-01-02"},
		{"a,d\n1,1/3/24 2:05 PM\n", "--dates", "--dates mdy", "1,2024-01-03 14:05:00"},
		{"a;b\n1;1.234\n", `line 2, column 2 (b): "1.234" may have a decimal mark or a thousands separator; say which with --decimal`, "--decimal ,", "1,1234"},
		{"a,b\n1,\"2,5\"\n", "use --decimal ,", "--decimal ,", "1,2.5"},
		{"a,b\n1,2\n2,3\n3,?\n", `line 4, column 2 (b): "?" is not a number; use --null '?' if it means no value, or --type b=TEXT`, "--null ?", "3,"},
		{lines("a,b\n", "%d,1\n") + "7,1x\n", `line 55002, column 2 (b): "1x" is not a number`, "--type b=text", "7,1x"},
		{"a,b\nx,1\ny,2\nTotal,3\n", "line 4, column 1: the last row starts with", "--skip-footer 1", "y,2"},
		{"a,b\n1,2\n3,4\nend\n", "line 4, column 2: expected 2 fields", "--skip-footer 1", "3,4"},
		{"a\tb\n1\t2 x\n2\t\"open\n", "line 3, column 2: the quote that opens this field is never closed", "--no-quotes", `2,"""open"`},
		{"a,b\n1,x\n2,\"x\"y\n", "line 3, column 2: text follows the quote", "--no-quotes", `2,"""x""y"`},
		{encoded(charmap.Windows1251, "a,b\n1,Москва\n"), "line 2: character 3 (byte 0xCC) is not UTF-8", "--encoding cp1251", "1,Москва"},
		{"a,b\n1,é\n2,\xe9t\n", "line 3: character 3 (byte 0xE9) is not UTF-8, as the rest of the file is", "--encoding windows-1252", "2,ét"},
		{"", "p.csv: the file is empty", "--columns a,b", ""},
		{zipped(people)[:60], "cut off", "", ""},
		{"PK\x03\x04", "not a whole .xlsx workbook", "", ""},
		{"{\"a\":1}\n{\"a\":1,\"A\":2}\n", "line 2, column A: the object has this key twice", "", ""},
		{"{\"a\":1}\n{\"a\":tru}\n", "line 2, column a: expected a JSON value", "", ""},
		{"[{\"a\":1},\n", "ends before its array", "", ""},
	} {
		inFolder(t, "p.csv", c.file)
		o := piped("", "import", "g.db?_sync=off", "t", "p.csv")
		holds(t, o.err, c.message, untouched)
		same(t, succeed(t, "-csv", "g.db", ".tables"), "name,type\n")
		if c.flags != "" {
			succeed(t, append([]string{"import", "g.db?_sync=off", "t", "p.csv"}, strings.Fields(c.flags)...)...)
			same(t, strings.TrimSpace(succeed(t, "-csv", "-no-header", "g.db", "SELECT * FROM t ORDER BY rowid DESC LIMIT 1")), c.last)
		}
	}
}

func TestInference(t *testing.T) {
	for _, c := range []struct{ name, file, columns, last string }{
		{"e.txt", "# A graph\n% 2 edges\n1 2\n# more\n2\t  3 # last\n", "src INTEGER, dst INTEGER", "2,3"},
		{"e.txt", "# From\tTo\n1\t2\t0.5\n", "src INTEGER, dst INTEGER, c3 REAL", "1,2,0.5"},
		{"e.edges", "ann bob\nbob 007\n", "src TEXT, dst TEXT", "bob,007"},
		{"e.csv", "1,2\n2,3\n", "src INTEGER, dst INTEGER", "2,3"},
		{"e.csv", "from,to\n1,2\n", `"from" INTEGER REFERENCES t_vertex, "to" INTEGER REFERENCES t_vertex`, "1,2"},
		{"p.csv", "from,to\n2024-01-02,2024-01-03 10:00\n", `"from" DATE, "to" DATETIME`, "2024-01-02,2024-01-03 10:00"},
		{"p.csv", ",score\n0,1.5\n", "c1 INTEGER, score REAL", "0,1.5"},
		{"p.csv", "name\nAnn Lee\nBo Li\n", "name TEXT", "Bo Li"},
		{"p.csv", "a,a,,\"x\"\");--\"\n1,2,3,true\n", `a INTEGER, a_2 INTEGER, c3 INTEGER, "x"");--" BOOLEAN`, "1,2,3,1"},
		{"p.csv", "n,tel,ip,na\n18446744073709551615,+4930123456,192.168.100.200,NA\n", "n TEXT, tel TEXT, ip TEXT, na TEXT", "18446744073709551615,+4930123456,192.168.100.200,NA"},
		{"p.csv", "a,b,c\n9007199254740993,1,Jose\u0301\n0.5,NA,Jose\u0301\n", "a NUMERIC, b INTEGER, c TEXT", "0.5,,José"},
		{"p.csv", lines("id,a\n", "%d,1\n") + "-1,0.5\n", "id INTEGER PRIMARY KEY, a REAL", "54999,1.0"},
		{"p.csv", lines("id,a\n", "%d,1\n") + "5,007\n", "id INTEGER, a TEXT", "5,007"},
		{"p.csv", lines("id,a\n", "%d,\n") + ",4\n", "id INTEGER, a INTEGER", ",4"},
		{"p.json", "[{\"id\": \"01\", \"a\": {\"b\": [1, \"]\"]}},\n {\n\"A\": [], \"id\": \"\\u00e9\", \"x\": 1e-3}]", "id TEXT PRIMARY KEY, a TEXT, x REAL", "é,[],0.001"},
		{"p.json", `{"a":"$1,200.50","b":"12"}`, "a REAL, b TEXT", "1200.5,12"},
		{"p", lines("", `{"a":%d}`+"\n") + `{"b":false}`, "a INTEGER, b BOOLEAN", ",0"},
	} {
		inFolder(t, c.name, c.file)
		succeed(t, "import", "g.db?_sync=off", "t", c.name)
		same(t, strings.Join(strings.Fields(succeed(t, "g.db", ".schema t")), " "), "CREATE TABLE t ( "+c.columns+" );")
		same(t, succeed(t, "-csv", "-no-header", "g.db", "SELECT * FROM t ORDER BY rowid DESC LIMIT 1"), c.last+"\n")
	}
}

func TestFilesBecomeAGraph(t *testing.T) {
	inFolder(t, "person.csv", "id,name\n1,a\n2,b\n3,c\n", "more.csv", "B,A,remark\n1,3,x\n", "bad.csv", "id,name\n4,d\n2,e\n", "typo.csv", "id,nom,age\n5,f,6\n")
	holds(t, succeed(t, "import", "g.db", "person", "person.csv"), "3 rows", "id    INTEGER   primary key")
	holds(t, piped("1|2\n2|3\n", "import", "g.db", "knows", "-", "--columns", "a,b", "--endpoints", "a,b").out, "a → b", "references person")
	holds(t, succeed(t, "import", "g.db", "knows", "more.csv"), "column remark, which the table lacks")
	const triangles = "SELECT count(*) FROM knows x JOIN knows y ON y.a = x.b JOIN knows z ON z.a = y.b AND z.b = x.a"
	same(t, succeed(t, "-csv", "-no-header", "g.db", triangles), "3\n")
	holds(t, succeed(t, "g.db", ".indexes"), "knows(a)", "knows(b)")

	holds(t, piped("", "import", "g.db", "person", "bad.csv").err, "bad.csv, line 3: UNIQUE constraint failed: person.id")
	holds(t, piped("", "import", "g.db", "person", "typo.csv").err, "typo.csv, line 1, column 2 (nom)", "--ignore nom")
	holds(t, piped("a,b\n1,2\n1,9\n", "import", "g.db?_fk=on", "knows", "-").err, "standard input, line 3: FOREIGN KEY")
	holds(t, succeed(t, "import", "g.db", "person", "typo.csv", "--ignore", "nom,age"), "column name, which gets its default")
	same(t, succeed(t, "-csv", "-no-header", "g.db", "SELECT group_concat(id, '') FROM person"), "1235\n")
}

func TestParquet(t *testing.T) {
	type place struct {
		City *string `parquet:"city,optional"`
	}
	type record struct {
		ID    int64     `parquet:"id"`
		Hash  uint64    `parquet:"hash"`
		Price int64     `parquet:"price,decimal(2:10)"`
		Day   int32     `parquet:"day,date"`
		At    time.Time `parquet:"at,timestamp(millisecond)"`
		Home  place     `parquet:"home"`
		Tags  []string  `parquet:"tags,list"`
		OK    bool      `parquet:"ok"`
		Raw   []byte    `parquet:"raw"`
	}
	var file bytes.Buffer
	at := time.Date(2024, 1, 2, 3, 4, 5, 6e6, time.UTC)
	if err := parquet.Write(&file, []record{
		{1<<53 + 1, 1, -1999, 19724, at, place{new("Zürich")}, []string{"a", `"`}, true, []byte{0xff}},
		{2, 1<<64 - 1, 5, -1, at, place{}, nil, false, []byte{0}},
	}); err != nil {
		t.Fatal(err)
	}
	inFolder(t, "p.bin", file.String(), "cut.parquet", file.String()[:file.Len()-9])
	holds(t, piped("", "import", "g.db", "t", "cut.parquet").err, "not a whole Parquet file")
	holds(t, piped("", "import", "g.db", "t", "p.bin").err, "p.bin, row 2, column 2 (hash)", "--type hash=TEXT")
	holds(t, succeed(t, "import", "g.db", "t", "p.bin", "--type", "hash=TEXT"), "primary key")
	same(t, succeed(t, "-csv", "g.db", "SELECT * FROM t ORDER BY id"), `id,hash,price,day,at,home_city,tags,ok,raw
2,18446744073709551615,0.05,1969-12-31,2024-01-02 03:04:05.006,,[],0,\x00
9007199254740993,1,-19.99,2024-01-02,2024-01-02 03:04:05.006,Zürich,"[""a"",""\""""]",1,\xff
`)
}
