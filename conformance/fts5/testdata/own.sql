CREATE VIRTUAL TABLE t USING fts5(title, body, tag UNINDEXED, prefix = '2 3', tokenize = "porter unicode61")
CREATE VIRTUAL TABLE IF NOT EXISTS t USING fts5(other)
CREATE VIRTUAL TABLE t USING fts5(other)
CREATE VIRTUAL TABLE bad USING fts5(a, nonsense = 1)
CREATE VIRTUAL TABLE bad USING fts5
CREATE VIRTUAL TABLE bad USING fts5(rank)
CREATE VIRTUAL TABLE sqlite_bad USING fts5(a)
CREATE TABLE taken_data (a)
CREATE VIRTUAL TABLE taken USING fts5(a)
SELECT type, name, tbl_name, sql, rootpage = 0 FROM sqlite_master WHERE name IN ('t', 't_data', 't_content', 'taken')
PRAGMA table_info(t)
PRAGMA table_xinfo(t)
SELECT * FROM pragma_table_list WHERE name IN ('t', 't_data', 't_content', 'taken_data')
SELECT * FROM t
SELECT * FROM t WHERE t MATCH 'nothing'
INSERT INTO t VALUES ('Running late', 'The train runs late again. Trains are never on time', 'a')
INSERT INTO t (body, title) VALUES ('A quiet station', NULL), (42, 1.5), (x'616263', 'late station late')
INSERT INTO t (rowid, title, body, tag) VALUES (10, 'Station', 'The last train left the station', 7)
INSERT INTO t (rowid, title) VALUES ('11', 'text rowid'), (12.0, 'real rowid'), (-5, 'late negative')
INSERT INTO t (rowid, title) VALUES ('x', 'no rowid')
INSERT INTO t (rowid, title) VALUES (20, 'first'), (10, 'taken')
INSERT OR IGNORE INTO t (rowid, title) VALUES (21, 'first'), (10, 'taken')
INSERT OR FAIL INTO t (rowid, title) VALUES (22, 'first'), (10, 'taken')
REPLACE INTO t (rowid, title, body) VALUES (21, 'second', 'late train')
INSERT INTO t VALUES (1, 2)
INSERT INTO t DEFAULT VALUES
INSERT INTO t (title) VALUES ('x') ON CONFLICT DO NOTHING
INSERT INTO t (rowid, title) VALUES (30, 'returned') RETURNING *, rowid
INSERT INTO t SELECT * FROM t WHERE t MATCH 'quiet'
SELECT rowid, * FROM t
SELECT rowid, typeof(body), rank FROM t WHERE rowid = 3
SELECT rowid FROM t WHERE rowid > 10 ORDER BY rowid DESC
SELECT rowid FROM t WHERE body = 42
SELECT rowid FROM t WHERE body = '42'
SELECT rowid FROM t WHERE title LIKE '%late%'
SELECT rowid, * FROM t WHERE t MATCH 'train'
SELECT rowid FROM t WHERE t = 'late'
SELECT rowid FROM t WHERE 'late' = t
SELECT rowid FROM t('late')
SELECT rowid FROM t('late', 'bm25(0, 1)') ORDER BY rank, rowid
SELECT rowid FROM t('late', 'a', 'b')
SELECT rowid FROM t WHERE title MATCH 'late'
SELECT rowid FROM t WHERE tag MATCH 'a'
SELECT rowid FROM t WHERE title MATCH 'late' AND body MATCH 'train'
SELECT rowid FROM t WHERE title MATCH 'station' OR body MATCH 'quiet'
SELECT rowid FROM t WHERE t MATCH 'station' OR rowid = 1
SELECT rowid FROM t WHERE NOT t MATCH 'station'
SELECT t MATCH 'station' FROM t
SELECT rowid FROM t WHERE t MATCH 42
SELECT rowid FROM t WHERE t MATCH NULL
SELECT rowid FROM t WHERE t MATCH ''
SELECT rowid FROM t WHERE t MATCH 'a AND'
SELECT rowid FROM t WHERE t MATCH 'missing: a'
SELECT rowid FROM t WHERE t MATCH 'late' AND rowid = 4
SELECT rowid FROM t WHERE t MATCH 'late' AND rowid = '4'
SELECT rowid FROM t WHERE t MATCH 'late' AND rowid = 2
SELECT rowid FROM t WHERE t MATCH 'late' AND rowid IN (1, 2, 4)
SELECT rowid FROM t WHERE t MATCH 'late' AND rowid BETWEEN 0 AND 5
SELECT rowid, title FROM t WHERE t MATCH 'late' ORDER BY rowid DESC
SELECT rowid, rank FROM t WHERE t MATCH 'late' ORDER BY rowid DESC LIMIT 2
SELECT rowid, rank, bm25(t), bm25(t, 5, 0.5) FROM t WHERE t MATCH 'late' ORDER BY rank
SELECT rowid, rank FROM t WHERE t MATCH 'late' ORDER BY rank DESC, rowid
SELECT rowid, bm25(t, 5, 0.5) AS score FROM t WHERE t MATCH 'late' ORDER BY score LIMIT 2 OFFSET 1
SELECT rowid, rank FROM t WHERE t MATCH 'late' AND rank MATCH 'bm25(10.0, ''2'')' ORDER BY rank
SELECT rowid, rank FROM t WHERE t MATCH 'late' AND rank = 'bm25(10.0)'
SELECT rowid, rank FROM t WHERE t MATCH 'late' AND rank MATCH 'other()'
SELECT rowid, rank FROM t WHERE t MATCH 'late' AND rank MATCH 'bm25('
SELECT rowid FROM t WHERE t MATCH 'late' AND rank < -0.8
SELECT s.rowid, highlight(t, 0, '[', ']'), highlight(s.t, 1, '<', NULL), highlight(t, 2, '[', ']'), highlight(t, 9, '', '') FROM t s WHERE t MATCH 'late OR run*'
SELECT rowid, highlight(t, rowid % 2, '[', ']') FROM t('late')
SELECT rowid, snippet(t, -1, '[', ']', '...', 3), snippet(t, 1, '[', ']', '...', 2) FROM t('train') ORDER BY rank
SELECT rowid, highlight(t, 0, '[', ']'), snippet(t, 1, '[', ']', '...', 2), bm25(t) FROM t WHERE rowid < 3
SELECT highlight(t, 0) FROM t('late')
SELECT bm25(title) FROM t('late')
SELECT count(*), max(rowid), min(rank) FROM t('late')
SELECT tag, count(*) FROM t('late OR train') GROUP BY tag
SELECT DISTINCT tag FROM t('late OR train')
SELECT a.rowid, b.rowid FROM t a JOIN t b ON a.rowid < b.rowid WHERE a.t MATCH 'late' AND b.t MATCH 'station'
CREATE TABLE q (id INTEGER PRIMARY KEY, words TEXT)
INSERT INTO q VALUES (1, 'late'), (2, 'station'), (3, 'absent'), (10, 'train')
SELECT q.id, t.rowid, rank FROM q JOIN t ON t MATCH q.words
SELECT q.id, t.rowid, highlight(t, 0, '[', ']') FROM t JOIN q WHERE t MATCH q.words
SELECT q.id, s.rowid FROM q, t(q.words) s
SELECT q.id, t.rowid FROM q LEFT JOIN t ON t MATCH q.words
SELECT q.id, t.title FROM q JOIN t ON t.rowid = q.id AND t MATCH q.words
SELECT q.id, t.title FROM q JOIN t ON t.rowid = q.id
SELECT q.id, t.title FROM q LEFT JOIN t ON t.rowid = q.id + 5
SELECT q.id, t.title, rank FROM q LEFT JOIN t ON t.rowid = q.id AND t MATCH 'train'
SELECT q.id, t.title FROM q JOIN t ON t.rowid = q.id WHERE t MATCH 'train' AND q.id = 10
SELECT q.id, t.title FROM t RIGHT JOIN q ON t.rowid = q.id
SELECT q.id, t.rowid FROM t FULL JOIN q ON t.rowid = q.id
SELECT id FROM q WHERE id IN (SELECT rowid FROM t WHERE t MATCH 'train')
SELECT id FROM q WHERE id NOT IN (SELECT rowid FROM t('train'))
SELECT id FROM q WHERE EXISTS (SELECT 1 FROM t WHERE t MATCH 'train' AND rowid = q.id)
SELECT id FROM q WHERE NOT EXISTS (SELECT 1 FROM t WHERE t MATCH q.words)
SELECT id, (SELECT count(*) FROM t WHERE t MATCH words), (SELECT rowid FROM t(words) ORDER BY rank LIMIT 1) FROM q
SELECT rowid FROM t WHERE t MATCH (SELECT words FROM q WHERE id = 2)
WITH best AS (SELECT rowid AS id, rank AS score FROM t('late') ORDER BY rank LIMIT 2) SELECT * FROM best LEFT JOIN q USING (id)
WITH m AS (SELECT rowid AS id FROM t('late')) SELECT a.id, b.id FROM m a, m b WHERE a.id < b.id
SELECT rowid FROM t('late') UNION SELECT rowid FROM t('station') ORDER BY 1
SELECT id, row_number() OVER (ORDER BY score, id) FROM (SELECT rowid AS id, rank AS score FROM t('late'))
CREATE VIEW v AS SELECT rowid AS id, title, body FROM t
SELECT id FROM v WHERE body MATCH 'train'
CREATE INDEX i ON t (title)
CREATE TRIGGER g AFTER INSERT ON t BEGIN SELECT 1; END
ALTER TABLE t ADD COLUMN more
ALTER TABLE t RENAME COLUMN title TO head
ALTER TABLE t DROP COLUMN title
DROP VIEW t
UPDATE t SET body = body || ' tram' WHERE t MATCH 'train'
UPDATE t SET rowid = 40 WHERE rowid = 1
UPDATE t SET rowid = 10 WHERE rowid = 40
UPDATE OR IGNORE t SET rowid = 10 WHERE rowid = 40
UPDATE OR REPLACE t SET rowid = 10 WHERE rowid = 40
UPDATE t SET rowid = 'x' WHERE rowid = 10
UPDATE t SET tag = q.words FROM q WHERE q.id = t.rowid
UPDATE t AS s SET (title, tag) = ('pair', s.title) WHERE s.rowid = 2
UPDATE t SET title = 1 RETURNING title
DELETE FROM t RETURNING title
SELECT rowid, *, rank FROM t('tram OR pair')
DELETE FROM t WHERE t MATCH 'station'
DELETE FROM q WHERE id IN (SELECT rowid FROM t('tram'))
INSERT INTO t (t, rank) VALUES ('rank', 'bm25(3, 7)')
INSERT INTO t (t, rank) VALUES ('rank', 'nonsense')
INSERT INTO t (t, rank) VALUES ('automerge', 8), ('pgsz', 4000)
INSERT INTO t (t, rank) VALUES ('merge', 100)
INSERT INTO t (t) VALUES ('unknown')
INSERT INTO t (t) VALUES ('delete-all')
INSERT INTO t (t, rowid) VALUES ('delete', 10)
INSERT INTO t (t) VALUES ('optimize')
INSERT INTO t (t) VALUES ('integrity-check')
INSERT INTO t (t) VALUES ('rebuild')
SELECT rowid, rank FROM t('late')
BEGIN
INSERT INTO t (title) VALUES ('pending')
SAVEPOINT s
INSERT INTO t (title) VALUES ('pending again')
SELECT rowid FROM t('pending')
ROLLBACK TO s
INSERT INTO t (rowid, title) VALUES (100, 'pending too'), (10, 'taken')
ALTER TABLE t RENAME TO "new name"
COMMIT
SELECT rowid FROM "new name"('pending')
SELECT name, sql FROM sqlite_master WHERE name IN ('t', 'v', 'new name', 'new name_data', 'new name_content')
SELECT * FROM v
INSERT INTO "new name" (rowid, title) VALUES (-9223372036854775808, 'edge'), (9223372036854775807, 'edge')
SELECT rowid FROM "new name"('edge')
SELECT rowid FROM "new name"('edge') ORDER BY rowid DESC
DELETE FROM "new name"
SELECT count(*) FROM "new name"('late')
DROP TABLE "new name"
SELECT name FROM sqlite_master
CREATE VIRTUAL TABLE temp.near USING fts5(a)
ATTACH ':memory:' AS other
CREATE VIRTUAL TABLE other.far USING fts5(a, tokenize = trigram)
BEGIN
INSERT INTO near VALUES ('one two'), ('two three')
INSERT INTO far SELECT a FROM near('two')
SELECT near.a, highlight(far, 0, '[', ']') FROM q JOIN near ON near.rowid = q.id JOIN other.far ON far.rowid = q.id WHERE far MATCH 'two' AND near MATCH 'one'
COMMIT
INSERT INTO other.far (far) VALUES ('rebuild')
SELECT a FROM far WHERE a LIKE '%thr%'
SELECT a FROM far WHERE a GLOB '*ne t*'
DROP TABLE far
DROP TABLE near
