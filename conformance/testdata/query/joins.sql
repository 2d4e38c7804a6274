-- Joins of every kind, and derived tables.
CREATE TABLE t(Id INTEGER PRIMARY KEY, a INT, b TEXT, c REAL, d, n TEXT COLLATE NOCASE);
INSERT INTO t VALUES (1,1,'1',1.5,1,'a'),(2,1,'x',NULL,'1','A'),(3,2,'y',2,1.0,'b'),(4,NULL,NULL,-1,NULL,NULL),(5,3,'10',2,x'41','B'),(6,2,'2',7,2,'c'),(7,5,'X',0,'x','a ');
CREATE TABLE u(a INT, e TEXT, f DATETIME);
INSERT INTO u VALUES (1,'one',NULL),(2,'two',NULL),(2,'deux',NULL),(4,'four',NULL),(NULL,'nil',NULL);
CREATE TABLE w(a INT PRIMARY KEY, g) WITHOUT ROWID;
INSERT INTO w VALUES (2,'p'),(4,'q'),(9,'r');
CREATE TABLE em(a, z);
CREATE TABLE ed(s INT, d INT);
INSERT INTO ed VALUES (1,2),(1,3),(2,4),(3,4),(4,1),(2,5),(5,6),(3,7);
CREATE VIEW v2(x,y) AS SELECT a,count(*) FROM t GROUP BY a;

SELECT * FROM t JOIN u USING(a);
--> 1, 1, '1', 1.5, 1, 'a', 'one', NULL
--> 2, 1, 'x', NULL, '1', 'A', 'one', NULL
--> 3, 2, 'y', 2.0, 1.0, 'b', 'deux', NULL
--> 3, 2, 'y', 2.0, 1.0, 'b', 'two', NULL
--> 6, 2, '2', 7.0, 2, 'c', 'deux', NULL
--> 6, 2, '2', 7.0, 2, 'c', 'two', NULL

SELECT * FROM t LEFT JOIN u USING(a);
--> 1, 1, '1', 1.5, 1, 'a', 'one', NULL
--> 2, 1, 'x', NULL, '1', 'A', 'one', NULL
--> 3, 2, 'y', 2.0, 1.0, 'b', 'deux', NULL
--> 3, 2, 'y', 2.0, 1.0, 'b', 'two', NULL
--> 4, NULL, NULL, -1.0, NULL, NULL, NULL, NULL
--> 5, 3, '10', 2.0, x'41', 'B', NULL, NULL
--> 6, 2, '2', 7.0, 2, 'c', 'deux', NULL
--> 6, 2, '2', 7.0, 2, 'c', 'two', NULL
--> 7, 5, 'X', 0.0, 'x', 'a ', NULL, NULL

SELECT * FROM t RIGHT JOIN u USING(a);
--> 1, 1, '1', 1.5, 1, 'a', 'one', NULL
--> 2, 1, 'x', NULL, '1', 'A', 'one', NULL
--> 3, 2, 'y', 2.0, 1.0, 'b', 'deux', NULL
--> 3, 2, 'y', 2.0, 1.0, 'b', 'two', NULL
--> 6, 2, '2', 7.0, 2, 'c', 'deux', NULL
--> 6, 2, '2', 7.0, 2, 'c', 'two', NULL
--> NULL, 4, NULL, NULL, NULL, NULL, 'four', NULL
--> NULL, NULL, NULL, NULL, NULL, NULL, 'nil', NULL

SELECT * FROM t FULL JOIN u USING(a);
--> 1, 1, '1', 1.5, 1, 'a', 'one', NULL
--> 2, 1, 'x', NULL, '1', 'A', 'one', NULL
--> 3, 2, 'y', 2.0, 1.0, 'b', 'deux', NULL
--> 3, 2, 'y', 2.0, 1.0, 'b', 'two', NULL
--> 4, NULL, NULL, -1.0, NULL, NULL, NULL, NULL
--> 5, 3, '10', 2.0, x'41', 'B', NULL, NULL
--> 6, 2, '2', 7.0, 2, 'c', 'deux', NULL
--> 6, 2, '2', 7.0, 2, 'c', 'two', NULL
--> 7, 5, 'X', 0.0, 'x', 'a ', NULL, NULL
--> NULL, 4, NULL, NULL, NULL, NULL, 'four', NULL
--> NULL, NULL, NULL, NULL, NULL, NULL, 'nil', NULL

