-- When triggers fire, what they see, and what they may do. The table log tells the order of events.
CREATE TABLE log (n INTEGER PRIMARY KEY, what);
CREATE VIEW story AS SELECT group_concat(what, ' | ' ORDER BY n) AS told FROM log;
CREATE TABLE t (id INTEGER PRIMARY KEY, a TEXT COLLATE NOCASE, b REAL DEFAULT 2, c INTEGER);
CREATE TRIGGER bi BEFORE INSERT ON t BEGIN
  INSERT INTO log (what) VALUES (printf('bi %d %s %s %s of %d', new.id, quote(new.a), quote(new.b), quote(new.c), (SELECT count(*) FROM t)));
END;
CREATE TRIGGER ai AFTER INSERT ON t FOR EACH ROW BEGIN
  INSERT INTO log (what) VALUES (printf('ai %d %s of %d', new.rowid, quote(new.b), (SELECT count(*) FROM t)));
END;
CREATE TRIGGER bu UPDATE ON t BEGIN
  INSERT INTO log (what) VALUES (printf('bu %d>%d %s>%s', old.id, new.oid, quote(old.c), quote(new.c)));
END;
CREATE TRIGGER au AFTER UPDATE OF a, b, missing ON t WHEN old.a <> new.a BEGIN
  INSERT INTO log (what) VALUES ('au ' || new.a);
END;
CREATE TRIGGER bd BEFORE DELETE ON t BEGIN
  INSERT INTO log (what) SELECT 'bd ' || old.id || ' of ' || count(*) FROM t;
END;
CREATE TRIGGER ad AFTER DELETE ON t BEGIN
  INSERT INTO log (what) SELECT 'ad ' || old.id || ' of ' || count(*) FROM t;
END;
INSERT INTO t (a, c) VALUES (1, '5'), ('x', 6.0);
INSERT INTO t VALUES ('7', 'y', '3', 'z');
INSERT INTO t DEFAULT VALUES;
SELECT changes(), total_changes(), last_insert_rowid(), told FROM story;
--> 1, 12, 8, 'bi -1 ''1'' 2.0 5 of 0 | ai 1 2.0 of 1 | bi -1 ''x'' 2.0 6 of 1 | ai 2 2.0 of 2 | bi 7 ''y'' 3.0 ''z'' of 2 | ai 7 3.0 of 3 | bi -1 NULL 2.0 NULL of 3 | ai 8 2.0 of 4'
DELETE FROM log;
UPDATE t SET a = 'X', c = '9' WHERE id < 3;
UPDATE t SET id = id + 10 WHERE id = 7;
UPDATE t SET c = 1 WHERE 0;
SELECT changes(), total_changes(), told FROM story;
--> 0, 27, 'bu 1>1 5>9 | au X | bu 2>2 6>9 | bu 7>17 ''z''>''z'''
DELETE FROM log;
INSERT INTO t (a) SELECT a FROM t WHERE id < 3;
INSERT INTO t (id) VALUES ('text');
--! error datatype mismatch
UPDATE t SET id = NULL;
--! error datatype mismatch
DELETE FROM t;
SELECT changes(), total_changes(), told FROM story;
--> 6, 55, 'bi -1 ''X'' 2.0 NULL of 4 | ai 18 2.0 of 5 | bi -1 ''X'' 2.0 NULL of 5 | ai 19 2.0 of 6 | bd 1 of 6 | ad 1 of 5 | bd 2 of 5 | ad 2 of 4 | bd 8 of 4 | ad 8 of 3 | bd 17 of 3 | ad 17 of 2 | bd 18 of 2 | ad 18 of 1 | bd 19 of 1 | ad 19 of 0'
DELETE FROM log;
SELECT type, name, tbl_name, rootpage, sql FROM sqlite_master WHERE name IN ('bu', 'au');
--> 'trigger', 'au', 't', 0, "CREATE TRIGGER au AFTER UPDATE OF a, b, missing ON t WHEN old.a <> new.a BEGIN\n  INSERT INTO log (what) VALUES ('au ' || new.a);\nEND"
--> 'trigger', 'bu', 't', 0, "CREATE TRIGGER bu UPDATE ON t BEGIN\n  INSERT INTO log (what) VALUES (printf('bu %d>%d %s>%s', old.id, new.oid, quote(old.c), quote(new.c)));\nEND"

