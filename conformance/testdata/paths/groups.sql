-- Quantified groups, aggregates over paths, selectors with a count, label expressions, identity and ONE ROW PER.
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

-- A group repeats as a whole, and its conditions may read all its variables.
SELECT * FROM GRAPH_TABLE (bank MATCH p = (a IS account WHERE a.id = 1) (-[x]->()-[y]-> WHERE x.amount < y.amount){1,2} (b) COLUMNS (edges(p)));
--> no rows
SELECT * FROM GRAPH_TABLE (bank MATCH p = (a IS account WHERE a.id = 2) (-[x]->()-[y]-> WHERE x.amount < y.amount){1,2} (b) COLUMNS (edges(p))) ORDER BY 1;
--> '[12,14]'
--> '[12,15,16,20]'
--> '[12,15]'
-- Vertices side by side are one vertex, and parentheses without a quantifier only hold a condition.
SELECT * FROM GRAPH_TABLE (bank MATCH (a IS account)(c WHERE c.id = 3) ((d)-[t]->(b) WHERE t.amount > d.id) COLUMNS (a.owner, t.id));
--> 'Cy', 15
-- A variable that stands twice is one element, inside a search too.
SELECT * FROM GRAPH_TABLE (bank MATCH p = ANY SHORTEST (a WHERE a.owner = 'Cy')->+(a)->(b WHERE b.id = 4) COLUMNS (edges(p)));
--> '[14,13,15]'
SELECT * FROM GRAPH_TABLE (bank MATCH p = TRAIL ((x)->()->(x))+ COLUMNS (vertices(p))) ORDER BY 1;
--> '[1,3,1]'
--> '[3,1,3]'
-- A condition inside a search may read its ends, and the elements of other patterns.
SELECT * FROM GRAPH_TABLE (bank MATCH p = (a IS account)-[t WHERE t.amount > 2 * a.id + c.id]->{2}(b), (c IS shop) COLUMNS (edges(p))) ORDER BY 1;
--> '[13,15]'
SELECT * FROM GRAPH_TABLE (bank MATCH p = ANY SHORTEST (a)-[t WHERE t.amount <= b.id]->{2,}(b WHERE b.owner = 'Di') COLUMNS (a.id, edges(p))) ORDER BY 1;
--> 1, '[11,12,15]'
--> 2, '[12,15]'
--> 3, '[15,16]'
--> 4, '[16,16]'
-- A name without its variable belongs to the element that it is written at, and then to the outer query.
SELECT id, (SELECT count(*) FROM GRAPH_TABLE (bank MATCH (a WHERE a.owner = 'Ada')-[IS transfer WHERE amount > length(owner)]->{1,2}(b) COLUMNS (1)))
FROM account WHERE id <= 2;
--> 1, 3
--> 2, 3

-- previous() reads the repetition before. A condition with it does not apply to the first.
SELECT * FROM GRAPH_TABLE (bank MATCH p = TRAIL (a IS account WHERE a.id = 1)-[t WHERE t.amount < previous(t.amount)]->{2,}(b) COLUMNS (edges(p))) ORDER BY 1;
--! no-plan using smaller
--> '[10,12]'
--> '[13,14,11]'
--> '[13,14]'
--> '[13,15,16]'
--> '[13,15]'
CREATE MATERIALIZED VIEW smaller AS SELECT a.rowid, b.rowid FROM transfer a JOIN transfer b ON b.src = a.dst
WHERE b.amount < a.amount AND a.label = 'wire';
SELECT * FROM GRAPH_TABLE (bank MATCH p = ANY SHORTEST (a IS account WHERE a.id = 1)
  -[t IS transfer WHERE t.label = 'wire' AND t.amount < previous(t.amount)]->{2,}(b) COLUMNS (edges(p))) ORDER BY 1;
