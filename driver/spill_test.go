package driver_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// TestQueriesThatSpillGiveTheSameRows runs with a limit that is a small part of what each query holds.
func TestQueriesThatSpillGiveTheSameRows(t *testing.T) {
	setup := []string{
		"CREATE TABLE t (id INTEGER PRIMARY KEY, k INT, x REAL, s TEXT, odd)", "PRAGMA automatic_index = OFF",
		upTo(60_000) + `INSERT INTO t SELECT i, i * 7919 % 40009, i % 977 / 4.0, printf('%s %030d', iif(i % 2, 'Name', 'name'), i * 31 % 45007),
			CASE i % 3 WHEN 0 THEN i WHEN 1 THEN 'text ' || i END FROM n`,
	}
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	free := open(t, ":memory:?_memory_limit=0", setup...)
	tight := open(t, filepath.Join(t.TempDir(), "t.db")+"?_memory_limit=1MB&_automatic_index=off", setup...)
	for _, query := range []string{
		"SELECT id FROM t ORDER BY x, s DESC, id",
		"SELECT s || id AS v FROM t ORDER BY v",
		"SELECT * FROM (SELECT odd, upper(s) AS u FROM t LIMIT 1000000) ORDER BY u COLLATE NOCASE, odd LIMIT 50000",
		"SELECT k * 1000003, count(*), sum(x), min(s || '!'), max(odd), count(DISTINCT s) FROM t GROUP BY 1 ORDER BY 1",
		"SELECT lower(s), avg(k) FROM t GROUP BY s COLLATE NOCASE ORDER BY 1",
		"SELECT k, group_concat(s), json_group_array(DISTINCT odd), max(id), s FROM t GROUP BY k ORDER BY k",
		"SELECT k % 500, group_concat(s ORDER BY x, id) FROM t GROUP BY 1 ORDER BY 1",
		"SELECT count(DISTINCT s || x) FROM t",
		"SELECT DISTINCT s || 'x', odd FROM t ORDER BY 1, 2",
		"SELECT s || 'a' FROM t EXCEPT SELECT s || 'a' FROM t WHERE id % 5 = 0 ORDER BY 1",
		"SELECT count(*), sum(a.id + b.id) FROM t a JOIN t b ON a.s || 'k' = b.s || 'k' AND a.k + 1 != b.k",
		"SELECT count(*) FROM t WHERE s || id IN (SELECT s || (id + id % 2) FROM t)",
		"SELECT sum(r) FROM (SELECT rank() OVER (PARTITION BY k % 3000 ORDER BY s || '') AS r FROM t)",
		"CREATE INDEX i ON t (s COLLATE NOCASE, x); SELECT id FROM t INDEXED BY i WHERE s COLLATE NOCASE > 'a' ORDER BY s COLLATE NOCASE, x, id",
		"CREATE TABLE u (v); INSERT INTO u SELECT DISTINCT s || '?' FROM t; SELECT v FROM u ORDER BY v",
	} {
		last := strings.LastIndex(query, ";") + 1
		run(t, free, query[:last])
		run(t, tight, query[:last])
		for range 2 {
			got, want := typed(tight, query[last:]), typed(free, query[last:])
			if got != want || strings.HasPrefix(want, "error") {
				t.Errorf("%s\n got %.300s\nwant %.300s", query, got, want)
			}
		}
	}
	if names, _ := os.ReadDir(dir); len(names) > 0 {
		t.Errorf("left behind: %v", names)
	}
	t.Setenv("TMPDIR", filepath.Join(dir, "missing"))
	if got := show(tight, "SELECT s || id FROM t ORDER BY 1"); !strings.Contains(got, "temporary file") {
		t.Errorf("without a folder for temporary files: %.100s", got)
	}
	t.Setenv("TMPDIR", dir)
}
