-- # rename table
CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT, up REFERENCES t (id), u UNIQUE, CHECK (t.u <> 0))
CREATE TABLE c (t REFERENCES T)
CREATE INDEX i ON t (up) WHERE t.u > 0
CREATE VIEW v AS SELECT t.*, (SELECT count(*) FROM t x WHERE x.up = t.id) FROM t
CREATE VIEW shadow AS WITH t AS (SELECT 1 AS id) SELECT t.id FROM t
INSERT INTO t VALUES (5, NULL, 1)
ALTER TABLE t RENAME TO c
ALTER TABLE t RENAME TO sqlite_x
ALTER TABLE v RENAME TO w
ALTER TABLE nosuch RENAME TO w
ALTER TABLE t RENAME TO [a"b]
SELECT type, name, tbl_name, sql FROM sqlite_master
SELECT * FROM sqlite_sequence
INSERT INTO "a""b" (u) VALUES (1)
INSERT INTO "a""b" (u) VALUES (2) RETURNING id
SELECT id, up, u FROM v

-- # rename column
CREATE TABLE t (a PRIMARY KEY, "b" CHECK (b > a), g AS (a + b), UNIQUE (a, b), FOREIGN KEY (b) REFERENCES t (a))
CREATE TABLE c (a REFERENCES t (a), b)
CREATE INDEX i ON t (a + 1, b) WHERE a > 0
CREATE VIEW v AS SELECT t.a, c.a AS other, (SELECT a FROM c) AS inner_a, (SELECT t.a) FROM t, c ORDER BY t.a
CREATE VIEW w AS SELECT b AS a FROM t WHERE a > 0 ORDER BY a
INSERT INTO t VALUES (1, 2)
ALTER TABLE t RENAME COLUMN nosuch TO x
ALTER TABLE t RENAME COLUMN a TO b
ALTER TABLE t RENAME COLUMN a TO x
ALTER TABLE t RENAME b TO "y z"
SELECT sql FROM sqlite_master
SELECT * FROM t
INSERT INTO t VALUES (1, 2)
CREATE VIEW deep AS SELECT x FROM (SELECT x FROM t)
ALTER TABLE t RENAME x TO a
SELECT * FROM deep

-- # add column
CREATE TABLE t (a, UNIQUE (a))
CREATE INDEX i ON t (a + 1)
ALTER TABLE t ADD b NOT NULL
INSERT INTO t VALUES (1, 1), (2, 2)
ALTER TABLE t ADD c NOT NULL
ALTER TABLE t ADD c PRIMARY KEY
ALTER TABLE t ADD c UNIQUE
ALTER TABLE t ADD c DEFAULT CURRENT_TIME
ALTER TABLE t ADD c AS (a) STORED
ALTER TABLE t ADD A
ALTER TABLE t ADD c CHECK (c > a) DEFAULT 2 => error 275: CHECK constraint failed: c > a
ALTER TABLE t ADD c TEXT NOT NULL DEFAULT 5
ALTER TABLE t ADD COLUMN d REAL AS (a * 2)
PRAGMA foreign_keys = ON
ALTER TABLE t ADD e REFERENCES t (a) DEFAULT 1
ALTER TABLE t ADD e REFERENCES t (a)
INSERT INTO t (a, b) VALUES (1, 1)
INSERT INTO t (a, b, e) VALUES (3, 3, 9)
INSERT INTO t (a, b, e) VALUES (3, 3, 1)
SELECT rowid, * FROM t
SELECT sql FROM sqlite_master

-- # drop column
CREATE TABLE t (a CHECK (a > 0), id INTEGER PRIMARY KEY, u UNIQUE, i, k, v, r REFERENCES t, z , CHECK (k > 0))
CREATE INDEX i ON t (i)
CREATE VIEW v AS SELECT v FROM t
INSERT INTO t VALUES (1, 2, 3, 4, 5, 6, 2, 8)
ALTER TABLE t DROP id
ALTER TABLE t DROP u
ALTER TABLE t DROP i
ALTER TABLE t DROP k
ALTER TABLE t DROP v
ALTER TABLE t DROP nosuch
ALTER TABLE t DROP a
ALTER TABLE t DROP COLUMN z
ALTER TABLE t DROP r
SELECT sql FROM sqlite_master
INSERT INTO t (u) VALUES (3)
SELECT rowid, * FROM t WHERE i = 4
CREATE TABLE one (a)
ALTER TABLE one DROP a

-- # graph definitions follow their tables
CREATE TABLE v (id INTEGER PRIMARY KEY, city TEXT) =>
CREATE TABLE e (src INT REFERENCES v, dst INT REFERENCES v, amt INT) =>
INSERT INTO v VALUES (1, 'a'), (2, 'b'); INSERT INTO e VALUES (1, 2, 5), (2, 1, 50) =>
CREATE MATERIALIZED VIEW big AS SELECT e.* FROM e WHERE e.amt > 10 INDEX AS FW SORT BY vnbr.city =>
CREATE PROPERTY GRAPH g VERTEX TABLES (v) EDGE TABLES (e SOURCE KEY (src) REFERENCES v (id) DESTINATION KEY (dst) REFERENCES v (id) PROPERTIES (amt)) =>
CREATE PROPERTY GRAPH h VERTEX TABLES (nosuch) => error 1: no such table: nosuch
reconfigure primary indexes on E sort by eadj.amt =>
ALTER TABLE e DROP amt => error 1: error in view big after drop column: no such column: e.amt
ALTER TABLE e RENAME amt TO sum; ALTER TABLE v RENAME city TO town; ALTER TABLE e RENAME TO f =>
SELECT sql FROM sqlite_master WHERE name = 'big' => CREATE MATERIALIZED VIEW big AS SELECT "f".* FROM "f" WHERE "f".sum > 10 INDEX AS FW SORT BY vnbr.town
SELECT substr(sql, 43) FROM sqlite_master WHERE name = 'g' => EDGE TABLES ("f" AS e SOURCE KEY (src) REFERENCES v (id) DESTINATION KEY (dst) REFERENCES v (id) PROPERTIES (sum AS amt))
SELECT name, sql FROM sqlite_master WHERE type = 'layout' => f RECONFIGURE PRIMARY INDEXES ON "f" SORT BY eadj.sum
-- The way migration tools change a table.
BEGIN; CREATE TABLE f__temp (src INT REFERENCES v, dst INT REFERENCES v, sum REAL); INSERT INTO f__temp SELECT * FROM f =>
DROP TABLE f; ALTER TABLE f__temp RENAME TO f; COMMIT =>
SELECT * FROM big => 2 1 50
SELECT kind, tbl_name, entries FROM aplus_indexes WHERE name = 'big' => vertex f 1
DROP PROPERTY GRAPH g; DROP MATERIALIZED VIEW big; DROP MATERIALIZED VIEW IF EXISTS big =>
SELECT name FROM sqlite_master => v; f
