-- Lookups. In those with {key}, the key is written into the text, so that each call is a new statement.

-- name: member
SELECT handle, country, karma FROM Member WHERE id = ?;

-- name: inbox
SELECT m.id, s.handle, m.sent_ms FROM Message m JOIN Member s ON s.id = m.sender WHERE m.recipient = ?
ORDER BY m.sent_ms DESC, m.id LIMIT 10;

-- name: contacts_of_contacts
SELECT count(DISTINCT b.recipient) FROM Message a JOIN Message b ON b.sender = a.recipient WHERE a.sender = ?;

-- name: own_loops
SELECT count(*) FROM Message a JOIN Message b ON b.sender = a.recipient
JOIN Message c ON c.sender = b.recipient AND c.recipient = a.sender WHERE a.sender = ?;

-- name: member_in_text
SELECT handle, country, karma FROM Member WHERE id = {key};

-- name: countries_in_text
SELECT r.country, count(*) FROM Message m JOIN Member r ON r.id = m.recipient WHERE m.sender = {key} GROUP BY r.country;

-- Patterns

-- name: replies
SELECT count(*), max(b.score) FROM Message a JOIN Message b ON b.sender = a.recipient AND b.recipient = a.sender
WHERE b.sent_ms > a.sent_ms;

-- name: chat_triangle
SELECT count(*) FROM Message a JOIN Message b ON b.sender = a.recipient
JOIN Message c ON c.sender = a.sender AND c.recipient = b.recipient
WHERE a.channel = 'chat' AND b.channel = 'chat' AND c.channel = 'chat';

-- name: loop_in_time
SELECT count(*), sum(c.fee) FROM Message a JOIN Message b ON b.sender = a.recipient
JOIN Message c ON c.sender = b.recipient AND c.recipient = a.sender
WHERE a.sent_ms < b.sent_ms AND b.sent_ms < c.sent_ms;

-- name: forwarded_in_a_week
SELECT count(*) FROM Message a JOIN Message b ON b.sender = a.recipient JOIN Message c ON c.sender = b.recipient
WHERE b.sent_ms BETWEEN a.sent_ms AND a.sent_ms + 604800000 AND c.sent_ms BETWEEN b.sent_ms AND b.sent_ms + 604800000;

-- name: fading_score
SELECT count(*), sum(c.fee) FROM Message a JOIN Message b ON b.sender = a.recipient JOIN Message c ON c.sender = b.recipient
WHERE b.score BETWEEN a.score * 0.9 AND a.score AND c.score BETWEEN b.score * 0.9 AND b.score AND a.due_on <= b.due_on;

-- name: same_due_date
SELECT count(*) FROM Message a JOIN Message b ON b.recipient = a.recipient AND b.due_on = a.due_on WHERE a.sender < b.sender;

-- name: team_to_team
SELECT count(*) FROM Member x JOIN Message a ON a.sender = x.id JOIN Message b ON b.sender = a.recipient
JOIN Member y ON y.id = b.recipient
WHERE (x.profile ->> 'plan') = 'team' AND (y.profile ->> 'plan') = 'team' AND x.joined_on < y.joined_on;

-- name: acquainted_triangle
WITH knows(a, b) AS (
  SELECT sender, recipient FROM Message WHERE score > 0.6 UNION SELECT recipient, sender FROM Message WHERE score > 0.6)
SELECT count(*) FROM knows x JOIN knows y ON y.a = x.b JOIN knows z ON z.a = x.a AND z.b = y.b WHERE x.a < x.b AND y.a < y.b;

-- Recursion

-- name: reached
WITH RECURSIVE r(id) AS (
  SELECT id FROM Member WHERE handle = 'member-7'
  UNION SELECT m.recipient FROM r JOIN Message m ON m.sender = r.id WHERE m.channel = 'mail')
SELECT count(*) FROM r;

-- name: near_either_way
WITH RECURSIVE r(id, hops) AS (
  SELECT id, 0 FROM Member WHERE handle = 'member-7'
  UNION SELECT CASE WHEN m.sender = r.id THEN m.recipient ELSE m.sender END, r.hops + 1
  FROM r JOIN Message m ON m.sender = r.id OR m.recipient = r.id WHERE r.hops < 3)
SELECT count(DISTINCT id) FROM r;

-- name: rumour
WITH RECURSIVE r(id, hops, since, path) AS (
  SELECT id, 0, CAST(0 AS BIGINT), '/' || id || '/' FROM Member WHERE handle LIKE 'member-7_'
  UNION ALL SELECT m.recipient, r.hops + 1, m.sent_ms, r.path || m.recipient || '/' FROM r JOIN Message m ON m.sender = r.id
  WHERE r.hops < 5 AND m.sent_ms > r.since AND instr(r.path, '/' || m.recipient || '/') = 0)
SELECT hops, count(*) FROM r GROUP BY hops;

-- Tables

-- name: fees_by_month
SELECT substr(due_on, 1, 7), channel, count(*), sum(fee) FROM Message GROUP BY 1, 2;

-- name: one_week
SELECT count(*), avg(score) FROM Message WHERE sent_ms BETWEEN 1700000000000 AND 1700604800000 AND fee > 12.5;

-- name: top_countries
SELECT r.country, count(*) AS received FROM Message m JOIN Member r ON r.id = m.recipient WHERE m.due_on >= '2024-10-01'
GROUP BY r.country ORDER BY received DESC, r.country LIMIT 10;

-- name: subject_search
SELECT count(*), max(score) FROM Message WHERE subject LIKE '%outage%part 12%';

-- name: quick_successions
SELECT count(*) FROM (SELECT sent_ms - lag(sent_ms) OVER (PARTITION BY sender ORDER BY sent_ms) AS gap FROM Message) t
WHERE gap < 86400000;

-- name: never_called
SELECT count(*) FROM Member p WHERE NOT EXISTS (SELECT 1 FROM Message m WHERE m.recipient = p.id AND m.channel = 'call');