-- The newest trigger fires first.
CREATE TABLE o (x);
CREATE TRIGGER o1 AFTER INSERT ON o BEGIN INSERT INTO log (what) VALUES (1); END;
CREATE TRIGGER o2 AFTER INSERT ON O BEGIN INSERT INTO log (what) VALUES (2); END;
create trigger if not exists main."o 3" before insert on main.[o] begin insert into log (what) values (3) ; end;
INSERT INTO o VALUES (0);
SELECT * FROM story;
--> '3 | 2 | 1'
DELETE FROM log;
SELECT name, tbl_name, sql FROM sqlite_master WHERE name LIKE 'o_%';
--> 'o 3', 'o', 'CREATE TRIGGER "o 3" before insert on main.[o] begin insert into log (what) values (3) ; end'
--> 'o1', 'o', 'CREATE TRIGGER o1 AFTER INSERT ON o BEGIN INSERT INTO log (what) VALUES (1); END'
--> 'o2', 'O', 'CREATE TRIGGER o2 AFTER INSERT ON O BEGIN INSERT INTO log (what) VALUES (2); END'

-- OLD and NEW have the column's collation, and no affinity.
CREATE TABLE af (i INTEGER, s TEXT COLLATE NOCASE, r REAL, id INTEGER PRIMARY KEY);
CREATE TRIGGER af1 AFTER INSERT ON af BEGIN
  INSERT INTO log (what) VALUES (json_array(new.i = '1', new.s = 'A', new.s = 5, typeof(new.r), new.id = '1', new.rowid = '1', new.s IN ('A'), (SELECT new.s = 'A'), (SELECT count(*) FROM af WHERE s = new.i)));
END;
INSERT INTO af VALUES (1, 'a', 1, 1), (5, 5, '2', 2);
SELECT * FROM story;
--> '[0,1,0,"real",1,1,1,1,0] | [0,0,0,"real",0,0,0,0,1]'
DELETE FROM log;

-- RAISE
CREATE TABLE r (x UNIQUE);
CREATE TRIGGER r1 BEFORE INSERT ON r BEGIN
  INSERT INTO log (what) VALUES ('b' || new.x);
  SELECT CASE new.x WHEN 1 THEN RAISE(IGNORE) WHEN 2 THEN RAISE(ABORT, 'no two') WHEN 3 THEN RAISE(FAIL, 'no ' || new.x) WHEN 4 THEN RAISE(ROLLBACK, "no four") END;
  INSERT INTO log (what) VALUES ('c' || new.x);
END;
CREATE TRIGGER r2 AFTER INSERT ON r BEGIN
  SELECT RAISE(IGNORE) WHERE new.x = 5;
  SELECT RAISE(FAIL, 'late') WHERE new.x = 6;
  SELECT RAISE(ABORT, 7) FROM r WHERE x = 7;
  INSERT INTO log (what) VALUES ('a' || new.x);
END;
INSERT INTO r VALUES (10), (1), (5), (11);
SELECT changes(), total_changes(), (SELECT group_concat(x) FROM r), told FROM story;
--> 3, 96, '10,5,11', 'b10 | c10 | a10 | b1 | b5 | c5 | b11 | c11 | a11'
DELETE FROM log;
INSERT INTO r VALUES (12), (2);
--! error no two
SELECT changes(), total_changes(), (SELECT count(*) FROM r), told FROM story;
--> 0, 109, 3, NULL
INSERT OR IGNORE INTO r VALUES (2);
--! error no two
INSERT INTO r VALUES (7);
--! error 7
INSERT INTO r VALUES (13), (3), (14);
--! error no 3
SELECT changes(), total_changes(), (SELECT count(*) FROM r), told FROM story;
--> 1, 117, 4, 'b13 | c13 | a13 | b3'
DELETE FROM log;
INSERT INTO r VALUES (15), (6), (16);
--! error late
SELECT changes(), total_changes(), (SELECT count(*) FROM r), told FROM story;
--> 2, 128, 6, 'b15 | c15 | a15 | b6 | c6'
DELETE FROM log;
BEGIN;
INSERT INTO r VALUES (17);
INSERT INTO r VALUES (18), (2);
--! error no two
SELECT max(x) FROM r;
--> 17
INSERT INTO r VALUES (4);
--! error no four
COMMIT;
--! error cannot commit - no transaction is active
SELECT max(x) FROM r;
--> 15
SELECT RAISE(ABORT, 'outside');
--! error RAISE() may only be used within a trigger-program
SELECT RAISE(IGNORE);
--! error RAISE() may only be used within a trigger-program
CREATE TABLE outer_r (x);
CREATE TRIGGER r3 AFTER INSERT ON outer_r BEGIN
  INSERT INTO r VALUES (new.x);
  INSERT INTO log (what) VALUES ('on');
