-- Correlated subqueries become joins where that is cheaper, and give the same rows and errors.
CREATE TABLE person (id INTEGER PRIMARY KEY, name TEXT COLLATE NOCASE, city TEXT, doc TEXT);
CREATE TABLE pay (payer INT, payee INT, amount REAL, cents INT, code TEXT, nick TEXT, doc TEXT);
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 200) INSERT INTO person SELECT i, 'p' || i, 'c' || (i % 7), '{}' FROM n;
INSERT INTO pay SELECT a.id, (a.id * 7 + b.id * b.id) % 200 + 1, a.id * b.id % 50, a.id * b.id % 90, iif(b.id % 2, '0', '') || a.id, iif(b.id % 2, 'p', 'P') || a.id, '{"k":1}' FROM person a, person b WHERE b.id <= 6 AND a.id <= 180;
-- Nobody is payer 999, so SQLite never meets the overflow or the malformed JSON.
INSERT INTO pay VALUES (999, 1, 1, 9223372036854775807, NULL, NULL, '{'), (999, 1, 1, 9223372036854775807, NULL, NULL, '{'), (NULL, NULL, 1, 1, NULL, NULL, '{}'), (5, 5, NULL, 7000000000, NULL, NULL, '{}');

SELECT count(*) FROM pay p WHERE amount > 1.5 * (SELECT avg(amount) FROM pay q WHERE q.payer = p.payer);
--! plan Aggregate avg(q.amount) by q.payer
--! no-plan Subquery
--> 220

-- A key without rows has no group, but has a count.
SELECT (SELECT 1 + count(*) FROM pay WHERE payer = person.id) AS n, count(*) FROM person GROUP BY n;
--! no-plan Subquery
--> 1, 20
--> 7, 179
--> 8, 1

SELECT count(*) FROM person WHERE (SELECT count(*), total(amount), max(amount) FROM pay WHERE payer = person.id) IS (0, 0.0, NULL);
--! no-plan Subquery
--> 20

-- '5' and '05' are one key to an INTEGER, and 'p5' and 'P5' under NOCASE. The left operand's collation counts.
SELECT sum((SELECT count(*) FROM pay WHERE code = person.id)), count(*) FROM person;
--! no-plan Subquery
--> 1080, 200

SELECT sum((SELECT count(*) FROM pay WHERE person.name = nick)), sum((SELECT count(*) FROM pay WHERE nick = person.name)), count(*) FROM person;
--! no-plan Subquery
--> 1080, 540, 200

-- Only a group that is asked for may fail.
SELECT sum((SELECT sum(cents) FROM pay WHERE payer = person.id)) FROM person;
--! plan LeftJoin
--> 7000046890

SELECT sum((SELECT sum(cents) FROM pay q WHERE q.payer = p.payer)) FROM pay p;
--! error integer overflow

SELECT sum((SELECT max(pay.doc ->> 'k') FROM pay WHERE payer = person.id)) FROM person;
--! plan Subquery
--> 180

SELECT sum((SELECT sum(CASE WHEN cents > 10 THEN 1 ELSE 0 END) + sum(amount * cents) FROM pay WHERE payer = person.id)) FROM person;
--! no-plan Subquery
--> 1108083.0

-- The rows of a lone table keep their order.
SELECT group_concat(id) FROM person WHERE (SELECT max(amount) FROM pay WHERE payer = person.id) = 48;
--! plan LeftJoin
--> '8,12,16,24,37,48,58,62,66,74,87,98,108,112,116,124,137,148,158,162,166,174'

-- For few outer rows, or a number that is not known, the subquery stays.
SELECT (SELECT avg(amount) FROM pay WHERE payer = person.id) FROM person WHERE id = ?;
--! args 7
--! plan Subquery
--> 24.5

SELECT (SELECT avg(amount) FROM pay WHERE payer = person.id) FROM person WHERE id BETWEEN ? AND ?;
--! args 7, 8
--! plan Subquery
--> 24.5
--> 28.0

