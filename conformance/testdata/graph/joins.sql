-- Joins over awkward keys: no key or index may change what an equality matches.

CREATE TABLE person (id INTEGER PRIMARY KEY, name TEXT, boss INTEGER REFERENCES person);
CREATE TABLE knows (src INTEGER REFERENCES person, dst INTEGER REFERENCES person, since INTEGER);
-- The edges come first. Among them are parallel edges, a loop, NULL ends, a dangling end and odd types.
INSERT INTO knows VALUES (1, 2, 10), (1, 2, 11), (2, 3, 12), (3, 3, 13), (3, 1, 14), (NULL, 1, 15), (2, NULL, 16),
  (2, 99, 17), (99, 4, 18), ('4', 1.0, 19), ('x', 2.5, 20), (2.5, 'x', 21);
INSERT INTO person VALUES (1, 'ann', NULL), (2, 'bob', 1), (3, 'cy', 1), (4, 'dee', 4), (5, 'eve', 77);

SELECT a.since, b.since FROM knows a JOIN knows b ON b.src = a.dst WHERE a.src = 2;
--> 12, 13
--> 12, 14
--> 17, 18

-- The vertex table drops the path through 99, which has no row.
SELECT a.since, b.since FROM knows a JOIN person p ON p.id = a.dst JOIN knows b ON b.src = p.id WHERE a.src = 2;
--> 12, 13
--> 12, 14

-- One join, spelled four ways.
SELECT count(*) FROM knows a, knows b WHERE a.dst = b.src;
--> 20
SELECT count(*) FROM knows b CROSS JOIN knows a ON b.src = a.dst;
--> 20
SELECT count(*) FROM (SELECT dst AS v FROM knows) NATURAL JOIN (SELECT src AS v FROM knows);
--> 20
SELECT count(*) FROM knows a JOIN knows b ON (a.dst, 1) = (b.src, 1);
--> 20

-- IS matches NULL ends too.
SELECT a.since, b.since FROM knows a JOIN knows b ON b.src IS a.dst WHERE a.since = 16;
--> 16, 15

SELECT since FROM knows WHERE src = ?;
--! args '1'
--> 10
--> 11
SELECT since FROM knows WHERE src = ?;
--! args 2.5
--> 21
SELECT since FROM knows WHERE src = ?;
--! args NULL
--> no rows
SELECT since FROM knows WHERE src IN (3, 3.0, '3', NULL);
--> 13
--> 14

-- A plain foreign key, in both directions.
SELECT p.name, b.name FROM person p JOIN person b ON b.id = p.boss;
--> 'bob', 'ann'
--> 'cy', 'ann'
--> 'dee', 'dee'
SELECT b.name, count(p.id) FROM person b LEFT JOIN person p ON p.boss = b.id GROUP BY b.id;
--> 'ann', 2
--> 'bob', 0
--> 'cy', 0
--> 'dee', 1
--> 'eve', 0

-- Outer joins: ON decides what matches, and WHERE what stays.
SELECT p.name, k.since FROM person p LEFT JOIN knows k ON k.src = p.id AND k.since > 13;
--> 'ann', NULL
--> 'bob', 16
--> 'bob', 17
--> 'cy', 14
--> 'dee', 19
--> 'eve', NULL
SELECT p.name, k.since FROM person p LEFT JOIN knows k ON k.src = p.id WHERE k.since > 13;
--> 'bob', 16
--> 'bob', 17
--> 'cy', 14
--> 'dee', 19
SELECT p.name, k.since FROM person p LEFT JOIN knows k ON k.src = p.id AND p.name = 'cy';
--> 'ann', NULL
--> 'bob', NULL
--> 'cy', 13
--> 'cy', 14
--> 'dee', NULL
--> 'eve', NULL
SELECT k.since, p.name FROM knows k LEFT JOIN person p ON p.id = k.dst WHERE p.id IS NULL;
--> 16, NULL
--> 17, NULL
--> 20, NULL
--> 21, NULL
SELECT count(*), count(a.since), count(b.since) FROM person p LEFT JOIN knows a ON a.src = p.id LEFT JOIN knows b ON b.src = a.dst;
--> 17, 16, 15
SELECT p.name, k.since FROM knows k FULL JOIN person p ON p.id = k.src WHERE k.src IS NULL OR p.id IS NULL;
--> 'eve', NULL
--> NULL, 15
--> NULL, 18
--> NULL, 20
--> NULL, 21

