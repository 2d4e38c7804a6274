package main

import (
	"os"
	"testing"

	"github.com/xuri/excelize/v2"
)

const exportable = `
CREATE TABLE v (id INTEGER PRIMARY KEY, name TEXT, born DATE, at DATETIME, ok BOOLEAN, r REAL);
INSERT INTO v VALUES (1, '=1+1', '2024-01-02', '2024-01-02 03:04:05.5', 1, 0.1),
	(2, ' <é> _x000D_ &' || char(13, 10), '1950-12-31', '2024-01-02 00:00:00', 0, -3), (3, NULL, NULL, NULL, NULL, NULL);
CREATE TABLE e (source INTEGER REFERENCES v, target INTEGER REFERENCES v, w REAL);
INSERT INTO e VALUES (1, 2, 1e999), (2, 1, NULL)`

// exported returns the report of an export from g.db.
func exported(t *testing.T, args ...string) string {
	t.Helper()
	o := piped("", append([]string{"export", "g.db"}, args...)...)
	if o.status != 0 {
		t.Fatal(o.err)
	}
	return o.err
}

func TestExportsImportAgain(t *testing.T) {
	inFolder(t)
	succeed(t, "g.db", exportable)
	for _, format := range []string{"parquet", "xlsx"} {
		holds(t, exported(t, "v", "v."+format), "3 rows")
		imported(t, format, "v."+format)
		same(t, columnsOf(t, format), columnsOf(t, "v"))
		same(t, rowsOf(t, "SELECT * FROM "+format), rowsOf(t, "SELECT * FROM v"))
	}
	holds(t, exported(t, "g.graphml.zst"), "3 nodes and 2 edges")
	imported(t, "copy", "g.graphml.zst")
	same(t, rowsOf(t, "SELECT * FROM copy_vertex"), rowsOf(t, "SELECT * FROM v"))
	same(t, rowsOf(t, "SELECT * FROM copy"), rowsOf(t, "SELECT * FROM e"))
}

func TestParquetColumnsKeepTheirValues(t *testing.T) {
	inFolder(t)
	succeed(t, "g.db", "CREATE TABLE z (at DATETIME); INSERT INTO z VALUES ('2024-01-02T03:00+02:00')")
	holds(t, exported(t, "SELECT 1 AS b, 9007199254740993 AS a, x'00' AS a, at FROM z UNION ALL SELECT 0.5, 0.5, NULL, NULL", "p.parquet"),
		"column a is text")
	imported(t, "t", "p.parquet")
	same(t, rowsOf(t, `SELECT b, quote(a), "a:1" FROM t`), `1.0,'9007199254740993',\x00 0.5,'0.5',`)
	holds(t, exported(t, "z", "z.parquet"), "in UTC")
	exported(t, "SELECT * FROM z WHERE 0", "none.parquet")
	imported(t, "u", "none.parquet", "z.parquet")
	same(t, rowsOf(t, "SELECT * FROM u"), "2024-01-02 01:00:00")
}

func TestWorkbookCellsAreNoFormulas(t *testing.T) {
	inFolder(t)
	succeed(t, "g.db", exportable)
	holds(t, exported(t, `SELECT name AS "@a", '007', 1234567890123456, -5 FROM v WHERE id = 1`, "b.xlsx"), "has text for the values")
	book, err := excelize.OpenFile("b.xlsx")
	check(t, err)
	defer book.Close()
	for place, want := range map[string]string{"A1": "@a", "A2": "=1+1", "B2": "007", "C2": "1234567890123456", "D2": "-5"} {
		got, err := book.GetCellValue("Sheet1", place)
		kind, other := book.GetCellType("Sheet1", place)
		formula, third := book.GetCellFormula("Sheet1", place)
		check(t, err, other, third)
		if got != want || formula != "" || (kind == excelize.CellTypeInlineString) != (place != "D2") {
			t.Errorf("%s has %q of type %d, and the formula %q", place, got, kind, formula)
		}
	}
	same(t, rowsOf(t, "SELECT name FROM v WHERE id = 1"), "=1+1")
	holds(t, succeed(t, "--help"), "text exactly as it is", ".xlsx")
}

func TestGraphMLOfSeveralTables(t *testing.T) {
	inFolder(t)
	succeed(t, "g.db", exportable+`; CREATE TABLE city (code TEXT UNIQUE); INSERT INTO city VALUES ('1');
		CREATE TABLE lives (who REFERENCES v, place REFERENCES city (code)); INSERT INTO lives VALUES (1, '1'), (9, NULL)`)
	holds(t, exported(t, "g.graphml"), "5 nodes and 3 edges", "TABLE:KEY", "is NULL: 1")
	imported(t, "t", "g.graphml")
	same(t, rowsOf(t, `SELECT source, target, "table" FROM t`), "v:1,v:2,e v:2,v:1,e v:1,city:1,lives")
	holds(t, succeed(t, "export", "g.db", "SELECT 'x' AS a, 2 AS dst, 1 AS src", "-", "--format", "graphml"),
		`<node id="2"/>`, `<edge source="1" target="2"><data key="d0">x</data></edge>`)
}

func TestAFailedExportLeavesTheOldFile(t *testing.T) {
	inFolder(t, "old", "as it was")
	succeed(t, "g.db", exportable)
	for _, c := range []struct{ source, format, message string }{
		{"nope", "parquet", "no such table: nope"},
		{"SELECT 1; SELECT 2", "parquet", "one query"},
		{"DELETE FROM e RETURNING *", "csv", "readonly"},
		{"SELECT printf('%.*c', 32768, 'x') AS a", "xlsx", "row 1, column a: a cell holds at most 32767"},
		{"SELECT char(1) AS a", "xlsx", "0x01"},
		{"SELECT 1, 2, char(27)", "graphml", "0x1B"},
		{"SELECT 1", "graphml", "two columns"},
		{"v", "orc", "one of parquet"},
	} {
		holds(t, piped("", "export", "g.db", c.source, "old", "--format", c.format).err, c.message)
		old, err := os.ReadFile("old")
		check(t, err)
		same(t, string(old), "as it was")
	}
	holds(t, piped("", "export", "g.db", "v", "g.db", "--format", "csv").err, "is the database")
	holds(t, piped("", "-file-access", "g.db", "COPY v TO 'v.parquet'").err, "aplus export")
}
