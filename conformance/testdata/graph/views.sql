-- Materialized views as indexes: when a query may use one, and that each stays current.

CREATE TABLE v (id INTEGER PRIMARY KEY, label TEXT, city TEXT);
CREATE TABLE e (id INTEGER PRIMARY KEY, src INTEGER REFERENCES v, dst INTEGER REFERENCES v, label TEXT, amt INTEGER, day INTEGER);
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 58)
INSERT INTO v SELECT i, char(80 + i % 2), nullif('c' || (i % 7), 'c0') FROM n;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 899)
INSERT INTO e SELECT i, nullif(i % 61, 13), i * i % 1009 % 61, char(65 + i * i % 1013 % 3), nullif(i * 37 % 503, 7), i * 53 % 97 FROM n;

-- One hop.
CREATE MATERIALIZED VIEW large AS SELECT * FROM e WHERE amt > 450 AND label IN ('A', 'B')
INDEX AS FW-BW PARTITION BY eadj.label SORT BY eadj.day;
SELECT count(*), sum(amt) FROM large;
--> 62, 29532

-- These imply the view's condition.
SELECT count(*) FROM e a JOIN e b ON b.src = a.dst WHERE a.day < 9 AND b.amt > 450 AND b.label IN ('B', 'A');
--! plan large
--> 55
SELECT count(*) FROM e a JOIN e b ON b.src = a.dst WHERE a.day < 9 AND 451 <= b.amt AND b.label = 'A';
--! plan large
--> 27
SELECT count(*) FROM e a JOIN e b ON b.dst = a.src WHERE a.src = 5 AND b.amt BETWEEN 455 AND 502 AND b.label = 'B' AND b.day < 90;
--! plan large
--> 30

-- These do not.
SELECT count(*) FROM e a JOIN e b ON b.src = a.dst WHERE b.amt >= 450 AND b.label = 'A';
--! no-plan large
--> 469
SELECT count(*) FROM e a JOIN e b ON b.src = a.dst WHERE b.amt > 450 AND b.label IN ('A', 'C');
--! no-plan large
--> 891
SELECT count(*) FROM e a JOIN e b ON b.src = a.dst WHERE (b.amt > 450 OR b.amt IS NULL) AND b.label = 'A';
--! no-plan large
--> 454
SELECT count(*) FROM e a JOIN e b ON b.src = a.dst WHERE b.amt > 450 AND b.label = 'c' COLLATE NOCASE;
--! no-plan large
--> 437

-- With a parameter, each execution decides.
SELECT count(*) FROM e a JOIN e b ON b.src = a.dst WHERE a.day < 9 AND b.amt > ? AND b.label = 'A';
--! args 470
--! plan large
--> 14
SELECT count(*) FROM e a JOIN e b ON b.src = a.dst WHERE a.day < 9 AND b.amt > ? AND b.label = 'A';
--! args 100
--! no-plan large
--> 311
SELECT count(*) FROM e a JOIN e b ON b.src = a.dst WHERE a.day < 9 AND b.amt > ? AND b.label = 'A';
--! args '99'
--> 311

-- A condition on both vertices.
CREATE MATERIALIZED VIEW local AS
SELECT e.id FROM e JOIN v s ON s.id = e.src JOIN v t ON t.id = e.dst WHERE s.city = t.city INDEX AS FW SORT BY vnbr.label;

-- Two hops, in all four directions.
CREATE MATERIALIZED VIEW onward AS SELECT a.id AS a, b.id AS b FROM e a JOIN e b ON b.src = a.dst WHERE b.day = a.day + 1;
CREATE MATERIALIZED VIEW backward AS SELECT a.id AS a, b.id AS b FROM e a JOIN e b ON b.dst = a.src WHERE b.day = a.day + 2;
CREATE MATERIALIZED VIEW diverging AS SELECT a.id AS a, b.id AS b FROM e a JOIN e b ON b.src = a.src WHERE b.day = a.day + 3
INDEX AS SORT BY vnbr.city;
CREATE MATERIALIZED VIEW converging AS SELECT a.id AS a, b.id AS b FROM e a JOIN e b ON b.dst = a.dst WHERE b.day = a.day + 4
INDEX AS PARTITION BY eadj.label;
SELECT count(*), sum(z.amt) FROM e x JOIN e y ON y.src = x.dst JOIN e z ON z.src = y.dst WHERE y.day = x.day + 1 AND z.day = y.day + 1;
--! plan onward
--> 12, 2881
SELECT count(*), sum(y.amt) FROM e x JOIN e y ON y.dst = x.src WHERE y.day = x.day + 2;
--! plan backward
--> 132, 31114
SELECT count(*), sum(y.amt) FROM e x JOIN e y ON y.src = x.src WHERE y.day = x.day + 3;
--! plan diverging
--> 333, 82569
SELECT count(*), sum(y.amt) FROM e x JOIN e y ON y.dst = x.dst WHERE y.day = x.day + 4 AND y.label = 'A';
--> 37, 8852
SELECT count(*), sum(y.amt) FROM e x JOIN e y ON y.dst = x.dst WHERE y.day = x.day + 4;
--! plan converging
--> 139, 34005
SELECT count(*) FROM e x JOIN e y ON y.src = x.dst WHERE y.day = x.day + 2 AND y.amt > 0;
--! no-plan onward
--> 114

