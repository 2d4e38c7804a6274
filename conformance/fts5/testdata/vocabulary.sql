CREATE VIRTUAL TABLE r USING fts5vocab(t, row)
CREATE VIRTUAL TABLE c USING fts5vocab('t', 'COL')
CREATE VIRTUAL TABLE temp.i USING fts5vocab(main, "t", instance)
CREATE VIRTUAL TABLE bad USING fts5vocab(main, t, row)
CREATE VIRTUAL TABLE bad USING fts5vocab(t)
CREATE VIRTUAL TABLE bad USING fts5vocab(t, other)
SELECT * FROM r
CREATE VIRTUAL TABLE t USING fts5(a, b, prefix = 2)
SELECT * FROM r
INSERT INTO t (rowid, a, b) VALUES (5, 'one two two', 'two three'), (7, 'gone', 'two')
BEGIN
INSERT INTO t (rowid, a, b) VALUES (2, '42 three', 'one'), (3, 'x', 'y')
DELETE FROM t WHERE rowid = 7
SELECT * FROM r ORDER BY term
COMMIT
SELECT * FROM c
SELECT * FROM i
SELECT * FROM r WHERE term >= 'one' AND term < 'two'
SELECT * FROM c WHERE term = 'two'
SELECT * FROM r WHERE term = '42'
SELECT * FROM i WHERE term BETWEEN 'p' AND 'three'
SELECT r.term, t.rowid FROM r JOIN t ON t MATCH r.term
SELECT term, (SELECT count(*) FROM i WHERE i.term = r.term) FROM r
PRAGMA table_xinfo(c)
SELECT * FROM pragma_table_list WHERE name = 'c'
SELECT name, sql, rootpage FROM sqlite_master WHERE name = 'c'
INSERT INTO r VALUES (1, 2, 3)
DELETE FROM r
CREATE INDEX x ON r (term)
CREATE TRIGGER x AFTER INSERT ON r BEGIN SELECT 1; END
ALTER TABLE r ADD COLUMN more
CREATE VIEW v AS SELECT term FROM r
ALTER TABLE r RENAME TO terms
SELECT * FROM v
DROP TABLE t
CREATE VIRTUAL TABLE t USING fts5(a, b, detail = column)
INSERT INTO t VALUES ('one two two', 'two three'), ('three', 'three')
SELECT * FROM terms
SELECT * FROM c
SELECT * FROM i
DROP TABLE t
CREATE VIRTUAL TABLE t USING fts5(a, b, detail = none)
INSERT INTO t VALUES ('one two two', 'two three'), ('three', 'three')
SELECT * FROM terms
SELECT * FROM c
SELECT * FROM i
DROP VIEW c
DROP TABLE c
SELECT * FROM c