END;
INSERT INTO outer_r VALUES (1);
SELECT * FROM story;
--> 'b1 | on'
DELETE FROM log;
CREATE TABLE keep (x);
INSERT INTO keep VALUES (1), (2), (3);
CREATE TRIGGER k1 BEFORE DELETE ON keep WHEN old.x = 2 BEGIN SELECT RAISE(IGNORE); END;
CREATE TRIGGER k2 BEFORE UPDATE ON keep BEGIN SELECT RAISE(IGNORE) WHERE new.x = 30; END;
UPDATE keep SET x = x * 10 WHERE x <> 2;
SELECT changes();
--> 1
DELETE FROM keep;
SELECT changes(), * FROM keep;
--> 2, 2
CREATE TRIGGER k3 AFTER INSERT ON keep BEGIN
  UPDATE keep SET x = coalesce(new.x, RAISE(ABORT, 'in SET')) WHERE rowid = new.rowid;
  INSERT INTO log (what) VALUES (iif(new.x < 0, RAISE(IGNORE), new.x));
  SELECT RAISE(ABORT, NULL) WHERE new.x = 99;
  SELECT RAISE(ABORT, 'never') FROM keep WHERE 0;
  SELECT 1 WHERE new.x = 98 AND RAISE(ABORT, 'in WHERE');
END;
INSERT INTO keep VALUES (NULL);
--! error in SET
INSERT INTO keep VALUES (-1), (4);
INSERT INTO keep VALUES (98);
--! error in WHERE
SELECT * FROM story;
--> '4'
DELETE FROM log;

-- Recursion
CREATE TABLE down (n);
CREATE TRIGGER d1 AFTER INSERT ON down WHEN new.n > 0 BEGIN INSERT INTO down VALUES (new.n - 1); END;
INSERT INTO down VALUES (5);
SELECT count(*) FROM down;
--> 2
PRAGMA recursive_triggers;
--> 0
PRAGMA recursive_triggers = ON;
INSERT INTO down VALUES (5);
SELECT count(*), changes(), last_insert_rowid() FROM down;
--> 8, 1, 3
INSERT INTO down VALUES (999);
INSERT INTO down VALUES (1000);
--! error triggers nested too deep
SELECT count(*) FROM down;
--> 1008
CREATE TABLE tree (id INTEGER PRIMARY KEY, up);
INSERT INTO tree VALUES (1, NULL), (2, 1), (3, 1), (4, 2), (5, 4), (6, NULL);
CREATE TRIGGER prune BEFORE DELETE ON tree BEGIN DELETE FROM tree WHERE up = old.id; END;
DELETE FROM tree WHERE id < 5;
SELECT changes(), * FROM tree;
--> 1, 6, NULL
PRAGMA recursive_triggers = OFF;
CREATE TABLE ping (n);
CREATE TABLE pong (n);
CREATE TRIGGER ping1 AFTER INSERT ON ping BEGIN INSERT INTO pong VALUES (new.n + 1); END;
CREATE TRIGGER pong1 AFTER INSERT ON pong BEGIN INSERT INTO ping VALUES (new.n + 1); END;
INSERT INTO ping VALUES (1);
SELECT * FROM ping UNION ALL SELECT -n FROM pong;
--> -2
--> 1
--> 3

