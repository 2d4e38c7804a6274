-- TEMP objects, and how they hide those of main.
SELECT * FROM sqlite_temp_master;
--> no rows
SELECT * FROM temp.sqlite_master;
--> no rows
SELECT * FROM temp.t;
--! error no such table: temp.t
DROP TABLE IF EXISTS temp.t;
DROP TABLE temp.t;
--! error no such table: temp.t
CREATE TABLE t (a);
INSERT INTO t VALUES ('main');
CREATE VIEW mv AS SELECT a FROM t;
SELECT * FROM t;
--> 'main'
CREATE TEMP TABLE t (a, b DEFAULT 1);
INSERT INTO t (a) VALUES ('temp');
SELECT * FROM t;
--> 'temp', 1
SELECT * FROM main.t;
--> 'main'
SELECT * FROM mv;
--> 'main'
SELECT temp.t.a, main.t.a FROM temp.t, main.t;
--> 'temp', 'main'
SELECT t.a FROM temp.t, main.t;
--! error ambiguous column name: t.a
SELECT * FROM temp.t, main.t;
--> 'temp', 1, 'main'
CREATE TEMPORARY TABLE t (a);
--! error table t already exists
CREATE TEMP TABLE IF NOT EXISTS t (a);
CREATE TEMP TABLE main.u (a);
--! error temporary table name must be unqualified
CREATE TEMP TABLE temp.u (a UNIQUE);
CREATE TABLE temp.w AS SELECT * FROM main.t;
CREATE TABLE IF NOT EXISTS w (z);
CREATE INDEX ti ON t (a);
CREATE INDEX main.ti ON t (a);
CREATE INDEX temp.mi ON mv (a);
--! error cannot create a TEMP index on non-TEMP table "mv"
CREATE TABLE only_main (a);
CREATE INDEX temp.oi ON only_main (a);
--! error cannot create a TEMP index on non-TEMP table "only_main"
CREATE INDEX main.ui ON u (a);
--! error no such table: main.u
CREATE TEMP VIEW tv AS SELECT x.a, y.a AS b FROM t x, main.t y;
SELECT * FROM tv;
--> 'temp', 'main'
CREATE VIEW bad AS SELECT * FROM temp.t;
--! error view bad cannot reference objects in database temp
CREATE VIEW blind AS SELECT * FROM u;
SELECT * FROM blind;
--! error no such table: main.u
DROP VIEW blind;
SELECT type, name, tbl_name, sql FROM sqlite_temp_schema;
--> 'index', 'sqlite_autoindex_u_1', 'u', NULL
--> 'index', 'ti', 't', 'CREATE INDEX ti ON t (a)'
--> 'table', 't', 't', 'CREATE TABLE t (a, b DEFAULT 1)'
--> 'table', 'u', 'u', 'CREATE TABLE u (a UNIQUE)'
--> 'table', 'w', 'w', 'CREATE TABLE w(a)'
--> 'view', 'tv', 'tv', 'CREATE VIEW tv AS SELECT x.a, y.a AS b FROM t x, main.t y'
SELECT type, name FROM temp.sqlite_schema;
--> 'index', 'sqlite_autoindex_u_1'
--> 'index', 'ti'
--> 'table', 't'
--> 'table', 'u'
--> 'table', 'w'
--> 'view', 'tv'
SELECT name FROM temp.sqlite_temp_master;
--> 'sqlite_autoindex_u_1'
--> 't'
--> 'ti'
--> 'tv'
--> 'u'
--> 'w'
SELECT type, name FROM sqlite_master;
--> 'index', 'ti'
--> 'table', 'only_main'
--> 'table', 't'
--> 'table', 'w'
--> 'view', 'mv'
SELECT sqlite_temp_master.name FROM sqlite_temp_master;
--> 'sqlite_autoindex_u_1'
--> 't'
--> 'ti'
--> 'tv'
--> 'u'
--> 'w'
PRAGMA table_info(t);
--> 0, 'a', '', 0, NULL, 0
--> 1, 'b', '', 0, '1', 0
PRAGMA main.table_info(t);
--> 0, 'a', '', 0, NULL, 0
PRAGMA temp.index_list(t);
--> 0, 'ti', 0, 'c', 0
PRAGMA index_info(ti);
--> 0, 0, 'a'
SELECT name FROM pragma_table_info('t', 'main');
--> 'a'
SELECT schema, name, type FROM pragma_table_list;
--> 'main', 'mv', 'view'
--> 'main', 'only_main', 'table'
--> 'main', 'sqlite_schema', 'table'
--> 'main', 't', 'table'
--> 'main', 'w', 'table'
--> 'temp', 'sqlite_temp_schema', 'table'
--> 'temp', 't', 'table'
--> 'temp', 'tv', 'view'
--> 'temp', 'u', 'table'
--> 'temp', 'w', 'table'
SELECT seq, name FROM pragma_database_list;
--> 0, 'main'
--> 1, 'temp'
PRAGMA temp.user_version = 3;
PRAGMA user_version;
--> 0
PRAGMA temp.user_version;
--> 3
PRAGMA temp.integrity_check;
--> 'ok'
UPDATE t SET a = (SELECT a FROM main.t) || '!';
UPDATE main.t SET a = x.a || '?' FROM temp.t x;
SELECT * FROM tv;
--> 'main!', 'main!?'
DELETE FROM main.t WHERE main.t.a = 'none';
UPDATE temp.t SET b = temp.t.b + 1 RETURNING *;
--> 'main!', 2
DROP INDEX ti;
SELECT name FROM sqlite_master WHERE type = 'index';
--> 'ti'
ALTER TABLE t ADD c;
ALTER TABLE t RENAME TO t2;
SELECT * FROM t;
--> 'main!?'
SELECT sql FROM sqlite_temp_master WHERE name IN ('t2', 'tv');
--> 'CREATE TABLE "t2" (a, b DEFAULT 1, c)'
--> 'CREATE VIEW tv AS SELECT x.a, y.a AS b FROM "t2" x, main.t y'
ALTER TABLE t RENAME a TO aa;
SELECT sql FROM sqlite_temp_master WHERE name = 'tv';
--> 'CREATE VIEW tv AS SELECT x.a, y.aa AS b FROM "t2" x, main.t y'
SELECT * FROM tv;
--> 'main!', 'main!?'
ALTER TABLE t2 RENAME TO only_main;
DROP VIEW tv;
DROP TABLE only_main;
SELECT * FROM only_main;
--> no rows

