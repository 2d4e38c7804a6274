-- A LIMIT spares the rows that cannot reach the result: in an index, in the arms of a union, and under a window.
CREATE TABLE post (id INTEGER PRIMARY KEY, author INTEGER, at INTEGER, title TEXT COLLATE NOCASE, score);
CREATE TABLE reply (id INTEGER PRIMARY KEY, post INTEGER REFERENCES post, at INTEGER, title TEXT);
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 6000)
INSERT INTO post SELECT i, i % 7, nullif(i / 40, 3), iif(i % 2, 'T', 't') || (i / 25), i * 37 % 101 FROM n;
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 9000)
INSERT INTO reply SELECT i, 1 + i * 13 % 6000, i / 60, 't' || (i % 300) FROM n;
CREATE INDEX post_at ON post (at);
CREATE INDEX post_title ON post (title);
CREATE INDEX post_author ON post (author, at);
CREATE INDEX reply_at ON reply (at);

-- An index gives the first key, and the ties of the last row still compete.
SELECT id, at FROM post ORDER BY at DESC, id LIMIT 3;
--! plan Cutoff
--! plan post_at backwards
--> 6000, 150
--> 5960, 149
--> 5961, 149
SELECT id, at, score FROM post ORDER BY at, score DESC, id LIMIT 3 OFFSET 39;
--! plan Cutoff
--> 142, NULL, 2
--> 30, 0, 100
--> 19, 0, 97
SELECT id, title FROM post ORDER BY title DESC, score, id LIMIT 3;
--! plan Cutoff
--> 2495, 'T99'
--> 2476, 't99'
--> 2487, 'T99'
SELECT id, at FROM post WHERE author = 2 AND score > 20 ORDER BY at DESC, score, id LIMIT 3 OFFSET 4;
--! plan Cutoff
--! plan post_author
--> 5938, 148
--> 5952, 148
--> 5931, 148
SELECT p.id, r.id FROM post p JOIN reply r ON r.post = p.id ORDER BY p.id DESC, r.title, r.id LIMIT 4;
--! plan Cutoff
--> 6000, 923
--> 6000, 6923
--> 5999, 1846
--> 5999, 7846
SELECT p.id, r.id FROM post p LEFT JOIN reply r ON r.post = p.id AND r.at < 50 ORDER BY p.at DESC, r.id, p.id LIMIT 4;
--> 6000, 923
--> 5962, NULL
--> 5963, NULL
--> 5964, NULL
SELECT id FROM post ORDER BY at NULLS LAST, score, id LIMIT 2;
--! no-plan Cutoff
--> 11
--> 22
SELECT id FROM post WHERE author = 2 ORDER BY author, score, id LIMIT 2;
--! no-plan Cutoff
--> 303
--> 1010
SELECT count(*) FROM (SELECT id FROM post ORDER BY at DESC, score LIMIT -1);
--> 6000
SELECT id, (SELECT o.id FROM post o WHERE o.author = post.author AND o.at < post.at ORDER BY o.at DESC, o.score, o.id LIMIT 1)
FROM post WHERE id % 1500 = 0;
--> 1500, 1458
--> 3000, 2965
--> 4500, 4444
--> 6000, 5965

-- Each arm of a union gives its own first rows.
SELECT at, 'post', id FROM post UNION ALL SELECT at, 'reply', id FROM reply ORDER BY 1 DESC, 3 LIMIT 4;
--! plan post_at backwards
--! plan reply_at backwards
--> 150, 'post', 6000
--> 150, 'reply', 9000
--> 149, 'post', 5960
--> 149, 'post', 5961
SELECT id FROM post UNION SELECT id FROM reply ORDER BY id DESC LIMIT 2 OFFSET 2999;
--> 6001
--> 6000
SELECT at FROM post UNION SELECT at FROM reply ORDER BY at LIMIT 5;
--> NULL
--> 0
--> 1
--> 2
--> 3
SELECT at, author FROM post UNION SELECT at, post FROM reply ORDER BY at DESC LIMIT 4;
--> 150, 1
--> 150, 3001
--> 149, 0
--> 149, 1
SELECT * FROM (SELECT at, count(*) AS n FROM post GROUP BY at UNION ALL SELECT 1000, 1) ORDER BY n, at LIMIT 3;
--> 150, 1
--> 1000, 1
--> 0, 39
SELECT * FROM (SELECT id FROM post UNION ALL SELECT id FROM reply) WHERE id % 1000 = 0 ORDER BY id DESC LIMIT 5;
--> 9000
--> 8000
--> 7000
--> 6000
--> 6000
SELECT * FROM (SELECT id FROM post UNION ALL SELECT id FROM reply) WHERE id IN (SELECT 5000) ORDER BY id LIMIT 1;
--> 5000
SELECT id FROM reply EXCEPT SELECT id FROM post ORDER BY id LIMIT 2;
--> 6001
--> 6002
SELECT id FROM post UNION ALL SELECT id FROM reply ORDER BY id LIMIT 'x';
--! error datatype mismatch

