package workload

// ProgramSchema is that of an ordinary program: items with a text key, three indexes and a trigger, and a job queue.
const ProgramSchema = `
CREATE TABLE item (id TEXT PRIMARY KEY, owner INTEGER NOT NULL, name TEXT NOT NULL, score INTEGER NOT NULL,
	updated_at TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now')));
CREATE INDEX item_owner ON item (owner, score);
CREATE INDEX item_name ON item (name);
CREATE INDEX item_updated ON item (updated_at);
CREATE TRIGGER item_touched AFTER UPDATE OF owner, name, score ON item BEGIN
	UPDATE item SET updated_at = strftime('%Y-%m-%dT%H:%M:%fZ', 'now') WHERE id = new.id;
END;
CREATE TABLE job (id INTEGER PRIMARY KEY, state TEXT NOT NULL, due INTEGER NOT NULL, args TEXT);
CREATE INDEX job_waiting ON job (state, due);`

// The statements of that program. Those on one item take its key first.
const (
	InsertItem = "INSERT INTO item (id, owner, name, score) VALUES (?1, ?2, ?3, ?4)"
	UpsertItem = InsertItem + " ON CONFLICT (id) DO UPDATE SET score = score + excluded.score"
	UpdateItem = "UPDATE item SET score = score + 1 WHERE id = ?"
	DeleteItem = "DELETE FROM item WHERE id = ?"
	ReadOwner  = "SELECT max(score) FROM item WHERE owner = ?"
	InsertJob  = "INSERT INTO job (state, due, args) VALUES ('waiting', ?, ?)"
	ClaimJob   = `UPDATE job SET state = 'running'
		WHERE id = (SELECT id FROM job WHERE state = 'waiting' ORDER BY due, id LIMIT 1) RETURNING id`
	// ProgramSums sums up all that the statements have left, but for the times.
	ProgramSums = `SELECT count(*) + sum(score * owner) + (SELECT sum(id * length(state)) FROM job WHERE state = 'running')
		FROM item`
)
