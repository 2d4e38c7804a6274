// Recommend suggests books by a three-hop join, from a data layer written with sqlx.
// Its tests run that layer on go-sqlmock and on aplus.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/jmoiron/sqlx"

	_ "github.com/aplusdb/aplus/driver"
)

var ratings = []Rating{
	{"ana", "Emma", 5}, {"ana", "Dracula", 4}, {"ana", "Ulysses", 1},
	{"ben", "Emma", 4}, {"ben", "Persuasion", 5}, {"ben", "Ulysses", 5},
	{"chi", "Dracula", 5}, {"chi", "Emma", 4}, {"chi", "Frankenstein", 5}, {"chi", "Persuasion", 4},
	{"dev", "Ulysses", 5}, {"dev", "Dubliners", 5}, {"dev", "Emma", 2},
}

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	db, err := sqlx.Open("aplus", ":memory:?_foreign_keys=on")
	if err != nil {
		return err
	}
	defer func() { _ = db.Close() }()

	store := Store{db}
	if err := store.Create(ctx); err != nil {
		return err
	}
	if err := store.Rate(ctx, ratings...); err != nil {
		return err
	}
	for _, reader := range []string{"ana", "dev"} {
		list, err := store.Suggest(ctx, reader, 3)
		if err != nil {
			return err
		}
		for _, s := range list {
			fmt.Printf("%s may like %s (fans: %d)\n", reader, s.Title, s.Fans)
		}
	}
	return nil
}