-- A semi-join keeps a row once, however many edges match.
SELECT name FROM person p WHERE EXISTS (SELECT 1 FROM knows WHERE src = p.id AND dst = 2);
--> 'ann'
SELECT name FROM person p WHERE NOT EXISTS (SELECT 1 FROM knows WHERE src = p.id);
--> 'eve'
SELECT name FROM person WHERE id NOT IN (SELECT src FROM knows);
--> no rows
SELECT name FROM person WHERE id NOT IN (SELECT src FROM knows WHERE src IS NOT NULL);
--> 'eve'

-- A vertex that arrives late picks up its edges, and one that leaves does not take them along.
INSERT INTO person VALUES (99, 'zed', NULL);
DELETE FROM person WHERE id = 3;
UPDATE person SET id = 77 WHERE id = 1;
SELECT a.name, b.name FROM person a JOIN knows ON src = a.id JOIN person b ON b.id = dst;
--> 'bob', 'zed'
--> 'zed', 'dee'
SELECT p.name, b.name FROM person p JOIN person b ON b.id = p.boss;
--> 'dee', 'dee'
--> 'eve', 'ann'

-- The left operand's collation decides.
CREATE TABLE tag (name TEXT COLLATE NOCASE PRIMARY KEY);
CREATE TABLE implies (a TEXT REFERENCES tag, b TEXT COLLATE NOCASE REFERENCES tag);
INSERT INTO tag VALUES ('Go'), ('SQL');
INSERT INTO implies VALUES ('go', 'sql'), ('Go', 'GO'), ('SQL', 'go');
SELECT name, a FROM tag JOIN implies ON name = a;
--> 'Go', 'Go'
--> 'Go', 'go'
--> 'SQL', 'SQL'
SELECT name, a FROM tag JOIN implies ON a = name;
--> 'Go', 'Go'
--> 'SQL', 'SQL'
SELECT x.b, y.a FROM implies x JOIN implies y ON x.b = y.a;
--> 'GO', 'Go'
--> 'GO', 'go'
--> 'go', 'Go'
--> 'go', 'go'
--> 'sql', 'SQL'
SELECT x.b, y.a FROM implies x JOIN implies y ON y.a = x.b;
--> 'go', 'go'

-- Without a type, 1 equals 1.0 and not '1', and each keeps its spelling.
CREATE TABLE loose (source, target);
INSERT INTO loose VALUES (0, 1), (1.0, 'real'), ('1', 'text'), (x'31', 'blob'),
  (0, 9007199254740993), (9007199254740992.0, 'near'), (9007199254740993, 'same');
SELECT a.target, b.source, b.target FROM loose a JOIN loose b ON b.source = a.target;
--> 1, 1.0, 'real'
--> 9007199254740993, 9007199254740993, 'same'

-- An integer column makes the text a number.
SELECT k.since, l.target FROM loose l JOIN knows k ON k.dst = l.source WHERE k.since = 14;
--> 14, 'real'
--> 14, 'text'

-- A composite key matches only whole, and never with a NULL in it.
CREATE TABLE stop (line TEXT, n INTEGER, name TEXT, PRIMARY KEY (line, n)) WITHOUT ROWID;
CREATE TABLE leg (l1 TEXT, n1 INTEGER, l2 TEXT, n2 INTEGER,
  FOREIGN KEY (l1, n1) REFERENCES stop, FOREIGN KEY (l2, n2) REFERENCES stop);
INSERT INTO stop VALUES ('a', 1, 'north'), ('a', 2, 'centre'), ('b', 1, 'east');
INSERT INTO leg VALUES ('a', 1, 'a', 2), ('a', 2, 'b', 1), ('b', 1, 'a', NULL), ('a', NULL, 'a', 1);
SELECT x.l1, x.n1, s.name FROM leg x JOIN leg y ON y.l1 = x.l2 AND y.n1 = x.n2 JOIN stop s ON s.line = y.l2 AND s.n = y.n2;
--> 'a', 1, 'east'
--> 'a', NULL, 'centre'
SELECT count(*) FROM leg x JOIN leg y ON y.l1 = x.l2;
--> 10

-- What is no graph join runs in the same plan.
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst JOIN knows c ON c.since = a.since + 1;
--> 19
SELECT count(*) FROM knows a JOIN knows b ON b.src = a.dst OR b.dst = a.src;
--> 37
