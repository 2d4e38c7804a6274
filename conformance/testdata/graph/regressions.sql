-- Shrunk scripts of faults that the generator found.

-- A key of a layout is renamed only with the column that its lists read.
CREATE TABLE buyer (id INTEGER PRIMARY KEY, score INTEGER);
CREATE TABLE item (id INTEGER PRIMARY KEY, score INTEGER);
CREATE TABLE bought (id INTEGER PRIMARY KEY, buyer INTEGER REFERENCES buyer, item INTEGER REFERENCES item, score INTEGER);
CREATE MATERIALIZED VIEW best AS SELECT id FROM bought INDEX AS FW PARTITION BY eadj.score SORT BY vnbr.score;
ALTER TABLE buyer RENAME score TO credit;
ALTER TABLE item RENAME score TO stars;
ALTER TABLE bought RENAME score TO points;
SELECT substr(sql, instr(sql, 'INDEX AS')) FROM sqlite_master WHERE name = 'best';
--! aplus-only
--> 'INDEX AS FW PARTITION BY eadj.points SORT BY vnbr.stars'
ALTER TABLE item DROP stars;
--! aplus-only
--! error no such column: stars

-- A view with all listed edges numbers its partitions otherwise, if it leaves out an edge that is in no list.
CREATE TABLE link (src INTEGER, dst INTEGER, label TEXT, tag TEXT);
INSERT INTO link VALUES (NULL, NULL, 'A', NULL), (1, 2, 'B', 'x'), (2, 1, 'C', 'y');
CREATE MATERIALIZED VIEW tagged AS SELECT * FROM link WHERE tag IS NOT NULL;
SELECT dst FROM link INDEXED BY tagged WHERE src = 1 AND label = 'B' AND tag IS NOT NULL;
--> 2

-- A CASE over numeric columns in a later arm leaves the compound's column its numeric affinity.
CREATE TABLE tie (one INTEGER, other INTEGER);
CREATE TABLE badge (owner TEXT);
INSERT INTO tie VALUES (3, 4);
INSERT INTO badge VALUES ('3'), ('4');
WITH RECURSIVE r(id) AS (SELECT one FROM tie UNION SELECT CASE WHEN one = id THEN other ELSE one END FROM r JOIN tie ON id IN (one, other))
SELECT count(*) FROM r JOIN badge ON owner = id;
--> 2
SELECT count(*) FROM (SELECT one AS id FROM tie UNION SELECT CASE one WHEN 3 THEN other END FROM tie) JOIN badge ON owner = id;
--> 2