--! plan Extend transfer t from previous using smaller
--> '[10,12]'
--> '[13,15]'
SELECT count(*) FROM GRAPH_TABLE (bank MATCH TRAIL (a IS account WHERE a.id = 1)-[t IS transfer WHERE t.amount < previous(t.amount)]->{2,}(b) COLUMNS (1));
--! no-plan using smaller
--> 5

-- An aggregate of a quantified variable runs along the path, in its written order.
SELECT * FROM GRAPH_TABLE (bank MATCH (a) (-[t IS transfer]->(v)){3} (b WHERE b.owner = 'Ada') WHERE sum(t.amount) < 9 AND a.id = 1
  COLUMNS (count(t), sum(t.amount), json_group_array(v.owner), group_concat(DISTINCT t.label), group_concat(t.id, '-' ORDER BY t.amount DESC, t.id),
    count(t) FILTER (WHERE t.label = 'cash'), max(t.amount - previous(t.amount)), min(t.amount * b.id))) ORDER BY 2;
--> 3, 4, '["Bo","Cy","Ada"]', 'cash,wire', '14-11-12', 2, 1, 1
--> 3, 8, '["Bo","Cy","Ada"]', 'wire,cash', '10-14-12', 1, 1, 1
SELECT * FROM GRAPH_TABLE (bank MATCH (a WHERE a.owner = 'Ed')-[t]->{0,1}(b) COLUMNS (count(t), sum(t.amount), json_object('ids', json_group_array(t.id))));
--> 0, NULL, '{"ids":[]}'

SELECT * FROM GRAPH_TABLE (bank MATCH p = CHEAPEST 3 (a WHERE a.owner = 'Ada')-[t COST t.amount]->+(b WHERE b.owner = 'Cy') COLUMNS (path_cost(p))) ORDER BY 1;
--! plan PathSearch cheapest 3 walk
--> 2
--> 6
--> 6
SELECT * FROM GRAPH_TABLE (bank MATCH p = CHEAPEST 5 ACYCLIC (a WHERE a.owner = 'Ada')-[t COST t.amount]->+(b WHERE b.owner = 'Cy') COLUMNS (path_cost(p))) ORDER BY 1;
--> 2
--> 6
--> 9
SELECT * FROM GRAPH_TABLE (bank MATCH p = SHORTEST 2 TRAIL PATHS GROUPS (a WHERE a.owner = 'Ada')->+(b WHERE b.owner = 'Cy') COLUMNS (edges(p))) ORDER BY 1;
--> '[10,12]'
--> '[11,12]'
--> '[13]'
SELECT count(*) FROM GRAPH_TABLE (bank MATCH ANY 7 (a WHERE a.owner = 'Ada')->+(b WHERE b.owner = 'Cy') COLUMNS (1));
--> 7

SELECT * FROM GRAPH_TABLE (bank MATCH (a:!shop)-[e IS payment & !(transfer | account)]->(b IS %) COLUMNS (e.id, b.sign));
--> 20, 'Books'
SELECT count(*) FROM GRAPH_TABLE (bank MATCH (a IS account & shop) COLUMNS (a.id));
--> 0

-- Account 1 and shop 1 have the same key, and are different elements.
SELECT * FROM GRAPH_TABLE (bank MATCH (a WHERE a.owner = 'Ada'), (b WHERE b.id = 1)
  COLUMNS (element_id(b), a = b, a <> b, same(a, b, a), all_different(a, b), (SELECT a = b))) ORDER BY 1;
--> 'v:account:1', 1, 0, 1, 0, 1
--> 'v:shop:1', 0, 1, 0, 1, 0
-- A name in double quotes that is no column is a string, as in SQLite.
SELECT * FROM GRAPH_TABLE (bank MATCH (a IS shop) COLUMNS ("a", a));
--> 'a', 'v:shop:1'