-- Transactions cover temp too.
BEGIN;
CREATE TEMP TABLE gone (a);
INSERT INTO u VALUES (1);
INSERT INTO t VALUES (1);
SAVEPOINT s;
INSERT INTO u VALUES (2);
ROLLBACK TO s;
INSERT INTO u VALUES (3), (1);
--! error UNIQUE constraint failed: u.a
SELECT * FROM u;
--> 1
ROLLBACK;
SELECT * FROM gone;
--! error no such table: gone
SELECT count(*) FROM u;
--> 0

-- A TEMP trigger may watch and write any database.
CREATE TEMP TABLE log (n INTEGER PRIMARY KEY AUTOINCREMENT, what UNIQUE);
CREATE TEMP TRIGGER watch AFTER INSERT ON t BEGIN INSERT INTO log (what) VALUES ('temp ' || new.aa); END;
CREATE TABLE log (what);
CREATE TRIGGER watch AFTER INSERT ON t BEGIN INSERT INTO log VALUES ('main ' || new.aa); END;
CREATE TRIGGER on_u AFTER INSERT ON u BEGIN INSERT INTO t VALUES (new.a); END;
CREATE TRIGGER main.no AFTER INSERT ON u BEGIN SELECT 1; END;
--! error no such table: main.u
CREATE TEMP TRIGGER temp.no AFTER INSERT ON u BEGIN SELECT 1; END;
--! error temporary trigger may not have qualified name
CREATE TRIGGER temp.qualified AFTER DELETE ON t BEGIN DELETE FROM main.log; END;
CREATE TRIGGER no AFTER DELETE ON t BEGIN SELECT * FROM temp.u; END;
--! error trigger no cannot reference objects in database temp
INSERT INTO u VALUES (1);
SELECT * FROM log;
--> 1, 'temp 1'
SELECT * FROM main.log;
--> 'main 1'
SELECT * FROM sqlite_sequence;
--> 'log', 1
SELECT * FROM temp.sqlite_sequence;
--> 'log', 1
SELECT name, tbl_name, sql FROM sqlite_temp_master WHERE type = 'trigger';
--> 'on_u', 'u', 'CREATE TRIGGER on_u AFTER INSERT ON u BEGIN INSERT INTO t VALUES (new.a); END'
--> 'qualified', 't', 'CREATE TRIGGER qualified AFTER DELETE ON t BEGIN DELETE FROM main.log; END'
--> 'watch', 't', 'CREATE TRIGGER watch AFTER INSERT ON t BEGIN INSERT INTO log (what) VALUES (''temp '' || new.aa); END'
BEGIN;
INSERT INTO t VALUES (2), (1);
--! error UNIQUE constraint failed: log.what
COMMIT;
SELECT count(*), (SELECT count(*) FROM log), (SELECT count(*) FROM main.log) FROM t;
--> 2, 1, 1
DROP TRIGGER watch;
INSERT INTO t VALUES (1);
SELECT * FROM main.log;
--> 'main 1'
--> 'main 1'
DROP TABLE t;
SELECT name FROM sqlite_temp_master WHERE type = 'trigger';
--> 'on_u'
INSERT INTO u VALUES (5);
--! error no such table: t
DROP TRIGGER on_u;
DROP VIEW mv;

