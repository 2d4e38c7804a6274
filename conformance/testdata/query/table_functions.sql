-- Table functions, and where a text stops being JSON.
CREATE TABLE t(Id INTEGER PRIMARY KEY, a INT, b TEXT, c REAL, d, n TEXT COLLATE NOCASE);
INSERT INTO t VALUES (1,1,'1',1.5,1,'a'),(2,1,'x',NULL,'1','A'),(3,2,'y',2,1.0,'b'),(4,NULL,NULL,-1,NULL,NULL),(5,3,'10',2,x'41','B'),(6,2,'2',7,2,'c'),(7,5,'X',0,'x','a ');

SELECT id, j.* FROM t, json_each(json_array(a,b)) j WHERE id<3;
--! error ambiguous column name: id

SELECT t.id, j.value, j.json, j.root FROM t LEFT JOIN json_each(iif(a>1,json_array(a,b))) j;
--> 1, NULL, NULL, NULL
--> 2, NULL, NULL, NULL
--> 3, 'y', '[2,"y"]', '$'
--> 3, 2, '[2,"y"]', '$'
--> 4, NULL, NULL, NULL
--> 5, '10', '[3,"10"]', '$'
--> 5, 3, '[3,"10"]', '$'
--> 6, '2', '[2,"2"]', '$'
--> 6, 2, '[2,"2"]', '$'
--> 7, 'X', '[5,"X"]', '$'
--> 7, 5, '[5,"X"]', '$'

SELECT key FROM json_each WHERE json='[1,2]';
--> 0
--> 1

SELECT key FROM json_each;
--> no rows

SELECT key FROM json_each(1,2,3);
--! error too many arguments on json_each() - max 2

SELECT t.id, j.value FROM json_each(json_array(t.a)) j, t;
--> 1, 1
--> 2, 1
--> 3, 2
--> 4, NULL
--> 5, 3
--> 6, 2
--> 7, 5

SELECT id FROM t WHERE EXISTS (SELECT 1 FROM json_each(json_array(t.a,t.c)) WHERE value=2);
--> 3
--> 5
--> 6

SELECT json_array(x) FROM (SELECT json('[1]') x);
--> '["[1]"]'

SELECT json_array(x) FROM (SELECT json_array(a) x FROM t);
--> '["[1]"]'
--> '["[1]"]'
--> '["[2]"]'
--> '["[2]"]'
--> '["[3]"]'
--> '["[5]"]'
--> '["[null]"]'

SELECT json_array(x) FROM (SELECT json_array(a) x FROM t ORDER BY b LIMIT 2);
--> '["[1]"]'
--> '["[null]"]'

SELECT json_array((SELECT json('[1]'))), json_group_array(json_array(a)), json_group_array(json_array(a) ORDER BY b) FROM t;
--> '["[1]"]', '[[1],[1],[2],[null],[3],[2],[5]]', '[[null],[1],[3],[2],[5],[1],[2]]'

SELECT json_array(value) FROM json_each('[[1]]');
--> '[[1]]'

SELECT json_group_array(x) FROM (SELECT json_object('a',a) x FROM t GROUP BY a);
--> '["{\"a\":null}","{\"a\":1}","{\"a\":2}","{\"a\":3}","{\"a\":5}"]'

SELECT json_group_array(x) FROM (SELECT json_array(1) x UNION ALL SELECT json_array(2));
--> '["[1]","[2]"]'
