package clients

import (
	"database/sql"
	"strings"
	"testing"
	"time"
)

// sqlc needs no library at run time. These queries have the forms that it writes: a leading comment, numbered and plain
// placeholders, a marker for a slice, and the fields of a row listed in RETURNING.
const (
	sqlcSchema = `CREATE TABLE tasks (
  id      INTEGER PRIMARY KEY,
  title   text NOT NULL,
  note    text,
  done    BOOLEAN NOT NULL DEFAULT FALSE,
  due     DATETIME,
  created TIMESTAMP NOT NULL DEFAULT CURRENT_TIMESTAMP
);`

	createTask = `-- name: CreateTask :one
INSERT INTO tasks (title, note, due) VALUES (?, ?, ?)
RETURNING id, title, note, done, due, created
`
	updateTask = `-- name: UpdateTask :one
UPDATE tasks SET title = coalesce(?1, title), done = coalesce(?2, done) WHERE id = ?3
RETURNING id, title, note, done, due, created
`
	findTask = `-- name: FindTask :one
SELECT id, title, note, done, due, created FROM tasks
WHERE (CAST(?1 AS TEXT) IS NULL OR title LIKE '%' || ?1 || '%') AND due < ?2 ORDER BY id LIMIT ?4 OFFSET ?3
`
	deleteTasks = `-- name: DeleteTasks :execrows
DELETE FROM tasks WHERE done = ?1 AND id IN (/*SLICE:ids*/?)
`
)

type task struct {
	ID      int64
	Title   string
	Note    sql.NullString
	Done    bool
	Due     sql.NullTime
	Created time.Time
}

func scanTask(row *sql.Row) (task, error) {
	var i task
	err := row.Scan(&i.ID, &i.Title, &i.Note, &i.Done, &i.Due, &i.Created)
	return i, err
}

func TestCodeInSqlcsStyle(t *testing.T) {
	onBothPools(t, func(t *testing.T, db *sql.DB) {
		ctx, due := t.Context(), sql.NullTime{Time: time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC), Valid: true}
		changed(t, "0")(db.ExecContext(ctx, sqlcSchema))
		create, err := db.PrepareContext(ctx, createTask)
		ok(t, err)
		defer func() { ok(t, create.Close()) }()
		tx, err := db.BeginTx(ctx, nil)
		ok(t, err)
		for _, title := range []string{"read", "write", "rest"} {
			made, err := scanTask(tx.StmtContext(ctx, create).QueryRowContext(ctx, title, sql.NullString{}, due))
			ok(t, err)
			equal(t, []any{made.Note.Valid, made.Done, made.Due.Time.Equal(due.Time), made.Created.IsZero()}, "[false false true false]")
		}
		ok(t, tx.Commit())

		updated, err := scanTask(db.QueryRowContext(ctx, updateTask, sql.NullString{}, sql.NullBool{Bool: true, Valid: true}, 2))
		ok(t, err)
		equal(t, []any{updated.Title, updated.Done}, "[write true]")
		found, err := scanTask(db.QueryRowContext(ctx, findTask, "re", due.Time.Add(time.Hour), 1, 1))
		ok(t, err)
		equal(t, found.Title, "rest")
		_, err = scanTask(db.QueryRowContext(ctx, findTask, nil, due, 0, 1))
		equal(t, err, sql.ErrNoRows.Error())

		changed(t, "0")(db.ExecContext(ctx, strings.Replace(deleteTasks, "/*SLICE:ids*/?", "NULL", 1), false))
		changed(t, "1")(db.ExecContext(ctx, strings.Replace(deleteTasks, "/*SLICE:ids*/?", "?,?", 1), false, 1, 2))
	})
}
