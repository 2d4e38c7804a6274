-- Lookups

-- name: by_key
SELECT kind, city FROM Account WHERE id = ?;

-- name: payees
SELECT t.amount, p.id, p.city FROM Transfer t JOIN Account p ON p.id = t.dst WHERE t.src = ?;

-- name: second_circle
SELECT count(DISTINCT u.dst) FROM Transfer t JOIN Transfer u ON u.src = t.dst WHERE t.src = ?;

-- name: own_triangles
SELECT count(*) FROM Transfer t JOIN Transfer u ON u.src = t.dst JOIN Transfer w ON w.src = u.dst AND w.dst = t.src WHERE t.src = ?;

-- name: either_way
SELECT count(*), sum(t.amount) FROM Transfer t WHERE t.src = ?1 OR t.dst = ?1;

-- Cyclic patterns

-- name: triangle
SELECT count(*) FROM Transfer t JOIN Transfer u ON u.src = t.dst JOIN Transfer w ON w.src = t.src AND w.dst = u.dst
WHERE t.label = 'wire' AND u.label = 'wire' AND w.label = 'wire';

-- name: diamond
SELECT count(*) FROM Transfer s
JOIN Transfer t ON t.src = s.src JOIN Transfer u ON u.src = t.dst AND u.dst = s.dst
JOIN Transfer v ON v.src = s.src JOIN Transfer w ON w.src = v.dst AND w.dst = s.dst
WHERE s.label = 'wire' AND t.label = 'wire' AND u.label = 'wire' AND v.label = 'card' AND w.label = 'card';

-- name: clique4
SELECT count(*) FROM Transfer pq
JOIN Transfer pr ON pr.src = pq.src JOIN Transfer qr ON qr.src = pq.dst AND qr.dst = pr.dst
JOIN Transfer ps ON ps.src = pq.src JOIN Transfer qs ON qs.src = pq.dst AND qs.dst = ps.dst
JOIN Transfer rs ON rs.src = pr.dst AND rs.dst = ps.dst
WHERE pq.label = 'wire' AND pr.label = 'wire' AND qr.label = 'wire' AND ps.label = 'wire' AND qs.label = 'wire' AND rs.label = 'wire';

-- name: cycle4
SELECT count(*) FROM Transfer t JOIN Transfer u ON u.src = t.dst JOIN Transfer v ON v.src = u.dst JOIN Transfer w ON w.src = v.dst AND w.dst = t.src
WHERE t.label = 'card' AND u.label = 'cash' AND v.label = 'card' AND w.label = 'cash';

-- name: dated_cycle
SELECT count(*), sum(w.amount) FROM Transfer t JOIN Transfer u ON u.src = t.dst JOIN Transfer w ON w.src = u.dst AND w.dst = t.src
WHERE t.day < u.day AND u.day < w.day AND w.amount < t.amount;

-- Paths and stars

-- name: path3
SELECT count(*) FROM Transfer t JOIN Transfer u ON u.src = t.dst JOIN Transfer w ON w.src = u.dst
WHERE t.label = 'card' AND u.label = 'wire' AND w.label = 'card';

-- name: typed_path
SELECT count(*) FROM Account p JOIN Transfer t ON t.src = p.id JOIN Account q ON q.id = t.dst JOIN Transfer u ON u.src = q.id
JOIN Account r ON r.id = u.dst JOIN Transfer w ON w.src = r.id JOIN Account s ON s.id = w.dst
WHERE p.kind = 'person' AND q.kind = 'shop' AND r.kind = 'firm' AND s.kind = 'bank'
  AND t.label = 'card' AND u.label = 'wire' AND w.label = 'wire' AND w.amount > t.amount;

-- name: star_sums
SELECT p.kind, count(*), sum(t.amount), sum(w.amount) FROM Account p
JOIN Transfer t ON t.src = p.id JOIN Transfer u ON u.dst = p.id JOIN Transfer w ON w.dst = p.id
WHERE t.label = 'wire' AND u.label = 'card' AND w.label = 'cash' GROUP BY p.kind;

-- name: busiest_cities
SELECT p.city, sum(u.amount) AS passed_on FROM Account p JOIN Transfer t ON t.src = p.id JOIN Transfer u ON u.src = t.dst
WHERE t.currency = 'GBP' GROUP BY p.city ORDER BY passed_on DESC, p.city LIMIT 5;

-- Other shapes

-- name: distinct_pairs
SELECT count(*) FROM (SELECT DISTINCT t.src AS payer, u.dst AS payee FROM Transfer t JOIN Transfer u ON u.src = t.dst
  WHERE t.label = 'cash' AND u.label = 'card') pairs;

-- name: top3_per_account
SELECT count(*), sum(amount) FROM (SELECT t.amount, row_number() OVER (PARTITION BY t.src ORDER BY t.amount DESC) AS place FROM Transfer t) ranked
WHERE place <= 3;

-- name: never_returned
SELECT count(*) FROM Transfer t WHERE t.label = 'wire' AND NOT EXISTS (SELECT 1 FROM Transfer u WHERE u.src = t.dst AND u.dst = t.src);

