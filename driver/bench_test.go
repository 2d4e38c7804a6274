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
