-- Indexes

-- name: by_day
CREATE MATERIALIZED VIEW by_day AS SELECT t.* FROM Transfer t INDEX AS FW PARTITION BY eadj.label SORT BY eadj.day;

-- name: by_city
CREATE MATERIALIZED VIEW by_city AS SELECT t.* FROM Transfer t INDEX AS FW-BW PARTITION BY eadj.label SORT BY vnbr.city;

-- name: money_flow
CREATE MATERIALIZED VIEW money_flow AS SELECT t.id AS paid, u.id AS passed_on FROM Transfer t JOIN Transfer u ON u.src = t.dst
WHERE t.day < u.day AND u.amount < t.amount AND t.amount < u.amount + 40;

-- name: large_usd
CREATE MATERIALIZED VIEW large_usd AS SELECT t.* FROM Transfer t WHERE t.currency = 'USD' AND t.amount > 880;

-- name: supply_chain
CREATE MATERIALIZED VIEW supply_chain AS
SELECT m.id AS mined, r.id AS refined, x.id AS exported FROM Deal m JOIN Deal r ON r.src = m.dst JOIN Deal x ON x.src = r.dst
WHERE m.label = 'mines' AND r.label = 'refines' AND x.label = 'exports';

-- name: amount_ranges
CREATE INDEX amount_ranges ON Transfer (amount) USING MINMAX;

-- name: currencies
CREATE INDEX currencies ON Transfer (currency) USING BITMAP;

-- name: sorted_by_kind
RECONFIGURE PRIMARY INDEXES ON Transfer PARTITION BY eadj.label SORT BY vnbr.kind, vnbr.ID;

-- name: partitioned_by_kind
RECONFIGURE PRIMARY INDEXES ON Transfer PARTITION BY eadj.label, vnbr.kind SORT BY vnbr.ID;

-- name: default_layout
RECONFIGURE PRIMARY INDEXES ON Transfer PARTITION BY eadj.label SORT BY vnbr.ID;

-- Queries of single experiments

-- name: typed_triangle
SELECT count(*) FROM Account p JOIN Transfer t ON t.src = p.id JOIN Account q ON q.id = t.dst JOIN Transfer u ON u.src = q.id
JOIN Account r ON r.id = u.dst JOIN Transfer w ON w.src = p.id AND w.dst = r.id
WHERE p.kind = 'person' AND q.kind = 'shop' AND r.kind = 'firm' AND t.label = 'wire' AND u.label = 'wire' AND w.label = 'wire';

-- name: largest_amounts
SELECT count(*), sum(t.day) FROM Transfer t WHERE t.amount >= 1000;

-- name: rare_currency
SELECT count(*), sum(t.amount) FROM Transfer t WHERE t.currency = 'CHF';

-- name: whole_chain
SELECT count(*), sum(x.dst - m.src) FROM Deal m JOIN Deal r ON r.src = m.dst JOIN Deal x ON x.src = r.dst
WHERE m.label = 'mines' AND r.label = 'refines' AND x.label = 'exports';

-- name: chain_and_rival
SELECT count(*) FROM Deal m JOIN Deal r ON r.src = m.dst JOIN Deal x ON x.src = r.dst JOIN Deal rival ON rival.dst = x.dst
WHERE m.label = 'mines' AND r.label = 'refines' AND x.label = 'exports' AND rival.id < m.id;
