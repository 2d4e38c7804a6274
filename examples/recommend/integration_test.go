package main

import (
	"errors"
	"slices"
	"testing"

	"github.com/jmoiron/sqlx"

	"github.com/aplusdb/aplus/driver"
)

func Example() {
	main()
	// Output:
	// ana may like Persuasion (fans: 2)
	// ana may like Frankenstein (fans: 1)
	// dev may like Persuasion (fans: 1)
}

func TestSuggestionsFollowRatings(t *testing.T) {
	ctx, store := t.Context(), Store{sqlx.MustOpen("aplus", ":memory:")}
	defer func() { _ = store.db.Close() }()
	if err := errors.Join(store.Create(ctx), store.Rate(ctx, ratings...)); err != nil {
		t.Fatal(err)
	}
	expect := func(want ...Suggestion) {
		t.Helper()
		if got, err := store.Suggest(ctx, "ana", 5); err != nil || !slices.Equal(got, want) {
			t.Errorf("got %v, %v; want %v", got, err, want)
		}
	}

	err := store.Rate(ctx, Rating{"ana", "Persuasion", 3}, Rating{"ana", "Emma", 6})
	if !errors.Is(err, driver.ErrConstraintCheck) {
		t.Errorf("six stars: got %v", err)
	}
	expect(Suggestion{"Persuasion", 2}, Suggestion{"Frankenstein", 1})

	if err := store.Rate(ctx, Rating{"dev", "Emma", 5}, Rating{"chi", "Frankenstein", 2}); err != nil {
		t.Fatal(err)
	}
	expect(Suggestion{"Persuasion", 2}, Suggestion{"Dubliners", 1})
}
