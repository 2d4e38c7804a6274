-- Graph plans survive inside derived tables, views, common table expressions and subqueries.
CREATE TABLE person (id INTEGER PRIMARY KEY, name TEXT, age INT);
CREATE TABLE knows (src INTEGER REFERENCES person, dst INTEGER REFERENCES person, since INT);
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 120) INSERT INTO person SELECT i, 'p' || i, i % 50 FROM n;
INSERT INTO knows SELECT a.id, (a.id * 7 + b.id * b.id) % 110 + 1, 2000 + (a.id + b.id) % 20 FROM person a, person b WHERE b.id <= 4 AND a.id < 115;
CREATE VIEW recent AS SELECT src, dst FROM knows WHERE since > 2005;

SELECT count(*) FROM recent a JOIN (SELECT x.src, y.dst FROM recent x JOIN knows y ON y.src = x.dst) b ON b.src = a.dst;
--! plan knows a
--! no-plan HashJoin
--> 3660

WITH old AS (SELECT * FROM knows WHERE since < 2010) SELECT count(*) FROM old a JOIN old b ON b.src = a.dst;
--! plan Scan knows a
--! no-plan Materialize
--> 467

WITH degree AS (SELECT src, count(*) AS n FROM recent GROUP BY src) SELECT count(*) FROM degree a JOIN degree b ON a.n < b.n;
--! plan Materialize degree
--> 2508

WITH old AS MATERIALIZED (SELECT * FROM knows WHERE since < 2010) SELECT count(*) FROM old;
--! plan Materialize old
--> 226

-- A condition on a group's key moves below the grouping, and unread columns are not computed.
SELECT n FROM (SELECT src, count(*) AS n, group_concat(dst) AS friends FROM knows GROUP BY src) WHERE src = 7;
--! no-plan group_concat
--> 4

SELECT count(*) FROM person p WHERE NOT EXISTS (SELECT 1 FROM recent r WHERE r.src = p.id);
--! no-plan Subquery
--> 22

SELECT count(*) FROM person p WHERE p.age + 2000 IN (SELECT since FROM knows WHERE dst = p.id);
--! no-plan Subquery
--> 0

-- The key fixes the name, so the join block aggregates.
SELECT p.name, count(*) FROM person p JOIN knows k ON k.dst = p.id GROUP BY p.id ORDER BY 2 DESC, p.id LIMIT 3;
--! no-plan RowAggregate
--! plan TopK
--> 'p24', 6
--> 'p31', 6
--> 'p38', 6

SELECT max(id) FROM person;
--! plan Limit 1
--> 120

-- More rows than the top-k sort holds at once.
SELECT src, dst FROM knows ORDER BY since DESC, dst, src LIMIT 4 OFFSET 100;
--> 73, 76
--> 74, 80
--> 11, 94
--> 12, 94

-- An endless recursion ends with its reader, in a join too.
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT name FROM n JOIN person ON age = i WHERE id < 50 LIMIT 2;
--! once
--> 'p1'
--> 'p2'

SELECT name FROM person WHERE (id, age) IN ((3, 3), ('4', 4), (5, 6), (NULL, 7));
--! plan person.id IN
--> 'p3'
--> 'p4'

-- The first rows of each partition are found without sorting the rest.
SELECT count(*), sum(dst * place), sum(since) FROM (
  SELECT dst, since, row_number() OVER (PARTITION BY src % 7 ORDER BY since DESC, dst) AS place FROM knows) WHERE place <= 3;
--! plan Sort first 3
--> 21, 1981, 42396

SELECT * FROM (SELECT id, row_number() OVER (PARTITION BY id % 3 ORDER BY age / 10 DESC) AS place FROM person) WHERE place = 2;
--> 43, 2
--> 44, 2
--> 45, 2

-- A derived table that reads no outer query is computed once for all outer rows, unless it is endless.
SELECT sum((SELECT n FROM (SELECT dst, count(*) AS n FROM knows GROUP BY dst) d WHERE d.dst = p.id)) FROM person p;
--! plan Materialize d
--> 456

SELECT sum((WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n WHERE i > p.age)) FROM person p;
--> 2780

-- A sort key that is a column of the result is computed once.
SELECT count(*) FROM (SELECT r, lag(r) OVER () AS previous FROM (SELECT src + random() % 1000 AS r FROM recent ORDER BY r)) WHERE r < previous;
--! aplus-only
--> 0

-- A long list of parameters is hashed.
SELECT count(*) FROM person WHERE age IN (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?);
--! args 1, '2', 3.0, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15, NULL, 'x'
--! plan Values
--> 45

CREATE VIEW ping AS SELECT * FROM pong;
CREATE VIEW pong AS SELECT * FROM ping;
SELECT * FROM ping;
--! error view ping is circularly defined
