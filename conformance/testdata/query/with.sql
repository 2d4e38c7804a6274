-- Common table expressions.
CREATE TABLE t(Id INTEGER PRIMARY KEY, a INT, b TEXT, c REAL, d, n TEXT COLLATE NOCASE);
INSERT INTO t VALUES (1,1,'1',1.5,1,'a'),(2,1,'x',NULL,'1','A'),(3,2,'y',2,1.0,'b'),(4,NULL,NULL,-1,NULL,NULL),(5,3,'10',2,x'41','B'),(6,2,'2',7,2,'c'),(7,5,'X',0,'x','a ');
CREATE TABLE ed(s INT, d INT);
INSERT INTO ed VALUES (1,2),(1,3),(2,4),(3,4),(4,1),(2,5),(5,6),(3,7);
CREATE VIEW v2(x,y) AS SELECT a,count(*) FROM t GROUP BY a;

WITH c AS (SELECT a FROM t) SELECT count(*) FROM c, c d WHERE c.a=d.a;
--> 10

WITH c AS (SELECT random() r) SELECT c.r=d.r FROM c, c d;
--> 1

WITH c(x) AS (SELECT 1,2) SELECT * FROM c;
--! error table c has 2 values for 1 columns

WITH c AS (SELECT 1), c AS (SELECT 2) SELECT 1;
--! error duplicate WITH table name: c

WITH c AS (SELECT * FROM d), d AS (SELECT 2) SELECT * FROM c;
--> 2

WITH c AS (SELECT * FROM d), d AS (SELECT * FROM c) SELECT * FROM c;
--! error circular reference: c

WITH t AS (SELECT * FROM t) SELECT * FROM t;
--! error circular reference: t

WITH t AS (SELECT a FROM main.t) SELECT * FROM t, v2 LIMIT 1;
--> 1, NULL, 1

WITH c AS (SELECT nosuch) SELECT 1;
--> 1

WITH c AS (SELECT t.a) SELECT (SELECT * FROM c) FROM t;
--> 1
--> 1
--> 2
--> 2
--> 3
--> 5
--> NULL

SELECT (WITH c AS (SELECT t.a x) SELECT c.x+d.x FROM c, c d) FROM t;
--> 10
--> 2
--> 2
--> 4
--> 4
--> 6
--> NULL

WITH c(x) AS (SELECT 1 UNION ALL SELECT x+1 FROM c) SELECT x FROM c LIMIT 3;
--> 1
--> 2
--> 3

WITH c(x) AS (SELECT 1 UNION ALL SELECT x+1 FROM c LIMIT 3 OFFSET 2) SELECT x FROM c;
--> 3
--> 4
--> 5

WITH c(x) AS (SELECT 1 UNION ALL SELECT c.x+1 FROM c, c d) SELECT x FROM c;
--! error multiple references to recursive table: c

WITH c(x) AS (SELECT 1 UNION ALL SELECT (SELECT x FROM c)) SELECT x FROM c;
--! error circular reference: c

WITH c(x) AS (SELECT 1 UNION ALL SELECT (SELECT x FROM c) FROM c) SELECT x FROM c;
--! error multiple recursive references: c

WITH c(x) AS (SELECT 1 UNION ALL SELECT max(x) FROM c) SELECT x FROM c;
--! error recursive aggregate queries not supported

WITH c(x) AS (SELECT 1 UNION ALL SELECT rank() OVER () FROM c) SELECT x FROM c;
--! error cannot use window functions in recursive queries

WITH c(x) AS (SELECT 1 INTERSECT SELECT x FROM c) SELECT x FROM c;
--! error circular reference: c

WITH c(x) AS (SELECT 1 UNION SELECT d FROM ed JOIN c ON s=x) SELECT x FROM c;
--> 1
--> 2
--> 3
--> 4
--> 5
--> 6
--> 7

WITH c(x,l) AS (SELECT 1,0 UNION ALL SELECT d,l+1 FROM ed JOIN c ON s=x WHERE l<4) SELECT * FROM c;
--> 1, 0
--> 1, 3
--> 1, 3
--> 2, 1
--> 2, 4
--> 2, 4
--> 3, 1
--> 3, 4
--> 3, 4
--> 4, 2
--> 4, 2
--> 5, 2
--> 6, 3
--> 7, 2

WITH c(x,l) AS (SELECT 1,0 UNION ALL SELECT d,l+1 FROM ed JOIN c ON s=x WHERE l<4 ORDER BY 2 DESC) SELECT * FROM c;
--> 1, 0
--> 1, 3
--> 1, 3
--> 2, 1
--> 2, 4
--> 2, 4
--> 3, 1
--> 3, 4
--> 3, 4
--> 4, 2
--> 4, 2
--> 5, 2
--> 6, 3
--> 7, 2

