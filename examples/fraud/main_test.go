package main

import (
	"strings"
	"testing"

	"github.com/jmoiron/sqlx"
	_ "github.com/mattn/go-sqlite3"
)

func TestRun(t *testing.T) {
	if err := run(100, 2000); err != nil {
		t.Error(err)
	}
	if run(0, 1) == nil {
		t.Error("no error without accounts")
	}
}

func TestViewGivesSQLitesAnswer(t *testing.T) {
	open := func(driver string) *sqlx.DB {
		db := sqlx.MustOpen(driver, ":memory:")
		t.Cleanup(func() { _ = db.Close() })
		if err := load(db, 100, 4000); err != nil {
			t.Fatal(err)
		}
		return db
	}
	aplus, sqlite := open("aplus"), open("sqlite3")
	aplus.MustExec(passedOn)

	var got, want flow
	var plan []string
	for _, err := range []error{aplus.Get(&got, moneyFlow), sqlite.Get(&want, moneyFlow), aplus.Select(&plan, "EXPLAIN "+moneyFlow)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	if got != want || want.Chains == 0 {
		t.Errorf("got %v, want %v", got, want)
	}
	if text := strings.Join(plan, "\n"); !strings.Contains(text, "passed_on") {
		t.Errorf("the plan does not use the view:\n%s", text)
	}
}
