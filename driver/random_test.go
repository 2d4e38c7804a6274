package driver_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

var seeds = flag.Uint64("seeds", 60, "how many random schemas TestRandomWrites tries")

// dice writes random SQL over few values, so that keys collide and references meet.
type dice struct{ *rand.Rand }

func (d dice) pick(options ...string) string { return options[d.IntN(len(options))] }

func (d dice) value() string {
	return d.pick("1", "2", "3", "4", "5", "6", "1", "2", "3", "NULL", "'2'", "3.0")
}

func (d dice) onConflict() string {
	return d.pick("", "", "", " ON CONFLICT IGNORE", " ON CONFLICT REPLACE", " ON CONFLICT FAIL")
}

const self = "t1 (id)"

func (d dice) references(parent, deferral string) string {
	actions := []string{"SET NULL", "NO ACTION", "CASCADE", "CASCADE", "SET DEFAULT", "RESTRICT"}
	if parent == self { // after compiling SET NULL on a table, SQLite leaves that key of its new rows unchecked
		actions = actions[1:]
	}
	action := func() string { return d.pick(actions...) }
	return fmt.Sprintf("REFERENCES %s ON DELETE %s ON UPDATE %s%s", parent, action(), action(), deferral)
}

// schema has a parent, a child that may reference itself, and a grandchild with a key of two columns.
// A table's keys are all deferred or none: when one row breaks both kinds, SQLite refuses the row but
// goes on counting it, and then refuses the commit.
func (d dice) schema() []string {
	const deferred = " DEFERRABLE INITIALLY DEFERRED"
	first, second := d.pick("", "", deferred), d.pick("", "", deferred)
	return []string{
		"PRAGMA foreign_keys = ON",
		fmt.Sprintf("CREATE TABLE t0 (id INTEGER PRIMARY KEY%s%s, a INT UNIQUE%s, b INT NOT NULL%s DEFAULT 1 CHECK (b <> 6))",
			d.onConflict(), d.pick("", " AUTOINCREMENT"), d.onConflict(), d.onConflict()),
		fmt.Sprintf("CREATE TABLE t1 (id INTEGER PRIMARY KEY, a %s DEFAULT 1 %s, b INT %s, UNIQUE (a, b)%s)",
			d.pick("INT", "INT", "REAL"), d.references(d.pick("t0", "t0 (a)"), first), d.references(d.pick("t0", self), first), d.onConflict()),
		fmt.Sprintf("CREATE TABLE t2 (id INT %s, a INT DEFAULT 2, b INT, FOREIGN KEY (b, a) %s)", d.references("t1", second), d.references("t1 (b, a)", second)),
		"CREATE UNIQUE INDEX odd ON t2 (id + a) WHERE b > 3",
	}
}

func (d dice) statement() string {
	table, column := d.pick("t0", "t1", "t1", "t2"), d.pick("id", "a", "b")
	or := d.pick("", "", "", " OR IGNORE", " OR REPLACE", " OR REPLACE", " OR FAIL")
	// The plus signs keep SQLite to a scan, so that it too meets the rows by rowid.
	where := d.pick("", " WHERE +id = "+d.value(), " WHERE +a < "+d.value(), " WHERE +b = "+d.value())
	returning := d.pick("", "", "", " RETURNING a, b")
	switch n := d.IntN(20); {
	case n < 11:
		rows := make([]string, 1+d.IntN(2)*d.IntN(3))
		for i := range rows {
			rows[i] = fmt.Sprintf("(%s, %s, %s)", d.value(), d.value(), d.value())
		}
		upsert := d.pick("", "", "", " ON CONFLICT DO NOTHING", " ON CONFLICT (id) DO UPDATE SET "+column+" = excluded.a")
		return "INSERT" + or + " INTO " + table + " VALUES " + strings.Join(rows, ", ") + upsert + returning
	case n < 15:
		return "UPDATE" + or + " " + table + " SET " + column + " = " + d.pick(d.value(), column+" + 1", "b") + where + returning
	case n < 17:
		return "DELETE FROM " + table + where
	}
	return d.pick("BEGIN", "BEGIN", "COMMIT", "COMMIT", "ROLLBACK", "SAVEPOINT s", "ROLLBACK TO s", "RELEASE s")
}

func TestRandomWrites(t *testing.T) {
	const contents = `SELECT 0, rowid, * FROM t0 UNION ALL SELECT 1, rowid, * FROM t1 UNION ALL SELECT 2, rowid, * FROM t2 ORDER BY 1, 2`
	for seed := range *seeds {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			d := dice{rand.New(rand.NewPCG(seed, 0))}
			history := d.schema()
			subject, oracle := pair(t, history...)
			agree := func(query string) string {
				got, want := typed(subject, query), typed(oracle, query)
				if got != want {
					t.Fatalf("%s;\n%s\n got %s\nwant %s", strings.Join(history, ";\n"), query, got, want)
				}
				return got
			}
			for range 150 {
				statement := d.statement()
				result := agree(statement)
				history = append(history, statement)
				if d.IntN(3) == 0 { // not always, since a query brings the indexes up to date
					agree(contents)
				}
				if !strings.HasPrefix(result, "error") {
					agree("SELECT changes()")
				}
			}
			agree(contents)
			agree("COMMIT")
			agree("ROLLBACK")
			expect(t, subject, "", "PRAGMA foreign_key_check")
		})
	}
}
