-- The paths that only tables of several blocks and batches take. Each query is compared with SQLite, and with each optimization off.

CREATE TABLE v (id INTEGER PRIMARY KEY, city TEXT);
CREATE TABLE e (id INTEGER PRIMARY KEY, src INTEGER REFERENCES v, dst INTEGER REFERENCES v, label TEXT, amt INTEGER, day INTEGER, wide INTEGER);
CREATE INDEX forward ON e (src, dst);
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 1190)
INSERT INTO v SELECT i, nullif('c' || (i * i % 23), 'c1') FROM n;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 17999)
INSERT INTO e SELECT i, iif(i % 15 = 0, 7, i * 7919 % 1200), (i * 7919 % 1200 + i * i % 1009 % 9) % 1200, char(65 + i * i % 1013 % 2),
  nullif(i * 37 % 251, 7) - 100, nullif(i * 53 % 1999, 5), nullif(i * 53 % 1999, 5) * 100003 - 5000000 FROM n;

-- A sieve on one byte and on two, with NULLs on both sides and bounds beyond the column.
SELECT count(*), sum(b.day) FROM e a JOIN e b ON b.src = a.dst WHERE a.label = 'A' AND a.amt > b.amt AND a.amt < b.amt + 4;
--! plan Extend sieve amt
--> 315, 311699
SELECT count(*), sum(b.amt) FROM e a JOIN e b ON b.src = a.dst WHERE a.label = 'B' AND b.day - 3 = a.day;
--! plan Extend sieve day
--> 2, -34
SELECT count(*) FROM e a JOIN e b ON b.src = a.dst WHERE a.src = 7 AND b.day BETWEEN a.wide AND a.wide + 9223372036854775000;
--> 359
SELECT count(*) FROM e a JOIN e b ON b.src = a.dst WHERE a.src = 7 AND b.day BETWEEN a.day - 0.5 AND a.day + 1.5;
--> 13

-- Fences, at their ends and between their steps.
CREATE MATERIALIZED VIEW by_wide AS SELECT * FROM e INDEX AS FW PARTITION BY eadj.label SORT BY eadj.wide;
SELECT count(*), sum(amt) FROM e INDEXED BY by_wide WHERE wide <= -5000000;
--> 10, -172
SELECT count(*), sum(amt) FROM e INDEXED BY by_wide WHERE wide < -5000000;
--> 0, NULL
SELECT count(*), sum(amt) FROM e INDEXED BY by_wide WHERE wide >= 194805994 AND label = 'B';
--> 2, -63
SELECT count(*), sum(amt) FROM e INDEXED BY by_wide WHERE wide > 9223372036854775806;
--> 0, NULL
SELECT count(*), sum(b.amt) FROM e a JOIN e b INDEXED BY by_wide ON b.src = a.dst WHERE a.label = 'A' AND b.wide BETWEEN a.wide AND a.wide + 200006;
--! plan by_wide search
--! once
--> 1062, 29225

-- Searches by counting, on one byte and on two, beside a hub that is too long for it.
CREATE MATERIALIZED VIEW by_amt AS SELECT * FROM e INDEX AS FW PARTITION BY eadj.label SORT BY eadj.amt;
CREATE MATERIALIZED VIEW by_day AS SELECT * FROM e INDEX AS FW PARTITION BY eadj.label SORT BY eadj.day;
SELECT count(*), sum(day) FROM e INDEXED BY by_amt WHERE amt >= 150;
--> 72, 71036
SELECT count(*), sum(day) FROM e INDEXED BY by_amt WHERE amt > -101 AND amt < 9223372036854775807;
--> 17928, 17901112
SELECT count(*), sum(amt) FROM e INDEXED BY by_day WHERE day < 1 AND label = 'A';
--> 5, -45
SELECT count(*), sum(b.amt) FROM e a JOIN e b INDEXED BY by_day ON b.src = a.dst WHERE a.label = 'A' AND b.day > a.day AND b.day <= a.amt + 900;
--! plan by_day search
--! once
--> 15804, 415353
SELECT count(*), sum(b.day) FROM e a JOIN e b INDEXED BY by_amt ON b.src = a.dst WHERE a.src = 7 AND b.amt >= a.amt;
--> 12033, 12032473
SELECT count(*), sum(b.day) FROM e a JOIN e b INDEXED BY by_amt ON b.src = a.dst WHERE a.src = 7 AND b.amt < a.amt - 0.5;
--> 13422, 13377472
DROP MATERIALIZED VIEW by_amt;
DROP MATERIALIZED VIEW by_day;

-- A sparse view, which has ID lists.
CREATE MATERIALIZED VIEW large AS SELECT * FROM e WHERE amt > 125;
SELECT count(*), sum(a.day - b.day) FROM e a INDEXED BY large JOIN e b INDEXED BY large ON b.src = a.dst WHERE a.amt > 130 AND b.amt > 125;
--> 2226, -37154
SELECT count(*) FROM e a JOIN e b INDEXED BY large ON b.src = a.dst JOIN e c INDEXED BY large ON c.src = a.src AND c.dst = b.dst
WHERE a.label = 'A' AND b.amt > 125 AND c.amt > 125;
--! plan Intersect large
--> 3205

