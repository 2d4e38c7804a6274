-- IN, EXISTS, row values, affinity and collation.
CREATE TABLE t(Id INTEGER PRIMARY KEY, a INT, b TEXT, c REAL, d, n TEXT COLLATE NOCASE);
INSERT INTO t VALUES (1,1,'1',1.5,1,'a'),(2,1,'x',NULL,'1','A'),(3,2,'y',2,1.0,'b'),(4,NULL,NULL,-1,NULL,NULL),(5,3,'10',2,x'41','B'),(6,2,'2',7,2,'c'),(7,5,'X',0,'x','a ');
CREATE TABLE u(a INT, e TEXT, f DATETIME);
INSERT INTO u VALUES (1,'one',NULL),(2,'two',NULL),(2,'deux',NULL),(4,'four',NULL),(NULL,'nil',NULL);
CREATE TABLE w(a INT PRIMARY KEY, g) WITHOUT ROWID;
INSERT INTO w VALUES (2,'p'),(4,'q'),(9,'r');
CREATE TABLE em(a, z);
CREATE VIEW v AS SELECT ID, a+1, b COLLATE nocase, t.n, a AS id FROM t;
CREATE VIEW v2(x,y) AS SELECT a,count(*) FROM t GROUP BY a;

SELECT id, a IN (1,'2'), b IN (1,2), d IN (1), n IN ('A','B'), 'A' IN (n), a IN (NULL,1), a IN (1,2,3,4,'5',NULL), b IN (a,c), a NOT IN () FROM t;
--> 1, 1, 1, 1, 1, 0, 1, 1, 1, 1
--> 2, 1, 0, 0, 1, 1, 1, 1, NULL, 1
--> 3, 1, 0, 1, 1, 0, NULL, 1, 0, 1
--> 4, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 1
--> 5, 0, 0, 0, 1, 0, NULL, 1, 0, 1
--> 6, 1, 1, 0, 0, 0, NULL, 1, 1, 1
--> 7, 0, 0, 0, 0, 0, NULL, 1, 0, 1

SELECT id, b IN (SELECT a FROM u), a IN (SELECT b FROM t), d IN (SELECT b FROM t), 'B' IN (SELECT n FROM t WHERE id=3), a IN (SELECT a FROM em), a NOT IN (SELECT a FROM w), b IN (SELECT 1), 1 IN (SELECT b FROM t) FROM t;
--> 1, 1, 1, NULL, 1, 0, 1, 1, 1
--> 2, NULL, 1, 1, 1, 0, 1, 0, 1
--> 3, NULL, 1, NULL, 1, 0, 0, 0, 1
--> 4, NULL, NULL, NULL, 1, 0, NULL, NULL, 1
--> 5, NULL, NULL, NULL, 1, 0, 1, 0, 1
--> 6, 1, 1, NULL, 1, 0, 0, 0, 1
--> 7, NULL, NULL, 1, 1, 0, 1, 0, 1

SELECT a IN w FROM t;
--! error sub-select returns 2 columns - expected 1

SELECT id FROM t WHERE a IN (SELECT a FROM u WHERE u.e>t.b);
--> 1
--> 6

SELECT id FROM t WHERE a NOT IN (SELECT a FROM u WHERE u.e>t.b);
--> 2
--> 3
--> 4

SELECT id FROM t WHERE (a,b) NOT IN (SELECT a,e FROM u WHERE u.rowid>t.id);
--> 1
--> 2
--> 3
--> 5
--> 6
--> 7

SELECT id FROM t WHERE NOT EXISTS (SELECT 1 FROM u WHERE u.a=t.a) AND EXISTS (SELECT * FROM v WHERE v.id=t.a LIMIT 1);
--> 5
--> 7

SELECT id FROM t WHERE EXISTS (SELECT count(*) FROM u WHERE u.a=t.a);
--> 1
--> 2
--> 3
--> 4
--> 5
--> 6
--> 7

SELECT id FROM t WHERE EXISTS (SELECT 1 FROM u WHERE u.a=t.a LIMIT 1 OFFSET 1);
--> 3
--> 6

SELECT id FROM t WHERE EXISTS (SELECT 1 FROM u WHERE u.a=t.a AND EXISTS (SELECT 1 FROM w WHERE w.a=u.a AND t.id>3));
--> 6

SELECT id FROM t WHERE EXISTS (SELECT 1 FROM v2 WHERE x=t.a AND y>1);
--> 1
--> 2
--> 3
--> 6

