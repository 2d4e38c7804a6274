// Routes asks a small rail network for paths: with a recursive query, and with SQL/PGQ through sqlx.
package main

import (
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	_ "github.com/aplusdb/aplus/driver"
	"github.com/jmoiron/sqlx"
)

const network = `
CREATE TABLE station (name TEXT PRIMARY KEY);
CREATE TABLE track (a TEXT REFERENCES station, b TEXT REFERENCES station, minutes INTEGER);
INSERT INTO station VALUES ('Airport'), ('Bridge'), ('Centre'), ('Docks'), ('Fair'), ('Hill'), ('Isle'), ('Jetty');
INSERT INTO track VALUES
	('Airport', 'Bridge', 9), ('Bridge', 'Centre', 4), ('Centre', 'Docks', 5), ('Airport', 'Fair', 21),
	('Fair', 'Docks', 12), ('Centre', 'Hill', 7), ('Centre', 'Fair', 8), ('Isle', 'Jetty', 3);

CREATE PROPERTY GRAPH rail VERTEX TABLES (station) EDGE TABLES (track);`

// Labels are written with IS, since sqlx takes every colon for a parameter.
var questions = []struct{ title, query string }{
	{"Down the line, in plain SQL", `
WITH RECURSIVE ahead(name) AS (SELECT :from UNION SELECT t.b FROM ahead JOIN track t ON t.a = ahead.name)
SELECT group_concat(name, ', ' ORDER BY name) FROM ahead`},
	{"Fewest stops", `
SELECT stops FROM GRAPH_TABLE (rail
	MATCH p = ALL SHORTEST (a WHERE a.name = :from)-[IS track]-+(b WHERE b.name = :to)
	COLUMNS (vertices(p) AS stops))`},
	{"Fastest", `
SELECT stops || ' in ' || minutes || ' minutes' FROM GRAPH_TABLE (rail
	MATCH p = ANY CHEAPEST (a WHERE a.name = :from)-[t IS track COST t.minutes]-+(b WHERE b.name = :to)
	COLUMNS (vertices(p) AS stops, path_cost(p) AS minutes))`},
	{"Every way that passes no station twice", `
SELECT stops FROM GRAPH_TABLE (rail
	MATCH p = ACYCLIC (a WHERE a.name = :from)-[IS track]-+(b WHERE b.name = :to)
	COLUMNS (vertices(p) AS stops, path_length(p) AS length))
ORDER BY length, stops`},
	{"Separate networks", `
SELECT group_concat(vertex, ', ') FROM weakly_connected_components('rail') GROUP BY component`},
	{"Where the lines lead, by PageRank", `
SELECT format('%s %.3f', vertex, rank) FROM pagerank('rail') ORDER BY rank DESC LIMIT 2`},
}

type journey struct{ From, To string }

func main() {
	if err := run(os.Stdout, journey{From: "Airport", To: "Docks"}); err != nil {
		log.Fatal(err)
	}
}

func run(out io.Writer, j journey) error {
	db, err := sqlx.Open("aplus", ":memory:")
	if err != nil {
		return err
	}
	defer func() { _ = db.Close() }()
	if _, err := db.Exec(network); err != nil {
		return err
	}
	for _, q := range questions {
		query, args, err := sqlx.Named(q.query, j)
		if err != nil {
			return err
		}
		var answers []string
		if err := db.Select(&answers, query, args...); err != nil {
			return err
		}
		if _, err := fmt.Fprintf(out, "%s:\n  %s\n", q.title, strings.Join(answers, "\n  ")); err != nil {
			return err
		}
	}
	return nil
}