-- Groups that a scanned vertex divides into segments, and groups that are addressed directly.
SELECT count(*), sum(x * y) FROM (SELECT DISTINCT a.src AS x, b.dst AS y FROM e a JOIN e b ON b.src = a.dst WHERE b.label = 'A');
--> 20410, 8103264339
SELECT count(*), sum(src * n), sum(total) FROM (
  SELECT a.src, count(DISTINCT b.dst) AS n, sum(DISTINCT b.amt) AS total FROM e a JOIN e b ON b.src = a.dst WHERE b.label = 'A' GROUP BY a.src);
--> 1120, 10353190, 1583863
SELECT count(*), sum(n * amt), sum(least), count(amt) FROM (SELECT amt, count(*) AS n, min(day) AS least FROM e GROUP BY label, amt);
--> 502, 456508, 18488, 500
SELECT count(*), sum(n * k) FROM (SELECT id / 7 AS k, count(*) AS n FROM e GROUP BY 1);
--> 2572, 23133858

-- Parallel edges as counts, in a merge and in intersections.
CREATE MATERIALIZED VIEW by_city AS SELECT * FROM e INDEX AS FW-BW PARTITION BY eadj.label SORT BY vnbr.city;
SELECT count(*), sum(a.amt - b.day) FROM e a INDEXED BY by_city JOIN e b INDEXED BY by_city ON b.src = a.src
JOIN v x ON x.id = a.dst JOIN v y ON y.id = b.dst WHERE x.city = y.city AND a.label = 'A' AND b.label = 'B';
--! plan MultiExtend
--! once
--> 35955, -34859428
SELECT count(*) FROM e a JOIN e b ON b.src = a.dst JOIN e c ON c.src = a.src AND c.dst = b.dst WHERE a.label = 'A' AND b.label = 'B';
--! plan Intersect count
--> 76242

-- The leaders of each partition, with ties.
SELECT count(*), sum(id) FROM (SELECT id, row_number() OVER (PARTITION BY src ORDER BY amt / 50 DESC, id) AS place FROM e) WHERE place <= 2;
--> 2240, 13425089
SELECT count(*), sum(id) FROM (SELECT id, rank() OVER (PARTITION BY src, label ORDER BY amt / 40) AS place FROM e) WHERE place <= 2;
--> 6197, 57360986
SELECT count(*), sum(id) FROM (SELECT id, rank() OVER (PARTITION BY src ORDER BY day NULLS LAST) AS place FROM e) WHERE place = 1;
--> 1120, 11592247
SELECT count(*), sum(id) FROM (SELECT id, rank() OVER (PARTITION BY src ORDER BY amt DESC NULLS FIRST) AS place FROM e) WHERE place < 4;
--> 3362, 31484391
SELECT count(*), sum(id) FROM (SELECT id, dense_rank() OVER (PARTITION BY src ORDER BY amt / 40 DESC) AS place FROM e) WHERE place < 3;
--> 5092, 45832916

-- Groups whose first keys show only a part of their range, or lie outside their dictionary.
SELECT count(*), sum(k * n) FROM (SELECT iif(id < 3000, id % 50, id * 7 % 4001 - 500) AS k, count(*) AS n FROM e NOT INDEXED GROUP BY k);
--> 4001, 22500937
SELECT count(*), sum(k * n) FROM (SELECT id / 3 AS k, label, count(*) AS n FROM e GROUP BY k, label);
--> 10488, 53991000

-- Compounds of many rows are groupings, with NULLs, weights, text and collations.
SELECT count(*), sum(src) FROM (SELECT src FROM e UNION SELECT dst FROM e UNION SELECT amt FROM e);
--! plan Distinct
--> 1300, 714443
SELECT count(*), sum(src * dst) FROM (SELECT src, dst FROM e INTERSECT SELECT dst, src FROM e);
--> 940, 444357698
SELECT count(*), sum(amt) FROM (SELECT amt, label FROM e EXCEPT SELECT day, 'A' FROM e EXCEPT SELECT 3.0, 'B');
--> 350, 1413
SELECT label COLLATE NOCASE FROM e INTERSECT SELECT lower(label) FROM e WHERE label = 'B' UNION ALL SELECT 'z';
--> 'B'
--> 'z'
SELECT city FROM v JOIN e ON e.src = v.id WHERE city < 'c2' OR city IS NULL UNION SELECT label FROM e;
--> 'A'
--> 'B'
--> 'c0'
--> 'c12'
--> 'c13'
--> 'c16'
--> 'c18'
--> NULL
SELECT count(*), sum(x) FROM (SELECT a.src AS x FROM e a JOIN e b ON b.src = a.dst UNION ALL SELECT amt FROM e);
--> 295185, 146318113
SELECT count(*) FROM v WHERE id + 0 IN (SELECT a.src FROM e a JOIN e b ON b.src = a.dst WHERE a.amt > 145);
--> 312

