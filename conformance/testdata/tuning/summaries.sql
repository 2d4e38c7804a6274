-- MINMAX and BITMAP indexes skip whole lists, and lose no row.

CREATE TABLE v (id INTEGER PRIMARY KEY, kind TEXT, name TEXT);
CREATE TABLE e (id INTEGER PRIMARY KEY, src INTEGER REFERENCES v, dst INTEGER REFERENCES v, label TEXT, amt INTEGER, day INTEGER);
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 99)
INSERT INTO v SELECT i, nullif(char(80 + i % 4), 'S'), 'n' || i FROM n;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 1499)
INSERT INTO e SELECT i, i % 101, i * i % 1009 % 101, nullif(char(65 + i * i % 1013 % 4), 'D'), nullif(i * 37 % 997, 7), i * 53 % 365 FROM n;

CREATE INDEX amounts ON e (amt) USING MINMAX;
CREATE INDEX days ON e (day) USING BITMAP;
CREATE MATERIALIZED VIEW a_edges AS SELECT id, src, amt AS amount FROM e WHERE label = 'A';
CREATE INDEX a_amounts ON a_edges (amount) USING MINMAX;

SELECT id FROM e INDEXED BY amounts WHERE amt > 994;
--! plan Scan vertices amounts
--> 1482
--> 485
--> 970
SELECT id FROM e INDEXED BY amounts WHERE amt <= 1;
--> 0
--> 512
--> 997
SELECT id FROM e INDEXED BY amounts WHERE amt BETWEEN 500 AND 501;
--> 1280
--> 283
--> 768
SELECT id FROM e INDEXED BY amounts WHERE amt = '996';
--> 1482
--> 485
SELECT id FROM e INDEXED BY amounts WHERE amt > ?;
--! args NULL
--> no rows
SELECT id FROM e INDEXED BY a_amounts WHERE label = 'A' AND amt > 985;
--! plan Scan vertices a_amounts
--> 1401
--> 1455
--> 1482
--> 350
--> 916
--> 943
--> 970

-- The column has more values than there are bitmaps.
SELECT id FROM e INDEXED BY days WHERE day = 364;
--! plan Scan vertices days
--> 1033
--> 1398
--> 303
--> 668
SELECT id FROM e INDEXED BY days WHERE day = 364.0;
--> 1033
--> 1398
--> 303
--> 668
SELECT id FROM e INDEXED BY days WHERE day = 400;
--> no rows
SELECT id FROM e INDEXED BY days WHERE day > 363;
--! aplus-only
--! error no query solution

-- Changed lists, new vertices and other types.
UPDATE e SET amt = 5000, day = 400 WHERE id = 1;
INSERT INTO e VALUES (2000, 777, 1, 'A', 'text', 400), (2001, 2, 3, 'A', 996.5, NULL);
DELETE FROM e WHERE amt = 995;
SELECT id FROM e INDEXED BY amounts WHERE amt > 994;
--> 1
--> 1482
--> 2000
--> 2001
--> 485
SELECT id FROM e INDEXED BY days WHERE day = 400;
--> 1
--> 2000
SELECT id FROM e INDEXED BY a_amounts WHERE label = 'A' AND amt > 985;
--> 1401
--> 1455
--> 1482
--> 2000
--> 2001
--> 350
--> 916
--> 943

-- An edge without a source is in no list.
INSERT INTO e VALUES (2002, NULL, 1, 'A', 7000, 400);
SELECT id FROM e WHERE amt > 994;
--> 1
--> 1482
--> 2000
--> 2001
--> 2002
--> 485
SELECT id FROM e WHERE day = 400;
--> 1
--> 2000
--> 2002

-- A view takes its summaries with it.
DROP MATERIALIZED VIEW a_edges;
SELECT name, kind FROM aplus_indexes WHERE kind <> 'primary';
--> 'amounts', 'minmax'
--> 'days', 'bitmap'

CREATE INDEX bad ON v (name) USING MINMAX;
--! error v is not an edge table
CREATE INDEX bad ON e (amt, day) USING MINMAX;
--! error takes one column
CREATE INDEX bad ON e (amt + 1) USING BITMAP;
--! error takes one column
CREATE INDEX bad ON e (nosuch) USING BITMAP;
--! error no such column
