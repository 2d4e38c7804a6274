-- Hash joins: on a join of several tables, and with their keys passed to the scan that probes them.

PRAGMA automatic_index = OFF;
CREATE TABLE region (id INT, name TEXT);
CREATE TABLE shop (id INT, region INT, opened TEXT);
CREATE TABLE day (id INT, date TEXT, month INT);
CREATE TABLE sale (shop INT, day INT, date TEXT, amount REAL);
INSERT INTO region VALUES (0, 'north'), (1, 'south'), (2, 'east'), (2, 'east'), (3, 'west'), (NULL, 'east'), (4, 'far');
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 299)
INSERT INTO shop SELECT nullif(i % 290, 7), nullif(i % 41, 3), date('2020-01-01', i || ' days') FROM n;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 399)
INSERT INTO day SELECT nullif(i, 65), date('2020-01-01', i || ' days'), i / 30 FROM n;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 59999)
INSERT INTO sale SELECT nullif(i * 7 % 295, 9), nullif(i % 401, 70), date('2020-01-01', (i % 401) || ' days'), i % 997 / 4.0 FROM n;
INSERT INTO sale VALUES (2, 61.0, '2020-03-02 ', 1), (2, 'x', x'00', 2), (43, 61.5, NULL, 4);

-- The shops of one region are found once, and not for each sale.
SELECT count(*), sum(amount), min(s.opened) FROM sale JOIN shop s ON s.id = sale.shop JOIN region r ON r.id = s.region
WHERE r.name = 'east';
--! plan HashJoin sale.shop = s.id
--> 3260, 404303.0, '2020-01-03'
SELECT count(*), sum(amount) FROM sale JOIN shop s ON s.id = sale.shop JOIN region r ON r.id = s.region
WHERE r.name = ? AND s.opened < sale.date AND sale.day % 4 = r.id;
--! args 'east'
--> 510, 65693.5
SELECT count(*) FROM sale JOIN shop s ON s.id = sale.shop JOIN region r ON r.id = s.region WHERE r.name = 'nowhere';
--> 0

-- The scan skips the sales of other days.
SELECT count(*), sum(amount) FROM sale JOIN day d ON d.id = sale.day WHERE d.month = 2;
--> 4201, 532747.75
SELECT count(*), sum(amount) FROM sale JOIN day d ON d.date = sale.date WHERE d.month = 2;
--! plan Scan sale, sale.date within the keys of day d
--> 4500, 571038.75
SELECT count(*), sum(amount) FROM sale JOIN day d ON d.id / 4.0 = sale.amount WHERE d.month = 2;
--> 1769, 33092.5
SELECT count(*) FROM sale JOIN day d ON d.id = sale.day WHERE d.month = 99;
--> 0
SELECT count(*) FROM sale JOIN day d ON d.id IS sale.day WHERE d.month = 2;
--! no-plan within the keys
--> 4351
SELECT month, (SELECT count(*) FROM sale JOIN day d ON d.id = sale.day WHERE d.month = m.month) FROM day m WHERE id IN (0, 60, 399);
--> 0, 4500
--> 13, 1490
--> 2, 4201