WITH c(x) AS (SELECT 3 UNION SELECT d FROM ed JOIN c ON s=x UNION SELECT s FROM ed JOIN c ON d=x) SELECT x FROM c;
--> 1
--> 2
--> 3
--> 4
--> 5
--> 6
--> 7

WITH c(x,l) AS (VALUES (1,0),(1,0) UNION ALL SELECT DISTINCT 1,l+1 FROM ed JOIN c ON s=x WHERE l<2) SELECT * FROM c;
--> 1, 0
--> 1, 0
--> 1, 1
--> 1, 1
--> 1, 2
--> 1, 2

SELECT id, (WITH c(x) AS (SELECT t.id UNION SELECT d FROM ed JOIN c ON s=x) SELECT count(*) FROM c) FROM t;
--> 1, 7
--> 2, 7
--> 3, 7
--> 4, 7
--> 5, 2
--> 6, 1
--> 7, 1

WITH c(x) AS (SELECT 1 UNION ALL SELECT x+1 FROM c) SELECT (SELECT x FROM c WHERE x>5);
--> 6

WITH c(x) AS (SELECT 1 UNION ALL SELECT x+1 FROM c) SELECT x FROM c WHERE x%2 LIMIT 3;
--> 1
--> 3
--> 5

-- A recursive arm reads its table with the affinity that a column has over all arms.
CREATE TABLE seeded (n INTEGER, t TEXT, r REAL);
INSERT INTO seeded VALUES (1, '1', 1.0);
WITH RECURSIVE r(n) AS (SELECT n FROM seeded UNION ALL SELECT '4' FROM r WHERE n < 9 LIMIT 5) SELECT count(*) FROM r;
--> 2
WITH RECURSIVE r(n) AS (SELECT n FROM seeded UNION ALL SELECT n + 1 FROM r WHERE n < '3' LIMIT 9) SELECT count(*) FROM r;
--> 3
WITH RECURSIVE r(n) AS (SELECT n FROM seeded UNION ALL SELECT CAST(n + 1 AS INTEGER) FROM r WHERE n < '3' LIMIT 9) SELECT count(*) FROM r;
--> 3
WITH RECURSIVE r(n) AS (SELECT t FROM seeded UNION ALL SELECT n || '1' FROM r WHERE n < 111 LIMIT 9) SELECT count(*) FROM r;
--> 3
WITH RECURSIVE r(n) AS (SELECT t FROM seeded UNION ALL SELECT seeded.t FROM r, seeded WHERE r.n = 1 LIMIT 9) SELECT count(*) FROM r;
--> 9
WITH RECURSIVE r(n) AS (SELECT t FROM seeded UNION ALL SELECT seeded.t FROM r, seeded WHERE r.n = seeded.n LIMIT 9) SELECT count(*) FROM r;
--> 9
WITH RECURSIVE r(n) AS (SELECT n FROM seeded UNION ALL SELECT seeded.n FROM r, seeded WHERE r.n = seeded.t LIMIT 9) SELECT count(*) FROM r;
--> 9
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT seeded.n FROM r, seeded WHERE r.n = seeded.t LIMIT 9) SELECT count(*) FROM r;
--> 9
WITH RECURSIVE r(n) AS (SELECT n FROM seeded UNION ALL SELECT seeded.n FROM r, seeded WHERE r.n = '1' LIMIT 9) SELECT count(*), sum(n = '1') FROM r;
--> 9, 9
WITH RECURSIVE r(n) AS (SELECT n FROM seeded UNION ALL SELECT r.n FROM r, seeded WHERE r.n = 1 LIMIT 9) SELECT count(*), sum(n = '1') FROM r;
--> 9, 9
WITH RECURSIVE r(n) AS (SELECT t FROM seeded UNION ALL SELECT r.n FROM r, seeded WHERE r.n = '1' LIMIT 9) SELECT count(*), sum(n = 1) FROM r;
--> 9, 9
WITH RECURSIVE r(n) AS (SELECT 'a' COLLATE NOCASE UNION ALL SELECT 'A' FROM r WHERE n = 'a' LIMIT 9) SELECT count(*), sum(n = 'a') FROM r;
--> 9, 9
WITH RECURSIVE r(n) AS (SELECT n FROM seeded UNION ALL SELECT '4' FROM r WHERE n < 9) SELECT count(*) FROM r;
--> 2
