-- # insert
CREATE TABLE t (id INTEGER PRIMARY KEY DEFAULT 9, n NUMERIC, s TEXT DEFAULT (1 + 1), r REAL, b BLOB DEFAULT true, g TEXT AS (h + id), h AS (n * 2))
INSERT INTO t DEFAULT VALUES RETURNING *
INSERT INTO t VALUES ('7', '007', 1.5, '2', '3'), (8.0, 2.0, x'00', 1, -1) RETURNING *, rowid, n + 1 AS m
INSERT INTO t (n, n) VALUES (1, 2) RETURNING n
INSERT INTO t (rowid, n) VALUES (-5, (SELECT count(*) FROM t)), (NULL, (SELECT count(*) FROM t)) RETURNING id, n
WITH c(x) AS (VALUES (1), (2)) INSERT INTO t (n) SELECT x FROM c RETURNING id, (SELECT max(x) FROM c)
INSERT INTO t (n) SELECT n FROM t
SELECT count(*), changes(), total_changes(), last_insert_rowid() FROM t
INSERT INTO t (id) VALUES ('x')
INSERT INTO t (id) VALUES (1.5)
INSERT INTO t (id) VALUES (7)
INSERT INTO t VALUES (1)
INSERT INTO t (n) VALUES (1, 2)
INSERT INTO t (nosuch) VALUES (1)
INSERT INTO t (g) VALUES (1)
INSERT INTO t (n) VALUES (n)
INSERT INTO nosuch VALUES (1)
INSERT INTO t (id) VALUES (9223372036854775807)
INSERT INTO t DEFAULT VALUES RETURNING id > 0
CREATE TABLE plain (a)
INSERT INTO plain (oid, a) VALUES (3, 1), ('3', 2)

-- # strict
CREATE TABLE t (i INT, r REAL, s TEXT, b BLOB, a ANY, k TEXT PRIMARY KEY) STRICT
INSERT INTO t VALUES ('1', 2, 3, x'04', '05', 'k') RETURNING *
INSERT INTO t (k) VALUES (NULL)
INSERT INTO t (k, i) VALUES ('a', 1.5)
INSERT OR IGNORE INTO t (k, r) VALUES ('a', 'x')
INSERT INTO t (k, s) VALUES ('a', x'00')
UPDATE t SET b = 1

-- # autoincrement
CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT, u UNIQUE)
SELECT * FROM sqlite_sequence
INSERT INTO t (u) VALUES (1), (2)
DELETE FROM t WHERE id = 2
BEGIN
INSERT INTO t (u) VALUES (3)
INSERT INTO t (u) VALUES (3)
INSERT OR IGNORE INTO t (u) VALUES (3)
SELECT * FROM sqlite_sequence
INSERT INTO t (u) VALUES (4)
UPDATE sqlite_sequence SET seq = seq + 100
SAVEPOINT s
INSERT INTO t (u) VALUES (5)
ROLLBACK TO s
INSERT INTO t (u) VALUES (6)
COMMIT
SELECT * FROM t, sqlite_sequence ORDER BY id
INSERT INTO t VALUES (9223372036854775807, 7)
INSERT INTO t (u) VALUES (8)
DROP TABLE sqlite_sequence
DROP TABLE t
SELECT * FROM sqlite_sequence

-- # conflict clauses
CREATE TABLE t (a UNIQUE ON CONFLICT REPLACE, b UNIQUE ON CONFLICT IGNORE, c NOT NULL ON CONFLICT REPLACE DEFAULT 7, d CONSTRAINT small CHECK (d < 10))
INSERT INTO t VALUES (1, 1, NULL, 1), (2, 2, 2, 2), (1, 2, 3, 3), (2, 4, 4, 4)
INSERT OR ABORT INTO t VALUES (5, 5, NULL, 5)
INSERT OR REPLACE INTO t VALUES (5, 5, 5, 50)
INSERT OR FAIL INTO t VALUES (5, 5, 5, 5), (6, 6, 6, 60), (7, 7, 7, 7)
SELECT changes(), * FROM t
BEGIN
DELETE FROM t
INSERT OR ROLLBACK INTO t VALUES (1, 1, 1, 1), (1, 2, 2, 2)
COMMIT
REPLACE INTO t VALUES (1, 4, 0, 0)
SELECT changes(), * FROM t

