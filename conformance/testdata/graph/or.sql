-- An OR of searches is a union of their rows.

CREATE TABLE v (id INTEGER PRIMARY KEY, name TEXT COLLATE NOCASE, code TEXT UNIQUE);
CREATE TABLE e (src INTEGER REFERENCES v, dst INTEGER REFERENCES v, amt INTEGER, tag TEXT);
CREATE INDEX names ON v (name);
CREATE INDEX amounts ON e (amt);
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 799)
INSERT INTO v SELECT i, char(65 + i % 2 * 32) || (i / 2), 'c' || i FROM n;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 5999)
INSERT INTO e SELECT nullif(iif(i % 4 = 0, 3, i * 31 % 810), 5), nullif(i * i % 809, 4), i * 7 % 3001, char(97 + i % 3) FROM n;
INSERT INTO e VALUES (9, 9, 1, 'loop'), (9, 'text', 2, 'odd');
DELETE FROM e WHERE rowid % 500 = 77;

-- The edges of a vertex in both directions. A loop comes once.
SELECT rowid, src, dst FROM e WHERE src = 9 OR dst = 9;
--! plan IndexUnion
--> 1360, 9, 743
--> 1616, 655, 9
--> 1622, 31, 9
--> 2170, 9, 226
--> 2425, 3, 9
--> 2431, 0, 9
--> 2980, 9, 520
--> 3234, 593, 9
--> 3240, 779, 9
--> 3790, 9, 7
--> 4, 93, 9
--> 4043, 562, 9
--> 4049, 3, 9
--> 4600, 9, 305
--> 4852, 531, 9
--> 4858, 717, 9
--> 5410, 9, 605
--> 550, 9, 453
--> 5661, 3, 9
--> 5667, 686, 9
--> 6001, 9, 9
--> 6002, 9, 'text'
--> 807, 686, 9
--> 813, 3, 9
SELECT count(*), sum(amt) FROM e WHERE src = 3 AND dst = 16 OR src = 16 AND dst = 3 OR dst = 'text';
--! plan IndexUnion
--> 4, 3320
SELECT count(*), sum(amt) FROM e WHERE src IN (1, 2, '6', NULL) OR dst = 1.0 OR rowid = 12 OR amt BETWEEN 10 AND 12;
--! plan IndexUnion amounts
--> 36, 45161
SELECT count(*) FROM e WHERE src = NULL OR dst = 100000;
--> 0
SELECT id FROM v WHERE name = 'a7' OR code = 'c20' OR id = 14;
--! plan IndexUnion names
--> 14
--> 15
--> 20

-- Joins, beside a hub that is longer than a batch.
SELECT v.id, count(*), sum(e.amt) FROM v JOIN e ON e.src = v.id OR e.dst = v.id WHERE v.id < 6 GROUP BY v.id;
--! plan IndexUnion
--> 0, 12, 18207
--> 1, 22, 33510
--> 2, 18, 26638
--> 3, 1496, 2246906
--> 4, 3, 4473
--> 5, 15, 20897
SELECT count(*), count(e.amt) FROM v LEFT JOIN e ON (e.src = v.id OR e.dst = v.id) AND e.amt < 100 WHERE v.id < 200;
--> 256, 136
SELECT count(*) FROM v WHERE id < 200 AND NOT EXISTS (SELECT 1 FROM e WHERE src = v.id AND tag = 'a' OR dst = v.id AND tag = 'b');
--> 57
SELECT count(*), sum(v.id) FROM e JOIN v ON v.id = e.src OR v.id = e.dst WHERE e.amt < 100;
--! plan IndexUnion
--> 389, 134549

-- One branch that cannot be searched for leaves only the scan.
SELECT count(*) FROM e WHERE src = 9 OR tag = 'odd';
--! plan Scan
--> 9

SELECT count(*), sum(amt) FROM e WHERE 9 IN (src, dst);
--! plan IndexUnion
--> 24, 33980
SELECT count(*) FROM e WHERE '9' IN (src, dst);
--> 0
