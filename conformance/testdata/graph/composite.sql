-- Joins on keys of two columns follow lists by the key's ID, and test neither column again.
CREATE TABLE ticket (tenant TEXT, number INTEGER, state TEXT, PRIMARY KEY (tenant, number));
CREATE TABLE note (id INTEGER PRIMARY KEY, tenant TEXT, number INTEGER, size INTEGER, FOREIGN KEY (tenant, number) REFERENCES ticket);
CREATE TABLE tag (tenant TEXT, number INTEGER, name TEXT, FOREIGN KEY (tenant, number) REFERENCES ticket);
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 1999)
INSERT INTO ticket SELECT 't' || (i % 20), i / 20, iif(i % 3, 'open', 'closed') FROM n;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 4999)
INSERT INTO note SELECT i, nullif('t' || (i * 7 % 21), 't4'), nullif(i * i % 103, 9), i % 13 FROM n;
INSERT INTO tag SELECT tenant, number, 'g' || (size % 4) FROM note WHERE id % 3 = 0;
INSERT INTO ticket VALUES (NULL, 1, 'open'), ('t1', NULL, 'open'), ('T1', 1, 'open'), ('t1', 'one', 'open');
INSERT INTO note (tenant, number, size) VALUES ('T1', 1.0, 100), ('t1', 'one', 200), ('t1', 1.5, 300);

SELECT count(*), sum(size) FROM ticket JOIN note USING (tenant, number);
--! no-plan Filter
--> 4808, 29121
SELECT count(*), sum(size) FROM ticket JOIN note USING (tenant, number) JOIN tag USING (tenant, number) WHERE name = 'g1';
--> 11893, 71503
SELECT id, state FROM note JOIN ticket USING (tenant, number) ORDER BY id DESC LIMIT 3;
--! plan using rowid backwards
--> 5001, 'open'
--> 5000, 'open'
--> 4999, 'open'

-- A constant for one of the columns holds for all the tables.
SELECT count(*), sum(size) FROM ticket t JOIN note n USING (tenant, number) JOIN tag g USING (tenant, number) WHERE t.tenant = 't1';
--> 0, NULL
SELECT count(*) FROM ticket t JOIN note n USING (tenant, number) WHERE t.tenant = 't1' AND n.tenant = 't2';
--> 0
SELECT count(*) FROM ticket t JOIN note n USING (tenant, number) WHERE t.tenant = 't1' COLLATE NOCASE AND n.tenant = 't1';
--> 1
SELECT count(*) FROM ticket t JOIN note n ON n.number = t.number WHERE t.tenant = 't1' AND n.tenant = 't1';
--> 1

SELECT count(*), count(id), sum(size) FROM ticket LEFT JOIN note USING (tenant, number);
--! no-plan Lookup
--> 6660, 4808, 29121
SELECT count(*), count(state) FROM note LEFT JOIN ticket USING (tenant, number);
--! no-plan Lookup
--> 5003, 4808
SELECT count(*), count(name) FROM ticket t LEFT JOIN note n ON n.tenant = t.tenant AND t.number = n.number AND n.size > 10
LEFT JOIN tag g ON g.tenant = n.tenant AND g.number = n.number;
--> 10308, 7961
SELECT count(*) FROM ticket t WHERE NOT EXISTS (SELECT 1 FROM note n WHERE n.tenant = t.tenant AND n.number = t.number);
--! no-plan Lookup
--> 1852
SELECT count(*) FROM ticket t WHERE EXISTS (SELECT 1 FROM note n WHERE n.tenant = t.tenant COLLATE NOCASE AND n.number = t.number);
--> 153

-- Where the key folds its values, one ID does not make them equal.
CREATE TABLE shelf (room TEXT COLLATE NOCASE, place INTEGER, PRIMARY KEY (room, place));
CREATE TABLE book (room TEXT, place TEXT, FOREIGN KEY (room, place) REFERENCES shelf);
INSERT INTO shelf VALUES ('a', 1), ('b', 2);
INSERT INTO book VALUES ('a', '1'), ('A', '1'), ('a', '01'), ('b', '2');
SELECT count(*) FROM book x JOIN book y USING (room, place);
--> 4
SELECT count(*) FROM book x LEFT JOIN book y USING (room, place);
--> 4
SELECT count(*) FROM book b JOIN shelf s ON b.room = s.room AND b.place = s.place;
--> 3

-- One of the columns may be a foreign key by itself too.
CREATE TABLE tenant (id TEXT PRIMARY KEY);
CREATE TABLE job (tenant TEXT REFERENCES tenant, number INTEGER, PRIMARY KEY (tenant, number));
CREATE TABLE step (id INTEGER PRIMARY KEY, tenant TEXT REFERENCES tenant, number INTEGER, FOREIGN KEY (tenant, number) REFERENCES job);
INSERT INTO job SELECT tenant, number FROM ticket;
INSERT INTO step SELECT id, tenant, number FROM note;
SELECT id FROM step JOIN job USING (tenant, number) ORDER BY id DESC LIMIT 3;
--! plan using rowid backwards
--> 5001
--> 5000
--> 4999
SELECT count(*) FROM step a JOIN job USING (tenant, number) JOIN step b USING (tenant, number) WHERE job.tenant = 't3';
--> 0
