// Views shows the three kinds of materialized view at work as indexes. For each it prints the plan
// of a query that never names the view, before and after the view exists.
package main

import (
	"database/sql"
	"fmt"
	"io"
	"log"
	"os"

	_ "github.com/aplusdb/aplus/driver"
)

// Times are minutes since midnight.
const flights = `
CREATE TABLE airport (id INTEGER PRIMARY KEY, country INTEGER);
CREATE TABLE flight (
	id INTEGER PRIMARY KEY, origin INTEGER REFERENCES airport, target INTEGER REFERENCES airport,
	airline INTEGER, price INTEGER, departs INTEGER, arrives INTEGER
);
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 498)
INSERT INTO airport SELECT i, i % 20 FROM n;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 19999)
INSERT INTO flight
SELECT i, i % 499, i * i % 7919 % 499, i * 7 % 31, 20 + i * 37 % 983, i * 53 % 1201, i * 53 % 1201 + 45 + i % 180 FROM n`

var lessons = []struct{ title, view, query string }{
	{
		"One hop: a list of cheap flights for each airport, sorted by price",
		`CREATE MATERIALIZED VIEW cheap AS
SELECT * FROM flight WHERE price < 100
INDEX AS FW-BW SORT BY eadj.price`,
		`SELECT count(*) FROM flight a JOIN flight b ON b.origin = a.target WHERE a.price < 60 AND b.price < 60`,
	},
	{
		"Two hops: a list of tight connections for each flight",
		`CREATE MATERIALIZED VIEW connection AS
SELECT a.id AS inbound, b.id AS outbound FROM flight a JOIN flight b ON b.origin = a.target
WHERE b.departs > a.arrives + 30 AND b.departs < a.arrives + 60`,
		`SELECT count(*) FROM flight a JOIN flight b ON b.origin = a.target
WHERE b.departs > a.arrives + 30 AND b.departs < a.arrives + 60 AND b.airline = a.airline`,
	},
	{
		"A longer chain: every path of three flights on one airline",
		`CREATE MATERIALIZED VIEW tour AS
SELECT a.id AS a, b.id AS b, c.id AS c
FROM flight a JOIN flight b ON b.origin = a.target JOIN flight c ON c.origin = b.target
WHERE a.airline = 7 AND b.airline = 7 AND c.airline = 7`,
		`SELECT min(a.price + b.price + c.price)
FROM flight a JOIN flight b ON b.origin = a.target JOIN flight c ON c.origin = b.target
WHERE a.airline = 7 AND b.airline = 7 AND c.airline = 7`,
	},
}

func main() {
	if err := run(os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(out io.Writer) error {
	db, err := sql.Open("aplus", ":memory:")
	if err != nil {
		return err
	}
	defer func() { _ = db.Close() }()
	if _, err := db.Exec(flights); err != nil {
		return err
	}
	var script []string
	for _, l := range lessons {
		script = append(script, "-- "+l.title+"\nEXPLAIN "+l.query, l.view, "EXPLAIN "+l.query)
	}
	script = append(script, "-- What they cost\nSELECT format('%-28s %-8s %7d entries %8d bytes', name, kind, entries, bytes) FROM aplus_indexes")
	for _, statement := range script {
		text, err := lines(db, statement)
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintf(out, "%s;\n%s\n", statement, text); err != nil {
			return err
		}
	}
	return nil
}

// lines runs a statement, and returns its rows of one column as indented lines.
func lines(db *sql.DB, statement string) (text string, err error) {
	rows, err := db.Query(statement)
	if err != nil {
		return "", err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		var line string
		if err := rows.Scan(&line); err != nil {
			return "", err
		}
		text += "    " + line + "\n"
	}
	return text, rows.Err()
}
