-- Quantifiers, path modes, selectors and the graph algorithms.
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

SELECT * FROM GRAPH_TABLE (bank MATCH p = (a WHERE a.owner = 'Cy')-[IS transfer]->{0,2}(b) COLUMNS (vertices(p), edges(p))) ORDER BY 2;
--> '[3,1,2]', '[14,10]'
--> '[3,1,2]', '[14,11]'
--> '[3,1,3]', '[14,13]'
--> '[3,1]', '[14]'
--> '[3,4,4]', '[15,16]'
--> '[3,4]', '[15]'
--> '[3]', '[]'
SELECT * FROM GRAPH_TABLE (bank MATCH p = TRAIL (a WHERE a.owner = 'Di')->+(b) COLUMNS (edges(p), b.sign)) ORDER BY 1;
--> '[16,20]', 'Books'
--> '[16]', NULL
--> '[20]', 'Books'
SELECT * FROM GRAPH_TABLE (bank MATCH p = ACYCLIC (a WHERE a.owner = 'Bo')-[IS transfer]->*(b) COLUMNS (vertices(p))) ORDER BY 1;
--> '[2,3,1]'
--> '[2,3,4]'
--> '[2,3]'
--> '[2]'
SELECT * FROM GRAPH_TABLE (bank MATCH p = SIMPLE (a WHERE a.owner = 'Ada')->+(a) COLUMNS (edges(p))) ORDER BY 1;
--> '[10,12,14]'
--> '[11,12,14]'
--> '[13,14]'
-- No path passes the account 99, which has no row.
SELECT * FROM GRAPH_TABLE (bank MATCH p = ANY SHORTEST (a WHERE a.owner = 'Ada')->+(b IS account) COLUMNS (b.owner, path_length(p))) ORDER BY 1;
--> 'Ada', 2
--> 'Bo', 1
--> 'Cy', 1
--> 'Di', 2
SELECT * FROM GRAPH_TABLE (bank MATCH p = ALL SHORTEST (a WHERE a.owner = 'Cy')->+(b WHERE b.owner = 'Bo') COLUMNS (edges(p))) ORDER BY 1;
--> '[14,10]'
--> '[14,11]'
SELECT * FROM GRAPH_TABLE (bank MATCH p = ANY CHEAPEST (a WHERE a.owner = 'Ada')-[t COST t.amount]->+(s IS shop) COLUMNS (edges(p), path_cost(p)));
--> '[11,12,15,20]', 36
SELECT * FROM GRAPH_TABLE (bank MATCH p = ANY CHEAPEST (a WHERE a.owner = 'Ada')-[t COST t.amount]->{1,3}(s IS shop) COLUMNS (edges(p), path_cost(p)));
--> '[13,15,20]', 43
-- The shortest walk back to the start would use one edge twice.
SELECT * FROM GRAPH_TABLE (bank MATCH p = ANY SHORTEST TRAIL (a WHERE a.owner = 'Cy')-[t IS transfer WHERE t.label = 'wire']-+(a) COLUMNS (path_length(p)));
--> 3
-- A condition in the pattern narrows the search, and one after it tests what was chosen.
SELECT * FROM GRAPH_TABLE (bank MATCH p = ALL SHORTEST (a WHERE a.id = 1)-[t IS transfer WHERE t.amount < 5]->()-[IS transfer]->*(b WHERE b.id = 3) COLUMNS (edges(p)));
--> '[11,12]'
SELECT * FROM GRAPH_TABLE (bank MATCH p = ALL SHORTEST (a WHERE a.id = 1)-[t IS transfer]->()-[IS transfer]->*(b WHERE b.id = 3) WHERE t.amount < 5 COLUMNS (edges(p)));
--> no rows
SELECT * FROM GRAPH_TABLE (bank MATCH p = ANY SHORTEST (a WHERE a.owner = 'Bo')->+(m)-[b IS purchase]->(s) COLUMNS (m.owner, b.amount,
  (SELECT sum(t.amount) FROM json_each(edges(p)) j JOIN transfer t ON t.id = j.value), json_object('via', vertices(p))));
--> 'Di', 30, 5, '{"via":[2,3,4,1]}'
SELECT owner, (SELECT count(*) FROM GRAPH_TABLE (bank MATCH ANY (a WHERE a.owner = 'Ada')-[t IS transfer WHERE t.amount <= o.id]->+(b) COLUMNS (b.id)))
FROM account o ORDER BY 1;
--> 'Ada', 2
--> 'Bo', 3
--> 'Cy', 3
--> 'Di', 4
--> 'Ed', 4
SELECT * FROM GRAPH_TABLE (bank MATCH ANY (a WHERE a.owner = 'Ada')-[t WHERE t.id IN (SELECT id FROM transfer WHERE label = 'cash')]->+(b) COLUMNS (b.owner));
--> 'Bo'