-- A BEFORE trigger that writes the row itself
CREATE TABLE self (id INTEGER PRIMARY KEY, a, b);
INSERT INTO self VALUES (1, 1, 1), (2, 2, 2), (3, 3, 3);
CREATE TRIGGER s1 BEFORE UPDATE OF a ON self BEGIN
  UPDATE self SET b = b + 100 WHERE id = old.id;
  DELETE FROM self WHERE id = 2;
END;
CREATE TRIGGER s2 AFTER UPDATE OF a ON self BEGIN INSERT INTO log (what) VALUES (old.b || '>' || new.b); END;
UPDATE self SET a = a + b;
SELECT changes(), * FROM self;
--> 2, 1, 2, 101
--> 2, 3, 6, 103
SELECT * FROM story;
--> '1>101 | 3>103'
DELETE FROM log;

-- The outer conflict policy overrides those of the trigger's statements.
CREATE TABLE u (k UNIQUE, v NOT NULL DEFAULT 'd');
CREATE TABLE src (k, v);
CREATE TRIGGER src1 AFTER INSERT ON src BEGIN INSERT INTO u VALUES (new.k, new.v); END;
CREATE TRIGGER src2 AFTER UPDATE ON src BEGIN INSERT OR IGNORE INTO u VALUES (new.k, new.v); END;
CREATE TRIGGER src3 AFTER DELETE ON src BEGIN INSERT OR REPLACE INTO u VALUES (old.k, 'gone'); END;
INSERT INTO src VALUES (1, 'a');
INSERT INTO src VALUES (1, 'b');
--! error UNIQUE constraint failed: u.k
INSERT OR IGNORE INTO src VALUES (1, 'c');
SELECT * FROM u;
--> 1, 'a'
REPLACE INTO src VALUES (1, NULL);
SELECT * FROM u;
--> 1, 'd'
INSERT OR FAIL INTO src VALUES (2, 'e'), (1, 'f'), (3, 'g');
--! error UNIQUE constraint failed: u.k
SELECT changes(), * FROM src;
--> 2, 1, 'a'
--> 2, 1, 'c'
--> 2, 1, 'f'
--> 2, 1, NULL
--> 2, 2, 'e'
UPDATE src SET v = 'h';
UPDATE OR ABORT src SET v = 'i';
--! error UNIQUE constraint failed: u.k
UPDATE OR REPLACE src SET v = 'j';
SELECT * FROM u;
--> 1, 'j'
--> 2, 'j'
DELETE FROM src WHERE k = 2;
SELECT * FROM u;
--> 1, 'j'
--> 2, 'gone'
CREATE TABLE far (k);
CREATE TRIGGER far1 AFTER INSERT ON far BEGIN DELETE FROM src WHERE k = new.k; END;
INSERT OR IGNORE INTO far VALUES (1);
SELECT * FROM u;
--> 1, 'gone'
--> 2, 'gone'

-- REPLACE fires DELETE triggers only with recursive_triggers. An upsert fires BEFORE INSERT, and then those of UPDATE.
INSERT INTO t VALUES (1, 'a', 1, 1);
DELETE FROM log;
REPLACE INTO t VALUES (1, 'b', 1, 1);
SELECT * FROM story;
--> 'bi 1 ''b'' 1.0 1 of 1 | ai 1 1.0 of 1'
DELETE FROM log;
PRAGMA recursive_triggers = ON;
REPLACE INTO t VALUES (1, 'c', 1, 1), (2, 'c', 1, 1);
UPDATE OR REPLACE t SET id = 2 WHERE id = 1;
SELECT changes(), total_changes(), told FROM story;
--> 1, 1251, 'bi 1 ''c'' 1.0 1 of 1 | bd 1 of 1 | ad 1 of 0 | ai 1 1.0 of 1 | bi 2 ''c'' 1.0 1 of 1 | ai 2 1.0 of 2 | bu 1>2 1>1 | bd 2 of 2 | ad 2 of 1'
DELETE FROM log;
PRAGMA recursive_triggers = OFF;
INSERT INTO t VALUES (2, 'd', 1, 1), (3, 'e', 1, 1) ON CONFLICT DO UPDATE SET a = excluded.a;
INSERT INTO t (id) VALUES (2) ON CONFLICT DO NOTHING;
INSERT INTO t (id) VALUES (2) ON CONFLICT DO UPDATE SET a = 1 WHERE 0;
SELECT changes(), last_insert_rowid(), told FROM story;
--> 0, 3, 'bi 2 ''d'' 1.0 1 of 1 | bu 2>2 1>1 | au d | bi 3 ''e'' 1.0 1 of 1 | ai 3 1.0 of 2 | bi 2 NULL 2.0 NULL of 2 | bi 2 NULL 2.0 NULL of 2'
DELETE FROM log;
CREATE TABLE tally (k PRIMARY KEY, n);
CREATE TABLE seen (k);
CREATE TRIGGER seen1 AFTER INSERT ON seen BEGIN
  INSERT INTO tally VALUES (new.k, 1) ON CONFLICT (k) DO UPDATE SET n = n + excluded.n + new.k WHERE new.k < 9;
