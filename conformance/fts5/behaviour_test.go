//go:build sqlite_fts5

package fts5

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/driver"
)

const notes = `CREATE TABLE note (id INTEGER PRIMARY KEY, body TEXT);
	CREATE TABLE link (source INTEGER REFERENCES note, target INTEGER REFERENCES note);
	CREATE VIRTUAL TABLE t USING fts5(body);
	CREATE VIRTUAL TABLE terms USING fts5vocab(t, col);
	CREATE VIRTUAL TABLE bare USING fts5(body, content = '');
	WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5000)
		INSERT INTO note SELECT i, 'all w' || (i % 100) || ' x' || i FROM n;
	INSERT INTO link SELECT id, id * 7 % 5000 + 1 FROM note UNION ALL SELECT id, id * 11 % 5000 + 1 FROM note;
	INSERT INTO t SELECT body FROM note;
	INSERT INTO bare SELECT body FROM note`

func TestPlans(t *testing.T) {
	w := newTwins(t)
	must(w.aplus.Exec(notes))
	must(w.sqlite.Exec(notes))
	for _, c := range []struct{ query, has, lacks string }{
		{"SELECT b.target FROM t JOIN link a ON a.source = t.rowid JOIN link b ON b.source = a.target WHERE t MATCH 'w7'", "Extend", "Hash"},
		{"SELECT body FROM t WHERE rowid = 7", "IndexSeek", "TextSearch"},
		{"SELECT rowid FROM t('all') ORDER BY rank, rowid LIMIT 3", "TextSearch", "TopK"},
		{"SELECT rowid FROM t('w3') ORDER BY rowid DESC", "TextSearch", "Sort"},
		{"SELECT bare.rowid FROM link JOIN bare ON bare.rowid = target WHERE source = 7", "Seek", "Hash"},
		{"SELECT t.body FROM link JOIN t ON t.rowid = target WHERE source = 7 AND t MATCH 'all'", "Seek", "Hash"},
		{"SELECT count(*), sum(rank) FROM link JOIN t ON t.rowid = target WHERE t MATCH 'all'", "TextSearch", "Seek"},
	} {
		w.both(c.query)
		plan := strings.Join(must(answer(w.aplus, "EXPLAIN "+c.query)), "\n")
		if !strings.Contains(plan, c.has) || strings.Contains(plan, c.lacks) {
			t.Errorf("%s wants %s and no %s:\n%s", c.query, c.has, c.lacks, plan)
		}
	}
}

func TestReadersKeepTheirSnapshot(t *testing.T) {
	w := newTwins(t)
	must(w.aplus.Exec(notes))
	w.aplus.SetMaxOpenConns(2)
	rows := must(w.aplus.Query("SELECT highlight(t, 0, '[', ']') FROM t('all')"))
	defer rows.Close()
	must(w.aplus.Exec("DELETE FROM t WHERE rowid > 10; INSERT INTO t (t) VALUES ('optimize'); VACUUM"))
	n := 0
	for ; rows.Next(); n++ {
	}
	if n != 5000 || rows.Err() != nil {
		t.Error(n, rows.Err())
	}
}

func TestDamageIsAnError(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	damages := []string{
		"DROP TABLE t_data", "DROP TABLE t_content", "ALTER TABLE t_data ADD COLUMN more", "ALTER TABLE t_content DROP COLUMN c0",
		"DELETE FROM t_content", "DELETE FROM t_data WHERE id > 1", "UPDATE t_data SET block = NULL", "UPDATE t_data SET block = 7",
		"CREATE UNIQUE INDEX once ON t_content (c0)", "UPDATE t_content SET c0 = 'x'",
	}
	for range 40 {
		damages = append(damages, fmt.Sprintf(
			"UPDATE t_data SET block = CAST(substr(block, 1, %d) || x'%02x' || substr(block, %[1]d + 2) AS BLOB) WHERE (id > 1) = %[3]d",
			random.IntN(20)*random.IntN(20), random.IntN(256), random.IntN(2)))
	}
	db := open(t, "aplus", ":memory:")
	must(db.Exec(strings.ReplaceAll(notes, "5000", "300")))
	for i, damage := range damages {
		must(db.Exec("BEGIN; " + damage))
		noticed := false
		for _, statement := range []string{
			"SELECT *, rank, snippet(t, 0, '[', ']', '', 2) FROM t('all OR w*') ORDER BY rank", "SELECT rowid FROM t('all') ORDER BY rowid DESC",
			"INSERT INTO t (t) VALUES ('integrity-check')", "DELETE FROM t WHERE rowid < 200", "INSERT INTO t VALUES ('new')",
			"SELECT * FROM terms", "INSERT INTO t (t) VALUES ('optimize')",
		} {
			_, err := answer(db, statement)
			noticed = noticed || err != nil
			if err != nil && !errors.Is(err, driver.ErrCorrupt) {
				t.Errorf("%s; %s: %v", damage, statement, err)
			}
		}
		if !noticed && i < 10 {
			t.Errorf("%s was not noticed", damage)
		}
		if strings.HasPrefix(damage, "UPDATE") {
			must(db.Exec("INSERT INTO t (t) VALUES ('rebuild'); INSERT INTO t (t) VALUES ('integrity-check')"))
		}
		must(db.Exec("DROP TABLE t; ROLLBACK"))
	}
}

func TestCopySQLite(t *testing.T) {
	w := newTwins(t)
	must(w.sqlite.Exec(notes + `; DELETE FROM t WHERE rowid % 3 = 0; INSERT INTO t (t, rank) VALUES ('rank', 'bm25(3)');
		CREATE VIRTUAL TABLE outside USING fts5(body, content = v, content_rowid = id); CREATE VIEW v AS SELECT * FROM note;
		INSERT INTO outside (outside) VALUES ('rebuild');
		CREATE TABLE outside_content (a); INSERT INTO outside_content VALUES (1)`))
	omitted := must(driver.CopySQLite(t.Context(), w.aplus, w.sqlite))
	if len(omitted) != 1 || !strings.HasPrefix(omitted[0], "table bare: its documents") {
		t.Error(omitted)
	}
	w.both("SELECT rowid, *, rank FROM t('w1')")
	w.both("SELECT rowid, *, rank FROM outside('w1')")
	w.both("SELECT * FROM outside_content")
	w.both("SELECT * FROM terms WHERE term < 'x'")

	must(w.aplus.Exec("INSERT INTO bare VALUES ('again')"))
	again := open(t, "aplus", ":memory:")
	if omitted := must(driver.CopySQLite(t.Context(), again, w.aplus)); omitted != nil {
		t.Error(omitted)
	}
	const query = "SELECT rank FROM t('w1') UNION ALL SELECT rank FROM outside('w1') UNION ALL SELECT rank FROM bare('again')"
	if got, want := must(answer(again, query)), must(answer(w.aplus, query)); !slices.Equal(got, want) {
		t.Error(got, want)
	}
}