SELECT * FROM GRAPH_TABLE (bank MATCH (a)->+(b) COLUMNS (b.id));
--! error an unbounded quantifier may match infinitely many walks
SELECT * FROM GRAPH_TABLE (bank MATCH (a)-[t]->{1,2}(b) COLUMNS (t.id));
--! error t stands for many elements
SELECT * FROM GRAPH_TABLE (bank MATCH p = ANY SHORTEST (a)->+(b WHERE path_length(p) > 2) COLUMNS (b.id));
--! error an end of a path with a selector cannot read p
SELECT * FROM GRAPH_TABLE (bank MATCH ANY SHORTEST (a)->+(m)-+(b), (m)<-() COLUMNS (m.id));
--! error only with a label that one table has
SELECT * FROM GRAPH_TABLE (bank MATCH ANY CHEAPEST (a)->+(b) COLUMNS (b.id));
--! error CHEAPEST needs an edge with a COST
SELECT * FROM GRAPH_TABLE (bank MATCH ANY SHORTEST (a)-[t COST 1]->+(b) COLUMNS (b.id));
--! error COST needs a path that begins with ANY CHEAPEST
SELECT * FROM GRAPH_TABLE (bank MATCH ANY CHEAPEST (a)-[t COST t.amount - 1]->+(b) COLUMNS (b.id));
--! error the COST of an edge must be a number that is not negative, but one is -1
SELECT * FROM GRAPH_TABLE (bank MATCH ANY CHEAPEST (a)-[t COST nullif(t.amount, 0)]->+(b) COLUMNS (b.id));
--! error but one is NULL
SELECT * FROM GRAPH_TABLE (bank MATCH p = ANY SHORTEST (a)->+(b) COLUMNS (path_cost(p)));
--! error path_cost() takes the name of a CHEAPEST path

SELECT * FROM weakly_connected_components('bank');
--! columns vertex_table, vertex, component
--! plan GraphAlgorithm weakly_connected_components of bank
--> 'account', 1, 1
--> 'account', 2, 1
--> 'account', 3, 1
--> 'account', 4, 1
--> 'account', 5, 2
--> 'shop', 1, 1
SELECT owner, round(rank, 4) FROM pagerank('bank') r JOIN account ON id = r.vertex AND r.vertex_table = 'account' ORDER BY 2 DESC;
--> 'Di', 0.2618
--> 'Cy', 0.2204
--> 'Ada', 0.1505
--> 'Bo', 0.1422
--> 'Ed', 0.0569
SELECT round(sum(rank), 9), count(DISTINCT rank), damping FROM pagerank('bank', ?, 0);
--! args 0.5
--> 1.0, 1, 0.5
SELECT * FROM pagerank('bank', 2);
--! error the damping of pagerank() must be a number from 0 to 1
SELECT * FROM pagerank('bank', 0.5, 'many');
--! error the iterations of pagerank() must be a whole number
SELECT * FROM pagerank('ba' || 'nk');
--! error must be the name of a property graph
SELECT * FROM pagerank('river');
--! error no such property graph: river

-- A search starts from the selective end, however that is bound, and from both ends if both are.
WITH RECURSIVE n(i) AS (SELECT 100 UNION ALL SELECT i + 1 FROM n WHERE i < 399) INSERT INTO account SELECT i, 'n' || i FROM n;
WITH RECURSIVE n(i) AS (SELECT 100 UNION ALL SELECT i + 1 FROM n WHERE i < 2999)
INSERT INTO transfer SELECT i, 100 + i % 300, 100 + i * i % 1009 % 300, iif(i % 3, 'wire', 'cash'), i * 7 % 1000 FROM n;
CREATE MATERIALIZED VIEW large AS SELECT * FROM transfer WHERE amount > 900;
SELECT count(*) FROM GRAPH_TABLE (bank MATCH (a WHERE a.id = 100)-[IS transfer]->{2}(b) COLUMNS (b.id));
--! plan PathSearch walk {2,2} from a
--> 86
SELECT count(*) FROM GRAPH_TABLE (bank MATCH (a)-[IS transfer]->{2}(b) COLUMNS (b.owner)) WHERE owner = 'n101';
--! plan PathSearch from b
--! plan primary(transfer.dst)
--> 101
SELECT count(*) FROM shop s JOIN purchase p ON p.shop = s.id JOIN GRAPH_TABLE (bank MATCH (a)-[IS transfer]->{2}(b) COLUMNS (b.id)) g ON g.id = p.buyer;
--! plan PathSearch from b
--> 4
SELECT * FROM GRAPH_TABLE (bank MATCH p = ANY SHORTEST (a WHERE a.id = ?)-[IS transfer]->+(b WHERE b.id = ?) COLUMNS (path_length(p)));
--! args 100, 101
--! plan PathSearch any shortest walk {1,} from a and b
--> 4
SELECT count(*) FROM GRAPH_TABLE (bank MATCH (a)-[IS transfer]->{1,2}(b)-[IS transfer]->{1,2}(c WHERE c.id = 101) COLUMNS (a.id));
--! plan PathSearch from c
--! plan PathSearch from b
--> 10439

-- Its conditions choose partitions and views.
SELECT count(*) FROM GRAPH_TABLE (bank MATCH ANY (a WHERE a.id = 101)-[t IS transfer WHERE t.label = 'wire']->+(b) COLUMNS (b.id));
--! plan partition t.label = 'wire'
--> 270
SELECT count(*) FROM GRAPH_TABLE (bank MATCH ANY (a WHERE a.id = 130)-[t IS transfer WHERE t.amount > ?]->+(b) COLUMNS (b.id));
--! args 905
--! plan using large
--> 4
SELECT count(*) FROM GRAPH_TABLE (bank MATCH ANY (a WHERE a.id = 130)-[t IS transfer WHERE t.amount > ?]->+(b) COLUMNS (b.id));
--! args 700
--! no-plan using large
--> 246
