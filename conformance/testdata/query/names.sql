-- Names of columns, rowids, aliases and positions.
CREATE TABLE t(Id INTEGER PRIMARY KEY, a INT, b TEXT, c REAL, d, n TEXT COLLATE NOCASE);
INSERT INTO t VALUES (1,1,'1',1.5,1,'a'),(2,1,'x',NULL,'1','A'),(3,2,'y',2,1.0,'b'),(4,NULL,NULL,-1,NULL,NULL),(5,3,'10',2,x'41','B'),(6,2,'2',7,2,'c'),(7,5,'X',0,'x','a ');
CREATE TABLE u(a INT, e TEXT, f DATETIME);
INSERT INTO u VALUES (1,'one',NULL),(2,'two',NULL),(2,'deux',NULL),(4,'four',NULL),(NULL,'nil',NULL);
CREATE TABLE w(a INT PRIMARY KEY, g) WITHOUT ROWID;
INSERT INTO w VALUES (2,'p'),(4,'q'),(9,'r');
CREATE VIEW v AS SELECT ID, a+1, b COLLATE nocase, t.n, a AS id FROM t;
CREATE VIEW v2(x,y) AS SELECT a,count(*) FROM t GROUP BY a;
CREATE VIEW vu AS SELECT a FROM t UNION ALL SELECT e FROM u;

SELECT * FROM t;
--> 1, 1, '1', 1.5, 1, 'a'
--> 2, 1, 'x', NULL, '1', 'A'
--> 3, 2, 'y', 2.0, 1.0, 'b'
--> 4, NULL, NULL, -1.0, NULL, NULL
--> 5, 3, '10', 2.0, x'41', 'B'
--> 6, 2, '2', 7.0, 2, 'c'
--> 7, 5, 'X', 0.0, 'x', 'a '

SELECT t.ID, rowid, (a), +a, a COLLATE binary, "b", "zz", main.t.a, true, 1 is true, null is not false FROM t;
--> 1, 1, 1, 1, 1, '1', 'zz', 1, 1, 1, 1
--> 2, 2, 1, 1, 1, 'x', 'zz', 1, 1, 1, 1
--> 3, 3, 2, 2, 2, 'y', 'zz', 2, 1, 1, 1
--> 4, 4, NULL, NULL, NULL, NULL, 'zz', NULL, 1, 1, 1
--> 5, 5, 3, 3, 3, '10', 'zz', 3, 1, 1, 1
--> 6, 6, 2, 2, 2, '2', 'zz', 2, 1, 1, 1
--> 7, 7, 5, 5, 5, 'X', 'zz', 5, 1, 1, 1

SELECT rowid, oid, _rowid_ FROM u;
--> 1, 1, 1
--> 2, 2, 2
--> 3, 3, 3
--> 4, 4, 4
--> 5, 5, 5

SELECT rowid FROM w;
--! error no such column: rowid

SELECT rowid FROM t, u;
--! error ambiguous column name: rowid

SELECT rowid FROM t, w WHERE 0;
--> no rows

SELECT rowid FROM (SELECT * FROM t);
--! error no such column: rowid

SELECT rowid FROM v;
--! error no such column: rowid

SELECT * FROM v;
--> 1, 2, '1', 'a', 1
--> 2, 2, 'x', 'A', 1
--> 3, 3, 'y', 'b', 2
--> 4, NULL, NULL, NULL, NULL
--> 5, 4, '10', 'B', 3
--> 6, 3, '2', 'c', 2
--> 7, 6, 'X', 'a ', 5

SELECT * FROM v2;
--> 1, 2
--> 2, 2
--> 3, 1
--> 5, 1
--> NULL, 1

SELECT * FROM vu;
--> 'deux'
--> 'four'
--> 'nil'
--> 'one'
--> 'two'
--> 1
--> 1
--> 2
--> 2
--> 3
--> 5
--> NULL

SELECT * FROM vu WHERE a='1';
--> no rows

SELECT * FROM vu WHERE a=1;
--> 1
--> 1

SELECT * FROM (SELECT ID, t.A, a, a+1, b COLLATE nocase, rowid, true, "zz" FROM t);
--> 1, 1, 1, 2, '1', 1, 1, 'zz'
--> 2, 1, 1, 2, 'x', 2, 1, 'zz'
--> 3, 2, 2, 3, 'y', 3, 1, 'zz'
--> 4, NULL, NULL, NULL, NULL, 4, 1, 'zz'
--> 5, 3, 3, 4, '10', 5, 1, 'zz'
--> 6, 2, 2, 3, '2', 6, 1, 'zz'
--> 7, 5, 5, 6, 'X', 7, 1, 'zz'

SELECT * FROM t, t;
--! error ambiguous column name: main.t.Id

SELECT t.* FROM t, t;
--! error ambiguous column name: main.t.Id

SELECT * FROM (SELECT 1), (SELECT 2);
--> 1, 2

SELECT x.* FROM t;
--! error no such table: x

SELECT *;
--! error no tables specified

SELECT a AS k FROM t WHERE k>1;
--> 2
--> 2
--> 3
--> 5

SELECT count(*) AS k FROM t WHERE k>1;
--! error misuse of aggregate: count()

SELECT a FROM t WHERE count(*)>1;
--! error misuse of aggregate function count()

SELECT count(*) FROM t WHERE count(*)>1;
--! error misuse of aggregate: count()

SELECT a FROM t ORDER BY count(*);
--! error misuse of aggregate: count()

SELECT sum(count(*)) FROM t;
--! error misuse of aggregate function count()

SELECT count(*) k FROM t HAVING sum(k)>1;
--! error misuse of aliased aggregate k

SELECT a FROM t GROUP BY count(*);
--! error aggregate functions are not allowed in the GROUP BY clause

SELECT count(*) FROM t GROUP BY 1;
--! error aggregate functions are not allowed in the GROUP BY clause

SELECT a FROM t HAVING a>1;
--! error HAVING clause on a non-aggregate query

SELECT a FROM t HAVING count(*)>1;
--! error HAVING clause on a non-aggregate query

SELECT a FROM t ORDER BY 2;
--! error 1st ORDER BY term out of range - should be between 1 and 1

SELECT a FROM t ORDER BY -1;
--! error 1st ORDER BY term out of range - should be between 1 and 1

SELECT a FROM t ORDER BY 0;
--! error 1st ORDER BY term out of range - should be between 1 and 1

SELECT a FROM t GROUP BY 3;
--! error 1st GROUP BY term out of range - should be between 1 and 1

SELECT a FROM t ORDER BY 1.0, 'x', 10000000000;
--> 1
--> 1
--> 2
--> NULL
--> 3
--> 2
--> 5
