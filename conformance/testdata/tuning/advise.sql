-- ADVISE names what would help, and changes nothing.

-- Trials would make the rows depend on the machine. The tests of the driver run them with a clock of their own.
PRAGMA advice_trials = OFF;

CREATE TABLE v (id INTEGER PRIMARY KEY, kind TEXT, name TEXT);
CREATE TABLE e (id INTEGER PRIMARY KEY, src INTEGER REFERENCES v, dst INTEGER REFERENCES v, label TEXT, amt INTEGER, day INTEGER);
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 99)
INSERT INTO v SELECT i, nullif(char(80 + i % 4), 'S'), 'n' || i FROM n;
WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 1499)
INSERT INTO e SELECT i, i % 101, i * i % 1009 % 101, nullif(char(65 + i * i % 1013 % 4), 'D'), nullif(i * 37 % 997, 7), i * 53 % 365 FROM n;

ADVISE;
--! columns ddl, name, kind, gain_ms, speedup, bytes
--> no rows

-- The primary indexes serve these.
ADVISE SELECT * FROM v WHERE id = 3;
--> no rows
ADVISE SELECT dst FROM e WHERE src = 3;
--> no rows
ADVISE SELECT 1;
--> no rows

ADVISE SELECT id FROM e WHERE amt = ?;
--! args 5
--! holds CREATE INDEX e_by_amt ON e (amt) 'ordered'
ADVISE SELECT sum(a.day + b.day) FROM e a JOIN e b ON b.src = a.dst WHERE b.day > a.day AND b.day < a.day + 5;
--! holds CREATE MATERIALIZED VIEW e_2hop_day + 5 'edge'
ADVISE SELECT sum(a.amt * c.amt) FROM e a JOIN e b ON b.src = a.dst JOIN e c ON c.src = b.dst WHERE a.day < 30 AND b.day < 30 AND c.day < 30;
--! holds CREATE MATERIALIZED VIEW day < 30
SELECT count(*) FROM aplus_indexes WHERE kind <> 'primary';
--> 0

-- Asking is not running.
ADVISE;
--> no rows
SELECT id FROM e WHERE amt = 74;
--> 2
--> 999
ADVISE;
--! holds e_by_amt

PRAGMA advice_memory = 100;
ADVISE;
--> no rows
PRAGMA advice_memory = 0;

CREATE INDEX e_by_amt ON e (amt);
ADVISE;
--> no rows

-- A view may not hold what changes by itself, or what could make a write fail.
ADVISE SELECT count(*) FROM e a JOIN e b ON b.src = a.dst WHERE b.day + a.day > unixepoch('now') AND abs(a.amt - b.amt) < 3;
--> no rows

ADVISE SELECT nosuch FROM e;
--! error no such column: nosuch
ADVISE DELETE FROM e;
--! error syntax error
PRAGMA advice_memory = 'much';
--! error not a size
