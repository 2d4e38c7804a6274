-- Window functions.
CREATE TABLE t(Id INTEGER PRIMARY KEY, a INT, b TEXT, c REAL, d, n TEXT COLLATE NOCASE);
INSERT INTO t VALUES (1,1,'1',1.5,1,'a'),(2,1,'x',NULL,'1','A'),(3,2,'y',2,1.0,'b'),(4,NULL,NULL,-1,NULL,NULL),(5,3,'10',2,x'41','B'),(6,2,'2',7,2,'c'),(7,5,'X',0,'x','a ');
CREATE TABLE w(a INT PRIMARY KEY, g) WITHOUT ROWID;
INSERT INTO w VALUES (2,'p'),(4,'q'),(9,'r');

SELECT id, row_number() OVER (), rank() OVER (ORDER BY a), dense_rank() OVER (ORDER BY a), percent_rank() OVER (ORDER BY a), cume_dist() OVER (ORDER BY a), ntile(3) OVER (ORDER BY a) FROM t;
--> 1, 2, 2, 2, 0.166666666667, 0.428571428571, 1
--> 2, 3, 2, 2, 0.166666666667, 0.428571428571, 1
--> 3, 4, 4, 3, 0.5, 0.714285714286, 2
--> 4, 1, 1, 1, 0.0, 0.142857142857, 1
--> 5, 6, 6, 4, 0.833333333333, 0.857142857143, 3
--> 6, 5, 4, 3, 0.5, 0.714285714286, 2
--> 7, 7, 7, 5, 1.0, 1.0, 3

SELECT id, lag(b) OVER w, lead(b,2,'z') OVER w, lag(b,-1) OVER w, lag(b,a) OVER w, first_value(b) OVER w, last_value(b) OVER w, nth_value(b,2) OVER w FROM t WINDOW w AS (PARTITION BY n ORDER BY id DESC);
--> 1, 'x', 'z', NULL, 'x', 'x', '1', '1'
--> 2, NULL, 'z', '1', NULL, 'x', 'x', NULL
--> 3, '10', 'z', NULL, NULL, '10', 'y', 'y'
--> 4, NULL, 'z', NULL, NULL, NULL, NULL, NULL
--> 5, NULL, 'z', 'y', NULL, '10', '10', NULL
--> 6, NULL, 'z', NULL, NULL, '2', '2', NULL
--> 7, NULL, 'z', NULL, NULL, 'X', 'X', NULL

SELECT a, sum(count(*)) OVER (ORDER BY a DESC), rank() OVER (ORDER BY count(*)) FROM t GROUP BY a;
--> 1, 6, 4
--> 2, 4, 4
--> 3, 2, 1
--> 5, 1, 1
--> NULL, 7, 1

SELECT a+1, sum(a) OVER () FROM t GROUP BY a+1;
--> 2, 11
--> 3, 11
--> 4, 11
--> 6, 11
--> NULL, 11

SELECT sum(sum(a)) OVER () FROM t;
--> 14

SELECT rank() OVER (ORDER BY count(*)) FROM t;
--> 1

SELECT id FROM t ORDER BY rank() OVER (ORDER BY a DESC), id LIMIT 3;
--> 7
--> 5
--> 3

SELECT DISTINCT count(*) OVER (PARTITION BY a) FROM t;
--> 1
--> 2

SELECT row_number() OVER ();
--> 1

SELECT rank() FROM t;
--! error misuse of window function rank()

SELECT id FROM t WHERE rank() OVER ();
--! error misuse of window function rank()

SELECT rank() OVER () r FROM t WHERE r;
--! error misuse of aliased window function r

SELECT sum(rank() OVER ()) FROM t;
--! error misuse of window function rank()

SELECT sum(rank() OVER ()) OVER () FROM t;
--! error misuse of window function rank()

SELECT abs(a) OVER () FROM t;
--! error abs() may not be used as a window function

SELECT abs(a) FILTER (WHERE 1) FROM t;
--! error FILTER may not be used with non-aggregate abs()

SELECT sum(DISTINCT a) OVER () FROM t;
--! error DISTINCT is not supported for window functions

SELECT sum(a) OVER z FROM t;
--! error no such window: z

