-- An OR over several tables gives up its joins, and its filters on each table.
CREATE TABLE part (id INTEGER PRIMARY KEY, brand TEXT, size INT, doc TEXT);
CREATE TABLE item (part INT, quantity INT, mode TEXT);
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 100) INSERT INTO part SELECT i, 'b' || (i % 5), nullif(i % 9, 0), iif(i % 5 = 1, '{"k":' || (i % 3) || '}', 'no JSON') FROM n;
INSERT INTO item SELECT a.id, nullif(a.id * b.id % 20, 0), iif(b.id % 2, 'air', 'sea') FROM part a, part b WHERE b.id <= 5;

SELECT count(*) FROM part p, item i WHERE (p.id = i.part AND brand = 'b1' AND quantity < 5) OR (i.part = p.id AND brand = 'b2' AND quantity > 15);
--! no-plan CrossJoin
--! plan (p.brand = 'b1' OR p.brand = 'b2')
--! plan (i.quantity < 5 OR i.quantity > 15)
--> 50

-- A branch that is all common makes the others needless.
SELECT count(*) FROM part p, item i WHERE p.id = i.part OR (p.id = i.part AND size = 3);
--! no-plan size
--> 500

-- A branch that says nothing of a table leaves it unfiltered.
SELECT count(*) FROM part p JOIN item i ON p.id = i.part WHERE (brand = 'b1' AND quantity < 5) OR size = 2;
--> 92

-- In ON, a condition on the left table drops none of its rows.
SELECT count(*), count(quantity) FROM part p LEFT JOIN item i ON (p.id = i.part AND brand = 'b1' AND mode = 'air') OR (p.id = i.part AND brand = 'b2' AND mode = 'sea');
--> 160, 95

SELECT count(*) FROM part p LEFT JOIN item i ON p.id = i.part AND quantity > 17 WHERE (brand = 'b1' AND quantity IS NULL) OR (brand = 'b2' AND quantity = 18);
--> 15

-- What may fail stays behind its guard.
SELECT count(*) FROM part p JOIN item i ON p.id = i.part WHERE (i.part % 5 = 1 AND doc ->> 'k' = 1) OR (i.part % 10 = 6 AND doc ->> 'k' = 2);
--> 50

-- The two sides of an equality are not interchangeable where that changes the collation.
CREATE TABLE tag (name TEXT COLLATE NOCASE, n INT);
INSERT INTO tag VALUES ('B1', 1), ('B2', 2);
SELECT count(*) FROM part, tag WHERE (name = brand AND n = 1) OR (brand = name AND n = 2);
--> 20
