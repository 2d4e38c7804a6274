-- RECONFIGURE changes the layout of the primary lists, and no row.

CREATE TABLE v (id INTEGER PRIMARY KEY, kind TEXT, name TEXT);
CREATE TABLE e (id INTEGER PRIMARY KEY, src INTEGER REFERENCES v, dst INTEGER REFERENCES v, label TEXT, amt INTEGER, day INTEGER);
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 99)
INSERT INTO v SELECT i, nullif(char(80 + i % 4), 'S'), 'n' || i FROM n;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 1499)
INSERT INTO e SELECT i, i % 101, i * i % 1009 % 101, nullif(char(65 + i * i % 1013 % 4), 'D'), nullif(i * 37 % 997, 7), i * 53 % 365 FROM n;

CREATE MATERIALIZED VIEW large AS SELECT * FROM e WHERE amt > 800;
CREATE VIEW probe AS SELECT count(*), sum(e.amt) FROM e JOIN v ON v.id = e.dst WHERE e.src = 9 AND e.label = 'A' AND v.kind = 'P' AND e.day < 300;
CREATE VIEW triangles AS SELECT count(*) FROM e a JOIN e b ON b.src = a.dst JOIN e c ON c.src = a.src AND c.dst = b.dst;
SELECT * FROM probe;
--! plan Extend partition label
--> 1, 577
SELECT * FROM triangles;
--> 3985

RECONFIGURE PRIMARY INDEXES ON e PARTITION BY eadj.label, vnbr.kind SORT BY eadj.day;
SELECT * FROM probe;
--! plan Extend partition label kind search day
--> 1, 577
SELECT * FROM triangles;
--> 3985
SELECT count(*) FROM e JOIN v ON v.id = e.dst WHERE e.src < 10 AND e.label IS NULL AND v.kind IS NULL;
--> 11

-- A view without a layout of its own follows.
SELECT count(*) FROM e INDEXED BY large WHERE src = 9 AND amt > 800 AND day < 300;
--! plan large search day
--> 3

-- Changing a vertex moves the edges that lead to it.
UPDATE v SET kind = 'P' WHERE id % 3 = 0;
DELETE FROM v WHERE id % 20 = 0;
INSERT INTO e VALUES (2000, 9, 200, 'A', 1, 1);
INSERT INTO v VALUES (200, 'P', 'late');
SELECT * FROM probe;
--> 4, 1474
PRAGMA integrity_check;
--> 'ok'

-- A key with too many values for a level is searched.
RECONFIGURE PRIMARY INDEXES ON e PARTITION BY eadj.day;
SELECT id FROM e WHERE src = 9 AND day = 112;
--! plan Extend search day
--> 9

BEGIN;
RECONFIGURE PRIMARY INDEXES SORT BY vnbr.name;
SELECT sql FROM sqlite_master WHERE type = 'layout';
--! aplus-only
--> 'RECONFIGURE PRIMARY INDEXES SORT BY vnbr.name'
SELECT * FROM triangles;
--> 3985
ROLLBACK;
SELECT sql FROM sqlite_master WHERE type = 'layout';
--! aplus-only
--> 'RECONFIGURE PRIMARY INDEXES ON e PARTITION BY eadj.day'

RECONFIGURE PRIMARY INDEXES ON e SORT BY eadj.nosuch;
--! error no such column: eadj.nosuch
RECONFIGURE PRIMARY INDEXES ON e SORT BY day;
--! error write eadj.day
RECONFIGURE PRIMARY INDEXES ON v SORT BY eadj.name;
--! error v is not an edge table
RECONFIGURE PRIMARY INDEXES ON nosuch SORT BY vnbr.ID;
--! error no such table
SELECT * FROM probe;
--> 4, 1474
