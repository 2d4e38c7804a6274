CREATE VIRTUAL TABLE t USING fts5(a, b, content = '')
INSERT INTO t VALUES ('one two', 'three'), ('two', NULL)
INSERT INTO t (rowid, a) VALUES (9, 'two nine')
INSERT INTO t (a) VALUES ('ten')
SELECT rowid, * FROM t
SELECT rowid FROM t WHERE rowid = 9
SELECT rowid FROM t ORDER BY rowid DESC
SELECT rowid, a, rank, highlight(t, 0, '[', ']'), snippet(t, 0, '[', ']', '', 3) FROM t('two') ORDER BY rank
DELETE FROM t WHERE rowid = 1
DELETE FROM t WHERE rowid = 99
UPDATE t SET a = 'x', b = 'y' WHERE rowid = 1
INSERT INTO t (t) VALUES ('rebuild')
INSERT INTO t (t, rowid, a) VALUES ('delete', 10, 'ten')
INSERT INTO t (t, rowid, a) VALUES ('delete', 9, 'two nine')
INSERT INTO t (a) VALUES ('next')
SELECT rowid FROM t('two OR next')
CREATE TABLE n (id INTEGER PRIMARY KEY)
INSERT INTO n VALUES (1), (3), (4)
SELECT id, t.rowid FROM n LEFT JOIN t ON t.rowid = id
INSERT INTO t (t) VALUES ('integrity-check')
INSERT INTO t (t) VALUES ('delete-all')
SELECT count(*) FROM t
CREATE VIRTUAL TABLE d USING fts5(a, b, content = '', contentless_delete = 1)
INSERT INTO d VALUES ('one two', 'three'), ('two', 'four'), ('five', 'two')
DELETE FROM d WHERE d MATCH 'four'
UPDATE d SET a = 'x' WHERE rowid = 1
UPDATE d SET a = 'x', b = 'y' WHERE rowid = 1
REPLACE INTO d (rowid, a) VALUES (3, 'x')
INSERT INTO d (d, rowid) VALUES ('delete', 1)
SELECT rowid FROM d('x')
SELECT rowid FROM d('two')
CREATE VIRTUAL TABLE u USING fts5(a, b UNINDEXED, content = '', contentless_delete = 1, contentless_unindexed = 1)
INSERT INTO u VALUES ('one', 'kept'), ('two', 2)
UPDATE u SET b = 'changed' WHERE rowid = 1
SELECT rowid, * FROM u
SELECT rowid, * FROM u('one')
DELETE FROM u WHERE b = 2
SELECT * FROM u_content
CREATE VIRTUAL TABLE z USING fts5(a, content = '', columnsize = 0)
INSERT INTO z VALUES ('no rowid')
INSERT INTO z (rowid, a) VALUES (4, 'four')
SELECT rowid FROM z('four')
