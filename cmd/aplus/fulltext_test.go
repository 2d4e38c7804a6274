package main

import "testing"

const fullTexts = `CREATE VIRTUAL TABLE own USING fts5(a, b UNINDEXED);
	CREATE VIRTUAL TABLE outside USING fts5(a, content = 'shown', content_rowid = 'id');
	CREATE VIRTUAL TABLE bare USING fts5(a, b UNINDEXED, content = '', contentless_unindexed = 1);
	CREATE VIRTUAL TABLE terms USING fts5vocab(own, row);
	CREATE TABLE note (id INTEGER PRIMARY KEY, a);
	CREATE VIEW shown AS SELECT * FROM note;
	CREATE TRIGGER added AFTER INSERT ON note BEGIN INSERT INTO outside (rowid, a) VALUES (new.id, new.a); END;
	INSERT INTO note VALUES (3, 'one two'), (7, 'three'), (8, 'four');
	INSERT INTO own (rowid, a, b) SELECT id, a, id FROM note;
	INSERT INTO bare (rowid, a, b) SELECT id, a, id FROM note;
	INSERT INTO own (own, rank) VALUES ('rank', 'bm25(4)')`

func TestFullTextTablesLoadAgain(t *testing.T) {
	inFolder(t)
	succeed(t, "a.db", fullTexts)
	if loaded := piped(succeed(t, "dump", "a.db"), "b.db"); loaded != (outcome{}) {
		t.Fatal(loaded)
	}
	const query = `SELECT rowid, *, rank FROM own('two') UNION ALL SELECT rowid, *, rank FROM bare('two')
		UNION ALL SELECT rowid, *, 0, rank FROM outside('three') UNION ALL SELECT *, 0 FROM terms`
	same(t, succeed(t, "b.db", query), succeed(t, "a.db", query))
	same(t, succeed(t, "dump", "b.db"), succeed(t, "dump", "a.db"))
}
