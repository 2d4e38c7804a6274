-- ATTACH, DETACH, and statements that span databases.
ATTACH ':memory:' AS aux;
ATTACH DATABASE '' AS "Two Words";
ATTACH ':mem' || 'ory:' AS 'th' || 'ird';
ATTACH ':memory:' AS AUX;
--! error database AUX is already in use
ATTACH ':memory:' AS main;
--! error database main is already in use
ATTACH ':memory:' AS temp;
--! error database temp is already in use
PRAGMA database_list;
--> 0, 'main', ''
--> 2, 'aux', ''
--> 3, 'Two Words', ''
--> 4, 'third', ''
DETACH nope;
--! error no such database: nope
DETACH main;
--! error cannot detach database main
DETACH temp;
--! error no such database: temp
DETACH DATABASE "two words";
PRAGMA database_list;
--> 0, 'main', ''
--> 2, 'aux', ''
--> 3, 'third', ''
ATTACH NULL AS n;
DETACH n;
ATTACH ':memory:' AS 5;
DETACH 5;
CREATE TABLE aux.t (id INTEGER PRIMARY KEY AUTOINCREMENT, a UNIQUE);
CREATE TABLE third.t (b);
INSERT INTO t (a) VALUES ('aux');
INSERT INTO third.t VALUES ('third');
SELECT * FROM t;
--> 1, 'aux'
CREATE TABLE t (c);
SELECT * FROM t;
--> no rows
INSERT INTO t SELECT a FROM aux.t;
SELECT aux.t.a, third.t.b, main.t.c FROM aux.t, third.t, main.t;
--> 'aux', 'third', 'aux'
SELECT * FROM aux.t JOIN main.t ON a = c;
--> 1, 'aux', 'aux'
SELECT aux.t.b FROM third.t;
--! error no such column: aux.t.b
SELECT * FROM nope.t;
--! error no such table: nope.t
SELECT * FROM aux.nope;
--! error no such table: aux.nope
CREATE TABLE nope.t (a);
--! error unknown database nope
INSERT INTO nope.t VALUES (1);
--! error no such table: nope.t
DROP TABLE nope.t;
--! error no such table: nope.t
DROP TABLE IF EXISTS nope.t;
CREATE TABLE aux.t (a);
--! error table t already exists
SELECT aux.x.a FROM aux.t x;
--> 'aux'
CREATE INDEX aux.i ON t (a, id);
CREATE INDEX third.i ON t (b);
CREATE TABLE aux.lone (a);
CREATE INDEX li ON lone (a);
--! error no such table: main.lone
CREATE INDEX aux.li ON nope (a);
--! error no such table: aux.nope
SELECT a FROM aux.t INDEXED BY i WHERE a = 'aux';
--> 'aux'
CREATE VIEW aux.v AS SELECT * FROM t;
SELECT * FROM v;
--> 1, 'aux'
CREATE VIEW aux.bad AS SELECT * FROM main.t;
--! error view bad cannot reference objects in database main
CREATE VIEW bad AS SELECT * FROM aux.t;
--! error view bad cannot reference objects in database aux
CREATE VIEW aux.own AS SELECT aux.t.a FROM aux.t;
SELECT * FROM own;
--> 'aux'
SELECT type, name, tbl_name, sql FROM aux.sqlite_master;
--> 'index', 'i', 't', 'CREATE INDEX i ON t (a, id)'
--> 'index', 'sqlite_autoindex_t_1', 't', NULL
--> 'table', 'lone', 'lone', 'CREATE TABLE lone (a)'
--> 'table', 'sqlite_sequence', 'sqlite_sequence', 'CREATE TABLE sqlite_sequence(name,seq)'
--> 'table', 't', 't', 'CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT, a UNIQUE)'
--> 'view', 'own', 'own', 'CREATE VIEW own AS SELECT aux.t.a FROM aux.t'
--> 'view', 'v', 'v', 'CREATE VIEW v AS SELECT * FROM t'
SELECT name FROM third.sqlite_schema;
--> 'i'
--> 't'
SELECT * FROM aux.sqlite_sequence;
--> 't', 1
SELECT * FROM sqlite_sequence;
--> 't', 1
SELECT * FROM nope.sqlite_master;
--! error no such table: nope.sqlite_master
DELETE FROM aux.sqlite_master;
--! error table sqlite_master may not be modified
PRAGMA aux.table_info(t);
--> 0, 'id', 'INTEGER', 0, NULL, 1
--> 1, 'a', '', 0, NULL, 0
PRAGMA table_info(lone);
--> 0, 'a', '', 0, NULL, 0
PRAGMA third.table_info(lone);
--> no rows
PRAGMA aux.index_list(t);
--> 0, 'i', 0, 'c', 0
--> 1, 'sqlite_autoindex_t_1', 1, 'u', 0
PRAGMA third.index_info(i);
--> 0, 0, 'b'
PRAGMA nope.table_info(t);
--! error unknown database nope
PRAGMA aux.table_list;
--> 'aux', 'own', 'view', 1, 0, 0
--> 'aux', 'v', 'view', 2, 0, 0
--> 'aux', 'lone', 'table', 1, 0, 0
--> 'aux', 'sqlite_sequence', 'table', 2, 0, 0
--> 'aux', 't', 'table', 2, 0, 0
--> 'aux', 'sqlite_schema', 'table', 5, 0, 0
SELECT name FROM pragma_table_info('t', 'third');
--> 'b'
SELECT name FROM pragma_table_info('t', 'nope');
--! error unknown database 'nope'
PRAGMA aux.user_version = 7;
PRAGMA aux.user_version;
--> 7
PRAGMA user_version;
--> 0
PRAGMA aux.integrity_check;
--> 'ok'
PRAGMA quick_check;
--> 'ok'
PRAGMA aux.schema_version;
--> 5
PRAGMA aux.cache_size = 50;
PRAGMA aux.cache_size;
--> 50
PRAGMA cache_size;
--> -2000

