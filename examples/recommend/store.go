package main

import (
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"
)

const schema = `
CREATE TABLE reader (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
CREATE TABLE book (id INTEGER PRIMARY KEY, title TEXT NOT NULL UNIQUE);
CREATE TABLE rating (
	reader INTEGER NOT NULL REFERENCES reader,
	book   INTEGER NOT NULL REFERENCES book,
	stars  INTEGER NOT NULL CHECK (stars BETWEEN 1 AND 5),
	PRIMARY KEY (reader, book)
);
-- No query names this view. It is an index for those that ask for four stars or more.
CREATE MATERIALIZED VIEW liked AS SELECT * FROM rating WHERE stars >= 4`

const (
	addReader = `INSERT INTO reader (name) VALUES (:reader) ON CONFLICT DO NOTHING`
	addBook   = `INSERT INTO book (title) VALUES (:title) ON CONFLICT DO NOTHING`
	addRating = `
INSERT INTO rating
SELECT reader.id, book.id, :stars FROM reader, book WHERE name = :reader AND title = :title
ON CONFLICT (reader, book) DO UPDATE SET stars = excluded.stars`

	suggest = `
SELECT book.title, count(DISTINCT theirs.reader) AS fans
FROM reader me
JOIN rating mine   ON mine.reader = me.id AND mine.stars >= 4
JOIN rating shared ON shared.book = mine.book AND shared.stars >= 4
JOIN rating theirs ON theirs.reader = shared.reader AND theirs.stars >= 4
JOIN book          ON book.id = theirs.book
WHERE me.name = ? AND NOT EXISTS (SELECT 1 FROM rating seen WHERE seen.reader = me.id AND seen.book = book.id)
GROUP BY book.title
ORDER BY fans DESC, book.title
LIMIT ?`
)

// Rating is what a reader thinks of a book.
type Rating struct {
	Reader, Title string
	Stars         int
}

// Suggestion is a book, and how many readers of like taste liked it.
type Suggestion struct {
	Title string
	Fans  int
}

// Store is the data layer. It knows sqlx and SQL, and nothing of the driver.
type Store struct{ db *sqlx.DB }

// Create creates the tables.
func (s Store) Create(ctx context.Context) error {
	_, err := s.db.ExecContext(ctx, schema)
	return err
}

// Rate records all the ratings or none. A new rating of a book replaces the reader's old one.
func (s Store) Rate(ctx context.Context, ratings ...Rating) error {
	tx, err := s.db.BeginTxx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // does nothing after Commit
	for _, r := range ratings {
		for _, statement := range []string{addReader, addBook, addRating} {
			if _, err := tx.NamedExecContext(ctx, statement, r); err != nil {
				return fmt.Errorf("rate %q: %w", r.Title, err)
			}
		}
	}
	return tx.Commit()
}

// Suggest returns books that the reader has not rated, liked by those who like what the reader likes.
func (s Store) Suggest(ctx context.Context, reader string, most int) ([]Suggestion, error) {
	var list []Suggestion
	if err := s.db.SelectContext(ctx, &list, suggest, reader, most); err != nil {
		return nil, fmt.Errorf("suggest for %q: %w", reader, err)
	}
	return list, nil
}