-- Functions of vectors, which may fail only where SQLite evaluates them.
SELECT count(*), sum(min(a.amt, b.amt, 9)), sum(max(a.day, -b.amt)) FROM e a JOIN e b ON b.src = a.dst WHERE abs(a.amt - b.amt) < 3;
--> 5503, -78216, 5526912
SELECT sum(round(amt / 7.0, 1)), sum(CAST(day AS TEXT) < '5'), count(nullif(amt, 5)), sum(length(label) + abs(amt * 0.5)) FROM e;
--> 65214.5, 13004, 17857, 601744.0
SELECT count(*) FROM e WHERE amt IS NULL OR amt > -100 AND abs(amt + 100 - 9223372036854775807 - 1) > 0;
--> 17928

-- Groups that collect their rows get them together, in the order of the rowid.
SELECT sum(length(list)), max(list) FROM (SELECT group_concat(amt) AS list FROM e GROUP BY dst, label);
--> 60854, '99,45,-95,75'

-- Text: ranges by each code's verdict and by comparing, and pairs by rank.
CREATE TABLE t (id INTEGER PRIMARY KEY, src INTEGER REFERENCES v, dst INTEGER REFERENCES v, day DATETIME, at TEXT, name TEXT COLLATE NOCASE, sum REAL);
INSERT INTO t SELECT id, src, dst, date('2020-01-01', (day % 90) || ' days'), datetime(id * 7919 % 18013 * 60, 'unixepoch'),
  char(65 + id % 3 * 16, 97 + id % 5), amt / 4.0 FROM e WHERE id < 6000;
UPDATE t SET at = x'00' WHERE id = 5;
SELECT count(*), sum(sum) FROM t WHERE day >= '2020-02-01' AND day < '2020-03-01';
--> 1915, 12112.25
SELECT count(*) FROM t WHERE day > 5 AND name > 'aC' AND (day IS NULL OR day LIKE '%-1_');
--> 1207
SELECT count(*), sum(day IS NULL) FROM t WHERE coalesce(day, 'none') >= '2020-03-15';
--> 1059, 3
SELECT count(*), sum(at < '1970-01-03') FROM t WHERE at > '1970-01-02 12';
--> 5279, 239
SELECT count(*), sum(b.sum), avg(b.sum) FROM t a JOIN t b ON b.src = a.dst WHERE a.day < b.day AND a.at >= b.at AND a.name <= b.name;
--> 4092, 26162.75, 6.42345936656
SELECT count(*) FROM v LEFT JOIN t ON t.src = v.id AND t.id % 7 = 0 WHERE t.day IS NULL OR t.day > '2020-03-20';
--> 495
DROP TABLE t;

-- The same after writes, which leave rows behind the flat part of each column, and patches.
CREATE MATERIALIZED VIEW by_day AS SELECT * FROM e INDEX AS FW PARTITION BY eadj.label SORT BY eadj.day;
CREATE MATERIALIZED VIEW rare AS SELECT * FROM e WHERE amt > 146;
UPDATE e SET day = 90000 + id % 3 WHERE id % 811 = 0;
UPDATE e SET day = -id WHERE id % 1201 = 5;
INSERT INTO e SELECT id + 20000, 1300 + id % 2, iif(id % 3, dst, 1300), 'C', 148, day, wide FROM e WHERE id % 1500 = 1;
UPDATE v SET city = 'new' WHERE id % 97 = 7;
DELETE FROM v WHERE id % 101 = 8;
INSERT INTO v VALUES (1300, 'c4');
UPDATE e SET amt = 70000, wide = 'text' WHERE id % 997 = 0;
DELETE FROM e WHERE id % 499 = 1;
SELECT count(*), sum(b.day) FROM e a JOIN e b ON b.src = a.dst WHERE a.label = 'A' AND a.amt >= b.amt AND a.amt < b.amt + 4;
--> 1417, 1475019
SELECT count(*), sum(amt) FROM e INDEXED BY by_wide WHERE wide >= 194805994;
--> 28, 1330477
SELECT count(*), sum(amt) FROM e INDEXED BY by_day WHERE day > 80000;
--> 22, 70586
SELECT count(*), sum(amt) FROM e INDEXED BY by_day WHERE day < 2;
--> 33, 362
SELECT count(*), sum(b.amt) FROM e a JOIN e b INDEXED BY by_day ON b.src = a.dst WHERE b.day >= a.day AND b.day < a.day + 5;
--> 2140, 402660
SELECT count(*), sum(a.day - b.day) FROM e a JOIN e b INDEXED BY rare ON b.src = a.dst WHERE b.amt > 146;
--> 4707, -3070338
SELECT count(*), sum(a.amt), count(DISTINCT y.city) FROM v x JOIN e a ON a.src = x.id JOIN v y ON y.id = a.dst WHERE x.city <= y.city;
--> 8105, 776876, 12
SELECT count(*), sum(c.day) FROM e a JOIN e b ON b.src = a.dst JOIN e c ON c.src = a.src AND c.dst = b.dst WHERE a.label <> 'B';
--> 154194, 170889000