-- Triggers stay within their database.
CREATE TRIGGER aux.t1 AFTER INSERT ON t BEGIN INSERT INTO lone VALUES (new.a); END;
CREATE TRIGGER t2 AFTER INSERT ON aux.t BEGIN SELECT 1; END;
--! error trigger t2 cannot reference objects in database aux
CREATE TRIGGER t2 AFTER INSERT ON lone BEGIN SELECT 1; END;
--! error no such table: main.lone
CREATE TRIGGER aux.t2 AFTER INSERT ON main.t BEGIN SELECT 1; END;
--! error trigger t2 cannot reference objects in database main
CREATE TRIGGER aux.t2 AFTER INSERT ON aux.t BEGIN SELECT * FROM main.t; END;
--! error trigger t2 cannot reference objects in database main
CREATE TEMP TRIGGER t3 AFTER INSERT ON aux.lone BEGIN INSERT INTO t VALUES (new.a); END;
INSERT INTO aux.t (a) VALUES ('chain') RETURNING *;
--> 2, 'chain'
SELECT * FROM t;
--> 'aux'
--> 'chain'
SELECT changes(), total_changes();
--> 1, 6
ALTER TABLE aux.lone RENAME TO single;
ALTER TABLE single RENAME a TO z;
ALTER TABLE aux.t ADD n;
SELECT sql FROM aux.sqlite_master WHERE type = 'trigger' UNION ALL SELECT sql FROM sqlite_temp_master;
--> 'CREATE TRIGGER t1 AFTER INSERT ON t BEGIN INSERT INTO "single" VALUES (new.a); END'
--> 'CREATE TRIGGER t3 AFTER INSERT ON aux."single" BEGIN INSERT INTO t VALUES (new.z); END'

-- One transaction covers all.
BEGIN;
INSERT INTO aux.t (a) VALUES ('undone');
DELETE FROM third.t;
DETACH third;
--! error database third is locked
SAVEPOINT s;
DROP TABLE third.t;
ROLLBACK TO s;
SELECT count(*) FROM third.t;
--> 0
ROLLBACK;
SELECT * FROM t, third.t;
--> 'aux', 'third'
--> 'chain', 'third'
BEGIN;
INSERT INTO aux.t (a) VALUES ('half'), ('aux');
--! error UNIQUE constraint failed: t.a
SAVEPOINT s;
ATTACH ':memory:' AS late;
CREATE TABLE late.x (a);
ROLLBACK TO s;
SELECT * FROM late.x;
--! error no such table: late.x
COMMIT;
SELECT count(*) FROM t;
--> 2
DETACH late;
BEGIN;
SELECT * FROM third.t;
--> 'third'
DETACH third;
--! error database third is locked
COMMIT;
INSERT INTO aux.t (a) SELECT c FROM main.t WHERE true ON CONFLICT (a) DO UPDATE SET n = (SELECT b FROM third.t) || t.a;
SELECT * FROM aux.t;
--> 1, 'aux', 'thirdaux'
--> 2, 'chain', 'thirdchain'
DELETE FROM third.t WHERE b NOT IN (SELECT a FROM aux.t);
UPDATE aux.t SET n = c FROM main.t m WHERE m.c = aux.t.a;
PRAGMA foreign_keys = ON;
CREATE TABLE aux.c (t REFERENCES t DEFERRABLE INITIALLY DEFERRED);
BEGIN;
INSERT INTO main.t VALUES ('with');
INSERT INTO c VALUES (99);
PRAGMA aux.foreign_key_check;
--> 'c', 1, 't', 0
PRAGMA foreign_key_check;
--> no rows
PRAGMA foreign_key_check(c);
--> 'c', 1, 't', 0
PRAGMA foreign_key_list(c);
--> 0, 0, 't', 't', NULL, 'NO ACTION', 'NO ACTION', 'NONE'
COMMIT;
--! error FOREIGN KEY constraint failed
ROLLBACK;
SELECT count(*) FROM t;
--> 2
PRAGMA foreign_keys = OFF;
VACUUM aux;
VACUUM nope;
--! error unknown database nope
REINDEX aux.i;
REINDEX;
DROP INDEX third.i;
DROP INDEX i;
DROP TRIGGER aux.t1;
DROP VIEW aux.v;
DROP VIEW third.own;
--! error no such view: third.own
DETACH aux;
SELECT * FROM own;
--! error no such table: own
INSERT INTO t VALUES ('after');
ATTACH ':memory:' AS aux;
SELECT count(*) FROM aux.sqlite_master;
--> 0
DROP TRIGGER IF EXISTS t3;