SELECT (a,b)=(1,'x'), (a,b)<(2,'3'), (a,c)>=(1,1), (a,b)<>(1,NULL), (a,b) IS (NULL,NULL), (a,id) BETWEEN (1,2) AND (2,3), (a,b) IN ((1,'1'),(2,NULL)), (a,e)=(SELECT a,e FROM w), CASE (a,id) WHEN (1,1) THEN 'y' END FROM t, (SELECT 'q' e);
--> 0, 0, 1, 1, 0, 0, 0, 0, NULL
--> 0, 0, 1, 1, 0, 0, 0, 0, NULL
--> 0, 0, 1, 1, 0, 1, NULL, 1, NULL
--> 0, 1, 1, 1, 0, 0, NULL, 1, NULL
--> 0, 1, 1, NULL, 0, 0, 1, 0, 'y'
--> 1, 1, NULL, NULL, 0, 1, 0, 0, NULL
--> NULL, NULL, NULL, NULL, 1, NULL, NULL, NULL, NULL

SELECT (1,2);
--! error row value misused

SELECT (1,2)=1;
--! error row value misused

SELECT (1,2)=(1,2,3);
--! error row value misused

SELECT (SELECT 1,2);
--! error sub-select returns 2 columns - expected 1

SELECT (SELECT 1,2)=1;
--! error row value misused

SELECT (SELECT 1,2)=(SELECT 1,2), (SELECT 1,2) IN (SELECT 1,2);
--> 1, 1

SELECT (1,2) IN (1,2);
--! error IN(...) element has 1 term - expected 2

SELECT 1 IN ((1,2));
--! error row value misused

SELECT (1,2) IN (SELECT 1);
--! error sub-select returns 1 columns - expected 2

SELECT (1,2) IS NULL;
--! error row value misused

SELECT ((1,2),3)=((1,2),3);
--! error row value misused

SELECT (a,b) IN ((1,1),('2',2)) FROM t;
--> 0
--> 0
--> 0
--> 0
--> 1
--> 1
--> NULL

SELECT n='A', 'A'=n, n||''='A', +n='A', CAST(n AS TEXT)='A', b=n, n=b, b=n COLLATE nocase, max(n,'B'), nullif(n,'A'), (SELECT n)='A', lower(b COLLATE nocase)='X', CASE n WHEN 'A' THEN 1 END, n BETWEEN 'A' AND 'B' FROM t;
--> 0, 0, 0, 0, 0, 0, 0, 0, 'B', 'B', 0, 0, NULL, 1
--> 0, 0, 0, 0, 0, 0, 0, 0, 'B', 'a ', 0, 1, NULL, 1
--> 0, 0, 0, 0, 0, 0, 0, 0, 'b', 'b', 0, 0, NULL, 1
--> 0, 0, 0, 0, 0, 0, 0, 0, 'c', 'c', 0, 0, NULL, 0
--> 1, 1, 0, 1, 1, 0, 0, 0, 'B', NULL, 0, 0, 1, 1
--> 1, 1, 1, 1, 1, 0, 0, 0, 'B', NULL, 1, 1, 1, 1
--> NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL

SELECT a='1', +a='1', b=1, +b=1, d=1, d='1', b=d, a=d, CAST(d AS INT)='1', (SELECT a)='1', coalesce(a,0)='1', likely(a)='1', a COLLATE nocase='1' FROM t;
--> 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0
--> 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0
--> 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0
--> 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0
--> 1, 0, 0, 0, 0, 1, 0, 1, 1, 1, 0, 0, 1
--> 1, 0, 1, 0, 1, 0, 0, 1, 1, 1, 0, 0, 1
--> NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL

SELECT 1 COLLATE foo=2;
--! error no such collation sequence: foo

SELECT CAST('1.0' AS), CAST(1 AS foo), -0.0, - -1, -(-9223372036854775808), -(9223372036854775808), -0x10, -'a';
--> 1, 1, 0.0, 1, 9.22337203685e+18, -9223372036854775808, -16, 0

SELECT 'a' REGEXP 'b';
--! error no such function: REGEXP

SELECT nosuch(1);
--! error no such function: nosuch

SELECT iif(0,1), iif(0,1,1,2,3), coalesce(1,abs(-9223372036854775808)), CASE WHEN 0 THEN abs(-9223372036854775808) END;
--> NULL, 2, 1, NULL

SELECT count(*) FROM t,t b,t c WHERE CASE abs(random())%2 WHEN 0 THEN 1 WHEN 1 THEN 1 END;
--> 343
