-- Views as vertex and edge tables, and CREATE OR REPLACE.
CREATE TABLE person (name TEXT PRIMARY KEY, active INTEGER);
CREATE TABLE mail (sender TEXT, receiver TEXT, size INTEGER);
INSERT INTO person VALUES ('ada', 1), ('bo', 1), ('cy', 0), ('di', 1);
INSERT INTO mail VALUES ('ADA', 'bo', 1), ('ada', 'Bo', 2), ('bo', 'cy', 3), ('cy', 'di', 4), ('di', 'nobody', 5);
CREATE VIEW wrote AS SELECT lower(sender) AS src, lower(receiver) AS dst, sum(size) AS size FROM mail GROUP BY 1, 2;
CREATE VIEW member AS SELECT name FROM person WHERE active;
CREATE PROPERTY GRAPH post VERTEX TABLES (person) EDGE TABLES (wrote KEY (src, dst));
--! reopen
SELECT * FROM GRAPH_TABLE (post MATCH (a WHERE a.name = 'ada')-[w]->(b) COLUMNS (b.name, w.size));
--> 'bo', 3
SELECT * FROM GRAPH_TABLE (post MATCH p = ANY SHORTEST (a WHERE a.name = 'bo')-[w]->+(b WHERE b.name = 'di') COLUMNS (sum(w.size), edges(p)));
--! plan BuildLists
--> 7, '[["bo","cy"],["cy","di"]]'
SELECT vertex, level FROM topological_order('post') ORDER BY position;
--> 'ada', 0
--> 'bo', 1
--> 'cy', 2
--> 'di', 3

CREATE OR REPLACE PROPERTY GRAPH post VERTEX TABLES (member KEY (name)) EDGE TABLES (wrote);
SELECT vertex, component FROM weakly_connected_components('post') ORDER BY 1;
--> 'ada', 1
--> 'bo', 1
--> 'di', 2
-- A definition that fails leaves the old one.
CREATE OR REPLACE PROPERTY GRAPH post VERTEX TABLES (member);
--! error member is a view, and has no primary key
UPDATE person SET active = 1;
SELECT max(component) FROM weakly_connected_components('post');
--> 1
CREATE OR REPLACE PROPERTY GRAPH raw VERTEX TABLES (member KEY (name))
EDGE TABLES (mail SOURCE KEY (sender) REFERENCES member DESTINATION KEY (receiver) REFERENCES member);
--! reopen
SELECT * FROM GRAPH_TABLE (raw MATCH p = TRAIL (a)->{2,}(b) COLUMNS (vertices(p)));
--> '["bo","cy","di"]'
DELETE FROM person;
SELECT count(*) FROM GRAPH_TABLE (raw MATCH TRAIL (a)->+(b) COLUMNS (1));
--> 0
SELECT count(*) FROM pagerank('post');
--> 0
CREATE OR REPLACE PROPERTY GRAPH IF NOT EXISTS raw VERTEX TABLES (person);
--! error OR REPLACE and IF NOT EXISTS exclude each other

-- A graph outlives its views, and cannot be made of itself.
DROP VIEW member;
SELECT count(*) FROM pagerank('post');
--! error no such table: member
CREATE VIEW member AS SELECT vertex AS name FROM pagerank('post');
SELECT count(*) FROM pagerank('post');
--! error a view that is part of a property graph cannot read one
