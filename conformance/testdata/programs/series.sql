-- generate_series. The SQLite of these tests is built without it, so the rows follow its documentation.
SELECT * FROM generate_series(1, 3);
--> 1
--> 2
--> 3
SELECT value, start, stop, step FROM generate_series(5, 16, 5);
--> 10, 5, 16, 5
--> 15, 5, 16, 5
--> 5, 5, 16, 5
SELECT * FROM generate_series(10, 1, -4);
--> 10
--> 2
--> 6
SELECT * FROM generate_series(1, 10, -1);
--> no rows
SELECT * FROM generate_series(3, 1);
--> no rows
SELECT value, step FROM generate_series(1, 2, 0);
--> 1, 1
--> 2, 1
SELECT value, stop FROM generate_series(4294967294);
--> 4294967294, 4294967295
--> 4294967295, 4294967295
SELECT * FROM generate_series('2', 3.9);
--> 2
--> 3
SELECT * FROM generate_series(1, NULL);
--> no rows
SELECT * FROM generate_series(1, 3, NULL);
--> no rows
SELECT * FROM generate_series;
--! error first argument to "generate_series()" missing or unusable
SELECT * FROM generate_series() WHERE stop = 3;
--! error first argument to "generate_series()" missing or unusable
SELECT * FROM generate_series(1, 2, 3, 4);
--! error too many arguments on generate_series() - max 3

-- No value overflows.
SELECT * FROM generate_series(9223372036854775805, 9223372036854775807, 2);
--> 9223372036854775805
--> 9223372036854775807
SELECT * FROM generate_series(-9223372036854775807, -9223372036854775808, -1);
--> -9223372036854775807
--> -9223372036854775808
SELECT * FROM generate_series(-9223372036854775808, 9223372036854775807, 9223372036854775807);
--> -1
--> -9223372036854775808
--> 9223372036854775806
SELECT * FROM generate_series(9223372036854775807, -9223372036854775808, -9223372036854775808);
--> -1
--> 9223372036854775807

-- Conditions give the arguments, and narrow the series.
SELECT * FROM generate_series WHERE start = 2 AND stop = 6 AND step = 2;
--> 2
--> 4
--> 6
SELECT * FROM generate_series(1) WHERE step = 2000000000;
--> 1
--> 2000000001
--> 4000000001
SELECT * FROM generate_series WHERE value BETWEEN -1 AND 1;
--> -1
--> 0
--> 1
SELECT * FROM generate_series(1, 9223372036854775807, 7) WHERE value > 1000000000000000 AND 1000000000000020.5 >= value;
--> 1000000000000002
--> 1000000000000009
--> 1000000000000016
SELECT * FROM generate_series(9223372036854775807, 0, -5) WHERE value < 12;
--> 2
--> 7
SELECT * FROM generate_series(-5, 5) WHERE value > -1.5 AND value < 0.5;
--> -1
--> 0
SELECT count(*) FROM generate_series(1, 5) WHERE value < 'a';
--> 5
SELECT count(*) FROM generate_series(1) WHERE value = NULL;
--> 0
SELECT * FROM generate_series(1, 5) WHERE value IN (2, 9) OR value > 4;
--> 2
--> 5

-- A long series is never stored.
CREATE TABLE t (n INTEGER);
INSERT INTO t VALUES (2), (3);
SELECT * FROM generate_series(1, 9223372036854775807) LIMIT 2 OFFSET 1;
--> 2
--> 3
SELECT value * 2 FROM generate_series(1) WHERE value % 1000 = 0 LIMIT 2;
--> 2000
--> 4000
SELECT count(*) FROM (SELECT * FROM t, generate_series(1, 9223372036854775807) LIMIT 3);
--> 3
SELECT count(*) FROM (SELECT * FROM generate_series(1, 9223372036854775807), t LIMIT 3);
--> 3
SELECT count(*) FROM (SELECT * FROM t, generate_series(n) LIMIT 3);
--> 3
SELECT n FROM t WHERE EXISTS (SELECT 1 FROM generate_series(n, 1e18));
--> 2
--> 3
SELECT (SELECT value FROM generate_series(7));
--> 7
SELECT n, value FROM t JOIN generate_series(0, 1e18, 3) ON value = n;
--> 3, 3
SELECT count(*), sum(value) FROM generate_series(1, 100000);
--> 100000, 5000050000

-- Joins
SELECT n, value FROM t, generate_series(2, n);
--> 2, 2
--> 3, 2
--> 3, 3
SELECT n, value FROM generate_series(2, n), t;
--> 2, 2
--> 3, 2
--> 3, 3
SELECT n, value FROM t LEFT JOIN generate_series(3, 4) ON value <= n;
--> 2, NULL
--> 3, 3
SELECT n, value FROM t RIGHT JOIN generate_series(3, 4) ON value = n;
--> 3, 3
--> NULL, 4
SELECT value, n FROM generate_series(1, 3) LEFT JOIN t ON n = value;
--> 1, NULL
--> 2, 2
--> 3, 3
SELECT a.value, b.value FROM generate_series(1, 2) a JOIN generate_series b ON b.start = a.value AND b.stop = 2;
--> 1, 1
--> 1, 2
--> 2, 2
INSERT INTO t SELECT value FROM generate_series(1, 50);
DELETE FROM t WHERE n IN (SELECT value FROM generate_series(2, 50));
SELECT * FROM t;
--! aplus-only
--> 1
