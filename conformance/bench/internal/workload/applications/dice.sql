-- dice(i, a, b, c) holds {n} * 40 rows: a number from 0, and three that look random, below 1000003.
CREATE TEMP TABLE dice AS WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < {n} * 40)
SELECT i, (i * i % 1000003 * 7919 + i * 31) % 1000003 AS a, (i * i % 999983 * 104729 + i * 17) % 1000003 AS b,
  (i * i % 999979 * 1299709 + i * 7) % 1000003 AS c FROM n;