-- # upsert
CREATE TABLE t (id INTEGER PRIMARY KEY, a TEXT UNIQUE, b, c, n DEFAULT 0, UNIQUE (b, c))
CREATE UNIQUE INDEX e ON t (abs(n)) WHERE n < 0
INSERT INTO t VALUES (1, 'a', 1, 1, 0), (2, 'b', 2, 2, -1)
INSERT INTO t (a) VALUES ('a'), ('c'), ('c') ON CONFLICT (a) DO UPDATE SET n = n + 1 RETURNING *
INSERT INTO t AS x (a, b, c) VALUES (5, 1, 1) ON CONFLICT (c, b) DO UPDATE SET (a, n) = (excluded.a, typeof(excluded.a) || x.n) RETURNING *
INSERT INTO t VALUES (1, 'b', 0, 0, 0) ON CONFLICT (a) DO UPDATE SET n = -2 ON CONFLICT (id) DO NOTHING RETURNING *
INSERT INTO t (id) VALUES (1) ON CONFLICT DO UPDATE SET n = 9 WHERE excluded.a IS NOT NULL RETURNING *
INSERT INTO t (n) VALUES (-2) ON CONFLICT (abs(n)) WHERE n < 0 DO UPDATE SET b = (SELECT 8) RETURNING *
INSERT INTO t (n) VALUES (-2) ON CONFLICT (abs(n)) DO NOTHING
INSERT INTO t (n) VALUES (1) ON CONFLICT (b) DO NOTHING
INSERT INTO t (n) VALUES (1) ON CONFLICT (nosuch) DO NOTHING
INSERT INTO t (id) VALUES (1) ON CONFLICT (id) DO UPDATE SET a = 'b'
INSERT INTO t (id) VALUES (1) ON CONFLICT (a) DO NOTHING
SELECT * FROM t

-- # update and delete
CREATE TABLE t (id INTEGER PRIMARY KEY, a, b NOT NULL, g AS (a || b))
CREATE TABLE u (k, v)
INSERT INTO t VALUES (1, 1, 10), (2, 2, 20), (3, 3, 30)
INSERT INTO u VALUES (1, 'x'), (3, 'z')
UPDATE t SET a = b, b = a RETURNING *
UPDATE t SET (a, b) = (SELECT v, k FROM u WHERE k = id) WHERE id <> 2 RETURNING *
UPDATE t AS x SET a = u.v || x.a FROM u WHERE u.k = x.id RETURNING *
UPDATE t SET id = id + 1
UPDATE t SET id = NULL
UPDATE t SET g = 1
UPDATE t SET nosuch = 1
UPDATE t SET a = count(*)
UPDATE t SET b = nullif(id, 3)
UPDATE OR REPLACE t SET id = id + 1, b = b + 1
SELECT changes(), * FROM t
WITH t(k) AS (VALUES (3)) DELETE FROM u WHERE k IN t RETURNING *
DELETE FROM u
SELECT changes()

-- # savepoints
CREATE TABLE t (a)
COMMIT
ROLLBACK
RELEASE s
SAVEPOINT a
BEGIN
INSERT INTO t VALUES (1)
SAVEPOINT b
INSERT INTO t VALUES (2)
SAVEPOINT B
INSERT INTO t VALUES (3)
ROLLBACK TO b
SELECT * FROM t
RELEASE b
ROLLBACK TO b
SELECT * FROM t
ROLLBACK TO a
INSERT INTO t VALUES (4)
RELEASE a
ROLLBACK
SELECT * FROM t

-- # foreign keys
CREATE TABLE p (id INTEGER PRIMARY KEY, a TEXT COLLATE NOCASE UNIQUE, b)
CREATE TABLE c (id REFERENCES p ON DELETE CASCADE ON UPDATE CASCADE, a REFERENCES p (a) DEFERRABLE INITIALLY DEFERRED)
CREATE TABLE loose (b REFERENCES p (b))
CREATE TABLE lost (x REFERENCES nosuch)
INSERT INTO c VALUES (9, 'none')
INSERT INTO lost VALUES (1)
PRAGMA foreign_key_check(c)
PRAGMA foreign_key_check(lost)
PRAGMA foreign_key_check(loose)
DELETE FROM c
PRAGMA foreign_keys = ON
INSERT INTO loose VALUES (1)
INSERT INTO lost VALUES (1)
DELETE FROM p
DROP TABLE loose
DROP TABLE lost
BEGIN
PRAGMA foreign_keys = OFF
INSERT INTO c VALUES (1, NULL)
INSERT INTO c VALUES (NULL, 'X')
COMMIT
INSERT INTO p VALUES (1, 'x', 0)
COMMIT
INSERT INTO c VALUES ('1', NULL), (1.0, NULL)
UPDATE p SET id = 2
SELECT * FROM c
DROP TABLE p
BEGIN
PRAGMA defer_foreign_keys = ON
INSERT INTO c VALUES (3, NULL)
INSERT INTO p VALUES (3, NULL, 0)
COMMIT
PRAGMA defer_foreign_keys
DELETE FROM c WHERE a = 'X'
DROP TABLE p
SELECT * FROM c

