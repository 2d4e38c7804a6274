-- INDEXED BY and NOT INDEXED force a choice, and EXPLAIN ANALYZE says why a view was passed over.

CREATE TABLE v (id INTEGER PRIMARY KEY, kind TEXT, name TEXT);
CREATE TABLE e (id INTEGER PRIMARY KEY, src INTEGER REFERENCES v, dst INTEGER REFERENCES v, label TEXT, amt INTEGER, day INTEGER);
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 99)
INSERT INTO v SELECT i, nullif(char(80 + i % 4), 'S'), 'n' || i FROM n;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 1499)
INSERT INTO e SELECT i, i % 101, i * i % 1009 % 101, nullif(char(65 + i * i % 1013 % 4), 'D'), nullif(i * 37 % 997, 7), i * 53 % 365 FROM n;

CREATE MATERIALIZED VIEW by_day AS SELECT * FROM e INDEX AS FW SORT BY eadj.day;
CREATE MATERIALIZED VIEW large AS SELECT * FROM e WHERE amt > 950;
CREATE MATERIALIZED VIEW next_day AS SELECT a.id AS a, b.id AS b FROM e a JOIN e b ON b.src = a.dst WHERE b.day = a.day + 1;
CREATE MATERIALIZED VIEW early AS SELECT a.id AS a, b.id AS b FROM e a JOIN e b ON b.src = a.dst WHERE a.day < 20 AND b.day < 20;
CREATE INDEX names ON v (name);

SELECT sum(amt) FROM e WHERE src = 4;
--! no-plan by_day
--> 7769
SELECT sum(amt) FROM e INDEXED BY by_day WHERE src = 4;
--! plan Extend by_day
--> 7769
SELECT sum(b.amt) FROM e a JOIN e b INDEXED BY large ON b.src = a.dst WHERE b.amt > 960;
--! plan b large
--> 826773
SELECT sum(b.amt) FROM e a NOT INDEXED JOIN e b NOT INDEXED ON b.src = a.dst WHERE b.amt > 960;
--! no-plan large
--> 826773

SELECT sum(b.amt) FROM e a JOIN e b ON b.src = a.dst WHERE b.day = a.day + 1;
--! plan next_day
--> 28913
SELECT sum(b.amt) FROM e a JOIN e b INDEXED BY by_day ON b.src = a.dst WHERE b.day = a.day + 1;
--! plan by_day search
--! no-plan next_day
--> 28913
SELECT sum(b.amt) FROM e a JOIN e b NOT INDEXED ON b.src = a.dst WHERE b.day = a.day + 1;
--! no-plan next_day
--! no-plan by_day
--> 28913
SELECT sum(b.amt) FROM e a INDEXED BY early JOIN e b ON b.src = a.dst WHERE a.day < 10 AND b.day < 20;
--! plan PathIndexSeek early
--> 16909
-- The rest of a path that nobody reads is only counted.
SELECT count(*), sum(a.amt) FROM e a INDEXED BY early JOIN e b ON b.src = a.dst WHERE a.day < 10 AND b.day < 20;
--! plan PathIndexSeek count early
--> 36, 14160
SELECT count(*), sum(c.amt) FROM e a INDEXED BY early JOIN e b ON b.src = a.dst JOIN e c ON c.src = a.dst
WHERE a.day < 20 AND b.day < 20;
--> 1120, 554301
SELECT count(*), sum(c.amt) FROM e a INDEXED BY early JOIN e b ON b.src = a.dst JOIN e c ON c.src = b.dst
WHERE a.day < 20 AND b.day < 20;
--> 1116, 566875
SELECT count(*) FROM e a INDEXED BY early JOIN e b ON b.src = a.dst WHERE a.day < 20 AND b.day < 20 AND b.dst = a.src;
--> 1

CREATE INDEX amounts ON e (amt);
SELECT id FROM e WHERE amt = 74;
--! plan amounts
--> 2
--> 999
SELECT id FROM e NOT INDEXED WHERE amt = 74;
--! no-plan amounts
--> 2
--> 999
SELECT count(*) FROM v INDEXED BY names WHERE kind = 'P';
--! plan names
--> 25

-- A hint never gives a wrong row: what cannot serve is an error.
SELECT count(*) FROM e INDEXED BY large WHERE amt > 900;
--! aplus-only
--! error no query solution
SELECT count(*) FROM e INDEXED BY large WHERE amt > ?;
--! args 970
--> 39
SELECT count(*) FROM e INDEXED BY large WHERE amt > ?;
--! args 900
--! aplus-only
--! error no query solution
SELECT count(*) FROM e INDEXED BY names;
--! aplus-only
--! error no such index: names

EXPLAIN ANALYZE SELECT sum(amt) FROM e WHERE src = 4;
--! holds Extend estimated rows actual rows 15
--! holds view by_day was passed over: another plan is estimated to cost less
--! holds view large was passed over: the query does not imply e.amt > 950
--! holds view next_day was passed over: the query does not join its tables as it does
EXPLAIN ANALYZE SELECT sum(amt) FROM e NOT INDEXED WHERE amt > 960;
--! holds view large was passed over: a hint or a switch rules it out

-- Counting or emptying a table takes no search, so a partial index that could serve none is no error.
CREATE TABLE partly (a, b);
CREATE INDEX partly_open ON partly (a) WHERE b IS NULL;
INSERT INTO partly VALUES (1, 2), (3, NULL);
SELECT count(*) FROM partly INDEXED BY partly_open;
--> 2
SELECT count(a) FROM partly INDEXED BY partly_open;
--! aplus-only
--! error no query solution
DELETE FROM partly INDEXED BY partly_open;
SELECT count(*) FROM partly INDEXED BY partly_open;
--> 0