-- Joins and recursion over enough rows that lists are built.
CREATE TABLE node (id INTEGER PRIMARY KEY, name TEXT);
CREATE TABLE edge (src INTEGER REFERENCES node, dst INTEGER REFERENCES node, w INTEGER);
INSERT INTO node WITH RECURSIVE c(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM c WHERE i < 999) SELECT i, 'n' || i FROM c;
INSERT INTO edge SELECT a.id, (a.id * 7 + b.id * b.id * 13) % 1000, b.id FROM node a, node b WHERE b.id < 6;
CREATE TABLE aux.node (id INTEGER PRIMARY KEY, name TEXT);
CREATE TABLE aux.edge (src INTEGER REFERENCES node, dst INTEGER REFERENCES node, w INTEGER);
INSERT INTO aux.node SELECT * FROM node ORDER BY id DESC;
INSERT INTO aux.edge SELECT dst, (src * 3) % 1000, w FROM edge;
CREATE TEMP TABLE frontier (id INTEGER PRIMARY KEY);
INSERT INTO frontier VALUES (1), (2), (500);
CREATE TABLE third.loose AS SELECT 'n' || src AS a, 'n' || dst AS b FROM edge;
SELECT count(*), sum(b.dst) FROM frontier f JOIN edge a ON a.src = f.id JOIN aux.edge b ON b.src = a.dst;
--> 108, 48324
SELECT count(*) FROM edge a JOIN aux.edge b ON b.src = a.dst JOIN edge c ON c.src = b.dst AND c.dst = a.src;
--> 300
SELECT count(*) FROM aux.edge a JOIN aux.edge b ON b.src = a.dst JOIN aux.edge c ON c.src = b.dst AND c.dst = a.src JOIN node n ON n.id = a.src;
--> 108
SELECT count(*) FROM loose a JOIN loose b ON b.a = a.b JOIN loose c ON c.a = b.b AND c.b = a.a JOIN node n ON n.name = a.a JOIN edge e ON e.src = n.id;
--> 1296
WITH e AS MATERIALIZED (SELECT src, dst FROM edge UNION SELECT src, dst FROM aux.edge) SELECT count(*) FROM e a JOIN e b ON b.src = a.dst JOIN e c ON c.src = b.dst AND c.dst = a.src JOIN aux.node n ON n.id = a.src;
--! plan BuildLists
--> 1822
WITH RECURSIVE r(id) AS (SELECT id FROM frontier UNION SELECT dst FROM aux.edge JOIN r ON src = id WHERE w < 2) SELECT count(*), sum(id) FROM r;
--> 1000, 499500
WITH RECURSIVE r(id) AS (SELECT 1 UNION SELECT dst FROM edge JOIN r ON src = id WHERE w = 1 UNION SELECT dst FROM aux.edge JOIN r ON src = id WHERE w = 0) SELECT count(*), sum(id) FROM r;
--> 500, 249250
SELECT count(*) FROM node n WHERE NOT EXISTS (SELECT 1 FROM aux.edge e WHERE e.src = n.id AND e.dst < 100);
--> 485
SELECT count(*), count(e.w) FROM aux.node n LEFT JOIN edge e ON e.dst = n.id AND e.src < 50;
--> 1048, 300
CREATE PROPERTY GRAPH aux.g VERTEX TABLES (node) EDGE TABLES (edge SOURCE KEY (src) REFERENCES node (id) DESTINATION KEY (dst) REFERENCES node (id));
SELECT count(*) = (SELECT count(*) FROM frontier JOIN aux.edge ON src = id) FROM GRAPH_TABLE (g MATCH (a)-[e]->(b) COLUMNS (a.id AS id)) JOIN frontier USING (id) JOIN main.node USING (id);
--> 1
CREATE MATERIALIZED VIEW aux.heavy AS SELECT * FROM edge WHERE w > 4;
DELETE FROM aux.edge WHERE src IN frontier;
SELECT count(*) FROM heavy h JOIN main.edge e ON e.src = h.dst;
--> 5982
ATTACH '' AS a3;
ATTACH '' AS a4;
ATTACH '' AS a5;
ATTACH '' AS a6;
ATTACH '' AS a7;
ATTACH '' AS a8;
ATTACH '' AS a9;
ATTACH '' AS a10;
ATTACH '' AS a11;
--! error too many attached databases - max 10