-- # a chain of actions has an end
PRAGMA foreign_keys = ON
CREATE TABLE t (id INTEGER PRIMARY KEY, up INT REFERENCES t ON DELETE CASCADE)
INSERT INTO t WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n LIMIT 1200) SELECT i, nullif(i - 1, 0) FROM n
DELETE FROM t WHERE id = 1
DELETE FROM t WHERE id >= 400
SELECT count(*), changes(), total_changes() FROM t

-- # settings
PRAGMA foreign_keys
PRAGMA busy_timeout = 20
PRAGMA synchronous = off
PRAGMA synchronous
PRAGMA application_id = -3
SELECT * FROM pragma_application_id, pragma_user_version
PRAGMA encoding
PRAGMA case_sensitive_like = 1
SELECT 'a' LIKE 'A'
CREATE TABLE t (a CHECK (a > 0))
PRAGMA ignore_check_constraints = yes
INSERT INTO t VALUES (0)
PRAGMA ignore_check_constraints = no
PRAGMA quick_check => row 1 of t: CHECK constraint failed: a > 0
PRAGMA query_only = 1
DELETE FROM t
PRAGMA query_only = 0
DELETE FROM t
PRAGMA journal_mode = WAL
PRAGMA foreign_key = 1 => error 1: no such pragma: foreign_key (PRAGMA pragma_list shows those that exist)
PRAGMA foreign_keys = maybe => error 1: PRAGMA foreign_keys: "maybe" is not one of 0, 1, no, yes, false, true, off, on
PRAGMA optimizations_off = 'simd, views'; PRAGMA optimizations_off => views,simd
SELECT name FROM pragma_optimization_list WHERE NOT enabled => views; simd
PRAGMA memory_limit = '2MB'; PRAGMA memory_limit => 2097152

-- # explain
CREATE TABLE t (a) =>
EXPLAIN INSERT INTO t VALUES (1) => Insert t
EXPLAIN ANALYZE INSERT INTO t VALUES (1), (2) => Insert t (actual rows 2)
EXPLAIN QUERY PLAN INSERT INTO t VALUES (1) => 1 0 0 Insert t
EXPLAIN DROP TABLE t => error 1: only SELECT, INSERT, UPDATE and DELETE have a plan to explain
SELECT count(*) FROM t => 2

-- # children among indexed and recent rows
PRAGMA foreign_keys = ON
CREATE TABLE p (id INTEGER PRIMARY KEY, name TEXT COLLATE NOCASE UNIQUE)
CREATE TABLE c (typed INT REFERENCES p ON DELETE CASCADE ON UPDATE CASCADE, untyped REFERENCES p ON DELETE SET NULL ON UPDATE CASCADE, name TEXT REFERENCES p (name) ON DELETE SET NULL)
CREATE VIEW n AS WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n LIMIT 3000) SELECT i FROM n
INSERT INTO p SELECT i, 'p' || i FROM n WHERE i <= 500
INSERT INTO c SELECT 1 + i % 500, 1 + i * 7 % 500, 'P' || (1 + i * 11 % 500) FROM n
BEGIN
INSERT INTO c SELECT i % 5 + 1, 3, 'p4' FROM n WHERE i < 100
REPLACE INTO p VALUES (3, 'p4')
SELECT count(*), sum(typed), sum(untyped), count(name), total_changes() FROM c
UPDATE p SET id = -id WHERE id % 3 = 0
DELETE FROM p WHERE id % 2 = 0
COMMIT
SELECT count(*), sum(typed), sum(untyped), count(name), total_changes() FROM c
PRAGMA foreign_key_check