-- A trigger stays with its table when a TEMP table comes to hide that.
CREATE TABLE h (a);
CREATE TEMP TRIGGER h1 AFTER INSERT ON h BEGIN INSERT INTO log (what) VALUES (new.a); END;
CREATE TEMP TABLE h (a);
INSERT INTO h VALUES ('hiding');
INSERT INTO main.h VALUES ('hidden');
SELECT what FROM log;
--> 'hidden'
--> 'temp 1'
DROP TABLE h;
INSERT INTO h VALUES ('again');
SELECT what FROM log;
--> 'again'
--> 'hidden'
--> 'temp 1'
CREATE TABLE g (a);
CREATE TEMP TRIGGER g1 AFTER INSERT ON g BEGIN INSERT INTO log (what) VALUES (new.a); END;
CREATE TRIGGER g2 AFTER INSERT ON g BEGIN INSERT INTO h VALUES ('second'); END;
CREATE TEMP TRIGGER g3 AFTER INSERT ON g BEGIN INSERT INTO log (what) VALUES ('third'); END;
INSERT INTO g VALUES ('first');
SELECT what FROM log ORDER BY n;
--> 'temp 1'
--> 'hidden'
--> 'again'
--> 'first'
--> 'third'
--> 'second'

-- Foreign keys stay within a database.
PRAGMA foreign_keys = ON;
CREATE TABLE p (id INTEGER PRIMARY KEY);
INSERT INTO p VALUES (1);
CREATE TEMP TABLE c (p REFERENCES p ON DELETE CASCADE);
INSERT INTO c VALUES (1);
--! error no such table
CREATE TEMP TABLE p (id INTEGER PRIMARY KEY);
INSERT INTO c VALUES (1);
--! error FOREIGN KEY constraint failed
INSERT INTO p VALUES (1);
INSERT INTO c VALUES (1);
DELETE FROM main.p;
SELECT * FROM c;
--> 1
DELETE FROM p;
SELECT * FROM c;
--> no rows
VACUUM temp;
ANALYZE temp;
REINDEX temp.u;
ANALYZE u;
PRAGMA query_only = ON;
INSERT INTO u VALUES (8);
--! error attempt to write a readonly database
PRAGMA query_only = OFF;
