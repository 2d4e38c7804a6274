package sqlfront_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/sqlfront"
)

func TestLimits(t *testing.T) {
	const tooDeep = "Expression tree is too large (maximum depth 1000)"
	// Each statement is head, n times open, middle, n times shut, and tail.
	for _, c := range []struct {
		head, open, middle, shut, tail string
		most                           int
		message                        string
	}{
		{"SELECT ", "(", "1", ")", "", 1000, tooDeep},
		{"SELECT ", "1+", "1", "", "", 999, tooDeep},
		{"SELECT ", "a=1 OR ", "1", "", "", 998, tooDeep},
		{"SELECT ", "NOT ", "1", "", "", 999, tooDeep},
		{"SELECT ", "", "1", " COLLATE c", "", 999, tooDeep},
		{"SELECT ", "f(", "1", ")", "", 999, tooDeep},
		{"SELECT ", "f() FILTER (WHERE ", "1", ")", "", 999, tooDeep},
		{"SELECT ", "CASE WHEN ", "1", " THEN 1 END", "", 999, tooDeep},
		{"SELECT ", "(SELECT 1 LIMIT ", "1", ")", "", 999, tooDeep},
		{"SELECT * FROM ", "(", "t", ")", "", 1000, tooDeep},
		{"", "SELECT * FROM (", "SELECT 1", ")", "", 1000, tooDeep},
		{"", "WITH c AS (", "SELECT 1", ") SELECT 1", "", 1000, tooDeep},
		{"SELECT ", "1,", "1", "", "", 1999, "too many columns in result set"},
		{"VALUES (", "1,", "1", "", ")", 1999, "too many columns in result set"},
		{"CREATE TABLE t (", "a,", "a", "", ")", 1999, "too many columns on t"},
		{"SELECT 1 IN (", "?,", "?", "", ")", 32765, "too many SQL variables"},
		{"SELECT f(", "1,", "1", "", ")", 999, "too many arguments on function f"},
		{"SELECT * FROM ", "t,", "t", "", "", 63, "at most 64 tables in a join"},
		{"", "SELECT 1 UNION ", "SELECT 1", "", "", 499, "too many terms in compound SELECT"},
	} {
		for n, want := range map[int]string{c.most: "<nil>", c.most + 1: c.message, 200_000: c.message} {
			_, err := sqlfront.Parse(c.head + strings.Repeat(c.open, n) + c.middle + strings.Repeat(c.shut, n) + c.tail)
			if fmt.Sprint(err) != want {
				t.Errorf("%d times %q: got %v, want %s", n, c.open+c.shut, err, want)
			}
		}
	}
}

func benchmarkParse(b *testing.B, name, sql string) {
	b.Run(name, func(b *testing.B) {
		b.SetBytes(int64(len(sql)))
		b.ReportAllocs()
		for b.Loop() {
			if _, err := sqlfront.Parse(sql); err != nil {
				b.Fatal(err)
			}
		}
	})
}

// The cost per byte must not grow with the number of rows or items.
func BenchmarkParse(b *testing.B) {
	benchmarkParse(b, "join", "SELECT c.name FROM person a JOIN knows k ON k.src = a.id JOIN person c ON c.id = k.dst WHERE a.id = ?")
	for _, n := range []int{1, 1000, 100_000} {
		benchmarkParse(b, fmt.Sprint("insert/", n), "INSERT INTO t VALUES (0, '', 0)"+strings.Repeat(", (12345, 'text', -1.5)", n-1))
		benchmarkParse(b, fmt.Sprint("in/", n), "SELECT a IN (0"+strings.Repeat(", 12345", n-1)+")")
	}
}
