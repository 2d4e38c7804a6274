-- CREATE PROPERTY GRAPH: keys, endpoints, labels and properties.
CREATE TABLE city (country TEXT, name TEXT COLLATE NOCASE, size INTEGER, PRIMARY KEY (country, name)) WITHOUT ROWID;
CREATE TABLE road (a_name TEXT, a_country TEXT, b_country TEXT, b_name TEXT, km REAL,
  FOREIGN KEY (a_name, a_country) REFERENCES city (name, country), FOREIGN KEY (b_country, b_name) REFERENCES city);
CREATE TABLE staff (id INTEGER PRIMARY KEY, name TEXT, boss INTEGER, salary INTEGER);
CREATE TABLE node (code TEXT, note TEXT);
CREATE TABLE link (src TEXT, dst TEXT);
CREATE VIEW bosses AS SELECT * FROM staff WHERE boss IS NULL;
INSERT INTO city VALUES ('fr', 'Lyon', 5), ('fr', 'Nice', 3), ('it', 'Turin', 8);
INSERT INTO road VALUES ('lyon', 'fr', 'fr', 'NICE', 470), ('Nice', 'fr', 'it', 'Turin', 210.5), ('Turin', 'fr', 'fr', 'Lyon', 1);
INSERT INTO staff VALUES (1, 'Ada', NULL, 90), (2, 'Bo', 1, 70), (3, 'Cy', 2, 50);
INSERT INTO node VALUES ('a', 'first'), ('b', 'one b'), ('b', 'another b'), ('c', 'last');
INSERT INTO link VALUES ('a', 'b'), ('b', 'c');

-- Endpoints default to the foreign keys. Composite keys are arrays, and compare under the key's collation.
CREATE PROPERTY GRAPH map VERTEX TABLES (city) EDGE TABLES (road);
SELECT * FROM GRAPH_TABLE (map MATCH p = (a)->(b) COLUMNS (vertices(p), edges(p))) ORDER BY 2;
--> '[["fr","Lyon"],["fr","Nice"]]', '[1]'
--> '[["fr","Nice"],["it","Turin"]]', '[2]'
SELECT * FROM GRAPH_TABLE (map MATCH p = ANY CHEAPEST (a)-[r COST r.km]->{2,}(b) COLUMNS (vertices(p), edges(p), path_cost(p)));
--> '[["fr","Lyon"],["fr","Nice"],["it","Turin"]]', '[1,2]', 680.5
SELECT * FROM weakly_connected_components('map');
--> 'city', '["fr","Lyon"]', 1
--> 'city', '["fr","Nice"]', 1
--> 'city', '["it","Turin"]', 1

-- One table may be both vertices and edges.
CREATE PROPERTY GRAPH firm VERTEX TABLES (
  staff LABEL person PROPERTIES (name) LABEL payee PROPERTIES (name, salary * 12 AS yearly))
EDGE TABLES (staff AS reports SOURCE KEY (id) REFERENCES staff DESTINATION KEY (boss) REFERENCES staff NO PROPERTIES);
SELECT * FROM GRAPH_TABLE (firm MATCH (a IS payee)-[IS reports]->(b IS person) COLUMNS (a.*, b.name)) ORDER BY 1;
--! columns name, yearly, name:1
--> 'Bo', 840, 'Ada'
--> 'Cy', 600, 'Bo'
SELECT * FROM GRAPH_TABLE (firm MATCH p = ACYCLIC (a WHERE a.name = 'Cy')->+(b) COLUMNS (b.name, vertices(p))) ORDER BY 1;
--> 'Ada', '[3,2,1]'
--> 'Bo', '[3,2]'
SELECT * FROM GRAPH_TABLE (firm MATCH p = ACYCLIC (a)->+(b WHERE b.name = 'Ada') COLUMNS (a.name, vertices(p))) ORDER BY 1;
--> 'Bo', '[2,1]'
--> 'Cy', '[3,2,1]'
SELECT * FROM GRAPH_TABLE (firm MATCH (a) COLUMNS (a.salary));
--! error no such column: a.salary
SELECT * FROM GRAPH_TABLE (firm MATCH ()-[r]->() COLUMNS (r.boss));
--! error no such column: r.boss

-- A second graph may read the same table the other way.
CREATE PROPERTY GRAPH downwards VERTEX TABLES (staff PROPERTIES ALL COLUMNS EXCEPT (salary))
EDGE TABLES (staff SOURCE KEY (boss) REFERENCES staff (id) DESTINATION KEY (id) REFERENCES staff (id) LABEL leads);
SELECT * FROM GRAPH_TABLE (downwards MATCH (a)-[:leads]->{2}(b) COLUMNS (a.name, b.*));
--> 'Ada', 3, 'Cy', 2

