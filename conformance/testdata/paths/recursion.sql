-- Recursions that walk edge tables.
CREATE TABLE account (id INTEGER PRIMARY KEY, owner TEXT);
CREATE TABLE shop (id INTEGER PRIMARY KEY, sign TEXT);
CREATE TABLE transfer (id INTEGER PRIMARY KEY, src INTEGER REFERENCES account, dst INTEGER REFERENCES account, label TEXT, amount INTEGER);
CREATE TABLE purchase (id INTEGER PRIMARY KEY, buyer INTEGER REFERENCES account, shop INTEGER REFERENCES shop, amount INTEGER);
INSERT INTO account VALUES (1, 'Ada'), (2, 'Bo'), (3, 'Cy'), (4, 'Di'), (5, 'Ed');
INSERT INTO shop VALUES (1, 'Books');
INSERT INTO transfer VALUES (10, 1, 2, 'wire', 5), (11, 1, 2, 'cash', 1), (12, 2, 3, 'wire', 1), (13, 1, 3, 'wire', 9),
  (14, 3, 1, 'cash', 2), (15, 3, 4, 'wire', 4), (16, 4, 4, 'cash', 0), (17, 4, 99, 'wire', 1), (18, 99, 5, 'wire', 1), (19, 2, NULL, 'cash', 1);
INSERT INTO purchase VALUES (20, 4, 1, 30);

-- A join passes through a key that has no row, and gives a NULL once.
WITH RECURSIVE seen(id) AS (SELECT 1 UNION SELECT t.dst FROM seen JOIN transfer t ON t.src = seen.id) SELECT * FROM seen ORDER BY 1;
--! plan Reach seen
--> NULL
--> 1
--> 2
--> 3
--> 4
--> 5
--> 99
WITH RECURSIVE seen(id) AS (SELECT 1 UNION SELECT a.id FROM seen JOIN transfer t ON t.src = seen.id JOIN account a ON a.id = t.dst)
SELECT * FROM seen ORDER BY 1;
--! plan Reach seen
--> 1
--> 2
--> 3
--> 4
-- Seeds keep their values: 1.0 is the same row as 1, and '3' is not, though it joins.
WITH RECURSIVE seen(id) AS (VALUES (1.0), ('3'), (1), (NULL) UNION SELECT t.dst FROM seen JOIN transfer t ON t.src = seen.id)
SELECT id, typeof(id) FROM seen ORDER BY 1;
--> NULL, 'null'
--> 1.0, 'real'
--> 2, 'integer'
--> 3, 'integer'
--> 4, 'integer'
--> 5, 'integer'
--> 99, 'integer'
--> '3', 'text'
WITH RECURSIVE walk(hops, id) AS (SELECT 0, 2 UNION SELECT hops + 1, t.dst FROM walk JOIN transfer t ON t.src = walk.id AND t.label = 'wire')
SELECT * FROM walk;
--! plan partition t.label = 'wire'
--> 0, 2
--> 1, 3
--> 2, 4
--> 3, 99
--> 4, 5
WITH RECURSIVE walk(id, hops) AS (SELECT 4, 0 UNION SELECT t.dst, hops + 1 FROM walk JOIN transfer t ON t.src = walk.id AND t.id = 16 LIMIT 2 OFFSET 40)
SELECT * FROM walk;
--> 4, 40
--> 4, 41
-- Two arms walk either way, and the state may be the start.
WITH RECURSIVE pair(start, id) AS (SELECT id, id FROM account
  UNION SELECT start, dst FROM pair JOIN transfer ON src = pair.id AND label = 'cash' UNION SELECT start, src FROM pair JOIN transfer ON dst = pair.id AND label = 'cash')
SELECT start, count(id) FROM pair GROUP BY start;
--! plan Reach pair
--> 1, 3
--> 2, 3
--> 3, 3
--> 4, 1
--> 5, 1
SELECT id, (WITH RECURSIVE seen(id) AS (SELECT a.id UNION SELECT t.dst FROM seen JOIN transfer t ON t.src = seen.id AND t.amount > a.id) SELECT count(*) FROM seen)
FROM account a;
--> 1, 4
--> 2, 1
--> 3, 2
--> 4, 1
--> 5, 1
-- A state that reads the edge runs on the general operator.
WITH RECURSIVE spent(id, total) AS (SELECT 1, 0 UNION SELECT t.dst, total + t.amount FROM spent JOIN transfer t ON t.src = spent.id WHERE total < 3)
SELECT count(*), max(total) FROM spent;
--! no-plan Reach
--> 8, 9

-- Text keys, and a foreign key that is the only edge.
CREATE TABLE part (code TEXT PRIMARY KEY, whole TEXT REFERENCES part);
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 500) INSERT INTO part SELECT 'p' || i, 'p' || nullif(i / 5, 0) FROM n;
WITH RECURSIVE above(code) AS (SELECT 'p499' UNION SELECT whole FROM part JOIN above USING (code)) SELECT * FROM above;
--! plan Reach above
--> 'p19'
--> 'p3'
--> 'p499'
--> 'p99'
--> NULL
WITH RECURSIVE below(code, tag) AS (SELECT 'p1', 'x' UNION SELECT p.code, tag || 'x' FROM below b JOIN part p ON p.whole = b.code)
SELECT tag, count(DISTINCT code), min(code), sum(code LIKE '%7'), sum(code > 'p2') FROM below GROUP BY tag;
--! plan Reach below
--> 'x', 1, 'p1', 0, 0
--> 'xx', 5, 'p5', 1, 5
--> 'xxx', 25, 'p25', 3, 25
--> 'xxxx', 125, 'p125', 13, 50

-- A view serves the step if the conditions imply its own.
WITH RECURSIVE n(i) AS (SELECT 100 UNION ALL SELECT i + 1 FROM n WHERE i < 399) INSERT INTO account SELECT i, 'n' || i FROM n;
WITH RECURSIVE n(i) AS (SELECT 100 UNION ALL SELECT i + 1 FROM n WHERE i < 2999)
INSERT INTO transfer SELECT i, 100 + i % 300, 100 + i * i % 1009 % 300, iif(i % 3, 'wire', 'cash'), i * 7 % 1000 FROM n;
CREATE MATERIALIZED VIEW large AS SELECT * FROM transfer WHERE amount > 900;
WITH RECURSIVE seen(id) AS (SELECT 130 UNION SELECT t.dst FROM seen JOIN transfer t ON t.src = seen.id WHERE t.amount > 905) SELECT count(*) FROM seen;
--! plan using large
--> 5
WITH RECURSIVE seen(id, least) AS (SELECT 130, 905 UNION SELECT t.dst, least - 100 FROM seen JOIN transfer t ON t.src = seen.id WHERE t.amount > least AND least > 500)
SELECT least, count(*) FROM seen GROUP BY least;
--! no-plan using large
--> 405, 95
--> 505, 23
--> 605, 6
--> 705, 2
--> 805, 1
--> 905, 1
