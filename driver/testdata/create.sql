-- # stored text
create table if not exists main.T ( a integer primary key , "b c" varchar( 10 ) unique, d Int not null default ( 1+2 ), e default -5, f default "word", unique (d, e) )
create  unique index if not exists  i on t (d desc, "b c" collate NOCASE) where e > 0
create view if not exists v (x) as select a from t
CREATE TABLE w (k TEXT, j INT, v, PRIMARY KEY (j, k), UNIQUE (v), UNIQUE (v)) WITHOUT ROWID
CREATE TABLE s (id INTEGER PRIMARY KEY AUTOINCREMENT, p REFERENCES t ON DELETE CASCADE, q, g AS (q + 1), h INT AS (g * 2) STORED, FOREIGN KEY (p, q) REFERENCES w (j, k) ON UPDATE SET NULL)
CREATE INDEX e ON s (q + 1, p)
SELECT type, name, tbl_name, sql FROM sqlite_master
PRAGMA table_info(t)
PRAGMA table_info(w)
PRAGMA table_info(s)
PRAGMA table_info(v)
PRAGMA table_info(nosuch)
PRAGMA main.table_xinfo('s')
PRAGMA index_list(t)
PRAGMA index_list(w)
PRAGMA index_info(i)
PRAGMA index_xinfo(i)
PRAGMA index_xinfo(e)
PRAGMA index_xinfo(sqlite_autoindex_w_1)
PRAGMA index_xinfo(sqlite_autoindex_w_2)
PRAGMA foreign_key_list(s)
PRAGMA database_list
SELECT * FROM pragma_table_list WHERE schema = 'main' ORDER BY name
SELECT m.name, p.name FROM sqlite_schema m JOIN pragma_table_info(m.name) p WHERE m.type = 'table' ORDER BY 1, 2
SELECT * FROM PRAGMA_index_list('t', 'main')

-- # bad tables
CREATE TABLE t (a, A)
CREATE TABLE t (a PRIMARY KEY, b PRIMARY KEY)
CREATE TABLE t (a TEXT PRIMARY KEY AUTOINCREMENT)
CREATE TABLE t (a INTEGER PRIMARY KEY AUTOINCREMENT) WITHOUT ROWID
CREATE TABLE t (a) WITHOUT ROWID
CREATE TABLE t (a) STRICT
CREATE TABLE t (a VARCHAR) STRICT
CREATE TABLE t (a COLLATE nosuch) => error 1: no such collation sequence: nosuch
CREATE TABLE t (a CHECK (b > 0))
CREATE TABLE t (a CHECK (a IN (SELECT 1)))
CREATE TABLE t (a DEFAULT (b))
CREATE TABLE t (a, UNIQUE (b))
CREATE TABLE t (a, UNIQUE (a + 1))
CREATE TABLE t (a, FOREIGN KEY (b) REFERENCES p)
CREATE TABLE t (a, FOREIGN KEY (a) REFERENCES p (x, y))
CREATE TABLE t (a REFERENCES p (x, y))
CREATE TABLE t (a AS (1))
CREATE TABLE t (a, b AS (a) PRIMARY KEY)
CREATE TABLE t (a, b AS (random()))
CREATE TABLE t (a UNIQUE ON CONFLICT IGNORE, UNIQUE (a) ON CONFLICT FAIL)
CREATE TABLE sqlite_t (a)
CREATE TABLE other.t (a)
CREATE TABLE t (a, b AS (c), c AS (b)) => error 1: generated column loop on "b"
CREATE TEMP TABLE main.t (a)
SELECT count(*) FROM sqlite_master

-- # names
CREATE TABLE t (a UNIQUE, b)
CREATE VIEW v AS SELECT * FROM t
CREATE INDEX i ON t (b)
CREATE TABLE T (a)
CREATE TABLE v (a)
CREATE TABLE i (a)
CREATE TABLE IF NOT EXISTS v (a)
CREATE VIEW t AS SELECT 1
CREATE INDEX t ON t (a)
CREATE INDEX I ON t (a)
CREATE INDEX j ON nosuch (a)
CREATE INDEX j ON v (a)
CREATE INDEX j ON t (c)
CREATE INDEX j ON t (random())
CREATE INDEX j ON sqlite_master (name)
DROP TABLE v
DROP VIEW t
DROP TABLE nosuch
DROP VIEW nosuch
DROP INDEX nosuch
DROP INDEX IF EXISTS nosuch
DROP INDEX sqlite_autoindex_t_1
DROP TABLE sqlite_master
INSERT INTO v VALUES (1, 2)
DELETE FROM sqlite_master
INSERT INTO t VALUES (1, 5), (2, 5)
CREATE UNIQUE INDEX j ON t (b)
CREATE UNIQUE INDEX j ON t (b + 1)
REINDEX
REINDEX i
REINDEX nosuch
ANALYZE nosuch
ANALYZE t =>
VACUUM
DROP TABLE t
SELECT * FROM v
SELECT name FROM sqlite_master

-- # create as
CREATE TABLE t (a INTEGER, b VARCHAR(3), c DOUBLE, d DECIMAL, e)
INSERT INTO t VALUES (1, 2, 3, '4', '5')
CREATE TABLE u AS SELECT *, a + 1, a FROM t
CREATE TABLE "order" AS SELECT a AS "group" FROM t WHERE 0
CREATE TABLE IF NOT EXISTS u AS SELECT 1
CREATE TABLE x AS SELECT abs(-9223372036854775807 - a) FROM t
SELECT sql FROM sqlite_master
SELECT rowid, * FROM u

-- # transactional
BEGIN
CREATE TABLE t (a)
INSERT INTO t VALUES (1)
SAVEPOINT s
DROP TABLE t
CREATE TABLE t (b, c)
PRAGMA user_version = 7
ROLLBACK TO s
SELECT * FROM t
PRAGMA user_version
VACUUM
ROLLBACK
SELECT * FROM t