-- A window that looks only backwards needs no later rows.
SELECT id, sum(score) OVER w, lag(score, 2) OVER w, rank() OVER w FROM post WINDOW w AS (ORDER BY id) LIMIT 3 OFFSET 1;
--! plan Limit 4 (
--> 2, 111, NULL, 2
--> 3, 121, 37, 3
--> 4, 168, 74, 4
SELECT id, sum(score) OVER (PARTITION BY author ORDER BY at DESC, id ROWS 2 PRECEDING) FROM post
ORDER BY author, at DESC, id LIMIT 4;
--> 5964, 84
--> 5971, 124
--> 5978, 221
--> 5985, 190
SELECT * FROM (SELECT id, row_number() OVER (ORDER BY at DESC, id) AS n FROM post) WHERE n BETWEEN 99 AND 101;
--! plan Cutoff
--> 5897, 99
--> 5898, 100
--> 5899, 101
SELECT at, count(*), row_number() OVER (ORDER BY count(*), at) FROM post GROUP BY at LIMIT 2;
--> 0, 39, 2
--> 150, 1, 1

-- These look ahead.
SELECT at, sum(score) OVER (ORDER BY at) FROM post LIMIT 2;
--> NULL, 2036
--> NULL, 2036
SELECT id, lead(score) OVER (ORDER BY id) FROM post LIMIT 2;
--> 1, 74
--> 2, 10
SELECT id, lag(score, -1) OVER (ORDER BY id) FROM post LIMIT 2;
--> 1, 74
--> 2, 10
SELECT id, count(*) OVER () FROM post LIMIT 2;
--> 1, 6000
--> 2, 6000
SELECT id, sum(score) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING) FROM post LIMIT 2;
--> 1, 111
--> 2, 121
SELECT id, percent_rank() OVER (ORDER BY id) FROM post LIMIT 2;
--> 1, 0.0
--> 2, 0.000166694449075
SELECT id, row_number() OVER (ORDER BY id) FROM post ORDER BY id DESC LIMIT 2;
--> 6000, 6000
--> 5999, 5999
SELECT p.id, count(*) OVER (ORDER BY p.id) FROM post p JOIN reply r ON r.post = p.id LIMIT 2;
--> 1, 1
--> 2, 2

-- Only the first groups are made.
SELECT p.id, count(*), max(r.at) FROM post p JOIN reply r ON r.post = p.id GROUP BY p.id ORDER BY p.id DESC LIMIT 3 OFFSET 1;
--! plan Cutoff after 4 values
--> 5999, 2, 130
--> 5998, 2, 146
--> 5997, 1, 61
SELECT p.id, p.at, count(*) FROM post p JOIN reply r ON r.post = p.id GROUP BY p.id ORDER BY p.at DESC, 3, p.id LIMIT 3;
--> 6000, 150, 2
--> 5962, 149, 1
--> 5963, 149, 1
SELECT at, count(*) FROM post GROUP BY at LIMIT 3;
--> 0, 39
--> 1, 40
--> NULL, 40
SELECT lower(title), count(*) FROM post GROUP BY title ORDER BY title DESC LIMIT 2;
--> 't99', 25
--> 't98', 25
SELECT at, author, sum(score) FROM post WHERE score > 50 GROUP BY author, at ORDER BY at DESC, 3 LIMIT 3;
--> 149, 6, 133
--> 149, 3, 157
--> 149, 1, 167
SELECT at, count(*) FROM post GROUP BY at HAVING sum(score) > 2080 ORDER BY at LIMIT 2;
--! no-plan Cutoff
--> 36, 40
--> 79, 40

-- The condition for a next page starts the index at its place.
SELECT id, at FROM post WHERE at < 70 OR (at = 70 AND id < 2802) ORDER BY at DESC, id DESC LIMIT 4;
--! plan IndexSeek post using post_at
--> 2801, 70
--> 2800, 70
--> 2799, 69
--> 2798, 69
SELECT id, at FROM post WHERE (at = 2 AND id > 118) OR at > 2 ORDER BY at, id LIMIT 3;
--> 119, 2
--> 160, 4
--> 161, 4
SELECT count(*) FROM post WHERE at < 70 OR (at > 70 AND id < 2900);
--> 2819
SELECT count(*) FROM post WHERE title < 'T3' COLLATE BINARY OR (title = 'T3' AND id > 0);
--> 2062

-- So they are where the groups need their rows one by one.
SELECT p.id, json_group_array(r.id ORDER BY r.id) FROM post p LEFT JOIN reply r ON r.post = p.id GROUP BY p.id ORDER BY p.id DESC LIMIT 3;
--! plan Cutoff after 3 values
--> 6000, '[923,6923]'
--> 5999, '[1846,7846]'
--> 5998, '[2769,8769]'
SELECT at, max(score * 10000 + id), id FROM post GROUP BY at ORDER BY at DESC LIMIT 3;
--! plan Cutoff after 3 values
--> 150, 26000, 6000
--> 149, 1005989, 5989
--> 148, 985948, 5948
SELECT at, length(group_concat(id)) FROM post GROUP BY at LIMIT 2 OFFSET 1;
--> 0, 107
--> 1, 119
