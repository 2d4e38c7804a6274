package bind_test

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	_ "github.com/mattn/go-sqlite3"

	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/translatetest"
)

// randomNames returns a query whose names may be missing, ambiguous, or hidden by others.
func randomNames(random *rand.Rand) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	name := func() string { return pick("", "", "", "p.", "q.") + pick("id", "a", "B", "b", "c") }
	result := pick(name(), name(), name()+" AS c", "*", "q.*", "(SELECT "+name()+" FROM q)")
	from := pick("p", "q", "p, q", "p JOIN q USING (id)", "p NATURAL JOIN q", "p LEFT JOIN q USING (b)", "q AS p",
		"p JOIN q USING (a)", "(SELECT a AS c, id FROM p) AS q", "p, (SELECT c FROM q) AS q")
	return "SELECT " + result + " FROM " + from + pick("", "", " WHERE "+name()+" > 0", " ORDER BY "+name())
}

// sqliteColumns returns the names and declared types of a query's columns.
func sqliteColumns(db *sql.DB, query string) (columns []string, err error) {
	rows, err := db.Query(query)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	types, err := rows.ColumnTypes()
	for _, c := range types {
		columns = append(columns, c.Name()+" "+c.DatabaseTypeName())
	}
	return columns, err
}

func boundColumns(t *testing.T, schema bind.Schema, query string) (columns []string, err error) {
	parsed, err := sqlfront.Parse(query)
	if err != nil {
		t.Fatal(err)
	}
	bound, err := bind.Check(schema, parsed.Stmt.(*ast.Select))
	for _, c := range bound {
		columns = append(columns, c.Name+" "+c.Type)
	}
	return columns, err
}

func TestNamesResolveAsInSQLite(t *testing.T) {
	oracle, err := sql.Open("sqlite3", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = oracle.Close() }()
	oracle.SetMaxOpenConns(1)
	d := translatetest.New(t)
	for _, table := range [][2]string{{"p", "a TEXT, b REAL"}, {"q", "B varchar(5), c DATE"}} {
		d.AddTable(table[0], table[1], 0, nil)
		if _, err := oracle.Exec(d.Catalog.Table(table[0]).SQL); err != nil {
			t.Fatal(err)
		}
	}
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		query := randomNames(random)
		want, refusal := sqliteColumns(oracle, query)
		got, err := boundColumns(t, bind.Schema{Catalog: d.Catalog}, query)
		// Of several faults, either may be the one that is reported.
		if (err == nil) != (refusal == nil) || (err == nil && !slices.Equal(got, want)) {
			t.Fatalf("%s\n got %q, %v\nwant %q, %v", query, got, err, want, refusal)
		}
	}
}

func TestRepeatedNamesAreNumbered(t *testing.T) {
	var columns []bind.Column
	for name := range strings.FieldsSeq("id a ID id") {
		columns = append(columns, bind.Column{Name: name})
	}
	if got := fmt.Sprint(bind.UniqueNames(columns)); got != "[id a ID:1 id:2]" {
		t.Errorf("got %s", got)
	}
}
