CREATE TABLE city (id INTEGER PRIMARY KEY, name TEXT, country TEXT);
CREATE TABLE account (id INTEGER PRIMARY KEY, name TEXT, trade TEXT, city INTEGER REFERENCES city);
CREATE TABLE shop (id INTEGER PRIMARY KEY, name TEXT, city INTEGER REFERENCES city);
CREATE TABLE transfer (
  id INTEGER PRIMARY KEY, src INTEGER REFERENCES account, dst INTEGER REFERENCES account,
  amount INTEGER, currency TEXT, day INTEGER);
CREATE TABLE purchase (buyer INTEGER REFERENCES account, shop INTEGER REFERENCES shop, price REAL);

INSERT INTO city (name, country) VALUES
  ('Accra', 'Ghana'), ('Lima', 'Peru'), ('Oslo', 'Norway'), ('Pune', 'India'), ('Kyoto', 'Japan'), ('Porto', 'Portugal');

-- Each name is a colour or a tree, a landmark and a trade. Arithmetic stands in for chance, so the rows are always the same.
CREATE TEMP VIEW word AS SELECT
  '["Amber","Aspen","Azure","Birch","Cedar","Coral","Elm","Fir","Gold","Grey","Indigo","Jade","Larch","Lime","Maple",
    "Oak","Ochre","Pine","Red","Silver"]' AS first,
  '["Bay","Bridge","Cape","Cliff","Creek","Field","Ford","Gate","Hill","Isle","Lake","Lane","Peak","Point","Port",
    "Ridge","River","Rock","Vale","Well"]' AS second,
  '["Bakery","Brewery","Dairy","Farm","Forge","Freight","Garage","Glass","Hotel","Kiln","Labs","Mill","Mine","Motors",
    "Orchard","Press","Quarry","Radio","Salt","Studio","Tea","Textiles","Timber","Tools","Works"]' AS trade;

INSERT INTO account
SELECT value, (first ->> (value % 20)) || ' ' || (second ->> (value / 20 % 20)) || ' ' || (trade ->> (value / 400)),
  lower(trade ->> (value / 400)), 1 + value * 7 % 11 % 6
FROM word, generate_series(0, 9999);

INSERT INTO shop
SELECT value, (second ->> (value % 20)) || ' Market ' || (1 + value / 20), 1 + value % 6 FROM word, generate_series(0, 199);

-- Accounts mostly pay within small groups, which gives the graph its triangles.
INSERT INTO transfer (src, dst, amount, currency, day)
SELECT src, (src + 417 * iif(a % 5 = 0, 1 + a / 5 % 9973, 1 + a / 5 % 6)) % 10000, 1 + b % 1000,
  '["USD","USD","EUR","JPY"]' ->> (b / 1000 % 4), (a + b) / 7 % 365
FROM (SELECT value % 10000 AS src, value * value * 48271 % 2147483647 AS a, value * value * 69621 % 2147483629 AS b
  FROM generate_series(1000, 120999));

INSERT INTO purchase
SELECT value * 7919 % 10000, value * value % 1009 % 200, (100 + value * 31 % 9973) / 100.0 FROM generate_series(1, 15000);

DROP VIEW word;

CREATE MATERIALIZED VIEW large_transfer AS SELECT * FROM transfer WHERE amount > 950;
CREATE PROPERTY GRAPH bank VERTEX TABLES (account, shop) EDGE TABLES (transfer, purchase);

-- ## Two hops from one account
SELECT a.src, a.dst, b.dst AS onward, a.amount, b.amount AS passed_on
FROM transfer a JOIN transfer b ON b.src = a.dst
WHERE a.src = 7 AND a.amount > 400 AND b.amount > 650;

-- ## Shortest paths
SELECT * FROM GRAPH_TABLE (bank
  MATCH p = ALL SHORTEST (a IS account WHERE a.id = 7)-[IS transfer]->{1,8}(b IS account WHERE b.id = 5120)
  COLUMNS (path_length(p) AS hops, vertices(p) AS accounts));

-- ## Who buys where
SELECT * FROM GRAPH_TABLE (bank
  MATCH (a IS account WHERE a.id < 12)-[p IS purchase]->(s IS shop)
  COLUMNS (a.name AS buyer, s.name AS shop, p.price));

-- ## Large chains, by a view
SELECT a.src, a.dst, b.dst AS onward
FROM transfer a JOIN transfer b ON b.src = a.dst
WHERE a.amount > 996 AND b.amount > 996;

-- ## Money passed on, to advise
SELECT count(*), sum(c.amount)
FROM transfer a JOIN transfer b ON b.src = a.dst JOIN transfer c ON c.src = b.dst
WHERE a.day < b.day AND b.amount BETWEEN a.amount - 50 AND a.amount
  AND b.day < c.day AND c.amount BETWEEN b.amount - 50 AND b.amount;