-- A path.
CREATE MATERIALIZED VIEW early AS SELECT a.id AS a, b.id AS b, c.id AS c
FROM e a JOIN e b ON b.src = a.dst JOIN e c ON c.src = b.dst WHERE a.day < 9 AND b.day < 9 AND c.day < 9;
SELECT count(*), sum(x.amt * z.amt) FROM e x JOIN e y ON y.src = x.dst JOIN e z ON z.src = y.dst WHERE x.day < 9 AND y.day < 9 AND z.day < 8;
--! plan PathIndex early
--> 109, 6413327

SELECT name, kind FROM aplus_indexes WHERE kind <> 'primary';
--> 'backward', 'edge'
--> 'converging', 'edge'
--> 'diverging', 'edge'
--> 'early', 'path'
--> 'large', 'vertex'
--> 'local', 'vertex'
--> 'onward', 'edge'

CREATE VIEW sizes AS SELECT (SELECT count(*) FROM large), (SELECT count(*) FROM local), (SELECT count(*) FROM onward),
  (SELECT count(*) FROM backward), (SELECT count(*) FROM diverging), (SELECT count(*) FROM converging), (SELECT count(*) FROM early);
SELECT * FROM sizes;
--> 62, 124, 121, 132, 333, 139, 126

-- Writes to edges and vertices show at once. The loop stands at all three places of a path.
BEGIN;
INSERT INTO e VALUES (1000, 3, 3, 'A', 999, 0), (1001, 3, 200, 'B', 'text sorts last', 1), (1002, 200, NULL, NULL, NULL, 2);
SELECT * FROM sizes;
--> 64, 125, 123, 133, 333, 139, 134
SAVEPOINT s;
UPDATE e SET day = day + 1, amt = amt + 20 WHERE id % 5 = 0;
UPDATE v SET city = 'c3' WHERE id < 9;
INSERT INTO v VALUES (200, 'P', 'c3');
DELETE FROM v WHERE id = 20;
DELETE FROM e WHERE src = 7;
SELECT * FROM sizes;
--> 66, 128, 118, 146, 324, 139, 130
PRAGMA integrity_check;
--> 'ok'
ROLLBACK TO s;
SELECT * FROM sizes;
--> 64, 125, 123, 133, 333, 139, 134
ROLLBACK;

-- The views follow the primary lists into a new layout.
RECONFIGURE PRIMARY INDEXES ON e PARTITION BY vnbr.label, eadj.label SORT BY eadj.amt;
SELECT * FROM sizes;
--> 62, 124, 121, 132, 333, 139, 126

-- Summaries skip lists and lose no row.
CREATE INDEX amounts ON e (amt) USING MINMAX;
CREATE INDEX days ON large (day) USING BITMAP;
UPDATE e SET amt = 9000 WHERE id = 1;
SELECT id FROM e WHERE amt > 501;
--> 1
--> 435
SELECT id FROM large WHERE day IN (53, 54, 55);
--> 1
--> 788
--> 896

DROP VIEW sizes;
DROP MATERIALIZED VIEW onward;
SELECT count(*) FROM e x JOIN e y ON y.src = x.dst WHERE y.day = x.day + 1;
--! no-plan onward
--> 121

-- What cannot be an index is refused, with the cause.
CREATE MATERIALIZED VIEW bad AS SELECT src, count(*) FROM e GROUP BY src;
--! error GROUP BY
CREATE MATERIALIZED VIEW bad AS SELECT a.id FROM e a LEFT JOIN e b ON b.src = a.dst;
--! error cannot be indexed
CREATE MATERIALIZED VIEW bad AS SELECT id FROM e WHERE random() > 0;
--! error random
CREATE MATERIALIZED VIEW bad AS SELECT id FROM e INDEX AS SORT BY eadj.colour;
--! error no such column
SELECT * FROM bad;
--! error no such table
