package shape_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/shape"
)

func read(sql string) *shape.Shape {
	s := new(shape.Shape)
	s.Read(sql)
	return s
}

func TestKey(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"SELECT a FROM t WHERE b = 1", "SELECT a FROM t WHERE b = 99999999999999999999", true},
		{"SELECT 'a', x'00', 1.5", "SELECT 'it''s; --', X'', 1e9", true},
		{"SELECT 1", "SELECT 1.0", false},
		{"SELECT 1", "SELECT '1'", false},
		{"SELECT 1", "SELECT -1", false},
		{"SELECT 0x1", "SELECT 0x2", false},
		{"SELECT a+b", "SELECT a + b", false},
		{"SELECT a", "SELECT A", false},
		{"SELECT a1, ?1", "SELECT a2, ?1", false},
		{`SELECT "1" -- 1`, `SELECT "1" -- 2`, false},
		{"SELECT a.5", "SELECT a0.0", false},
		{"SELECT 'a'", "SELECT 'a", false},
	} {
		if same := slices.Equal(read(c.a).Key, read(c.b).Key); same != c.same {
			t.Errorf("%s and %s: the same shape is %v", c.a, c.b, same)
		}
	}
}

// In each case, # stands for a number that may be lifted. No other literal may.
func TestOperands(t *testing.T) {
	for _, want := range []string{
		"SELECT 1, a = 2, a + 3 AS b FROM t WHERE a = # GROUP BY 1 HAVING a > 4 ORDER BY 2, a < 5 LIMIT 6 OFFSET 7",
		"SELECT * FROM t WHERE # < a AND (b IS NOT # OR NOT c BETWEEN -# AND #) AND d NOT IN (#, -#, NULL, 1 + 2, e)",
		"SELECT * FROM t WHERE 1 = 1 AND 2 IN (3) AND 4 AND a = 0x5 AND a = -'6' AND a = +7 AND a = 8 COLLATE NOCASE",
		"SELECT * FROM t WHERE substr(a, 1, 2) = # AND a ->> 'x' = #",
		"SELECT * FROM t WHERE a LIKE 'y%' AND iif(a = 3, 4, 5) AND a + 6 > #",
		"SELECT * FROM t JOIN (u JOIN v ON v.a = #) ON t.a = # JOIN (SELECT 1 FROM w WHERE a > #) JOIN json_each('[]')",
		"SELECT (SELECT 1 FROM t WHERE a = 2), (SELECT 3 FROM t WHERE a = #) AS named",
		"SELECT * FROM t WHERE EXISTS (SELECT 1 FROM u WHERE a = #) AND a IN (SELECT 2 FROM u WHERE a = #)",
		"SELECT a FROM t WHERE a = # UNION SELECT 1 FROM t WHERE a = # UNION VALUES (2)",
		"WITH r(n) AS (SELECT a FROM t WHERE a = # UNION ALL SELECT n + 1 FROM r WHERE n < 9) SELECT * FROM r",
		"SELECT count(*) FILTER (WHERE a = 1) OVER (ROWS 2 PRECEDING) AS n FROM 't' 'alias' WHERE 'alias'.a = #",
		"SELECT * FROM t WHERE a IN (" + strings.Repeat("1, ", 16) + "1)",
		"SELECT * FROM t INDEXED BY i WHERE a = 1",
		"INSERT INTO t VALUES (#, -#, abs(1)), (NULL, #, ?) RETURNING 2, a = 3",
		"INSERT INTO t VALUES (#) ON CONFLICT (a) WHERE b = 1 DO UPDATE SET b = b + #, c = # WHERE b < #",
		"INSERT INTO t VALUES (1) UNION SELECT 2 FROM u WHERE a = #",
		"UPDATE t SET a = #, b = # * b, c = 1 + 2, (d, e) = (3, 4), f = (SELECT 5 FROM u WHERE a = #) WHERE a = #",
		"DELETE FROM t WHERE a <> # RETURNING a = 1",
		"EXPLAIN SELECT * FROM t WHERE a = 1",
		"CREATE VIEW v AS SELECT * FROM t WHERE a = 1",
		"CREATE TABLE u AS SELECT * FROM t WHERE a = 1",
		"CREATE INDEX i ON t (a) WHERE a = 1",
		"PRAGMA user_version = 1",
	} {
		sql := strings.ReplaceAll(want, "#", "42")
		parsed, err := sqlfront.Parse(sql)
		if err != nil {
			t.Fatalf("%s: %v", sql, err)
		}
		s := read(sql)
		if got := s.Placeholders(sql, s.Operands(parsed.Stmt)); got != strings.ReplaceAll(want, "#", "?") {
			t.Errorf("\n got %s\nwant %s", got, want)
		}
	}
}

func TestLiftNumbersSlotsAfterTheStatementsOwn(t *testing.T) {
	const sql = "SELECT * FROM t WHERE a = -1_0 AND b = ? AND c = 2 AND d IN ('it''s', x'4142') AND e = :e"
	parsed, err := sqlfront.Parse(sql)
	if err != nil {
		t.Fatal(err)
	}
	s := read(sql)
	operands := slices.Delete(s.Operands(parsed.Stmt), 1, 2)
	s.Lift(parsed.Stmt, operands, len(parsed.Params))
	var slots []int
	ast.Inspect(parsed.Stmt, func(n ast.Node) bool {
		if param, ok := n.(*ast.Param); ok {
			slots = append(slots, param.Slot)
		}
		return true
	})
	if !slices.Equal(slots, []int{3, 1, 4, 5, 2}) {
		t.Errorf("the slots are %v", slots)
	}
	for i, want := range []string{"-1_0", "it's", "AB"} {
		if got := s.Content(operands[i]); got != want {
			t.Errorf("operand %d is %q, want %q", i, got, want)
		}
	}
}