SELECT a, t.a, u.a, t.*, u.* FROM t FULL JOIN u USING(a);
--> 1, 1, 1, 1, 1, '1', 1.5, 1, 'a', 1, 'one', NULL
--> 1, 1, 1, 2, 1, 'x', NULL, '1', 'A', 1, 'one', NULL
--> 2, 2, 2, 3, 2, 'y', 2.0, 1.0, 'b', 2, 'deux', NULL
--> 2, 2, 2, 3, 2, 'y', 2.0, 1.0, 'b', 2, 'two', NULL
--> 2, 2, 2, 6, 2, '2', 7.0, 2, 'c', 2, 'deux', NULL
--> 2, 2, 2, 6, 2, '2', 7.0, 2, 'c', 2, 'two', NULL
--> 3, 3, NULL, 5, 3, '10', 2.0, x'41', 'B', NULL, NULL, NULL
--> 4, NULL, 4, NULL, NULL, NULL, NULL, NULL, NULL, 4, 'four', NULL
--> 5, 5, NULL, 7, 5, 'X', 0.0, 'x', 'a ', NULL, NULL, NULL
--> NULL, NULL, NULL, 4, NULL, NULL, -1.0, NULL, NULL, NULL, NULL, NULL
--> NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'nil', NULL

SELECT * FROM t NATURAL FULL JOIN u NATURAL FULL JOIN w;
--> 1, 1, '1', 1.5, 1, 'a', 'one', NULL, NULL
--> 2, 1, 'x', NULL, '1', 'A', 'one', NULL, NULL
--> 3, 2, 'y', 2.0, 1.0, 'b', 'deux', NULL, 'p'
--> 3, 2, 'y', 2.0, 1.0, 'b', 'two', NULL, 'p'
--> 4, NULL, NULL, -1.0, NULL, NULL, NULL, NULL, NULL
--> 5, 3, '10', 2.0, x'41', 'B', NULL, NULL, NULL
--> 6, 2, '2', 7.0, 2, 'c', 'deux', NULL, 'p'
--> 6, 2, '2', 7.0, 2, 'c', 'two', NULL, 'p'
--> 7, 5, 'X', 0.0, 'x', 'a ', NULL, NULL, NULL
--> NULL, 4, NULL, NULL, NULL, NULL, 'four', NULL, 'q'
--> NULL, 9, NULL, NULL, NULL, NULL, NULL, NULL, 'r'
--> NULL, NULL, NULL, NULL, NULL, NULL, 'nil', NULL, NULL

SELECT * FROM t NATURAL RIGHT JOIN u NATURAL LEFT JOIN w WHERE a='2';
--> 3, 2, 'y', 2.0, 1.0, 'b', 'deux', NULL, 'p'
--> 3, 2, 'y', 2.0, 1.0, 'b', 'two', NULL, 'p'
--> 6, 2, '2', 7.0, 2, 'c', 'deux', NULL, 'p'
--> 6, 2, '2', 7.0, 2, 'c', 'two', NULL, 'p'

SELECT id FROM t FULL JOIN u USING(a) WHERE a='2';
--> 3
--> 3
--> 6
--> 6

SELECT * FROM t JOIN u ON t.a=u.a RIGHT JOIN w ON w.a=u.a JOIN ed ON ed.s=w.a;
--> 3, 2, 'y', 2.0, 1.0, 'b', 2, 'deux', NULL, 2, 'p', 2, 4
--> 3, 2, 'y', 2.0, 1.0, 'b', 2, 'deux', NULL, 2, 'p', 2, 5
--> 3, 2, 'y', 2.0, 1.0, 'b', 2, 'two', NULL, 2, 'p', 2, 4
--> 3, 2, 'y', 2.0, 1.0, 'b', 2, 'two', NULL, 2, 'p', 2, 5
--> 6, 2, '2', 7.0, 2, 'c', 2, 'deux', NULL, 2, 'p', 2, 4
--> 6, 2, '2', 7.0, 2, 'c', 2, 'deux', NULL, 2, 'p', 2, 5
--> 6, 2, '2', 7.0, 2, 'c', 2, 'two', NULL, 2, 'p', 2, 4
--> 6, 2, '2', 7.0, 2, 'c', 2, 'two', NULL, 2, 'p', 2, 5
--> NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 4, 'q', 4, 1