-- Without any constraint, the usual names are endpoints, and each row with a key is a vertex, as in a join.
CREATE PROPERTY GRAPH loose VERTEX TABLES (node KEY (code)) EDGE TABLES (link);
SELECT * FROM GRAPH_TABLE (loose MATCH (a)->()->(c) COLUMNS (a.note, c.note));
--> 'first', 'last'
--> 'first', 'last'
SELECT * FROM GRAPH_TABLE (loose MATCH (a)->{2}(c) COLUMNS (a.note, c.note));
--> 'first', 'last'
--> 'first', 'last'

-- A text key and a numeric endpoint join, but have no lists in common.
CREATE TABLE numbered (src INTEGER, dst INTEGER);
CREATE PROPERTY GRAPH odd VERTEX TABLES (node KEY (code)) EDGE TABLES (numbered);
SELECT * FROM GRAPH_TABLE (odd MATCH (a)->(b) COLUMNS (a.code));
--> no rows
SELECT * FROM GRAPH_TABLE (odd MATCH (a)->{2}(b) COLUMNS (a.code));
--! error cannot follow the edges of numbered

CREATE PROPERTY GRAPH map VERTEX TABLES (city);
--! error already exists
CREATE PROPERTY GRAPH bad VERTEX TABLES (bosses);
--! error bosses is a view
CREATE PROPERTY GRAPH bad VERTEX TABLES (staff, node AS Staff);
--! error two vertex tables are named Staff
CREATE PROPERTY GRAPH bad VERTEX TABLES (staff KEY (id, badge));
--! error no such column: staff.badge
CREATE PROPERTY GRAPH bad VERTEX TABLES (staff KEY (id, id));
--! error column id is named twice
CREATE PROPERTY GRAPH bad VERTEX TABLES (staff LABEL x LABEL x);
--! error staff has the label x twice
CREATE PROPERTY GRAPH bad VERTEX TABLES (staff PROPERTIES (salary + 1));
--! error needs a name
CREATE PROPERTY GRAPH bad VERTEX TABLES (staff PROPERTIES (badge));
--! error no such column: badge
CREATE PROPERTY GRAPH bad VERTEX TABLES (staff PROPERTIES (name, name));
--! error two properties named name
CREATE PROPERTY GRAPH bad VERTEX TABLES (staff LABEL x PROPERTIES (name) LABEL y PROPERTIES (id AS name));
--! error two properties named name
CREATE PROPERTY GRAPH bad VERTEX TABLES (staff PROPERTIES ((SELECT 1) AS one));
--! error subqueries prohibited in properties of a graph
CREATE PROPERTY GRAPH bad VERTEX TABLES (staff PROPERTIES (random() AS luck));
--! error non-deterministic functions prohibited
CREATE PROPERTY GRAPH bad VERTEX TABLES (staff PROPERTIES (sum(salary) AS total));
--! error misuse of aggregate
CREATE PROPERTY GRAPH bad VERTEX TABLES (staff) EDGE TABLES (road);
--! error cannot tell the endpoints of edge table road
CREATE PROPERTY GRAPH bad VERTEX TABLES (city, city AS town) EDGE TABLES (road);
--! error cannot tell the endpoints of edge table road
CREATE PROPERTY GRAPH bad VERTEX TABLES (staff) EDGE TABLES (link SOURCE staff DESTINATION staff);
--! error the foreign keys of link do not tell which columns reference staff
CREATE PROPERTY GRAPH bad VERTEX TABLES (city) EDGE TABLES (road SOURCE city DESTINATION town);
--! error no such vertex table: town
CREATE PROPERTY GRAPH bad VERTEX TABLES (city) EDGE TABLES (road SOURCE KEY (a_name) REFERENCES city DESTINATION city);
--! error 1 columns of road reference 2 of city
CREATE PROPERTY GRAPH back VERTEX TABLES (city)
EDGE TABLES (road SOURCE KEY (b_country, b_name) REFERENCES city DESTINATION city);
SELECT * FROM GRAPH_TABLE (back MATCH (a)->{2}(b) COLUMNS (a.name, b.name));
--! reopen
--> 'Turin', 'Lyon'

-- A graph follows renames, and waits for a table that is dropped.
ALTER TABLE staff DROP COLUMN boss;
--! aplus-only
--! error boss
ALTER TABLE staff RENAME COLUMN name TO called;
ALTER TABLE staff RENAME TO crew;
SELECT * FROM GRAPH_TABLE (firm MATCH (a IS person)->{2}(b) COLUMNS (a.name, b.yearly));
--> 'Cy', 1080
DROP TABLE link;
SELECT * FROM GRAPH_TABLE (loose MATCH (a) COLUMNS (a.code));
--! error error in property graph loose: no such table: link
CREATE TABLE link (source TEXT, target TEXT);
INSERT INTO link VALUES ('c', 'a');
SELECT * FROM GRAPH_TABLE (loose MATCH (a)->{1,2}(b) COLUMNS (a.code, b.code));
--> 'c', 'a'
DROP PROPERTY GRAPH loose;
SELECT * FROM GRAPH_TABLE (loose MATCH (a) COLUMNS (a.code));
--! error no such property graph: loose
