-- The arguments of the graph algorithms. conformance/bench/algorithms checks their results at length.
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

SELECT vertex_table, vertex, component FROM strongly_connected_components('bank');
--> 'account', 1, 1
--> 'account', 2, 1
--> 'account', 3, 1
--> 'account', 4, 2
--> 'account', 5, 3
--> 'shop', 1, 4
SELECT max(component) FROM strongly_connected_components('bank', edges => label = ?);
--! args 'wire'
--! plan partition transfer.label
--> 6
SELECT id, (SELECT sum(triangles) FROM triangle_count('bank', edges => amount <= 5 * account.id - 4)) FROM account WHERE id < 3;
--> 1, 0
--> 2, 3
SELECT vertex, level FROM topological_order('bank', edges => edge_table = 'transfer' AND src < dst) WHERE level > 0;
--> 2, 1
--> 3, 2
--> 4, 3
SELECT * FROM topological_order('bank', edges => src <> dst AND amount < 9);
--! error it has a cycle: account 1 -> account 2 -> account 3 -> account 1
SELECT vertex_table, vertex, rank FROM pagerank('bank', iterations => 1, damping => 0.5, weight => amount, personalization => owner = 'Cy') WHERE rank > 0;
--> 'account', 1, 0.166666666667
--> 'account', 3, 0.5
--> 'account', 4, 0.333333333333
SELECT * FROM pagerank('bank', weight => amount - 1);
--! error the weight of an edge must be a finite number that is not negative, but one is -1
SELECT * FROM louvain('bank', weight => nullif(amount, 4));
--! error but one is NULL
SELECT * FROM pagerank('bank', weight => nullif(amount * 1.5, 6));
--! error but one is NULL
SELECT * FROM pagerank('bank', personalization => vertex_table = 'nothing');
--! error must be above 0 for some vertex
SELECT * FROM pagerank('bank', 0.5, damping => 0.6);
--! error the argument damping of pagerank() is given twice
SELECT * FROM k_core('bank', weight => amount);
--! error k_core() has no argument named weight, only edges
SELECT * FROM louvain('bank', edges => amount > 1, 2);
--! error an argument without a name cannot follow one that has a name
SELECT * FROM betweenness('bank', samples => 0);
--! error the samples of betweenness() must be at least 1, not 0
SELECT * FROM clustering_coefficient('bank', 'no');
--! error must be TRUE or FALSE
SELECT * FROM json_each(json => '[]');
--! error json_each() takes no named arguments