SELECT * FROM t, u FULL JOIN w ON w.a=u.a AND t.id=1 WHERE t.id IS NULL OR t.id<3;
--> 1, 1, '1', 1.5, 1, 'a', 1, 'one', NULL, NULL, NULL
--> 1, 1, '1', 1.5, 1, 'a', 2, 'deux', NULL, 2, 'p'
--> 1, 1, '1', 1.5, 1, 'a', 2, 'two', NULL, 2, 'p'
--> 1, 1, '1', 1.5, 1, 'a', 4, 'four', NULL, 4, 'q'
--> 1, 1, '1', 1.5, 1, 'a', NULL, 'nil', NULL, NULL, NULL
--> 2, 1, 'x', NULL, '1', 'A', 1, 'one', NULL, NULL, NULL
--> 2, 1, 'x', NULL, '1', 'A', 2, 'deux', NULL, NULL, NULL
--> 2, 1, 'x', NULL, '1', 'A', 2, 'two', NULL, NULL, NULL
--> 2, 1, 'x', NULL, '1', 'A', 4, 'four', NULL, NULL, NULL
--> 2, 1, 'x', NULL, '1', 'A', NULL, 'nil', NULL, NULL, NULL
--> NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 9, 'r'

SELECT count(*) FROM t FULL JOIN em ON 1 FULL JOIN u ON 0;
--> 12

SELECT * FROM t LEFT JOIN (u JOIN w USING(a)) USING(a);
--> 1, 1, '1', 1.5, 1, 'a', NULL, NULL, NULL
--> 2, 1, 'x', NULL, '1', 'A', NULL, NULL, NULL
--> 3, 2, 'y', 2.0, 1.0, 'b', 'deux', NULL, 'p'
--> 3, 2, 'y', 2.0, 1.0, 'b', 'two', NULL, 'p'
--> 4, NULL, NULL, -1.0, NULL, NULL, NULL, NULL, NULL
--> 5, 3, '10', 2.0, x'41', 'B', NULL, NULL, NULL
--> 6, 2, '2', 7.0, 2, 'c', 'deux', NULL, 'p'
--> 6, 2, '2', 7.0, 2, 'c', 'two', NULL, 'p'
--> 7, 5, 'X', 0.0, 'x', 'a ', NULL, NULL, NULL

SELECT * FROM (u JOIN w USING(a)) j WHERE j.a=2;
--> 2, 'deux', NULL, 'p'
--> 2, 'two', NULL, 'p'

SELECT a FROM ed, (u JOIN w ON 1);
--! error ambiguous column name: a

SELECT * FROM t JOIN u USING(zz);
--! error cannot join using column zz - column not present in both tables

SELECT * FROM t NATURAL JOIN u ON 1;
--! error a NATURAL join may not have an ON or USING clause

SELECT * FROM t LEFT JOIN u ON u.a=w.a JOIN w;
--! error ON clause references tables to its right

SELECT * FROM t JOIN u ON u.a=w.a JOIN w;
--> 1, 1, '1', 1.5, 1, 'a', 2, 'deux', NULL, 2, 'p'
--> 1, 1, '1', 1.5, 1, 'a', 2, 'two', NULL, 2, 'p'
--> 1, 1, '1', 1.5, 1, 'a', 4, 'four', NULL, 4, 'q'
--> 2, 1, 'x', NULL, '1', 'A', 2, 'deux', NULL, 2, 'p'
--> 2, 1, 'x', NULL, '1', 'A', 2, 'two', NULL, 2, 'p'
--> 2, 1, 'x', NULL, '1', 'A', 4, 'four', NULL, 4, 'q'
--> 3, 2, 'y', 2.0, 1.0, 'b', 2, 'deux', NULL, 2, 'p'
--> 3, 2, 'y', 2.0, 1.0, 'b', 2, 'two', NULL, 2, 'p'
--> 3, 2, 'y', 2.0, 1.0, 'b', 4, 'four', NULL, 4, 'q'
--> 4, NULL, NULL, -1.0, NULL, NULL, 2, 'deux', NULL, 2, 'p'
--> 4, NULL, NULL, -1.0, NULL, NULL, 2, 'two', NULL, 2, 'p'
--> 4, NULL, NULL, -1.0, NULL, NULL, 4, 'four', NULL, 4, 'q'
--> 5, 3, '10', 2.0, x'41', 'B', 2, 'deux', NULL, 2, 'p'
--> 5, 3, '10', 2.0, x'41', 'B', 2, 'two', NULL, 2, 'p'
--> 5, 3, '10', 2.0, x'41', 'B', 4, 'four', NULL, 4, 'q'
--> 6, 2, '2', 7.0, 2, 'c', 2, 'deux', NULL, 2, 'p'
--> 6, 2, '2', 7.0, 2, 'c', 2, 'two', NULL, 2, 'p'
--> 6, 2, '2', 7.0, 2, 'c', 4, 'four', NULL, 4, 'q'
--> 7, 5, 'X', 0.0, 'x', 'a ', 2, 'deux', NULL, 2, 'p'
--> 7, 5, 'X', 0.0, 'x', 'a ', 2, 'two', NULL, 2, 'p'
--> 7, 5, 'X', 0.0, 'x', 'a ', 4, 'four', NULL, 4, 'q'

