-- LIMIT, DISTINCT, compounds and VALUES.
CREATE TABLE t(Id INTEGER PRIMARY KEY, a INT, b TEXT, c REAL, d, n TEXT COLLATE NOCASE);
INSERT INTO t VALUES (1,1,'1',1.5,1,'a'),(2,1,'x',NULL,'1','A'),(3,2,'y',2,1.0,'b'),(4,NULL,NULL,-1,NULL,NULL),(5,3,'10',2,x'41','B'),(6,2,'2',7,2,'c'),(7,5,'X',0,'x','a ');
CREATE TABLE u(a INT, e TEXT, f DATETIME);
INSERT INTO u VALUES (1,'one',NULL),(2,'two',NULL),(2,'deux',NULL),(4,'four',NULL),(NULL,'nil',NULL);
CREATE TABLE w(a INT PRIMARY KEY, g) WITHOUT ROWID;
INSERT INTO w VALUES (2,'p'),(4,'q'),(9,'r');

SELECT a FROM t LIMIT '2' OFFSET 1.0;
--> 1
--> 2

SELECT a FROM t LIMIT 'x';
--! error datatype mismatch

SELECT a FROM t LIMIT NULL;
--! error datatype mismatch

SELECT a FROM t LIMIT 1.5;
--! error datatype mismatch

SELECT a FROM t LIMIT 2, 3;
--> 2
--> 3
--> NULL

SELECT a FROM t LIMIT 0 OFFSET NULL;
--> no rows

SELECT a FROM t ORDER BY a LIMIT 3 OFFSET -2;
--> NULL
--> 1
--> 1

SELECT a FROM t ORDER BY a LIMIT 9223372036854775807 OFFSET 5;
--> 3
--> 5

SELECT a FROM t LIMIT (SELECT count(*) FROM w);
--> 1
--> 1
--> 2

SELECT DISTINCT a FROM t ORDER BY b;
--> NULL
--> 1
--> 3
--> 5
--> 2

SELECT DISTINCT n FROM t;
--> 'a '
--> 'a'
--> 'b'
--> 'c'
--> NULL

SELECT DISTINCT d FROM t LIMIT 3;
--> '1'
--> 1
--> NULL

SELECT DISTINCT count(*) FROM t GROUP BY a;
--> 1
--> 2

SELECT n FROM t UNION SELECT 'C';
--> 'C'
--> 'a '
--> 'a'
--> 'b'
--> NULL

SELECT 'C' UNION SELECT n FROM t;
--> 'a '
--> 'a'
--> 'b'
--> 'c'
--> NULL

SELECT d FROM t UNION SELECT 2.0;
--> '1'
--> 'x'
--> 1
--> 2.0
--> NULL
--> x'41'

SELECT 1 UNION SELECT 1.0;
--> 1.0

SELECT 1.0 INTERSECT SELECT 1;
--> 1.0

SELECT n FROM t INTERSECT SELECT 'a';
--> 'a'

SELECT n FROM t EXCEPT SELECT 'c';
--> 'a '
--> 'a'
--> 'b'
--> NULL

SELECT a FROM t EXCEPT SELECT a FROM u UNION ALL SELECT 0;
--> 0
--> 3
--> 5

SELECT a FROM t UNION ALL SELECT a FROM u INTERSECT SELECT a FROM w;
--> 2
--> 4

SELECT a, b FROM t UNION SELECT a, e FROM u ORDER BY e DESC, 1;
--> 2, 'y'
--> 1, 'x'
--> 2, 'two'
--> 1, 'one'
--> NULL, 'nil'
--> 4, 'four'
--> 2, 'deux'
--> 5, 'X'
--> 2, '2'
--> 3, '10'
--> 1, '1'
--> NULL, NULL

SELECT a+1 FROM t UNION SELECT a FROM u ORDER BY a+1 DESC;
--> 6
--> 4
--> 3
--> 2
--> 1
--> NULL

SELECT a FROM t UNION SELECT a FROM u ORDER BY a+1;
--! error 1st ORDER BY term does not match any column in the result set

SELECT a FROM t UNION SELECT a FROM u ORDER BY u.a DESC LIMIT 2;
--> 5
--> 4

SELECT b FROM t UNION SELECT e FROM u ORDER BY 1 COLLATE nocase;
--> NULL
--> '1'
--> '10'
--> '2'
--> 'deux'
--> 'four'
--> 'nil'
--> 'one'
--> 'two'
--> 'X'
--> 'x'
--> 'y'

SELECT a FROM t UNION SELECT a,e FROM u;
--! error SELECTs to the left and right of UNION do not have the same number of result columns

SELECT 1 UNION VALUES (1,2);
--! error all VALUES must have the same number of terms

VALUES (1,2),(3,4) UNION ALL SELECT 5,6 ORDER BY 1 DESC;
--> 5, 6
--> 3, 4
--> 1, 2

VALUES (1,2),(3,4) UNION ALL SELECT 5,6 ORDER BY column2 DESC;
--> 5, 6
--> 3, 4
--> 1, 2

SELECT * FROM (VALUES (1,'a'),(2,'b')) WHERE column1>1;
--> 2, 'b'

SELECT f FROM u UNION ALL SELECT b FROM t LIMIT 1;
--> NULL

SELECT * FROM (SELECT f FROM u UNION ALL SELECT b FROM t) LIMIT 1;
--> NULL

SELECT (SELECT f FROM u), (SELECT f FROM u UNION SELECT a FROM t);
--> NULL, NULL

SELECT x, x / 2 FROM (SELECT c x FROM t WHERE id = 3 UNION ALL SELECT 1);
--> 1.0, 0.5
--> 2.0, 1.0

WITH half(x) AS (SELECT 1 UNION SELECT c FROM t WHERE id = 3) SELECT x / 2 FROM half;
--> 0.5
--> 1.0
