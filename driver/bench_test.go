package driver_test

import (
	"database/sql"
	"fmt"
	"testing"
)

// eachDriver runs a benchmark on both drivers, with so many vertices and ten edges for each.
func eachDriver(b *testing.B, vertices int, measure func(b *testing.B, db *sql.DB)) {
	for _, name := range []string{"aplus", "sqlite3"} {
		b.Run(fmt.Sprint(name, "/vertices=", vertices), func(b *testing.B) {
			db, err := sql.Open(name, ":memory:")
			must(b, err)
			defer func() { must(b, db.Close()) }()
			db.SetMaxOpenConns(1)
			const upTo = "WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n LIMIT ?) "
			must(b, execError(db, `CREATE TABLE v (id INTEGER PRIMARY KEY, name TEXT);
				CREATE TABLE e (id INTEGER PRIMARY KEY, src INT REFERENCES v ON DELETE CASCADE, dst INT REFERENCES v ON DELETE CASCADE, label TEXT);`+
				upTo+"INSERT INTO v SELECT i, 'v' || i FROM n;"+upTo+"INSERT INTO e SELECT i, 1 + i * 7919 % ?, 1 + i / 10 % ?, 'x' FROM n",
				vertices, 10*vertices, vertices, vertices))
			if name == "sqlite3" {
				run(b, db, "CREATE INDEX forward ON e (src, dst); CREATE INDEX backward ON e (dst, src)")
			}
			b.ReportAllocs()
			measure(b, db)
		})
	}
}

const insertEdge = "INSERT INTO e VALUES (NULL, ?, ?, ?)"

func insertEdges(b *testing.B, stmt *sql.Stmt) {
	for i := 0; b.Loop(); i++ {
		if _, err := stmt.Exec(1+i%200, 1+i%199, "y"); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkInsertInTransaction leaves out the commit, which is when aplus builds its lists.
func BenchmarkInsertInTransaction(b *testing.B) {
	eachDriver(b, 1000, func(b *testing.B, db *sql.DB) {
		tx := begin(b, db)
		stmt, err := tx.Prepare(insertEdge)
		must(b, err)
		insertEdges(b, stmt)
		must(b, tx.Rollback())
	})
}

func BenchmarkInsertAutocommit(b *testing.B) {
	for _, vertices := range []int{1000, 30_000} {
		eachDriver(b, vertices, func(b *testing.B, db *sql.DB) {
			stmt, err := db.Prepare(insertEdge)
			must(b, err)
			insertEdges(b, stmt)
		})
	}
}

func BenchmarkPointSelect(b *testing.B) {
	eachDriver(b, 1000, func(b *testing.B, db *sql.DB) {
		stmt, err := db.Prepare("SELECT name FROM v WHERE id = ?")
		must(b, err)
		var name string
		for i := 0; b.Loop(); i++ {
			if err := stmt.QueryRow(1 + i%200).Scan(&name); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func BenchmarkCascade(b *testing.B) {
	for _, vertices := range []int{1000, 10_000} {
		eachDriver(b, vertices, func(b *testing.B, db *sql.DB) {
			run(b, db, "PRAGMA foreign_keys = ON")
			for b.Loop() {
				run(b, db, "BEGIN; DELETE FROM v; ROLLBACK")
			}
		})
	}
}

// BenchmarkLiterals writes another key into the text at each call.
func BenchmarkLiterals(b *testing.B) {
	const accounts = 20_000
	key := func(n string) string {
		return "printf('%08x-0000-4000-a000-%012x', " + n + " * 2654435761 % 4294967296, " + n + ")"
	}
	const upTo = "WITH RECURSIVE n(i) AS (VALUES (0) UNION ALL SELECT i + 1 FROM n LIMIT ?) "
	setup := `CREATE TABLE account (id TEXT PRIMARY KEY, email TEXT, city TEXT);
		CREATE TABLE payment (id INTEGER PRIMARY KEY, payer TEXT, payee TEXT);` +
		upTo + "INSERT INTO account SELECT " + key("i") + ", i || '@example.org', 'city' || (i % 500) FROM n;" +
		upTo + "INSERT INTO payment SELECT i, " + key("(i / 15)") + ", " + key("(i * 7919 % 20000)") + " FROM n;" +
		"CREATE INDEX paid ON payment (payer); CREATE INDEX received ON payment (payee)"
	queries := []struct{ name, text string }{
		{"row", "SELECT email, city FROM account WHERE id = '%s'"},
		{"join", "SELECT a.city, count(*) FROM payment p JOIN account a ON a.id = p.payee " +
			"WHERE p.payer = '%s' GROUP BY 1"},
	}
	for _, source := range []struct{ name, driver, dsn string }{
		{"aplus", "aplus", ":memory:"},
		{"uncached", "aplus", ":memory:?_stmt_cache_size=0"},
		{"sqlite3", "sqlite3", ":memory:"},
	} {
		db, err := sql.Open(source.driver, source.dsn)
		must(b, err)
		db.SetMaxOpenConns(1)
		must(b, execError(db, setup, accounts, 15*accounts))
		for _, query := range queries {
			texts := make([]string, accounts)
			for i := range texts {
				n := int64(i) * 7 % accounts
				texts[i] = fmt.Sprintf(query.text, fmt.Sprintf("%08x-0000-4000-a000-%012x", n*2654435761%(1<<32), n))
			}
			b.Run(query.name+"/"+source.name, func(b *testing.B) { queryInTurn(b, db, texts) })
		}
		must(b, db.Close())
	}
}

func queryInTurn(b *testing.B, db *sql.DB, texts []string) {
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		rows, err := db.Query(texts[i%len(texts)])
		if err != nil {
			b.Fatal(err)
		}
		found := 0
		for rows.Next() {
			found++
		}
		if found == 0 || rows.Err() != nil {
			b.Fatal(found, rows.Err())
		}
	}
}
