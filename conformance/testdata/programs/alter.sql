-- ALTER TABLE edits the triggers that name the table or column.
CREATE TABLE t (a, b, c);
CREATE TABLE log (a, z UNIQUE);
CREATE VIEW v AS SELECT a, t.b FROM t;
CREATE TRIGGER t1 AFTER UPDATE OF a, b ON t WHEN new.a > old.a BEGIN
  INSERT INTO log (a, z) SELECT t.a, new.b FROM t WHERE a = old.a ON CONFLICT (z) DO UPDATE SET a = 1 + log.a;
END;
CREATE TRIGGER t2 AFTER DELETE ON log BEGIN
  UPDATE t SET a = old.a, (b, c) = (a, 1) WHERE t.a IN (SELECT a FROM log);
  DELETE FROM t WHERE "a" IS NULL;
END;
CREATE TEMP TRIGGER t3 AFTER INSERT ON main.t BEGIN
  SELECT new.a, x.a FROM t x;
  UPDATE log SET a = t.a FROM t WHERE t.c = log.z;
END;
ALTER TABLE t RENAME TO u;
SELECT name, tbl_name, sql FROM sqlite_master UNION ALL SELECT name, tbl_name, sql FROM sqlite_temp_master;
--> 'log', 'log', 'CREATE TABLE log (a, z UNIQUE)'
--> 'sqlite_autoindex_log_1', 'log', NULL
--> 't1', 'u', "CREATE TRIGGER t1 AFTER UPDATE OF a, b ON \"u\" WHEN new.a > old.a BEGIN\n  INSERT INTO log (a, z) SELECT \"u\".a, new.b FROM \"u\" WHERE a = old.a ON CONFLICT (z) DO UPDATE SET a = 1 + log.a;\nEND"
--> 't2', 'log', "CREATE TRIGGER t2 AFTER DELETE ON log BEGIN\n  UPDATE \"u\" SET a = old.a, (b, c) = (a, 1) WHERE \"u\".a IN (SELECT a FROM log);\n  DELETE FROM \"u\" WHERE \"a\" IS NULL;\nEND"
--> 't3', 'u', "CREATE TRIGGER t3 AFTER INSERT ON main.\"u\" BEGIN\n  SELECT new.a, x.a FROM \"u\" x;\n  UPDATE log SET a = \"u\".a FROM \"u\" WHERE \"u\".c = log.z;\nEND"
--> 'u', 'u', 'CREATE TABLE "u" (a, b, c)'
--> 'v', 'v', 'CREATE VIEW v AS SELECT a, "u".b FROM "u"'
ALTER TABLE u RENAME a TO aa;
ALTER TABLE log RENAME z TO "z z";
ALTER TABLE log RENAME TO history;
SELECT sql FROM sqlite_master UNION ALL SELECT sql FROM sqlite_temp_master;
--> "CREATE TRIGGER t1 AFTER UPDATE OF aa, b ON \"u\" WHEN new.aa > old.aa BEGIN\n  INSERT INTO \"history\" (a, \"z z\") SELECT \"u\".aa, new.b FROM \"u\" WHERE aa = old.aa ON CONFLICT (\"z z\") DO UPDATE SET a = 1 + \"history\".a;\nEND"
--> "CREATE TRIGGER t2 AFTER DELETE ON \"history\" BEGIN\n  UPDATE \"u\" SET aa = old.a, (b, c) = (aa, 1) WHERE \"u\".aa IN (SELECT a FROM \"history\");\n  DELETE FROM \"u\" WHERE \"aa\" IS NULL;\nEND"
--> "CREATE TRIGGER t3 AFTER INSERT ON main.\"u\" BEGIN\n  SELECT new.aa, x.aa FROM \"u\" x;\n  UPDATE \"history\" SET a = \"u\".aa FROM \"u\" WHERE \"u\".c = \"history\".\"z z\";\nEND"
--> 'CREATE TABLE "history" (a, "z z" UNIQUE)'
--> 'CREATE TABLE "u" (aa, b, c)'
--> 'CREATE VIEW v AS SELECT aa, "u".b FROM "u"'
--> NULL
INSERT INTO u VALUES (1, 2, 3);
ALTER TABLE u DROP COLUMN b;
--! error error in view v after drop column: no such column: u.b
ALTER TABLE u DROP COLUMN c;
--! error error in trigger t3 after drop column: no such column: u.c
ALTER TABLE history DROP COLUMN a;
--! error error in trigger t1 after drop column: no such column: history.a
ALTER TABLE u ADD d DEFAULT 4;
UPDATE u SET aa = 5;
SELECT * FROM u;
--> 5, 2, 3, 4
DROP TRIGGER t1;
DROP TRIGGER t2;
DROP TRIGGER t3;
DROP VIEW v;

