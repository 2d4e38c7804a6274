-- aplus_indexes lists every index, and a view that would pass the memory limit is refused.

CREATE TABLE v (id INTEGER PRIMARY KEY, kind TEXT, name TEXT);
CREATE TABLE e (id INTEGER PRIMARY KEY, src INTEGER REFERENCES v, dst INTEGER REFERENCES v, label TEXT, amt INTEGER, day INTEGER);
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 99)
INSERT INTO v SELECT i, nullif(char(80 + i % 4), 'S'), 'n' || i FROM n;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 1499)
INSERT INTO e SELECT i, i % 101, i * i % 1009 % 101, nullif(char(65 + i * i % 1013 % 4), 'D'), nullif(i * 37 % 997, 7), i * 53 % 365 FROM n;

CREATE MATERIALIZED VIEW by_day AS SELECT * FROM e INDEX AS FW SORT BY eadj.day;
CREATE MATERIALIZED VIEW large AS SELECT * FROM e WHERE amt > 900;
CREATE MATERIALIZED VIEW next_day AS SELECT a.id AS a, b.id AS b FROM e a JOIN e b ON b.src = a.dst WHERE b.day = a.day + 1;
CREATE MATERIALIZED VIEW early AS SELECT a.id AS a, b.id AS b FROM e a JOIN e b ON b.src = a.dst WHERE a.day < 20 AND b.day < 20;
CREATE INDEX names ON v (name);
CREATE INDEX amounts ON e (amt) USING MINMAX;
CREATE INDEX labels ON e (label) USING BITMAP;
SELECT name, kind, tbl_name, entries, bytes > 0 FROM aplus_indexes;
--> 'amounts', 'minmax', 'e', 202, 1
--> 'by_day', 'vertex', 'e', 1500, 1
--> 'e(dst)', 'primary', 'e', 1500, 1
--> 'e(src)', 'primary', 'e', 1500, 1
--> 'early', 'path', 'e', 75, 1
--> 'labels', 'bitmap', 'e', 6, 1
--> 'large', 'vertex', 'e', 286, 1
--> 'names', 'ordered', 'v', 100, 1
--> 'next_day', 'edge', 'e', 63, 1

-- A view with both directions lists each edge twice.
SELECT 2 * (SELECT count(*) FROM large), (SELECT count(*) FROM next_day), (SELECT count(*) FROM early);
--> 286, 63, 75

-- The counts follow writes, inside a transaction too.
BEGIN;
DELETE FROM e WHERE id % 10 = 0;
INSERT INTO e VALUES (2000, 1, NULL, 'A', 999, 1);
SELECT name, entries FROM aplus_indexes WHERE kind IN ('primary', 'vertex', 'edge', 'path');
--> 'by_day', 1351
--> 'e(dst)', 1350
--> 'e(src)', 1351
--> 'early', 61
--> 'large', 255
--> 'next_day', 52
SELECT (SELECT count(src) + count(dst) FROM large), (SELECT count(*) FROM next_day), (SELECT count(*) FROM early);
--> 255, 52, 61
ROLLBACK;

DROP MATERIALIZED VIEW by_day;
DROP INDEX amounts;
SELECT name FROM aplus_indexes WHERE kind <> 'primary';
--> 'early'
--> 'labels'
--> 'large'
--> 'names'
--> 'next_day'
