-- RETURNING, and what the subqueries of a write see of the rows that it has written.
CREATE TABLE k (id INTEGER PRIMARY KEY);
INSERT INTO k VALUES (41) RETURNING last_insert_rowid();
--> 41
INSERT INTO k VALUES (NULL), (NULL) RETURNING id, last_insert_rowid(), changes(), total_changes(), (SELECT last_insert_rowid());
--> 42, 42, 1, 1, 42
--> 43, 43, 1, 1, 42
INSERT INTO k VALUES (last_insert_rowid() + 10), (last_insert_rowid() + 20) RETURNING *;
--> 53
--> 63
CREATE TABLE m (g, v);
INSERT INTO m VALUES (7, 1) RETURNING (SELECT count(*) FROM m x WHERE x.g = m.g);
--> 1
INSERT INTO m VALUES (7, 2), (8, 3), (7, 4) RETURNING v, (SELECT count(*) FROM m x WHERE x.g = m.g), (SELECT sum(v) FROM m), (SELECT count(*) FROM k);
--> 2, 2, 3, 5
--> 3, 1, 6, 5
--> 4, 3, 10, 5
UPDATE m SET v = v * 10 RETURNING v, (SELECT sum(v) FROM m x WHERE x.g = m.g), (SELECT max(v) FROM m), EXISTS (SELECT 1 FROM m x WHERE x.v = m.v);
--> 10, 16, 10, 1
--> 20, 34, 20, 1
--> 30, 30, 30, 1
--> 40, 70, 40, 1
DELETE FROM m WHERE v > 20 RETURNING v, (SELECT count(*) FROM m), v IN (SELECT v FROM m);
--> 30, 3, 0
--> 40, 2, 0
INSERT INTO m SELECT g + 1, v FROM m RETURNING rowid, *;
--> 3, 8, 10
--> 4, 8, 20

-- A correlated subquery in SET sees the earlier rows' new values. Any other is computed once.
CREATE TABLE s (id INTEGER PRIMARY KEY, v);
INSERT INTO s VALUES (1, 1), (2, 2), (3, 3), (4, 4);
UPDATE s SET v = (SELECT sum(v) FROM s x WHERE x.id <= s.id);
SELECT * FROM s;
--> 1, 1
--> 2, 3
--> 3, 7
--> 4, 15
UPDATE s SET v = v + (SELECT sum(v) FROM s);
SELECT * FROM s;
--> 1, 27
--> 2, 29
--> 3, 33
--> 4, 41
UPDATE s SET v = coalesce((SELECT v FROM s x WHERE x.id = s.id - 1), 0) + (SELECT max(v) FROM s);
SELECT * FROM s;
--> 1, 41
--> 2, 82
--> 3, 123
--> 4, 164
UPDATE s SET v = v + 100 WHERE v > (SELECT min(v) FROM s x WHERE x.id < s.id);
SELECT * FROM s;
--> 1, 41
--> 2, 182
--> 3, 223
--> 4, 264
UPDATE s SET (id, v) = (SELECT s.id + 10, count(*) FROM s x WHERE x.id > s.id);
SELECT * FROM s;
--> 11, 3
--> 12, 3
--> 13, 3
--> 14, 3
DELETE FROM s WHERE EXISTS (SELECT 1 FROM s x WHERE x.id = s.id - 1);
SELECT * FROM s;
--> 11, 3
INSERT INTO s VALUES (1, 1), (11, 0), (2, 2), (11, 0) ON CONFLICT DO UPDATE SET v = (SELECT sum(v) FROM s x WHERE x.id <= excluded.id) RETURNING *;
--> 1, 1
--> 11, 4
--> 2, 2
--> 11, 7
INSERT INTO s VALUES (1, 0), (3, 0), (2, 0) ON CONFLICT DO UPDATE SET v = (SELECT count(*) FROM s) RETURNING *;
--> 1, 3
--> 3, 0
--> 2, 3
INSERT INTO s VALUES (4, 0), (1, 0), (5, 0), (2, 0) ON CONFLICT DO UPDATE SET v = (SELECT count(*) FROM s) WHERE (SELECT count(*) FROM s x WHERE x.id > s.id) > 3 RETURNING *;
--> 4, 0
--> 1, 5
--> 5, 0
--> 2, 5
INSERT INTO s VALUES (20, (SELECT count(*) FROM s)), (21, (SELECT count(*) FROM s)) RETURNING *;
--> 20, 6
--> 21, 6

-- RETURNING does not show what AFTER triggers do.
CREATE TABLE t (id INTEGER PRIMARY KEY, a, b AS (a + 1));
CREATE TABLE log (x);
CREATE TRIGGER t1 AFTER INSERT ON t BEGIN UPDATE t SET a = -a WHERE id = new.id; INSERT INTO log VALUES (new.id); END;
CREATE TRIGGER t2 BEFORE INSERT ON t WHEN new.a = 0 BEGIN SELECT RAISE(IGNORE); END;
INSERT INTO t (a) VALUES (1), (0), (2) RETURNING *, (SELECT count(*) FROM log WHERE x <= id);
--> 1, 1, 2, 0
--> 2, 2, 3, 1
SELECT * FROM t;
--> 1, -1, 0
--> 2, -2, -1
INSERT INTO t (a) VALUES ((SELECT count(*) FROM log)), ((SELECT count(*) FROM log)) RETURNING a;
--> 2
--> 2
CREATE VIEW v AS SELECT id, a FROM t;
INSERT INTO v VALUES (1, 1) RETURNING *;
--! error cannot modify v because it is a view
CREATE TRIGGER v1 INSTEAD OF INSERT ON v BEGIN INSERT INTO t (a) VALUES (new.a); END;
CREATE TRIGGER v2 INSTEAD OF UPDATE ON v BEGIN SELECT 1; END;
CREATE TRIGGER v3 INSTEAD OF DELETE ON v BEGIN SELECT 1; END;
INSERT INTO v (a) VALUES (9) RETURNING *;
--> NULL, 9
UPDATE v SET a = 0 WHERE id = 1 RETURNING a, id;
--> 0, 1
DELETE FROM v WHERE id = 2 RETURNING *;
--> 2, -2
UPDATE t AS x SET a = 1 RETURNING x.a;
--! error no such column: x.a
UPDATE t SET a = 1 RETURNING t.*;
--! error RETURNING may not use "TABLE.*" wildcards
DELETE FROM t RETURNING count(*);
--! error misuse of aggregate function count()
DELETE FROM t RETURNING new.a;
--! error no such column: new.a
DELETE FROM t WHERE id = 1 RETURNING t.a, a + 1 AS n, rowid, "b";
--> -1, 0, 1, 0

-- A later row of VALUES sees what the triggers of an earlier row's upsert have written.
CREATE TABLE up (id INTEGER PRIMARY KEY, seen);
CREATE TRIGGER up1 AFTER UPDATE ON up BEGIN DELETE FROM log; END;
INSERT INTO up VALUES (1, 0), (1, 0), (2, (SELECT count(*) FROM log)) ON CONFLICT DO UPDATE SET seen = -1;
SELECT * FROM up;
--> 1, -1
--> 2, 0
