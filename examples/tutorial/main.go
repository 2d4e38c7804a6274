// Tutorial is the program of docs/tutorial.md. It creates bank.db in the current folder.
package main

import (
	"database/sql"
	"fmt"
	"log"

	_ "github.com/aplusdb/aplus/driver" // was github.com/mattn/go-sqlite3
)

// setup makes 1,000 accounts and 100,000 pseudo-random transfers, the same each time.
const setup = `
CREATE TABLE account (id INTEGER PRIMARY KEY, name TEXT);
CREATE TABLE transfer (id INTEGER PRIMARY KEY, src INTEGER REFERENCES account, dst INTEGER REFERENCES account,
  amount INTEGER, day INTEGER);

WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n LIMIT 1000)
INSERT INTO account SELECT i, 'account ' || i FROM n;

WITH RECURSIVE n(i, x) AS (SELECT 1, 7 UNION ALL SELECT i + 1, x * 48271 % 2147483647 FROM n LIMIT 100000)
INSERT INTO transfer SELECT i, x % 1000, x / 1000 % 1000, x % 9973, i / 300 FROM n;`

func main() {
	db, err := sql.Open("aplus", "bank.db") // was "sqlite3"
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()
	if _, err := db.Exec(setup); err != nil {
		log.Fatal(err)
	}
	var sent int
	if err := db.QueryRow("SELECT sum(amount) FROM transfer WHERE src = ?", 7).Scan(&sent); err != nil {
		log.Fatal(err)
	}
	fmt.Println("Account 7 has sent", sent)
}
