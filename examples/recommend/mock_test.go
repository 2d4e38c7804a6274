package main

import (
	"errors"
	"slices"
	"testing"

	"github.com/DATA-DOG/go-sqlmock"
	"github.com/jmoiron/sqlx"
)

func mockStore(t *testing.T) (Store, sqlmock.Sqlmock) {
	db, mock, err := sqlmock.New()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := mock.ExpectationsWereMet(); err != nil {
			t.Error(err)
		}
	})
	return Store{sqlx.NewDb(db, "aplus")}, mock
}

func TestRateCommits(t *testing.T) {
	store, mock := mockStore(t)
	mock.ExpectBegin()
	mock.ExpectExec("INSERT INTO reader").WithArgs("ana").WillReturnResult(sqlmock.NewResult(1, 1))
	mock.ExpectExec("INSERT INTO book").WithArgs("Emma").WillReturnResult(sqlmock.NewResult(1, 1))
	mock.ExpectExec("INSERT INTO rating").WithArgs(5, "ana", "Emma").WillReturnResult(sqlmock.NewResult(1, 1))
	mock.ExpectCommit()

	if err := store.Rate(t.Context(), Rating{"ana", "Emma", 5}); err != nil {
		t.Error(err)
	}
}

func TestRateRollsBack(t *testing.T) {
	store, mock := mockStore(t)
	full := errors.New("disk full")
	mock.ExpectBegin()
	mock.ExpectExec("INSERT INTO reader").WillReturnResult(sqlmock.NewResult(1, 1))
	mock.ExpectExec("INSERT INTO book").WillReturnError(full)
	mock.ExpectRollback()

	if err := store.Rate(t.Context(), Rating{"ana", "Emma", 5}); !errors.Is(err, full) {
		t.Errorf("got %v, want %v", err, full)
	}
}

func TestSuggestScansRows(t *testing.T) {
	store, mock := mockStore(t)
	mock.ExpectQuery("SELECT book.title").WithArgs("ana", 2).
		WillReturnRows(sqlmock.NewRows([]string{"title", "fans"}).AddRow("Emma", 7).AddRow("Dracula", 1))

	got, err := store.Suggest(t.Context(), "ana", 2)
	if want := []Suggestion{{"Emma", 7}, {"Dracula", 1}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}
