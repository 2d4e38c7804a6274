-- A derived table that a few rows are joined to is computed for their keys only.

CREATE TABLE v (id INTEGER PRIMARY KEY, code TEXT);
CREATE TABLE e (src INTEGER REFERENCES v, dst INTEGER REFERENCES v, amt INTEGER);
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 799) INSERT INTO v SELECT i, nullif(i, 2) FROM n;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 5999)
INSERT INTO e SELECT nullif(i * 31 % 790, 5), nullif(i * i % 809, 4), i * 7 % 3001 FROM n;
CREATE VIEW either_way AS SELECT src AS a, dst AS b FROM e UNION ALL SELECT dst, src FROM e;

-- Undirected edges: as a view, as a common table expression, in a recursion and in a subquery.
SELECT count(*), sum(y.b) FROM either_way x JOIN either_way y ON y.a = x.b WHERE x.a = 9;
--! plan Seek y
--> 444, 173139
WITH u AS (SELECT src AS a, dst AS b FROM e UNION ALL SELECT dst, src FROM e)
SELECT count(*), sum(y.b) FROM u x JOIN u y ON y.a = x.b WHERE x.a = 9;
--! plan Seek y
--> 444, 173139
WITH u AS (SELECT src AS a, dst AS b FROM e UNION SELECT dst, src FROM e)
SELECT count(*), sum(y.b) FROM u x JOIN u y ON y.a = x.b WHERE x.a = 9;
--! plan Seek y
--> 441, 171593
WITH RECURSIVE r(id, d) AS (SELECT 9, 0 UNION SELECT b, d + 1 FROM r JOIN either_way ON a = id WHERE d < 3) SELECT count(*), sum(id) FROM r;
--> 930, 373870
SELECT id, (SELECT sum(b) FROM either_way WHERE a = id) FROM v WHERE id IN (4, 5, 6, 795);
--> 4, 2185
--> 5, 6018
--> 6, 4015
--> 795, 5161

-- Groups, partitions and joins, under every kind of join.
SELECT sum(d.n) FROM e JOIN (SELECT src, count(*) AS n FROM e GROUP BY src) d ON d.src = e.dst WHERE e.src = 9;
--! plan Seek d
--> 62
SELECT id, d.dst FROM v LEFT JOIN (SELECT src, dst, rank() OVER (PARTITION BY src ORDER BY amt) AS place FROM e) d ON d.src = id AND place = 1
WHERE id IN (4, 5, 799);
--! plan Seek d
--> 4, 575
--> 5, NULL
--> 799, NULL
SELECT count(*), count(s) FROM v LEFT JOIN (SELECT x.src AS s FROM e x JOIN e y ON y.src = x.dst) d ON s = id WHERE id IN (5, 6);
--! plan Seek d
--> 52, 51
SELECT id FROM v WHERE id IN (4, 5, 799) AND NOT EXISTS (SELECT 1 FROM (SELECT src FROM e GROUP BY src) d WHERE d.src = id);
--> 5
--> 799

-- A key that comes again and again, and equal keys that differ as text.
SELECT k.column1, d.dst FROM (VALUES (9), (7), (9), (9.0), (7), (9), (5), (5)) k
JOIN (SELECT src, dst, count(*) FROM e GROUP BY src, dst) d ON d.src = k.column1 WHERE d.dst < 200;
--! plan Seek d
--> 7, 175
--> 7, 175
--> 7, 18
--> 7, 18
--> 9, 102
--> 9, 102
--> 9, 102
--> 9, 70
--> 9, 70
--> 9, 70
--> 9.0, 102
--> 9.0, 70
SELECT k.column1, d.n FROM (VALUES (9), (9), (9.0), (9.0), (9)) k JOIN (SELECT code, count(*) AS n FROM v JOIN e ON src = id GROUP BY code) d ON d.code = k.column1;
--> 9, 8
--> 9, 8
--> 9, 8

-- The join's affinity holds inside, and NULL finds nothing.
SELECT id, n FROM v LEFT JOIN (SELECT src, count(*) AS n FROM e GROUP BY src) d ON d.src = code WHERE id IN (1, 2, 3);
--> 1, 8
--> 2, NULL
--> 3, 8

-- A condition enters a window only if it keeps or drops whole partitions.
SELECT sum(place) FROM (SELECT src, amt, rank() OVER (PARTITION BY src ORDER BY amt) AS place FROM e) WHERE src = 9 AND amt > 1000;
--! plan Lookup
--> 30
SELECT sum(place) FROM (SELECT src, rank() OVER (PARTITION BY dst ORDER BY amt) + count(*) OVER (PARTITION BY src) AS place FROM e) WHERE src = 9;
--> 121

-- Rows that differ from run to run are computed once.
SELECT count(DISTINCT r) FROM (VALUES (9), (9)) k JOIN (SELECT src, random() AS r FROM e GROUP BY src) d ON d.src = k.column1;
--> 1
WITH d AS (SELECT src, r FROM (SELECT src, random() AS r FROM e GROUP BY src)) SELECT x.r = y.r FROM d x, d y WHERE x.src = 9 AND y.src = 9;
--! aplus-only
--> 1
