package driver_test

import (
	"database/sql"
	"errors"
	"fmt"
	"log"

	"github.com/aplusdb/aplus/driver"
)

// Tables with foreign keys are a graph, and joins follow its edges.
func Example() {
	db, err := sql.Open("aplus", ":memory:")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = db.Close() }()

	_, err = db.Exec(`
		CREATE TABLE person (id INTEGER PRIMARY KEY, name TEXT);
		CREATE TABLE follows (src INTEGER REFERENCES person, dst INTEGER REFERENCES person);
		INSERT INTO person VALUES (1, 'Ada'), (2, 'Bo'), (3, 'Cy');
		INSERT INTO follows VALUES (1, 2), (2, 3);`)
	if err != nil {
		log.Fatal(err)
	}

	var name string
	err = db.QueryRow(`
		SELECT p.name FROM follows a JOIN follows b ON b.src = a.dst JOIN person p ON p.id = b.dst
		WHERE a.src = ?`, 1).Scan(&name)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(name)
	// Output: Cy
}

func ExampleNewConnector() {
	connector, err := driver.NewConnector(":memory:?_foreign_keys=on&_memory_limit=256MB")
	if err != nil {
		log.Fatal(err)
	}
	db := sql.OpenDB(connector)
	defer func() { _ = db.Close() }()

	var limit int64
	if err := db.QueryRow("PRAGMA memory_limit").Scan(&limit); err != nil {
		log.Fatal(err)
	}
	fmt.Println(limit)
	// Output: 268435456
}

func ExampleError() {
	db, err := sql.Open("aplus", ":memory:")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = db.Close() }()

	_, err = db.Exec("CREATE TABLE tag (word TEXT UNIQUE); INSERT INTO tag VALUES ('red'), ('red')")
	fmt.Println(errors.Is(err, driver.ErrConstraintUnique), err)

	_, err = db.Exec("SELECT wort FROM tag")
	if e, ok := errors.AsType[driver.Error](err); ok {
		fmt.Printf("%d:%d: %s\n", e.Line, e.Column, e.Message)
	}
	// Output:
	// true UNIQUE constraint failed: tag.word
	// 1:8: no such column: wort
}
