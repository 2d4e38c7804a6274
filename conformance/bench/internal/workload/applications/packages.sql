-- A package registry with its dependencies and downloads. It declares no foreign keys, and has only the indexes that it needs.
CREATE TABLE package (id INTEGER PRIMARY KEY, name TEXT UNIQUE, owner INTEGER, licence TEXT);
CREATE TABLE release (id INTEGER PRIMARY KEY, package INTEGER, major INTEGER, minor INTEGER, published TEXT, yanked INTEGER, UNIQUE (package, major, minor));
CREATE TABLE requirement (release INTEGER, package INTEGER, major INTEGER, kind TEXT);
CREATE TABLE download (package INTEGER, day TEXT, count INTEGER, PRIMARY KEY (package, day));
CREATE TABLE advisory (id INTEGER PRIMARY KEY, package INTEGER, major INTEGER, first_minor INTEGER, last_minor INTEGER, severity REAL);
INSERT INTO package SELECT i, 'lib-' || printf('%x', a) || '-' || i, b % ({n} / 4), iif(c % 25 = 0, 'GPL', iif(c % 2, 'MIT', 'Apache')) FROM dice WHERE i < {n};
INSERT INTO release SELECT i, i % {n}, i / {n} / 3, i / {n} % 3, date(1600000000 + i / {n} * 15000000 + a * 10, 'unixepoch'), b % 30 = 0 FROM dice WHERE i < {n} * 6;
INSERT INTO requirement SELECT i / 4, i / 4 % {n} * (a % 1000) / 1000 * (b % 1000) / 1000, c % 2, iif(b % 4 = 0, 'dev', 'normal') FROM dice WHERE i < {n} * 24;
INSERT INTO download SELECT i % {n}, date('2024-01-01', (i / {n}) || ' days'), a % 1000 * 50 / (1 + i % {n} % 500) FROM dice WHERE i < {n} * 30;
INSERT INTO advisory SELECT i, a % {n} * (b % 100) / 100, c % 2, 0, b % 3, a % 100 / 10.0 FROM dice WHERE i < {n} / 50;
CREATE INDEX requirement_release ON requirement (release);
CREATE INDEX requirement_package ON requirement (package);
CREATE INDEX advisory_package ON advisory (package);

-- name: latest_release
SELECT major, minor FROM release WHERE package = ? AND NOT yanked ORDER BY major DESC, minor DESC LIMIT 1;

-- name: download_chart
SELECT day, avg(count) OVER (ORDER BY day ROWS 6 PRECEDING) FROM download WHERE package = ? AND day >= '2024-01-10' ORDER BY day;

-- name: dependents
SELECT DISTINCT p.name FROM requirement q JOIN release r ON r.id = q.release JOIN package p ON p.id = r.package
WHERE q.package = ? AND q.kind = 'normal' ORDER BY p.name LIMIT 30;

-- name: resolve
WITH RECURSIVE needed(release) AS (SELECT max(id) FROM release WHERE package = ? UNION
  SELECT (SELECT id FROM release r WHERE r.package = q.package AND r.major = q.major ORDER BY minor DESC LIMIT 1)
  FROM needed n JOIN requirement q ON q.release = n.release WHERE q.kind = 'normal')
SELECT count(*) FROM needed;

-- name: next_page
SELECT id, name FROM package WHERE (name, id) > (SELECT name, id FROM package WHERE id = ?) ORDER BY name, id LIMIT 20;

-- name: trending
SELECT p.name, sum(d.count) FILTER (WHERE day >= '2024-01-24') - sum(d.count) FILTER (WHERE day < '2024-01-24') AS gain
FROM download d JOIN package p ON p.id = d.package WHERE day >= '2024-01-17' GROUP BY p.id ORDER BY gain DESC, p.id LIMIT 10;

-- name: exposed_releases
SELECT count(DISTINCT q.release) FROM advisory a JOIN release r ON r.package = a.package AND r.major = a.major AND r.minor BETWEEN a.first_minor AND a.last_minor
JOIN requirement q ON q.package = r.package AND q.major = r.major WHERE a.severity >= 7;

-- name: licence_conflicts
SELECT p.licence, count(DISTINCT p.id) FROM package p JOIN release r ON r.package = p.id JOIN requirement q ON q.release = r.id
JOIN package d ON d.id = q.package WHERE d.licence = 'GPL' AND p.licence <> 'GPL' AND (q.kind = 'normal' OR r.major = 0) GROUP BY p.licence;

-- name: superseded
SELECT count(*) FROM release r WHERE EXISTS (SELECT 1 FROM release n WHERE n.package = r.package AND (n.major, n.minor) > (r.major, r.minor) AND NOT n.yanked);

-- name: top_of_each_owner
SELECT count(*), sum(total) FROM (SELECT p.owner, sum(d.count) AS total, rank() OVER (PARTITION BY p.owner ORDER BY sum(d.count) DESC) AS place
  FROM package p JOIN download d ON d.package = p.id GROUP BY p.id) WHERE place = 1;
