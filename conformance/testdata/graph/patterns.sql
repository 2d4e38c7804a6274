-- Paths, stars, cycles and cliques, with parallel edges, loops, and NULL and dangling ends.

CREATE TABLE v (id INTEGER PRIMARY KEY, label TEXT, city TEXT);
CREATE TABLE e (id INTEGER PRIMARY KEY, src INTEGER REFERENCES v, dst INTEGER REFERENCES v, label TEXT, amt INTEGER, day INTEGER);
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 58)
INSERT INTO v SELECT i, char(80 + i % 2), nullif('c' || (i % 7), 'c0') FROM n;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 899)
INSERT INTO e SELECT i, nullif(i % 61, 13), i * i % 1009 % 61, char(65 + i * i % 1013 % 3), nullif(i * 37 % 503, 7), i * 53 % 97 FROM n;
-- SQLite needs this to finish soon.
CREATE INDEX ends ON e (src, dst);

-- Paths.
SELECT count(*), sum(b.amt) FROM e a JOIN e b ON b.src = a.dst WHERE a.src = ?;
--! args 5
--! plan Extend
--! no-plan HashJoin
--> 220, 53129
SELECT count(*), sum(a.amt), min(b.day), count(c.amt), avg(c.amt)
FROM e a JOIN e b ON b.src = a.dst JOIN e c ON c.src = b.dst WHERE a.label = 'A' AND c.label = 'B';
--! no-plan HashJoin
--> 22104, 5687727, 0, 22104, 236.572158885
SELECT count(DISTINCT b.dst), count(DISTINCT a.dst) FROM e a JOIN e b ON b.src = a.dst WHERE a.src = 5 AND b.label = 'C';
--> 36, 13
SELECT z.city, count(*) FROM v x JOIN e a ON a.src = x.id JOIN e b ON b.dst = a.dst JOIN v z ON z.id = b.src
WHERE x.city = 'c1' GROUP BY z.city;
--> 'c1', 395
--> 'c2', 327
--> 'c3', 249
--> 'c4', 315
--> 'c5', 241
--> 'c6', 220
--> NULL, 277

-- Stars multiply list sizes; a vertex with one empty list counts for nothing.
SELECT a.src, count(*), sum(c.amt) FROM e a JOIN e b ON b.src = a.src JOIN e c ON c.dst = a.src
WHERE a.label = 'A' AND b.label = 'B' AND c.amt < 30 GROUP BY a.src ORDER BY 2 DESC, 1 LIMIT 3;
--> 12, 108, 1008
--> 30, 90, 1980
--> 1, 63, 924

-- Loops and pairs.
SELECT count(*), sum(amt) FROM e WHERE src = dst;
--> 15, 3421
SELECT count(*) FROM e a JOIN e b ON b.src = a.dst AND b.dst = a.src;
--> 215
SELECT count(*) FROM e a JOIN e b ON b.src = a.src AND b.dst = a.dst AND a.id < b.id;
--> 98

-- Triangles, in one partition and across them.
SELECT count(*) FROM e a, e b, e c WHERE b.src = a.dst AND c.src = b.dst AND c.dst = a.src;
--! plan Intersect
--> 3243
SELECT count(*), sum(c.amt) FROM e a, e b, e c
WHERE b.src = a.dst AND c.src = a.src AND c.dst = b.dst AND a.label = 'A' AND b.label = 'B' AND c.label IN ('A', 'C');
--> 212, 56353
SELECT a.id, b.id, c.id FROM e a, e b, e c WHERE b.src = a.dst AND c.src = b.dst AND c.dst = a.src AND a.src = 5
ORDER BY a.amt + b.amt + c.amt DESC, 1, 2, 3 LIMIT 3;
--> 432, 419, 394
--> 310, 611, 146
--> 676, 298, 378
SELECT count(*) FROM e a, e b, e c WHERE b.src = a.dst AND c.src = b.dst AND c.dst = a.src AND a.label = 'absent';
--> 0

-- Open triangles.
SELECT count(*) FROM e a JOIN e b ON b.src = a.dst
WHERE a.src < 9 AND a.src <> b.dst AND NOT EXISTS (SELECT 1 FROM e c WHERE c.src = a.src AND c.dst = b.dst);
--> 1481
SELECT count(*), count(c.id) FROM e a JOIN e b ON b.src = a.dst LEFT JOIN e c ON c.src = a.src AND c.dst = b.dst WHERE a.src < 9;
--> 2002, 497

-- A square, a diamond and a clique.
SELECT count(*) FROM e a, e b, e c, e d
WHERE b.src = a.dst AND c.src = b.dst AND d.src = c.dst AND d.dst = a.src AND a.label = 'A' AND b.label = 'A' AND c.label = 'B';
--> 1484
SELECT count(*) FROM e ab, e ac, e bc, e bd, e cd
WHERE ac.src = ab.src AND bc.src = ab.dst AND bc.dst = ac.dst AND bd.src = ab.dst AND cd.src = ac.dst AND cd.dst = bd.dst
  AND ab.label = 'A';
--> 4727
SELECT count(*) FROM e ab, e ac, e bc, e ad, e bd, e cd
WHERE ac.src = ab.src AND bc.src = ab.dst AND bc.dst = ac.dst AND ad.src = ab.src
  AND bd.src = ab.dst AND bd.dst = ad.dst AND cd.src = ac.dst AND cd.dst = ad.dst AND ab.label = 'A';
--! plan Intersect
--> 1839

-- Conditions between edges.
SELECT count(*), sum(c.amt) FROM e a JOIN e b ON b.src = a.dst JOIN e c ON c.src = b.dst
WHERE b.day > a.day AND c.day > b.day AND b.amt BETWEEN a.amt - 50 AND a.amt AND c.amt < b.amt;
--> 1394, 209141

-- Neighbours in one city meet in lists that are sorted by city; NULL meets nothing.
RECONFIGURE PRIMARY INDEXES ON e SORT BY vnbr.city;
SELECT count(*) FROM e a JOIN v x ON x.id = a.dst JOIN e b ON b.src = a.src JOIN v y ON y.id = b.dst WHERE x.city = y.city;
--> 2126

-- Cycles still close when the lists are not sorted by neighbour, and after writes.
DELETE FROM e WHERE id % 11 = 0;
UPDATE e SET src = dst, dst = src WHERE id % 13 = 0;
UPDATE v SET city = 'c1' WHERE id % 10 = 0;
SELECT count(*) FROM e a, e b, e c WHERE b.src = a.dst AND c.src = b.dst AND c.dst = a.src;
--> 2478
SELECT count(*) FROM e a JOIN v x ON x.id = a.dst JOIN e b ON b.src = a.src JOIN v y ON y.id = b.dst WHERE x.city = y.city;
--> 1968