SELECT (SELECT avg(amount) FROM pay WHERE payer = person.id) FROM person ORDER BY id LIMIT 2;
--! plan Subquery
--> 3.5
--> 7.0

SELECT id, (SELECT total(amount) FROM pay WHERE payer = person.id) AS spent FROM person ORDER BY spent DESC, id LIMIT 2;
--! no-plan Subquery
--> 49, 279.0
--> 99, 279.0

-- EXISTS and IN over several tables.
SELECT count(*) FROM person a WHERE NOT EXISTS (SELECT 1 FROM pay JOIN person b ON b.id = payee WHERE payer = a.id AND b.city = a.city);
--! plan AntiJoin
--! no-plan Subquery
--> 119

SELECT count(*) FROM person a WHERE a.id > 20 AND EXISTS (SELECT 1 FROM pay JOIN person b ON b.id = payee WHERE payer = a.id AND b.city < a.city);
--! plan SemiJoin
--! no-plan Subquery
--> 116

SELECT count(*) FROM person a WHERE id < 5 OR EXISTS (SELECT 1 FROM pay JOIN person b ON b.id = payee WHERE payer = a.id AND b.city = 'c1');
--! plan LeftJoin
--! no-plan Subquery
--> 95

SELECT count(*) FROM person a WHERE 6 NOT IN (SELECT amount FROM pay JOIN person b ON b.id = payee WHERE payer = a.id);
--! plan AntiJoin
--> 168

-- The row of NULLs that a left join makes has no rowid, but may have a match.
SELECT count(*) FROM person o LEFT JOIN person a ON a.id = o.id * 2 WHERE EXISTS (SELECT 1 FROM pay LEFT JOIN person b ON b.id = payee WHERE payer IS a.id);
--> 190

UPDATE person SET city = (SELECT count(*) FROM pay WHERE payee = person.id);
SELECT city, count(*) FROM person GROUP BY city;
--> '4', 50
--> '5', 19
--> '6', 130
--> '8', 1

-- A table that only aggregates read is grouped before its left join.
SELECT n, count(*) FROM (SELECT count(payee) AS n FROM person LEFT JOIN pay ON payer = id AND nick NOT LIKE '%1%2%' GROUP BY id) GROUP BY n;
--! plan Aggregate count(pay.payee) by pay.payer
--> 0, 38
--> 6, 162

SELECT city, count(*), count(amount), min(amount) FROM person LEFT JOIN pay ON payer = id AND nick NOT LIKE '%1%2%' GROUP BY city;
--! plan by pay.payer
--> '4', 220, 204, 0.0
--> '5', 109, 108, 0.0
--> '6', 675, 654, 0.0
--> '8', 6, 6, 1.0

-- Distinct values do not add up, and coalesce counts the row of NULLs.
SELECT city, count(DISTINCT amount) FROM person LEFT JOIN pay ON payer = id AND nick NOT LIKE '%1%2%' GROUP BY city;
--! no-plan by pay.payer
--> '4', 49
--> '5', 45
--> '6', 50
--> '8', 6

SELECT city, count(coalesce(amount, 0)) FROM person LEFT JOIN pay ON payer = id AND nick NOT LIKE '%1%2%' GROUP BY city;
--! no-plan by pay.payer
--> '4', 220
--> '5', 109
--> '6', 675
--> '8', 6

SELECT max(s) FROM (SELECT sum(cents) AS s FROM person LEFT JOIN pay ON payer = id AND lower(code) IS NOT 'x' GROUP BY id);
--> 7000000105

-- A common table expression that is used twice is computed once, though a seek could compute it again.
WITH spent AS (SELECT payer, total(amount) AS s FROM pay GROUP BY payer) SELECT id FROM person JOIN spent ON payer = id WHERE s = (SELECT max(s) FROM spent) ORDER BY id;
--! plan Materialize spent
--! no-plan Seek spent subquery
--> 49
--> 99
--> 149
