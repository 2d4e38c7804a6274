-- An issue tracker for many teams: keys of text, composite keys, and tables without rowids.
CREATE TABLE users (id TEXT PRIMARY KEY, number INTEGER UNIQUE, name TEXT COLLATE NOCASE);
CREATE TABLE projects (id TEXT PRIMARY KEY, slug TEXT UNIQUE, archived INTEGER);
CREATE TABLE members (project_id TEXT REFERENCES projects, user_id TEXT REFERENCES users, role TEXT, PRIMARY KEY (project_id, user_id)) WITHOUT ROWID;
CREATE TABLE issues (project_id TEXT REFERENCES projects, number INTEGER, title TEXT, state TEXT, author_id TEXT REFERENCES users,
  assignee_id TEXT REFERENCES users, updated_at INTEGER, fields TEXT, PRIMARY KEY (project_id, number));
CREATE TABLE labels (project_id TEXT, number INTEGER, label TEXT, PRIMARY KEY (project_id, number, label),
  FOREIGN KEY (project_id, number) REFERENCES issues) WITHOUT ROWID;
CREATE TABLE comments (id INTEGER PRIMARY KEY, project_id TEXT, number INTEGER, author_id TEXT REFERENCES users, created_at INTEGER,
  FOREIGN KEY (project_id, number) REFERENCES issues);
CREATE TEMP TABLE ids AS SELECT i, printf('%08x-%04x-4000-8000-%012x', a * 4093, b % 65536, i) AS id FROM dice WHERE i < {n};
CREATE UNIQUE INDEX temp.ids_i ON ids (i);
INSERT INTO users SELECT id, i, 'User ' || substr(id, 1, 6) FROM ids;
INSERT INTO projects SELECT 'p' || id, 'project-' || i, i % 10 = 0 FROM ids WHERE i < {n} / 20;
INSERT OR IGNORE INTO members SELECT 'p' || p.id, u.id, iif(c % 9 = 0, 'admin', 'member') FROM dice d
  JOIN ids p ON p.i = a % ({n} / 20) JOIN ids u ON u.i = d.i / 3 WHERE d.i < {n} * 3 ORDER BY d.i;
INSERT INTO issues SELECT 'p' || p.id, d.i / ({n} / 20), 'Issue about ' || a, iif(b % 5 = 0, 'open', 'closed'), u.id, iif(c % 3 = 0, NULL, v.id),
  1700000000 + c * 30, json_object('priority', a % 4, 'points', b % 8) FROM dice d
  JOIN ids p ON p.i = d.i % ({n} / 20) JOIN ids u ON u.i = a % {n} JOIN ids v ON v.i = b % {n} WHERE d.i < {n} * 10 ORDER BY d.i;
INSERT OR IGNORE INTO labels SELECT 'p' || p.id, b % 200, 'label ' || (c % 12) FROM dice d JOIN ids p ON p.i = a % ({n} / 20) WHERE d.i < {n} * 15;
INSERT INTO comments SELECT d.i, 'p' || p.id, b % 200, u.id, 1700000000 + d.i * 40 FROM dice d
  JOIN ids p ON p.i = a % ({n} / 20) JOIN ids u ON u.i = c % {n} WHERE d.i < {n} * 25;
CREATE INDEX members_user ON members (user_id);
CREATE INDEX issues_assignee ON issues (assignee_id, state);
CREATE INDEX issues_updated ON issues (project_id, updated_at);
CREATE INDEX comments_issue ON comments (project_id, number, created_at);
CREATE INDEX comments_author ON comments (author_id);

-- name: may_edit
SELECT EXISTS (SELECT 1 FROM members m JOIN users u ON u.id = m.user_id JOIN projects p ON p.id = m.project_id
  WHERE u.number = ?1 AND p.slug = 'project-' || (?1 % 100) AND m.role IN ('admin', 'member'));

-- name: my_issues
SELECT p.slug, i.number, i.title FROM users u JOIN issues i ON i.assignee_id = u.id JOIN projects p ON p.id = i.project_id
WHERE u.number = ? AND i.state = 'open' AND NOT p.archived ORDER BY i.updated_at DESC, i.title;

-- name: issue_list
SELECT i.number, a.name, (SELECT count(*) FROM comments c WHERE c.project_id = i.project_id AND c.number = i.number),
  (SELECT group_concat(label, ',' ORDER BY label) FROM labels l WHERE l.project_id = i.project_id AND l.number = i.number)
FROM issues i LEFT JOIN users a ON a.id = i.assignee_id WHERE i.project_id = (SELECT id FROM projects WHERE slug = 'project-' || (?1 / 20))
ORDER BY i.updated_at DESC, i.number LIMIT 20;

-- name: with_both_labels
SELECT i.number FROM projects p JOIN issues i ON i.project_id = p.id JOIN labels l USING (project_id, number)
WHERE p.slug = 'project-' || (?1 / 20) AND l.label IN ('label 1', 'label 2') GROUP BY i.number HAVING count(*) = 2;

-- name: activity_feed
SELECT c.id, i.title FROM users u JOIN members m ON m.user_id = u.id JOIN comments c ON c.project_id = m.project_id
JOIN issues i ON i.project_id = c.project_id AND i.number = c.number WHERE u.number = ? ORDER BY c.created_at DESC LIMIT 20;

-- name: name_completion
SELECT name FROM users WHERE name LIKE 'user ' || printf('%02x', ?1 % 240) || '%' ORDER BY name, id LIMIT 10;

-- name: points_by_priority
SELECT fields ->> 'priority', state, sum(fields ->> 'points') FROM issues GROUP BY 1, 2;

-- name: unanswered
SELECT count(*) FROM issues i LEFT JOIN comments c ON c.project_id = i.project_id AND c.number = i.number AND c.author_id <> i.author_id
WHERE i.state = 'open' AND c.id IS NULL;

-- name: outside_comments
SELECT count(*) FROM comments c WHERE (c.project_id, c.author_id) NOT IN (SELECT project_id, user_id FROM members);

-- name: time_to_first_reply
SELECT l.label, avg(f.first - 1700000000) FROM (SELECT project_id, number, min(created_at) AS first FROM comments GROUP BY 1, 2) f
JOIN labels l USING (project_id, number) GROUP BY l.label;
