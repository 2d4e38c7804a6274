package main

import (
	"math/rand/v2"

	"github.com/jmoiron/sqlx"
)

// Two foreign keys to one table make transfer an edge table.
const schema = `
CREATE TABLE account (id INTEGER PRIMARY KEY, city TEXT);
CREATE TABLE transfer (
	id       INTEGER PRIMARY KEY,
	sender   INTEGER REFERENCES account,
	receiver INTEGER REFERENCES account,
	amount   INTEGER,
	day      INTEGER
)`

// load fills the tables with the same random graph every time, in one transaction.
func load(db *sqlx.DB, accounts, transfers int) error {
	tx, err := db.Beginx()
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // does nothing after Commit
	if _, err := tx.Exec(schema); err != nil {
		return err
	}

	random := rand.New(rand.NewPCG(1, 2))
	cities := []string{"Accra", "Lima", "Oslo", "Pune"}
	for id := range accounts {
		if _, err := tx.Exec("INSERT INTO account VALUES (?, ?)", id, cities[random.IntN(len(cities))]); err != nil {
			return err
		}
	}
	insert, err := tx.Preparex("INSERT INTO transfer (sender, receiver, amount, day) VALUES (?, ?, ?, ?)")
	if err != nil {
		return err
	}
	for range transfers {
		if _, err := insert.Exec(random.IntN(accounts), random.IntN(accounts), 1+random.IntN(10_000),
			random.IntN(365)); err != nil {
			return err
		}
	}
	return tx.Commit()
}
