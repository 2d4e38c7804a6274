package conformance_test

import (
	"context"
	"database/sql"
	"fmt"
	"log"
	"testing"

	"github.com/aplusdb/aplus/conformance"
)

func ExampleVerify() {
	var t *testing.T // the test's own

	conformance.Verify(t, `
		CREATE TABLE person (id INTEGER PRIMARY KEY, name TEXT);
		INSERT INTO person VALUES (1, 'Ada'), (2, 'Bo');`,
		"SELECT name FROM person ORDER BY id",
		"SELECT count(*) FROM person")
}

func ExampleChecker_Check() {
	ctx := context.Background()
	c, err := conformance.New(ctx)
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = c.Close() }()

	differences, err := c.Run(ctx, `
		CREATE TABLE pay (src INTEGER, dst INTEGER, amount REAL);
		INSERT INTO pay VALUES (1, 2, 500), (2, 3, 400), (2, 4, 20);
		CREATE MATERIALIZED VIEW large AS SELECT * FROM pay WHERE amount > 100;`)
	fmt.Println(differences, err)

	d, err := c.Check(ctx, "SELECT b.dst FROM pay a JOIN pay b ON b.src = a.dst WHERE b.amount > ?", 300)
	fmt.Println(d, err)
	// Output:
	// [] <nil>
	// <nil> <nil>
}

func ExampleAttach() {
	open := func(driver, rows string) *sql.DB {
		db, err := sql.Open(driver, ":memory:")
		if err == nil {
			_, err = db.Exec("CREATE TABLE city (name TEXT); INSERT INTO city VALUES " + rows)
		}
		if err != nil {
			log.Fatal(err)
		}
		return db
	}
	copied, original := open("aplus", "('Oslo')"), open("sqlite3", "('Oslo'), ('Lima')")

	ctx := context.Background()
	c, err := conformance.Attach(ctx, copied, original)
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = c.Close() }()

	d, err := c.Check(ctx, "SELECT * FROM city")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(d.Summary)
	fmt.Println(d.SQLite)
	// Output:
	// aplus returns 1 row, SQLite 2: 0 extra, 1 missing
	// ['Lima']
}
