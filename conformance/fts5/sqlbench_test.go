//go:build sqlite_fts5

package fts5

import (
	"database/sql"
	"path/filepath"
	"strconv"
	"testing"
)

var drivers = []string{"aplus", "sqlite3"}

// withCorpus returns a database in memory whose table source has the texts.
func withCorpus(b *testing.B, driver string, texts []string) *sql.DB {
	db := open(b, driver, ":memory:")
	must(db.Exec("CREATE TABLE source (id INTEGER PRIMARY KEY, a TEXT)"))
	insertEach(db, "source", texts, true)
	return db
}

func insertEach(db *sql.DB, table string, texts []string, inTransaction bool) {
	insert := must(db.Prepare("INSERT INTO " + table + " (a) VALUES (?)"))
	defer insert.Close()
	if inTransaction {
		must(db.Exec("BEGIN"))
		defer func() { must(db.Exec("COMMIT")) }()
	}
	for _, text := range texts {
		must(insert.Exec(text))
	}
}

func BenchmarkSQLIndex(b *testing.B) {
	const own = "CREATE VIRTUAL TABLE t USING fts5(a)"
	const external = `CREATE TABLE c (id INTEGER PRIMARY KEY, a TEXT); CREATE VIRTUAL TABLE t USING fts5(a, content = c);
		CREATE TRIGGER added AFTER INSERT ON c BEGIN INSERT INTO t (rowid, a) VALUES (new.id, new.a); END`
	texts := corpus()
	for _, load := range []struct {
		name, schema string
		run          func(db *sql.DB)
	}{
		{"select", own, func(db *sql.DB) { must(db.Exec("INSERT INTO t SELECT a FROM source")) }},
		{"transaction", own, func(db *sql.DB) { insertEach(db, "t", texts, true) }},
		{"commits", own, func(db *sql.DB) { insertEach(db, "t", texts[:5000], false) }},
		{"trigger-select", external, func(db *sql.DB) { must(db.Exec("INSERT INTO c SELECT * FROM source")) }},
		{"trigger-transaction", external, func(db *sql.DB) { insertEach(db, "c", texts, true) }},
		{"trigger-delete", own + `; INSERT INTO t SELECT a FROM source; CREATE TABLE c AS SELECT id FROM source;
			CREATE TRIGGER gone AFTER DELETE ON c BEGIN DELETE FROM t WHERE rowid = old.id; END`,
			func(db *sql.DB) { must(db.Exec("DELETE FROM c WHERE id % 4 = 0")) }},
		{"updates", own + "; INSERT INTO t SELECT a FROM source", func(db *sql.DB) {
			for i, text := range texts[:2000] {
				must(db.Exec("UPDATE t SET a = ? WHERE rowid = ?", text, i*7919%len(texts)+1))
			}
		}},
	} {
		for _, driver := range drivers {
			b.Run(load.name+"/"+driver, func(b *testing.B) {
				db := withCorpus(b, driver, texts)
				for b.Loop() {
					b.StopTimer()
					must(db.Exec("DROP TABLE IF EXISTS c; DROP TABLE IF EXISTS t;" + load.schema))
					b.StartTimer()
					load.run(db)
				}
			})
		}
	}
}

func BenchmarkSQLSearch(b *testing.B) {
	texts, databases := corpus(), map[string]*sql.DB{}
	for _, driver := range drivers {
		databases[driver] = withCorpus(b, driver, texts)
		must(databases[driver].Exec("CREATE VIRTUAL TABLE t USING fts5(a); INSERT INTO t SELECT a FROM source"))
	}
	word := func(rank uint64) string { return strconv.FormatUint(rank*37+1000, 36) }
	const count = "SELECT count(*) FROM t WHERE t MATCH ?"
	for _, q := range []struct{ name, sql, arg string }{
		{"rare", "SELECT rowid, a FROM t WHERE t MATCH ?", word(5000)},
		{"count", count, "rs"},
		{"phrase", count, "rs + st"},
		{"prefix", count, "2*"},
		{"top10", "SELECT rowid, rank FROM t WHERE t MATCH ? ORDER BY rank LIMIT 10", "st OR tu"},
		{"snippets", "SELECT snippet(t, 0, '[', ']', '..', 8) FROM t WHERE t MATCH ? ORDER BY rank LIMIT 10", word(50)},
		{"newest", "SELECT rowid, a FROM t WHERE t MATCH ? ORDER BY rowid DESC LIMIT 10", "st"},
		{"join", "SELECT s.id, snippet(t, 0, '[', ']', '..', 8) FROM t JOIN source s ON s.id = t.rowid WHERE t MATCH ? " +
			"ORDER BY rank LIMIT 10", word(50)},
		{"probe", "SELECT s.id FROM source s JOIN t ON t.rowid = s.id WHERE s.id = 12345 AND t MATCH ?", "rs"},
		{"lateral", "SELECT sum(rank) FROM source s JOIN t ON t MATCH ? || s.id WHERE s.id <= 99", "a"},
		{"rowid", "SELECT a FROM t WHERE rowid = ?", "12345"},
	} {
		for _, driver := range drivers {
			stmt := must(databases[driver].Prepare(q.sql))
			run(b, q.name+"/"+driver, func() {
				rows := must(stmt.Query(q.arg))
				defer rows.Close()
				for rows.Next() {
				}
				check(rows.Err())
			})
			check(stmt.Close())
		}
	}
}

// BenchmarkSQLCommit adds a document a transaction to a file.
func BenchmarkSQLCommit(b *testing.B) {
	texts := corpus()[:5000]
	for _, driver := range drivers {
		b.Run(driver, func(b *testing.B) {
			db := open(b, driver, filepath.Join(b.TempDir(), "db")+"?_journal_mode=WAL&_synchronous=NORMAL")
			must(db.Exec("CREATE VIRTUAL TABLE t USING fts5(a)"))
			for b.Loop() {
				insertEach(db, "t", texts, false)
			}
		})
	}
}