SELECT * FROM GRAPH_TABLE (bank MATCH ANY SHORTEST (a WHERE a.owner = 'Cy')->*(b WHERE b.owner = 'Cy' OR b.sign = 'Books') ONE ROW PER STEP (u, e, v)
  COLUMNS (b.sign, element_number(e), u.owner, e.amount, coalesce(v.owner, v.sign))) ORDER BY 1, 2;
--> NULL, NULL, 'Cy', NULL, NULL
--> 'Books', 2, 'Cy', 4, 'Di'
--> 'Books', 4, 'Di', 30, 'Books'
SELECT * FROM GRAPH_TABLE (bank MATCH (c IS shop), p = (a)->(c) ONE ROW PER VERTEX (v) IN (p) COLUMNS (element_number(v), v.*)) ORDER BY 1;
--> 1, 4, 'Di', NULL
--> 3, 1, NULL, 'Books'
SELECT * FROM GRAPH_TABLE (bank MATCH (c IS shop) ONE ROW PER VERTEX (v) COLUMNS (v.sign));
--> 'Books'

SELECT * FROM GRAPH_TABLE (bank MATCH (a) (->{2}){2} (b) COLUMNS (1));
--! error a quantifier cannot stand inside a quantified group
SELECT * FROM GRAPH_TABLE (bank MATCH ((a)){2} COLUMNS (1));
--! error a quantified group needs an edge
SELECT * FROM GRAPH_TABLE (bank MATCH (a) ((a)->()){2} COLUMNS (1));
--! error a stands for many elements, and cannot be used outside its quantifier too
SELECT * FROM GRAPH_TABLE (bank MATCH ANY (a)-[t WHERE t.amount > m.id]->+(m)->(b) COLUMNS (1));
--! error cannot read an element that comes later
SELECT * FROM GRAPH_TABLE (bank MATCH TRAIL (a)-[t]->+(m WHERE m.id > t.amount)->(b) COLUMNS (1));
--! error t stands for many elements
SELECT * FROM GRAPH_TABLE (bank MATCH ANY ((a)-[t]->+(b) WHERE sum(t.amount) < 5) COLUMNS (1));
--! error t stands for many elements
SELECT * FROM GRAPH_TABLE (bank MATCH TRAIL (a)-[t]->+(m)-[u]->+(b) COLUMNS (sum(t.amount + u.amount)));
--! error an aggregate cannot read the variables of two quantifiers
SELECT * FROM GRAPH_TABLE (bank MATCH (a)-[t]->(b) COLUMNS (sum(t.amount)));
--! error misuse of aggregate
SELECT * FROM GRAPH_TABLE (bank MATCH (a)-[t WHERE t.amount > previous(t.amount)]->(b) COLUMNS (1));
--! error previous() reads the repetition before
SELECT * FROM GRAPH_TABLE (bank MATCH CHEAPEST 2 (a)-[t COST previous(t.amount)]->+(b) COLUMNS (1));
--! error a COST cannot read the repetition before
SELECT * FROM GRAPH_TABLE (bank MATCH SHORTEST 0 (a)->+(b) COLUMNS (1));
--! error the count of a selector
SELECT * FROM GRAPH_TABLE (bank MATCH (a IS !unknown) COLUMNS (1));
--! error no such vertex label
SELECT * FROM GRAPH_TABLE (bank MATCH (a)->(b) COLUMNS (same(a, b.id)));
--! error same() takes the names of single vertices or edges
SELECT * FROM GRAPH_TABLE (bank MATCH (a)->(b), (c) ONE ROW PER VERTEX (v) COLUMNS (1));
--! error ONE ROW PER must name its path
SELECT * FROM GRAPH_TABLE (bank MATCH (a)->(b) ONE ROW PER VERTEX (b) COLUMNS (1));
--! error b is taken
SELECT (SELECT x FROM GRAPH_TABLE (bank MATCH (a)-[t]->{2}(b) COLUMNS (t.id AS x))) FROM transfer t;
--! error t stands for many elements
SELECT same(1, 2);
--! error no such function: same