END;
INSERT INTO seen VALUES (1), (2), (1), (9), (9);
INSERT OR REPLACE INTO seen VALUES (2);
INSERT OR IGNORE INTO seen VALUES (2);
SELECT * FROM tally;
--> 1, 3
--> 2, 7
--> 9, 1

-- Foreign-key actions fire triggers, and a trigger may mend a key before the statement ends.
PRAGMA foreign_keys = ON;
CREATE TABLE p (id INTEGER PRIMARY KEY);
CREATE TABLE c (p REFERENCES p ON DELETE CASCADE ON UPDATE SET NULL, tag);
CREATE TRIGGER p1 BEFORE DELETE ON p BEGIN INSERT INTO log (what) VALUES ('bp'); END;
CREATE TRIGGER p2 AFTER DELETE ON p BEGIN INSERT INTO log (what) SELECT 'ap' || count(*) FROM c; END;
CREATE TRIGGER c1 AFTER DELETE ON c BEGIN INSERT INTO log (what) SELECT 'dc' || old.tag || count(*) FROM p; END;
CREATE TRIGGER c2 AFTER UPDATE OF p ON c BEGIN INSERT INTO log (what) VALUES ('uc' || quote(new.p)); END;
CREATE TRIGGER c3 AFTER INSERT ON c WHEN new.p < 9 BEGIN INSERT OR IGNORE INTO p VALUES (new.p); END;
INSERT INTO c VALUES (1, 'a'), (1, 'b'), (2, 'c'), (3, 'd');
INSERT INTO c VALUES (9, 'e');
--! error FOREIGN KEY constraint failed
DELETE FROM p WHERE id = 1;
UPDATE p SET id = 5 WHERE id = 2;
SELECT changes(), total_changes(), told FROM story;
--> 1, 1306, 'bp | dca2 | dcb2 | ap2 | ucNULL'
DELETE FROM log;
CREATE TRIGGER c4 BEFORE DELETE ON c BEGIN SELECT RAISE(IGNORE); END;
DELETE FROM p WHERE id = 3;
--! error FOREIGN KEY constraint failed
DROP TRIGGER c4;
PRAGMA foreign_keys = OFF;

-- AUTOINCREMENT, generated columns, WITHOUT ROWID and STRICT
CREATE TABLE auto (id INTEGER PRIMARY KEY AUTOINCREMENT, x, twice AS (x * 2), next AS (id + 1) STORED);
CREATE TRIGGER auto1 BEFORE INSERT ON auto WHEN new.x = 1 BEGIN
  INSERT INTO auto (id, x) VALUES (50, new.twice);
  DELETE FROM auto WHERE id = 50;
END;
CREATE TRIGGER auto2 AFTER INSERT ON auto BEGIN
  INSERT INTO log (what) VALUES (new.id || ':' || new.twice || ':' || new.next);
