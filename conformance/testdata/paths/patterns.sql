-- GRAPH_TABLE with patterns of fixed length.
CREATE TABLE account (id INTEGER PRIMARY KEY, owner TEXT);
CREATE TABLE shop (id INTEGER PRIMARY KEY, sign TEXT);
CREATE TABLE transfer (id INTEGER PRIMARY KEY, src INTEGER REFERENCES account, dst INTEGER REFERENCES account, label TEXT, amount INTEGER);
CREATE TABLE purchase (id INTEGER PRIMARY KEY, buyer INTEGER REFERENCES account, shop INTEGER REFERENCES shop, amount INTEGER);
INSERT INTO account VALUES (1, 'Ada'), (2, 'Bo'), (3, 'Cy'), (4, 'Di'), (5, 'Ed');
INSERT INTO shop VALUES (1, 'Books');
INSERT INTO transfer VALUES (10, 1, 2, 'wire', 5), (11, 1, 2, 'cash', 1), (12, 2, 3, 'wire', 1), (13, 1, 3, 'wire', 9),
  (14, 3, 1, 'cash', 2), (15, 3, 4, 'wire', 4), (16, 4, 4, 'cash', 0), (17, 4, 99, 'wire', 1), (18, 99, 5, 'wire', 1), (19, 2, NULL, 'cash', 1);
INSERT INTO purchase VALUES (20, 4, 1, 30);
CREATE PROPERTY GRAPH bank VERTEX TABLES (account, shop) EDGE TABLES (transfer LABEL transfer LABEL payment, purchase LABEL purchase LABEL payment);

SELECT * FROM GRAPH_TABLE (bank MATCH (a IS account WHERE a.id = 1)-[t IS transfer]->(b) COLUMNS (t.id, b.owner AS payee)) ORDER BY 1;
--! columns id, payee
--> 10, 'Bo'
--> 11, 'Bo'
--> 13, 'Cy'
SELECT * FROM GRAPH_TABLE (bank MATCH (a:account WHERE a.owner = ?)<-[t]-(b) WHERE t.amount > ? COLUMNS (b.owner));
--! args 'Cy', 1
--> 'Ada'
-- Either way, a self-loop matches once. An edge that dangles matches never.
SELECT * FROM GRAPH_TABLE (bank MATCH (a IS account WHERE a.id = 4)-[t IS transfer]-(b) COLUMNS (t.id, b.id)) ORDER BY 1;
--> 15, 3
--> 16, 4
-- A property that only some of a variable's tables have is NULL in the others.
SELECT * FROM GRAPH_TABLE (bank MATCH (a WHERE a.owner = 'Di')-[p IS payment]->(b) COLUMNS (p.id, p.label, b.*)) ORDER BY 1;
--> 16, 'cash', 4, 'Di', NULL
--> 20, NULL, 1, NULL, 'Books'
SELECT * FROM GRAPH_TABLE (bank MATCH (x IS shop|account) COLUMNS (count)) g;
--! error no such column: count
SELECT * FROM GRAPH_TABLE (bank MATCH (a)-[x]->(b), (b)->(c), (c)->(a) WHERE a.id < b.id AND a.id < c.id COLUMNS (x.id, b.id, c.id)) ORDER BY 1;
--> 10, 2, 3
--> 11, 2, 3
SELECT * FROM GRAPH_TABLE (bank MATCH p = TRAIL (a WHERE a.id = 3)-[IS transfer]->()-[IS transfer]->()->(d) COLUMNS (path_length(p), vertices(p), edges(p))) ORDER BY 3;
--> 3, '[3,1,2,3]', '[14,10,12]'
--> 3, '[3,1,2,3]', '[14,11,12]'
--> 3, '[3,1,3,4]', '[14,13,15]'
--> 3, '[3,4,4,1]', '[15,16,20]'
-- No table leads from a shop.
SELECT count(*) FROM GRAPH_TABLE (bank MATCH (s IS shop)->(a) COLUMNS (a.id));
--> 0
SELECT count(*) FROM GRAPH_TABLE (bank MATCH p = (s IS shop)->{1,2}(a), (s IS account) COLUMNS (path_length(p)));
--> 0

-- It stands wherever a table may.
SELECT a.owner, g.sign FROM account a LEFT JOIN GRAPH_TABLE (bank MATCH (x)-[IS purchase]->(s) COLUMNS (x.id, s.sign)) g ON g.id = a.id WHERE a.id > 3 ORDER BY 1;
--> 'Di', 'Books'
--> 'Ed', NULL
SELECT owner, (SELECT count(*) FROM GRAPH_TABLE (bank MATCH (x WHERE x.id = o.id)-[IS transfer]->(y) COLUMNS (y.id))) FROM account o ORDER BY 1;
--> 'Ada', 3
--> 'Bo', 1
--> 'Cy', 2
--> 'Di', 1
--> 'Ed', 0
CREATE VIEW buyers AS SELECT * FROM GRAPH_TABLE (bank MATCH (x)-[IS purchase]->() COLUMNS (x.owner));
SELECT * FROM buyers;
--! aplus-only
--> 'Di'
WITH RECURSIVE up(id) AS (SELECT 4 UNION SELECT g.a FROM up JOIN GRAPH_TABLE (bank MATCH (a)-[IS transfer]->(b) COLUMNS (a.id AS a, b.id AS b)) g ON g.b = up.id)
SELECT * FROM up ORDER BY 1;
--! plan Reach
--> 1
--> 2
--> 3
--> 4

SELECT * FROM GRAPH_TABLE (bank MATCH (a IS transfer) COLUMNS (a.id));
--! error no such vertex label in property graph bank: transfer
SELECT * FROM GRAPH_TABLE (bank MATCH (a)-[a]->(b) COLUMNS (b.id));
--! error a names a vertex and an edge
SELECT * FROM GRAPH_TABLE (bank MATCH a = (a)->(b) COLUMNS (b.id));
--! error a names a path and something else
SELECT * FROM GRAPH_TABLE (bank MATCH (a)->(b) COLUMNS (id));
--! error ambiguous column name: id
SELECT * FROM GRAPH_TABLE (bank MATCH (a)->(b) COLUMNS (count(*)));
--! error misuse of aggregate
SELECT * FROM GRAPH_TABLE (bank MATCH (a)->(b) COLUMNS (path_length(a)));
--! error path_length() takes the name of a path
SELECT * FROM GRAPH_TABLE (bank MATCH ()-()-()-()-()-()-()-()-()-()-()-(a) COLUMNS (a.id));
--! error the pattern joins tables in more than 1024 ways

-- The plans are those of joins, views included.
WITH RECURSIVE n(i) AS (SELECT 100 UNION ALL SELECT i + 1 FROM n WHERE i < 399) INSERT INTO account SELECT i, 'n' || i FROM n;
WITH RECURSIVE n(i) AS (SELECT 100 UNION ALL SELECT i + 1 FROM n WHERE i < 2999)
INSERT INTO transfer SELECT i, 100 + i % 300, 100 + i * i % 1009 % 300, iif(i % 3, 'wire', 'cash'), i * 7 % 1000 FROM n;
CREATE MATERIALIZED VIEW large AS SELECT * FROM transfer WHERE amount > 900;
SELECT count(*) FROM GRAPH_TABLE (bank MATCH (a)-[x IS transfer WHERE x.amount > 950]->(b)-[y IS transfer WHERE y.amount > 950]->(c) COLUMNS (c.id));
--! plan using large
--! no-plan PathSearch
--> 72
