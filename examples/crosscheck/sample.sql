CREATE TABLE page (id INTEGER PRIMARY KEY, title TEXT);
CREATE TABLE link (src INTEGER REFERENCES page, dst INTEGER REFERENCES page, weight REAL);
INSERT INTO page VALUES (1, 'Home'), (2, 'News'), (3, 'Shop'), (4, 'Help');
INSERT INTO link VALUES (1, 2, 0.7), (1, 3, 0.2), (2, 3, 0.6), (3, 1, 0.9), (3, 4, 0.1), (4, 9, NULL);

-- SQLite gets a plain view in place of this index.
CREATE MATERIALIZED VIEW strong AS SELECT * FROM link WHERE weight > 0.5;

-- Rows may come in any order.
SELECT a.src, b.src, c.src FROM link a JOIN link b ON b.src = a.dst JOIN link c ON c.src = b.dst AND c.dst = a.src;

-- Three pages tie for second place, and any of them may be kept.
SELECT title, count(*) AS links FROM page JOIN link ON dst = id GROUP BY id ORDER BY links DESC LIMIT 2;

-- Reals may be added in another order.
UPDATE link SET weight = weight * 3 WHERE src = 1;
SELECT src, sum(weight) FROM strong GROUP BY src;