-- name: open_wedges
SELECT count(*) FROM Transfer t JOIN Transfer u ON u.src = t.dst
WHERE t.label = 'cash' AND u.label = 'card' AND t.src <> u.dst AND NOT EXISTS (SELECT 1 FROM Transfer w WHERE w.src = t.src AND w.dst = u.dst);

-- name: scan_groups
SELECT t.currency, t.label, count(*), sum(t.amount), max(t.day) FROM Transfer t WHERE t.amount > 100 GROUP BY t.currency, t.label;

-- name: scan_top_payees
SELECT t.dst, sum(t.amount) AS received FROM Transfer t GROUP BY t.dst ORDER BY received DESC, t.dst LIMIT 10;

-- name: like_amounts
SELECT count(*) FROM Transfer t JOIN Transfer u ON u.src = t.dst WHERE t.currency = 'EUR' AND abs(t.amount - u.amount) < 10;

-- Work on every row, which no list saves

-- name: mutual_pairs
SELECT count(*) FROM (SELECT src, dst FROM Transfer INTERSECT SELECT dst, src FROM Transfer) pairs;

-- name: payee_lists
SELECT sum(length(list)) FROM (SELECT group_concat(t.dst) AS list FROM Transfer t GROUP BY t.src) lists;

-- name: running_totals
SELECT max(total) FROM (SELECT sum(t.amount) OVER (PARTITION BY t.src ORDER BY t.day) AS total FROM Transfer t) totals;

-- Reachability

-- name: reachable
WITH RECURSIVE reached(id) AS (SELECT CAST(1 AS BIGINT) UNION SELECT t.dst FROM reached r JOIN Transfer t ON t.src = r.id)
SELECT count(*) FROM reached;

-- name: distances
WITH RECURSIVE reached(id, steps) AS (SELECT CAST(1 AS BIGINT), 0 UNION
  SELECT t.dst, r.steps + 1 FROM reached r JOIN Transfer t ON t.src = r.id WHERE t.label = 'wire' AND r.steps < 6)
SELECT distance, count(*) FROM (SELECT min(steps) AS distance FROM reached GROUP BY id) nearest GROUP BY distance;

-- Patterns that the views are meant for

-- name: recent_2hop
SELECT count(*), sum(u.amount) FROM Transfer t JOIN Transfer u ON u.src = t.dst WHERE t.day >= 1735 AND u.day >= 1735;

-- name: recent_diamond
SELECT count(*) FROM Transfer t JOIN Transfer u ON u.src = t.src JOIN Transfer v ON v.dst = t.dst JOIN Transfer w ON w.src = v.src AND w.dst = u.dst
WHERE t.day >= 1735 AND u.day >= 1735 AND t.dst < u.dst AND t.label = 'wire' AND u.label = 'wire' AND v.label = 'wire' AND w.label = 'wire';

-- name: same_city_fan
SELECT count(*), sum(t.amount + u.amount + w.amount) FROM Transfer t JOIN Transfer u ON u.src = t.src JOIN Transfer w ON w.dst = t.src
JOIN Account p ON p.id = t.dst JOIN Account q ON q.id = u.dst JOIN Account r ON r.id = w.src
WHERE p.city = q.city AND q.city = r.city AND t.label = 'wire' AND u.label = 'card' AND w.label = 'wire';

-- name: same_city_cycle
SELECT count(*) FROM Account p JOIN Transfer t ON t.src = p.id JOIN Account q ON q.id = t.dst JOIN Transfer u ON u.src = q.id
JOIN Account r ON r.id = u.dst JOIN Transfer v ON v.src = r.id JOIN Account s ON s.id = v.dst JOIN Transfer w ON w.src = s.id AND w.dst = p.id
WHERE q.city = s.city AND p.tier = 'gold' AND q.tier = 'gold' AND r.tier = 'gold' AND s.tier = 'gold';

-- name: flow_3hop
SELECT count(*), sum(w.amount) FROM Transfer t JOIN Transfer u ON u.src = t.dst JOIN Transfer w ON w.src = u.dst
WHERE t.day < u.day AND u.amount < t.amount AND t.amount < u.amount + 40
  AND u.day < w.day AND w.amount < u.amount AND u.amount < w.amount + 40;

-- name: flow_4hop
SELECT count(*), max(w.day - t.day) FROM Transfer t JOIN Transfer u ON u.src = t.dst JOIN Transfer v ON v.src = u.dst JOIN Transfer w ON w.src = v.dst
WHERE t.currency = 'EUR' AND t.day < u.day AND u.amount < t.amount AND t.amount < u.amount + 40
  AND u.day < v.day AND v.amount < u.amount AND u.amount < v.amount + 40
  AND v.day < w.day AND w.amount < v.amount AND v.amount < w.amount + 40;

-- name: large_chain
SELECT count(*), max(w.day) FROM Transfer t JOIN Transfer u ON u.src = t.dst JOIN Transfer w ON w.src = u.dst
WHERE t.currency = 'USD' AND u.currency = 'USD' AND w.currency = 'USD' AND t.amount > 940 AND u.amount > 880 AND w.amount >= 910;