SELECT sum(a) OVER (w PARTITION BY a) FROM t WINDOW w AS ();
--! error cannot override PARTITION clause of window: w

SELECT sum(a) OVER (z ROWS 1 PRECEDING) FROM t WINDOW w AS (PARTITION BY n), z AS (w ORDER BY id);
--> 1
--> 2
--> 2
--> 2
--> 5
--> 5
--> NULL

SELECT sum(a) OVER (ROWS a PRECEDING) FROM t;
--! error frame starting offset must be a non-negative integer

SELECT sum(a) OVER (ROWS -1 PRECEDING) FROM t;
--! error frame starting offset must be a non-negative integer

SELECT sum(a) OVER (RANGE 1 PRECEDING) FROM t;
--! error RANGE with offset PRECEDING/FOLLOWING requires one ORDER BY expression

SELECT sum(a) OVER (ORDER BY a RANGE 'x' PRECEDING) FROM t;
--! error frame starting offset must be a non-negative number

SELECT ntile(0) OVER () FROM t;
--! error argument of ntile must be a positive integer

SELECT nth_value(a,0) OVER () FROM t;
--! error second argument to nth_value must be a positive integer

SELECT group_concat(a ORDER BY b) OVER () FROM t;
--! error ORDER BY may not be used with non-aggregate group_concat()

SELECT * FROM (SELECT id, row_number() OVER (PARTITION BY a ORDER BY id DESC) r FROM t) WHERE r=1;
--> 2, 1
--> 4, 1
--> 5, 1
--> 6, 1
--> 7, 1

SELECT id, (SELECT sum(t.a) OVER ()) FROM t;
--> 1, 1
--> 2, 1
--> 3, 2
--> 4, NULL
--> 5, 3
--> 6, 2
--> 7, 5

SELECT id, sum(id) FILTER (WHERE id <> 3) OVER f, min(b) OVER f, max(c) OVER f, group_concat(id) OVER f,
  last_value(id) OVER f, nth_value(id, 2) OVER f FROM t WINDOW f AS (ORDER BY a ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING);
--> 1, 4, NULL, -1.0, '4', 4, NULL
--> 2, 5, '1', 1.5, '4,1', 1, 1
--> 3, 3, '1', 1.5, '1,2', 2, 2
--> 4, NULL, NULL, NULL, NULL, NULL, NULL
--> 5, 6, '2', 7.0, '3,6', 6, 6
--> 6, 2, 'x', 2.0, '2,3', 3, 3
--> 7, 11, '10', 7.0, '6,5', 5, 5

SELECT id, sum(id) FILTER (WHERE id <> 3) OVER f, min(b) OVER f, max(c) OVER f, group_concat(id) OVER f,
  last_value(id) OVER f, nth_value(id, 2) OVER f FROM t WINDOW f AS (ORDER BY a ROWS BETWEEN 3 FOLLOWING AND 1 FOLLOWING);
--> 1, NULL, NULL, NULL, NULL, NULL, NULL
--> 2, NULL, NULL, NULL, NULL, NULL, NULL
--> 3, NULL, NULL, NULL, NULL, NULL, NULL
--> 4, NULL, NULL, NULL, NULL, NULL, NULL
--> 5, NULL, NULL, NULL, NULL, NULL, NULL
--> 6, NULL, NULL, NULL, NULL, NULL, NULL
--> 7, NULL, NULL, NULL, NULL, NULL, NULL

SELECT id, sum(id) FILTER (WHERE id <> 3) OVER f, min(b) OVER f, max(c) OVER f, group_concat(id) OVER f,
  last_value(id) OVER f, nth_value(id, 2) OVER f FROM t WINDOW f AS (ORDER BY c DESC RANGE BETWEEN 1 PRECEDING AND 0.5 FOLLOWING);
--> 1, 6, '1', 2.0, '3,5,1', 1, 5
--> 2, 2, 'x', NULL, '2', 2, NULL
--> 3, 6, '1', 2.0, '3,5,1', 1, 5
--> 4, 11, 'X', 0.0, '7,4', 4, 4
--> 5, 6, '1', 2.0, '3,5,1', 1, 5
--> 6, 6, '2', 7.0, '6', 6, NULL
--> 7, 7, 'X', 0.0, '7', 7, NULL