SELECT * FROM t, u JOIN w USING(a);
--> 3, 2, 'y', 2.0, 1.0, 'b', 1, 'one', NULL, 'p'
--> 3, 2, 'y', 2.0, 1.0, 'b', 2, 'deux', NULL, 'p'
--> 3, 2, 'y', 2.0, 1.0, 'b', 2, 'two', NULL, 'p'
--> 3, 2, 'y', 2.0, 1.0, 'b', 4, 'four', NULL, 'p'
--> 3, 2, 'y', 2.0, 1.0, 'b', NULL, 'nil', NULL, 'p'
--> 6, 2, '2', 7.0, 2, 'c', 1, 'one', NULL, 'p'
--> 6, 2, '2', 7.0, 2, 'c', 2, 'deux', NULL, 'p'
--> 6, 2, '2', 7.0, 2, 'c', 2, 'two', NULL, 'p'
--> 6, 2, '2', 7.0, 2, 'c', 4, 'four', NULL, 'p'
--> 6, 2, '2', 7.0, 2, 'c', NULL, 'nil', NULL, 'p'

SELECT * FROM t, u RIGHT JOIN w USING(a);
--! error ambiguous reference to a in USING()

SELECT t.a k, e FROM t JOIN u ON u.a=k;
--> 1, 'one'
--> 1, 'one'
--> 2, 'deux'
--> 2, 'deux'
--> 2, 'two'
--> 2, 'two'

SELECT * FROM t LEFT JOIN (SELECT a, 1 one, coalesce(e,'z') e FROM u) x ON x.a=t.a;
--> 1, 1, '1', 1.5, 1, 'a', 1, 1, 'one'
--> 2, 1, 'x', NULL, '1', 'A', 1, 1, 'one'
--> 3, 2, 'y', 2.0, 1.0, 'b', 2, 1, 'deux'
--> 3, 2, 'y', 2.0, 1.0, 'b', 2, 1, 'two'
--> 4, NULL, NULL, -1.0, NULL, NULL, NULL, NULL, NULL
--> 5, 3, '10', 2.0, x'41', 'B', NULL, NULL, NULL
--> 6, 2, '2', 7.0, 2, 'c', 2, 1, 'deux'
--> 6, 2, '2', 7.0, 2, 'c', 2, 1, 'two'
--> 7, 5, 'X', 0.0, 'x', 'a ', NULL, NULL, NULL

SELECT * FROM t LEFT JOIN (SELECT a, e FROM u WHERE e<>'two') x ON x.a=t.a;
--> 1, 1, '1', 1.5, 1, 'a', 1, 'one'
--> 2, 1, 'x', NULL, '1', 'A', 1, 'one'
--> 3, 2, 'y', 2.0, 1.0, 'b', 2, 'deux'
--> 4, NULL, NULL, -1.0, NULL, NULL, NULL, NULL
--> 5, 3, '10', 2.0, x'41', 'B', NULL, NULL
--> 6, 2, '2', 7.0, 2, 'c', 2, 'deux'
--> 7, 5, 'X', 0.0, 'x', 'a ', NULL, NULL

SELECT * FROM t LEFT JOIN v2 ON x=t.a AND y>1 WHERE x IS NULL;
--> 4, NULL, NULL, -1.0, NULL, NULL, NULL, NULL
--> 5, 3, '10', 2.0, x'41', 'B', NULL, NULL
--> 7, 5, 'X', 0.0, 'x', 'a ', NULL, NULL

SELECT * FROM (SELECT a FROM t ORDER BY b DESC);
--> 1
--> 1
--> 2
--> 2
--> 3
--> 5
--> NULL

SELECT group_concat(id) FROM (SELECT id FROM t ORDER BY b DESC);
--> '3,2,7,6,5,1,4'

SELECT * FROM (SELECT id FROM t ORDER BY b DESC LIMIT 4) WHERE id>2;
--> 3
--> 6
--> 7

SELECT x FROM v2 WHERE x>1 AND y=1;
--> 3
--> 5

SELECT x, count(*) FROM (SELECT 1 x FROM t WHERE 0);
--> 1, 0

SELECT count(*) FROM (SELECT max(a) FROM t);
--> 1

SELECT count(*) FROM (SELECT DISTINCT a FROM t);
--> 5

SELECT * FROM t INDEXED BY foo;
--! aplus-only
--! error no such index: foo

SELECT * FROM temp.t;
--! error no such table: temp.t

SELECT * FROM t(1);
--! error 't' is not a function

SELECT foo.t.a FROM t;
--! error no such column: foo.t.a
