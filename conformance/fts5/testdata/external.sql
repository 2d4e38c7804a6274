CREATE VIRTUAL TABLE t USING fts5(title, body, content = 'note', content_rowid = 'id')
SELECT * FROM t
SELECT rowid FROM t('a')
INSERT INTO t (t) VALUES ('rebuild')
CREATE TABLE note (id INTEGER PRIMARY KEY, title TEXT COLLATE NOCASE, body TEXT, k INTEGER)
INSERT INTO note VALUES (1, 'Apples', 'red and green apples', 101), (2, 'Pears', NULL, 102), (5, '7', 'green pears', 105)
SELECT rowid, * FROM t
SELECT rowid FROM t WHERE title = 'apples' OR title = 7
SELECT rowid FROM t('green')
INSERT INTO t (t) VALUES ('integrity-check')
INSERT INTO t (t, rank) VALUES ('integrity-check', 1)
INSERT INTO t (t) VALUES ('rebuild')
INSERT INTO t (t, rank) VALUES ('integrity-check', 1)
SELECT rowid, *, highlight(t, 1, '[', ']') FROM t('green OR pears')
CREATE TRIGGER note_in AFTER INSERT ON note BEGIN INSERT INTO t (rowid, title, body) VALUES (new.id, new.title, new.body); END
CREATE TRIGGER note_out AFTER DELETE ON note BEGIN INSERT INTO t (t, rowid, title, body) VALUES ('delete', old.id, old.title, old.body); END
CREATE TRIGGER note_set AFTER UPDATE ON note BEGIN INSERT INTO t (t, rowid, title, body) VALUES ('delete', old.id, old.title, old.body); INSERT INTO t (rowid, title, body) VALUES (new.id, new.title, new.body); END
INSERT INTO note (title, body, k) VALUES ('Plums', 'green plums', 106), ('Figs', 'sweet', 107)
UPDATE note SET body = 'ripe' WHERE id IN (SELECT rowid FROM t('plums'))
DELETE FROM note WHERE id = 1
SELECT note.*, rank FROM t JOIN note ON note.id = t.rowid WHERE t MATCH 'green OR ripe' ORDER BY rank, id
INSERT INTO t (t, rank) VALUES ('integrity-check', 1)
UPDATE t SET body = 'only indexed' WHERE rowid = 7
SELECT rowid, * FROM t('only')
DELETE FROM t WHERE rowid = 5
SELECT rowid FROM t('green')
INSERT INTO t (title) VALUES ('ghost')
SELECT rowid FROM t('ghost')
SELECT title FROM t('ghost')
INSERT INTO t (t) VALUES ('delete-all')
SELECT count(*) FROM t('pears')
SELECT count(*) FROM t
CREATE VIEW joined AS SELECT k, title || ' ' || coalesce(body, '') AS text FROM note
CREATE VIRTUAL TABLE onview USING fts5(text, content = joined, content_rowid = k)
INSERT INTO onview (onview) VALUES ('rebuild')
SELECT rowid, text, snippet(onview, 0, '[', ']', '', 2) FROM onview('pears') ORDER BY rank
SELECT * FROM onview WHERE rowid = 106
CREATE VIRTUAL TABLE bykey USING fts5(title, content = note, content_rowid = k)
INSERT INTO bykey (rowid, title) SELECT k, title FROM note
SELECT rowid, title FROM bykey('figs OR plums')
CREATE VIRTUAL TABLE wrong USING fts5(missing, content = note)
SELECT * FROM wrong
CREATE VIRTUAL TABLE circle USING fts5(a, content = circle)
SELECT * FROM circle
INSERT INTO circle (circle) VALUES ('rebuild')
DROP TABLE circle
ALTER TABLE note RENAME COLUMN k TO key
DROP TABLE t
INSERT INTO note (title) VALUES ('no index')
CREATE VIRTUAL TABLE t USING fts5(title, body, content = '')
ALTER TABLE note RENAME COLUMN body TO text
ALTER TABLE note RENAME TO memo
SELECT sql FROM sqlite_master WHERE type = 'trigger'
INSERT INTO memo (title, text) VALUES ('renamed', 'still indexed')
SELECT rowid FROM t('still')
