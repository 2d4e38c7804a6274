-- LIKE and GLOB seek the prefix of their pattern in an ordered index, and a pattern may be a parameter.
CREATE TABLE word (id INTEGER PRIMARY KEY, shelf INTEGER, name TEXT COLLATE NOCASE, code TEXT, loose);
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3000)
INSERT INTO word SELECT i, i % 3, printf('w%04d', i), printf('c%04d', i), i FROM n;
INSERT INTO word (shelf, name, code) VALUES (1, 'Abz', 'Abz'), (1, 'abZ!', 'abZ'), (1, 'ab{', 'ab['), (1, x'61627a31', x'41627a'), (1, NULL, NULL),
  (1, 'a@b', 'a%b'), (1, 'a%b', 'éa'), (1, 'aAb', 'éb'), (1, 'Éa', 'ê');
CREATE INDEX by_name ON word (name);
CREATE INDEX by_code ON word (shelf, code);
CREATE INDEX by_loose ON word (loose);

SELECT name FROM word WHERE name LIKE 'ABZ%' ORDER BY name;
--! plan IndexSeek word using by_name
--> 'Abz'
--> 'abZ!'
--> x'61627a31'
SELECT name FROM word WHERE name LIKE 'abz%' ORDER BY name DESC;
--> x'61627a31'
--> 'abZ!'
--> 'Abz'
SELECT name FROM word WHERE name LIKE 'a@%';
--> 'a@b'
SELECT name FROM word WHERE name LIKE 'aX%%' ESCAPE 'X';
--> 'a%b'
SELECT name FROM word WHERE name LIKE 'É_';
--> 'Éa'
SELECT code FROM word WHERE shelf = 1 AND code GLOB 'Ab*';
--! plan IndexSeek word using by_code at 1 from 'Ab'
--> 'Abz'
--> x'41627a'
SELECT code FROM word WHERE shelf = 1 AND code GLOB 'é[ab]';
--> 'éa'
--> 'éb'
SELECT count(*) FROM word WHERE name LIKE ? || '%';
--! args 'W01'
--! plan IndexSeek word using by_name
--> 100
SELECT count(*) FROM word WHERE name LIKE ? || '%';
--! args '%99'
--> 57
SELECT count(*) FROM word WHERE name LIKE ? || '%';
--! args NULL
--> 0
SELECT count(*) FROM word WHERE name LIKE 'w010%' OR name LIKE 'abz%';
--> 13
SELECT shelf, (SELECT count(*) FROM word WHERE code LIKE '%' || w.shelf || '00%') FROM word w WHERE id <= 3;
--> 0, 12
--> 1, 13
--> 2, 13
-- An index of another collation, or on a column that holds numbers, does not serve.
SELECT count(*) FROM word WHERE shelf = 1 AND code LIKE 'ab%';
--> 4
SELECT count(*) FROM word WHERE loose GLOB '299*';
--! no-plan by_loose
--> 11

-- IN for several columns at once, with NULLs on either side.
SELECT (shelf, code) IN (SELECT shelf, code FROM word WHERE id < 9), count(*) FROM word GROUP BY 1;
--> 0, 3000
--> 1, 8
--> NULL, 1
SELECT (shelf, code) IN (SELECT shelf, code FROM word WHERE id > 2990), count(*) FROM word GROUP BY 1;
--> 0, 1993
--> 1, 18
--> NULL, 998
SELECT (shelf, loose) IN (SELECT '1', '4' UNION ALL SELECT 2, 5), count(*) FROM word GROUP BY 1;
--> 0, 2999
--> 1, 1
--> NULL, 9

-- A foreign key whose lists hold all rows has no NULL, until one comes.
CREATE TABLE loan (word INTEGER REFERENCES word, other INTEGER REFERENCES word);
INSERT INTO loan SELECT id, shelf FROM word;
SELECT count(*) FROM loan WHERE word IS NULL OR other IS NULL;
--! no-plan IS NULL
--> 0
SELECT count(*) FROM word w LEFT JOIN loan l ON l.other = w.id WHERE l.word IS NULL;
--> 3007
INSERT INTO loan VALUES (1, NULL);
SELECT count(*) FROM loan WHERE word IS NULL OR other IS NULL;
--> 1

-- Without an index, the prefix and the suffix of a pattern screen the dictionary.
SELECT count(*), min(code) FROM word WHERE code LIKE 'C01%';
--> 100, 'c0100'
SELECT count(*), min(code) FROM word WHERE code LIKE '%99';
--> 30, 'c0099'
SELECT code FROM word WHERE code LIKE 'ABZ';
--> 'Abz'
--> 'abZ'
--> x'41627a'
SELECT code FROM word WHERE code GLOB 'c*999';
--> 'c0999'
--> 'c1999'
--> 'c2999'

-- A condition that reads no row is tested once for each start of a scan.
SELECT count(*), sum(loose) FROM word WHERE (SELECT shelf FROM word WHERE id = 3);
--> 0, NULL
SELECT count(*), sum(loose) FROM word WHERE (SELECT shelf FROM word WHERE id = 4);
--> 3009, 4501500
SELECT id, (SELECT sum(other.id) FROM word other WHERE word.shelf) FROM word WHERE id < 5;
--> 1, 4528545
--> 2, 4528545
--> 3, NULL
--> 4, 4528545