END;
CREATE TRIGGER auto3 BEFORE UPDATE ON auto BEGIN INSERT INTO log (what) VALUES (old.twice || '>' || new.twice); END;
CREATE TRIGGER auto4 AFTER UPDATE OF twice ON auto BEGIN INSERT INTO log (what) VALUES ('generated'); END;
INSERT INTO auto (x) VALUES (1), (3);
UPDATE auto SET x = 7;
SELECT * FROM story;
--> '50:4:51 | 51:2:52 | 52:6:53 | 2>14 | 6>14'
SELECT * FROM sqlite_sequence;
--> 'auto', 52
DELETE FROM log;
CREATE TABLE w (k TEXT PRIMARY KEY, v INT) WITHOUT ROWID, STRICT;
CREATE TRIGGER w1 BEFORE INSERT ON w BEGIN INSERT INTO log (what) VALUES (quote(new.k) || quote(new.v)); END;
CREATE TRIGGER w2 AFTER UPDATE ON w BEGIN INSERT INTO log (what) VALUES (old.k || new.k); END;
INSERT INTO w VALUES (1, '2'), ('b', 3);
INSERT INTO w VALUES ('c', 'x');
--! error cannot store TEXT value in INT column w.v
INSERT INTO w VALUES (NULL, 1);
--! error NOT NULL constraint failed: w.k
UPDATE w SET k = k || '!';
SELECT * FROM story;
--> '''1''2 | ''b''3 | 11! | bb!'
DELETE FROM log;
CREATE TRIGGER w3 AFTER DELETE ON w BEGIN SELECT old.rowid; END;
DELETE FROM w;
--! error no such column: old.rowid

-- changes() and last_insert_rowid() follow a trigger's statements, and get their values back afterwards.
CREATE TABLE cnt (x);
CREATE TABLE other (x);
INSERT INTO other VALUES (1), (2), (3);
CREATE TRIGGER cnt1 AFTER INSERT ON cnt BEGIN
  INSERT INTO log (what) VALUES (changes() || ',' || last_insert_rowid() || ',' || total_changes());
  UPDATE other SET x = x;
  INSERT INTO other VALUES (changes());
  INSERT INTO log (what) VALUES (changes() || ',' || last_insert_rowid() || ',' || total_changes());
END;
INSERT INTO cnt VALUES (1), (2);
SELECT changes(), last_insert_rowid(), total_changes(), told FROM story;
--> 2, 2, 1360, '3,1,1345 | 1,4,1350 | 3,2,1351 | 1,5,1357'
DELETE FROM log;

-- Views
CREATE TABLE base (id INTEGER PRIMARY KEY, n INTEGER, s TEXT);
CREATE VIEW v (id, n, loud) AS SELECT id, n, upper(s) FROM base;
INSERT INTO v VALUES (1, 1, 'a');
--! error cannot modify v because it is a view
UPDATE v SET n = 1;
--! error cannot modify v because it is a view
DELETE FROM v;
--! error cannot modify v because it is a view
CREATE TRIGGER v1 INSTEAD OF INSERT ON v BEGIN
  INSERT INTO base VALUES (new.id, new.n, lower(new.loud));
  INSERT INTO log (what) VALUES (quote(new.id) || quote(new.n));
END;
CREATE TRIGGER v2 INSTEAD OF UPDATE OF n ON v BEGIN
  UPDATE base SET n = new.n WHERE id = old.id;
  INSERT INTO log (what) VALUES (quote(new.n) || new.loud);
END;
CREATE TRIGGER v3 INSTEAD OF DELETE ON v WHEN old.n > 5 BEGIN DELETE FROM base WHERE id = old.id; END;
INSERT INTO v VALUES (1, '1', 'A'), (2, 2, 'B');
INSERT INTO v (loud) SELECT loud FROM v;
INSERT INTO v DEFAULT VALUES;
SELECT changes(), last_insert_rowid(), total_changes();
--> 0, 2, 1374
UPDATE v SET n = '7' WHERE loud = 'A';
UPDATE v SET loud = 'x';
--! error cannot modify v because it is a view
UPDATE v AS x SET n = x.n + o.x FROM other o WHERE o.rowid = x.id AND x.id = 2;
DELETE FROM v WHERE id < 3;
SELECT * FROM v;
--> 2, 4, 'B'
--> 3, 7, 'A'
--> 4, NULL, 'B'
--> 5, NULL, NULL
SELECT * FROM story;
--> '1''1'' | 22 | NULLNULL | NULLNULL | NULLNULL | 7A | 7A | 4B'
DELETE FROM log;
INSERT INTO v VALUES (1);
--! error table v has 3 columns but 1 values were supplied
INSERT INTO v (nope) VALUES (1);
--! error table v has no column named nope
INSERT INTO v (id) VALUES (2) ON CONFLICT DO NOTHING;
--! error cannot UPSERT a view
INSERT OR IGNORE INTO v (id) VALUES (2);
INSERT OR REPLACE INTO v (id) VALUES (2);
UPDATE v SET n = (SELECT count(*) FROM base b WHERE b.n IS NULL AND b.id >= v.id);
SELECT * FROM base;
--> 2, 3, NULL
--> 3, 2, 'a'
--> 4, 2, 'b'
--> 5, 1, NULL
DELETE FROM v WHERE rowid = 1;
--! error no such column: rowid
DELETE FROM log;

-- What a body may hold
CREATE TABLE go (x);
CREATE TRIGGER go1 AFTER INSERT ON go BEGIN
  VALUES (1);
  WITH q AS (SELECT new.x AS y) SELECT y FROM q;
  INSERT INTO log (what) WITH RECURSIVE q(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM q WHERE i < new.x) SELECT sum(i) OVER (ORDER BY i) FROM q;
  REPLACE INTO tally SELECT value, new.x FROM json_each('[1,5]');
  UPDATE tally SET (k, n) = (k, o.x + new.x) FROM other o WHERE o.rowid = tally.k;
  INSERT INTO log (what) SELECT x FROM other GROUP BY x HAVING x <= new.x ORDER BY x LIMIT new.x - 1;
END;
INSERT INTO go VALUES (3);
SELECT * FROM story;
--> '1 | 3 | 6 | 1 | 2'
SELECT * FROM tally;
--> 1, 4
--> 2, 5
--> 5, 7
--> 9, 1
DELETE FROM log;
CREATE TABLE new (x);
CREATE TRIGGER new1 AFTER INSERT ON new BEGIN INSERT INTO log (what) SELECT new.x FROM new; END;
INSERT INTO new VALUES (1), (2);
SELECT * FROM story;
--> '1 | 1 | 2'
DELETE FROM log;

-- Errors of definition
CREATE TRIGGER bi AFTER INSERT ON o BEGIN SELECT 1; END;
--! error trigger bi already exists
CREATE TRIGGER IF NOT EXISTS bi AFTER INSERT ON o BEGIN SELECT 1; END;
CREATE TRIGGER o AFTER DELETE ON o BEGIN SELECT 1; END;
CREATE TRIGGER "BI" AFTER INSERT ON o BEGIN SELECT 1; END;
--! error trigger BI already exists
CREATE TRIGGER e AFTER INSERT ON nope BEGIN SELECT 1; END;
--! error no such table: main.nope
CREATE TRIGGER e AFTER INSERT ON sqlite_master BEGIN SELECT 1; END;
--! error cannot create trigger on system table
CREATE TRIGGER sqlite_e AFTER INSERT ON o BEGIN SELECT 1; END;
--! error object name reserved for internal use: sqlite_e
CREATE TRIGGER e AFTER INSERT ON v BEGIN SELECT 1; END;
--! error cannot create AFTER trigger on view: v
CREATE TRIGGER e INSERT ON v BEGIN SELECT 1; END;
--! error cannot create BEFORE trigger on view: v
CREATE TRIGGER e INSTEAD OF INSERT ON o BEGIN SELECT 1; END;
--! error cannot create INSTEAD OF trigger on table: o
CREATE TRIGGER e AFTER INSERT ON o BEGIN SELECT ?; END;
--! error trigger cannot use variables
CREATE TRIGGER e AFTER INSERT ON o BEGIN DELETE FROM main.o; END;
--! error qualified table names are not allowed on INSERT, UPDATE, and DELETE statements within triggers
CREATE TRIGGER e AFTER INSERT ON o BEGIN DELETE FROM o RETURNING x; END;
--! error cannot use RETURNING in a trigger
CREATE TRIGGER e AFTER INSERT ON o BEGIN DELETE FROM o NOT INDEXED; END;
--! error the NOT INDEXED clause is not allowed on UPDATE or DELETE statements within triggers
CREATE TRIGGER e AFTER INSERT ON o FOR EACH STATEMENT BEGIN SELECT 1; END;
--! error near "STATEMENT": syntax error
CREATE TRIGGER e AFTER INSERT ON o BEGIN DROP TABLE o; END;
--! error near "DROP": syntax error
CREATE TRIGGER e1 AFTER INSERT ON o BEGIN INSERT INTO o DEFAULT VALUES; END;
--! error near "DEFAULT": syntax error
CREATE TRIGGER e2 AFTER INSERT ON o BEGIN WITH q AS (SELECT 1) DELETE FROM o; END;
--! error syntax error: WITH cannot begin an INSERT, UPDATE or DELETE within a trigger
DROP TRIGGER e;
--! error no such trigger: e
DROP TRIGGER IF EXISTS e;
DROP TRIGGER main.o;

-- The names in a body are checked by the statement that would fire it.
CREATE TABLE late (x);
CREATE TRIGGER l1 AFTER INSERT ON late BEGIN INSERT INTO nope VALUES (1); END;
CREATE TRIGGER l2 AFTER DELETE ON late BEGIN SELECT new.x; END;
CREATE TRIGGER l3 AFTER UPDATE ON late WHEN x BEGIN SELECT 1; END;
INSERT INTO late VALUES (1);
--! error no such table: main.nope
DELETE FROM late;
--! error no such column: new.x
UPDATE late SET x = 1;
--! error no such column: x
CREATE TABLE nope (a, b);
INSERT INTO late VALUES (1);
--! error table nope has 2 columns but 1 values were supplied
DROP TABLE late;
SELECT count(*) FROM sqlite_master WHERE tbl_name = 'late';
--> 0

-- Savepoints, materialized views and reopening
CREATE TABLE edge (src, dst, amt);
CREATE MATERIALIZED VIEW rising AS SELECT a.rowid AS x, b.rowid AS y FROM edge a JOIN edge b ON b.src = a.dst WHERE a.amt < b.amt;
CREATE TRIGGER back AFTER INSERT ON edge BEGIN
  INSERT INTO edge SELECT new.dst, new.src, new.amt + count(*) FROM rising;
END;
INSERT INTO edge VALUES (1, 2, 1), (2, 3, 2), (3, 1, 3);
BEGIN;
SAVEPOINT a;
DROP TRIGGER back;
INSERT INTO edge VALUES (3, 4, 9);
ROLLBACK TO a;
INSERT INTO edge VALUES (3, 5, 9);
COMMIT;
--! reopen
INSERT INTO edge VALUES (5, 1, 20);
SELECT count(*), sum(x * y) FROM rising;
--> 12, 414
DROP VIEW v;
SELECT count(*) FROM sqlite_master WHERE tbl_name = 'v';
--> 0

-- Dropping a parent fires the triggers of its children, but not its own.
PRAGMA foreign_keys = ON;
DROP TABLE p;
SELECT * FROM story;
--> 'dcd1'
SELECT * FROM c;
--> NULL, 'c'

-- sqlite_sequence learns of new rowids when the whole statement has succeeded.
CREATE TABLE ticket (id INTEGER PRIMARY KEY AUTOINCREMENT);
CREATE TRIGGER ticket1 AFTER INSERT ON ticket BEGIN
  INSERT INTO log (what) SELECT seq FROM sqlite_sequence WHERE name = 'ticket';
  SELECT RAISE(FAIL, NULL) WHERE new.id = 9;
END;
DELETE FROM log;
INSERT INTO ticket VALUES (NULL), (NULL);
INSERT INTO ticket VALUES (NULL), (9);
--! error constraint failed
SELECT told, seq FROM story, sqlite_sequence WHERE name = 'ticket';
--> '2 | 2', 2

-- A row counts although a trigger stops its foreign-key actions with FAIL.
CREATE TABLE stub (ticket REFERENCES ticket ON DELETE CASCADE);
CREATE TRIGGER stub1 AFTER DELETE ON stub BEGIN SELECT RAISE(FAIL, 'stop'); END;
INSERT INTO stub VALUES (1);
DELETE FROM ticket;
--! error stop
SELECT changes(), count(*) FROM ticket;
--> 1, 3