SELECT id, sum(id) FILTER (WHERE id <> 3) OVER f, min(b) OVER f, max(c) OVER f, group_concat(id) OVER f,
  last_value(id) OVER f, nth_value(id, 2) OVER f FROM t WINDOW f AS (ORDER BY d RANGE BETWEEN CURRENT ROW AND 1 FOLLOWING);
--> 1, 7, '1', 7.0, '1,3,6', 6, 3
--> 2, 2, 'x', NULL, '2', 2, NULL
--> 3, 7, '1', 7.0, '1,3,6', 6, 3
--> 4, 4, NULL, -1.0, '4', 4, NULL
--> 5, 5, '10', 2.0, '5', 5, NULL
--> 6, 6, '2', 7.0, '6', 6, NULL
--> 7, 7, 'X', 0.0, '7', 7, NULL

SELECT id, sum(id) FILTER (WHERE id <> 3) OVER f, min(b) OVER f, max(c) OVER f, group_concat(id) OVER f,
  last_value(id) OVER f, nth_value(id, 2) OVER f FROM t WINDOW f AS (ORDER BY a NULLS LAST RANGE BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING);
--> 1, 22, '10', 7.0, '3,6,5,7,4', 4, 6
--> 2, 22, '10', 7.0, '3,6,5,7,4', 4, 6
--> 3, 16, '10', 2.0, '5,7,4', 4, 7
--> 4, 4, NULL, -1.0, '4', 4, NULL
--> 5, 11, 'X', 0.0, '7,4', 4, 4
--> 6, 16, '10', 2.0, '5,7,4', 4, 7
--> 7, 4, NULL, -1.0, '4', 4, NULL

SELECT id, sum(id) FILTER (WHERE id <> 3) OVER f, min(b) OVER f, max(c) OVER f, group_concat(id) OVER f,
  last_value(id) OVER f, nth_value(id, 2) OVER f FROM t WINDOW f AS (ORDER BY a GROUPS BETWEEN 1 PRECEDING AND 1 FOLLOWING EXCLUDE TIES);
--> 1, 11, '1', 7.0, '4,1,3,6', 6, 1
--> 2, 12, '2', 7.0, '4,2,3,6', 6, 2
--> 3, 8, '1', 2.0, '1,2,3,5', 5, 2
--> 4, 7, '1', 1.5, '4,1,2', 2, 1
--> 5, 18, '10', 7.0, '3,6,5,7', 7, 6
--> 6, 14, '1', 7.0, '1,2,6,5', 5, 2
--> 7, 12, '10', 2.0, '5,7', 7, 7

SELECT id, sum(id) FILTER (WHERE id <> 3) OVER f, min(b) OVER f, max(c) OVER f, group_concat(id) OVER f,
  last_value(id) OVER f, nth_value(id, 2) OVER f FROM t WINDOW f AS (ORDER BY a GROUPS 1 PRECEDING EXCLUDE GROUP);
--> 1, 4, NULL, -1.0, '4', 4, NULL
--> 2, 4, NULL, -1.0, '4', 4, NULL
--> 3, 3, '1', 1.5, '1,2', 2, 2
--> 4, NULL, NULL, NULL, NULL, NULL, NULL
--> 5, 6, '2', 7.0, '3,6', 6, 6
--> 6, 3, '1', 1.5, '1,2', 2, 2
--> 7, 5, '10', 2.0, '5', 5, NULL

SELECT id, sum(id) FILTER (WHERE id <> 3) OVER f, min(b) OVER f, max(c) OVER f, group_concat(id) OVER f,
  last_value(id) OVER f, nth_value(id, 2) OVER f FROM t WINDOW f AS (ORDER BY a ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING EXCLUDE CURRENT ROW);
--> 1, 6, 'x', -1.0, '4,2', 2, 2
--> 2, 1, '1', 2.0, '1,3', 3, 3
--> 3, 8, '2', 7.0, '2,6', 6, 6
--> 4, 1, '1', 1.5, '1', 1, NULL
--> 5, 13, '2', 7.0, '6,7', 7, 7
--> 6, 5, '10', 2.0, '3,5', 5, 5
--> 7, 5, '10', 2.0, '5', 5, NULL
