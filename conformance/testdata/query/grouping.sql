-- Groups, bare columns, and aggregates that belong to an outer query.
CREATE TABLE t(Id INTEGER PRIMARY KEY, a INT, b TEXT, c REAL, d, n TEXT COLLATE NOCASE);
INSERT INTO t VALUES (1,1,'1',1.5,1,'a'),(2,1,'x',NULL,'1','A'),(3,2,'y',2,1.0,'b'),(4,NULL,NULL,-1,NULL,NULL),(5,3,'10',2,x'41','B'),(6,2,'2',7,2,'c'),(7,5,'X',0,'x','a ');
CREATE TABLE u(a INT, e TEXT, f DATETIME);
INSERT INTO u VALUES (1,'one',NULL),(2,'two',NULL),(2,'deux',NULL),(4,'four',NULL),(NULL,'nil',NULL);
CREATE TABLE em(a, z);

SELECT a, count(*) FROM t GROUP BY a;
--> 1, 2
--> 2, 2
--> 3, 1
--> 5, 1
--> NULL, 1

SELECT a, count(*) FROM t GROUP BY a ORDER BY 2 DESC;
--> 2, 2
--> 1, 2
--> 5, 1
--> 3, 1
--> NULL, 1

SELECT a, count(*) FROM t GROUP BY a ORDER BY 2 DESC, 2 LIMIT 3;
--> 1, 2
--> 2, 2
--> NULL, 1

SELECT n, count(*), b FROM t GROUP BY n;
--> 'a ', 1, 'X'
--> 'a', 2, '1'
--> 'b', 2, 'y'
--> 'c', 1, '2'
--> NULL, 1, NULL

SELECT d, count(*), group_concat(id) FROM t GROUP BY d;
--> '1', 1, '2'
--> 'x', 1, '7'
--> 1, 2, '1,3'
--> 2, 1, '6'
--> NULL, 1, '4'
--> x'41', 1, '5'

SELECT a, b, max(c) FROM t GROUP BY a;
--> 1, '1', 1.5
--> 2, '2', 7.0
--> 3, '10', 2.0
--> 5, 'X', 0.0
--> NULL, NULL, -1.0

SELECT b, min(c), max(c) FROM t;
--> '2', -1.0, 7.0

SELECT b FROM t GROUP BY a HAVING max(id);
--> '10'
--> '2'
--> 'X'
--> 'x'
--> NULL

SELECT b, max(c) FILTER (WHERE id>100) FROM t;
--> '1', NULL

SELECT b, max(z) FROM t LEFT JOIN em ON 1;
--> 'X', NULL

SELECT z, count(*), sum(a), 5 FROM em;
--> NULL, 0, NULL, 5

SELECT 1 FROM t GROUP BY 'x';
--> 1

SELECT 1 FROM em GROUP BY 'x';
--> no rows

SELECT count(*), count(DISTINCT n), count(DISTINCT d), sum(DISTINCT a), group_concat(DISTINCT n), group_concat(b ORDER BY c DESC, id), group_concat(DISTINCT n ORDER BY id DESC) FROM t;
--> 7, 4, 5, 11, 'a,b,c,a ', '2,y,10,1,X,x', 'a ,c,b,a'

SELECT group_concat(DISTINCT a, b) FROM t;
--! error DISTINCT aggregates must have exactly one argument

SELECT count(DISTINCT) FROM t;
--! error DISTINCT aggregates must have exactly one argument

SELECT max(*) FROM t;
--! error wrong number of arguments to function max()

SELECT abs(*) FROM t;
--! error wrong number of arguments to function abs()

SELECT abs(DISTINCT a) FROM t;
--> 1
--> 1
--> 2
--> 2
--> 3
--> 5
--> NULL

SELECT count(), count(*) WHERE 0;
--> 0, 0

SELECT (SELECT max(t.a)) FROM t;
--> 5

SELECT (SELECT max(t.a) FROM u), b FROM t;
--> 5, 'X'

SELECT (SELECT max(t.a+u.a) FROM u) FROM t;
--> 5
--> 5
--> 6
--> 6
--> 7
--> 9
--> NULL

SELECT a, (SELECT count(*) FROM u WHERE u.a=max(t.a)) FROM t GROUP BY a;
--> 1, 1
--> 2, 2
--> 3, 0
--> 5, 0
--> NULL, 0

SELECT a, (SELECT (SELECT sum(t.id))) FROM t GROUP BY a;
--> 1, 3
--> 2, 9
--> 3, 5
--> 5, 7
--> NULL, 4

SELECT a, (SELECT x FROM (SELECT sum(t.id) x)) FROM t GROUP BY a;
--> 1, 3
--> 2, 9
--> 3, 5
--> 5, 7
--> NULL, 4

SELECT (SELECT e FROM u ORDER BY abs(u.a-t.a), e) FROM t;
--> 'deux'
--> 'nil'
--> 'nil'
--> 'nil'
--> 'nil'
--> 'nil'
--> 'nil'

SELECT (SELECT count(*) FROM u GROUP BY t.a) FROM t;
--> 5
--> 5
--> 5
--> 5
--> 5
--> 5
--> 5

SELECT (SELECT e FROM u LIMIT t.a) FROM t;
--! error no such column: t.a

SELECT max(id), min(n), max(n) FROM t;
--> 7, 'a', 'c'

SELECT max(id) FROM t WHERE a=1;
--> 2

SELECT b, count(*) FROM t JOIN u USING(a) GROUP BY t.id;
--> '1', 1
--> '2', 2
--> 'x', 1
--> 'y', 2