-- A change that breaks a trigger is refused.
CREATE TABLE x (p, q);
CREATE TABLE y (r, s);
CREATE TRIGGER x1 AFTER INSERT ON x BEGIN SELECT p, r FROM x, y; END;
ALTER TABLE y RENAME s TO p;
--! error error in trigger x1 after rename: ambiguous column name: p
SELECT name FROM pragma_table_info('y');
--> 'r'
--> 's'
DROP TRIGGER x1;
CREATE VIEW xv AS SELECT p FROM x;
CREATE TRIGGER xv1 INSTEAD OF INSERT ON xv BEGIN INSERT INTO x (p) VALUES (new.p); END;
ALTER TABLE x RENAME p TO pp;
--! error error in trigger xv1 after rename: no such column: new.p
SELECT name FROM pragma_table_info('x');
--> 'p'
--> 'q'
DROP VIEW xv;

-- With legacy_alter_table, a renamed table takes only its own indexes and triggers along.
CREATE TABLE parent (id INTEGER PRIMARY KEY, up REFERENCES parent, CHECK (id > 0));
CREATE TABLE child (id REFERENCES parent);
CREATE INDEX pi ON parent (up);
CREATE VIEW pv AS SELECT id FROM parent;
CREATE TRIGGER p1 AFTER INSERT ON parent BEGIN SELECT count(*) FROM parent; END;
CREATE TRIGGER c1 AFTER INSERT ON child BEGIN DELETE FROM parent; END;
PRAGMA legacy_alter_table;
--> 0
PRAGMA legacy_alter_table = ON;
ALTER TABLE parent RENAME TO old_parent;
SELECT name, tbl_name, sql FROM sqlite_master WHERE sql LIKE '%parent%';
--> 'c1', 'child', 'CREATE TRIGGER c1 AFTER INSERT ON child BEGIN DELETE FROM parent; END'
--> 'child', 'child', 'CREATE TABLE child (id REFERENCES parent)'
--> 'old_parent', 'old_parent', 'CREATE TABLE "old_parent" (id INTEGER PRIMARY KEY, up REFERENCES parent, CHECK (id > 0))'
--> 'p1', 'old_parent', 'CREATE TRIGGER p1 AFTER INSERT ON "old_parent" BEGIN SELECT count(*) FROM parent; END'
--> 'pi', 'old_parent', 'CREATE INDEX pi ON "old_parent" (up)'
--> 'pv', 'pv', 'CREATE VIEW pv AS SELECT id FROM parent'
SELECT * FROM pv;
--! error no such table: main.parent
CREATE TABLE parent (id INTEGER PRIMARY KEY);
INSERT INTO parent VALUES (4);
SELECT * FROM pv;
--> 4
PRAGMA foreign_keys = ON;
ALTER TABLE parent RENAME TO third;
SELECT name, sql FROM sqlite_master WHERE name IN ('child', 'pv', 'c1');
--> 'c1', 'CREATE TRIGGER c1 AFTER INSERT ON child BEGIN DELETE FROM parent; END'
--> 'child', 'CREATE TABLE child (id REFERENCES "third")'
--> 'pv', 'CREATE VIEW pv AS SELECT id FROM parent'
ALTER TABLE third RENAME TO parent;
ALTER TABLE parent RENAME id TO k;
SELECT name, sql FROM sqlite_master WHERE name IN ('child', 'pv');
--> 'child', 'CREATE TABLE child (id REFERENCES "parent")'
--> 'pv', 'CREATE VIEW pv AS SELECT k FROM parent'
