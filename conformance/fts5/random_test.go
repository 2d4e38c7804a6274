//go:build sqlite_fts5

package fts5

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

var rounds = flag.Int("rounds", 12, "how many random scripts to run")

// script makes random statements for a full-text table t. They write to target, which is t or its content table.
type script struct {
	*pair
	target string
}

const contentTriggers = `
CREATE TRIGGER added AFTER INSERT ON c BEGIN INSERT INTO t (rowid, a, b) VALUES (new.rowid, new.a, new.b); END;
CREATE TRIGGER gone AFTER DELETE ON c BEGIN INSERT INTO t (t, rowid, a, b) VALUES ('delete', old.rowid, old.a, old.b); END;
CREATE TRIGGER changed AFTER UPDATE ON c BEGIN
	INSERT INTO t (t, rowid, a, b) VALUES ('delete', old.rowid, old.a, old.b);
	INSERT INTO t (rowid, a, b) VALUES (new.rowid, new.a, new.b);
END`

func (s *script) value() string {
	return s.pick("NULL", "42", "'"+s.text()+"'", "'"+s.text()+"'", "'"+s.text()+"'")
}
func (s *script) rowid() string { return strconv.Itoa(s.IntN(60) * s.IntN(20)) }

// match has no OR and no NOT, under which scores differ from SQLite's.
func (s *script) match() string {
	return "'" + s.pick(s.word(), s.word()+"*", s.word()+" "+s.word(), s.word()+" + "+s.word(), "b: "+s.word()) + "'"
}

func (s *script) write(or string) string {
	switch s.IntN(8) {
	case 0, 1, 2:
		return fmt.Sprintf("INSERT INTO %s (a, b) VALUES (%s, %s)", s.target, s.value(), s.value())
	case 3, 4:
		return fmt.Sprintf("INSERT %s INTO %s (rowid, a, b) VALUES (%s, %s, %s), (%s, %s, %s)",
			or, s.target, s.rowid(), s.value(), s.value(), s.rowid(), s.value(), s.value())
	case 5:
		return fmt.Sprintf("UPDATE %s SET a = %s, b = %s WHERE rowid %% 7 = %d", s.target, s.value(), s.value(), s.IntN(7))
	case 6:
		return fmt.Sprintf("DELETE FROM %s WHERE rowid IN (SELECT rowid FROM t(%s) ORDER BY rowid DESC LIMIT 2)", s.target, s.match())
	}
	return "INSERT INTO t (t) VALUES ('" + s.pick("optimize", "integrity-check", "rebuild") + "')"
}

// read leaves scores out unless asked, since SQLite goes on counting the deleted rows of a contentless table.
func (s *script) read(scores bool) string {
	queries := []string{
		"SELECT rowid, * FROM t",
		"SELECT * FROM terms",
		"SELECT count(*) FROM t WHERE t MATCH " + s.match(),
		"SELECT rowid, a FROM t(" + s.match() + ") ORDER BY rowid DESC",
		"SELECT rowid, highlight(t, 0, '[', ']') FROM t WHERE a MATCH " + s.match(),
		"SELECT rowid FROM t WHERE t MATCH " + s.match() + " AND t MATCH " + s.match(),
		"SELECT k, t.rowid, b FROM n LEFT JOIN t ON t.rowid = k AND t MATCH " + s.match(),
		"SELECT k, t.rowid FROM n JOIN t ON t MATCH word WHERE k < 4",
		"SELECT k FROM n WHERE EXISTS (SELECT 1 FROM t WHERE t MATCH word AND rowid = k)",
	}
	if scores {
		queries = append(queries,
			"SELECT rowid, rank, snippet(t, -1, '[', ']', '..', 4) FROM t("+s.match()+") ORDER BY rank, rowid LIMIT 5",
			"SELECT k, bm25(t, 2, 0.5) FROM t JOIN n ON k = t.rowid WHERE t MATCH "+s.match())
	}
	return s.pick(queries...)
}

func TestRandomScripts(t *testing.T) {
	for seed := range *rounds {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			s, w := &script{&pair{Rand: rand.New(rand.NewPCG(uint64(seed), 1))}, "t"}, newTwins(t)
			options, policies := "", []string{"", "OR REPLACE", "OR IGNORE", "OR FAIL"}
			setup := "CREATE TABLE n (k INTEGER PRIMARY KEY, word); INSERT INTO n VALUES (1, 'run'), (2, 'ab*'), (3, 'x'), (12, 'abc');"
			switch seed % 3 {
			case 1:
				options, policies, s.target = ", content = c", []string{"", "OR IGNORE", "OR FAIL"}, "c"
				setup += "CREATE TABLE c (id INTEGER PRIMARY KEY, a, b);" + contentTriggers
			case 2:
				options, policies = ", content = '', contentless_delete = 1", []string{"OR REPLACE"}
			}
			setup = "CREATE VIRTUAL TABLE t USING fts5(a, b" + options + s.pick("", ", prefix = 2", ", tokenize = porter") + ");" + setup
			setup += "; CREATE VIRTUAL TABLE terms USING fts5vocab(t, " + s.pick("row", "col", "instance") + ")"
			must(w.aplus.Exec(setup))
			must(w.sqlite.Exec(setup))
			history := []string{setup}
			for range 400 {
				statement := s.pick(s.write(s.pick(policies...)), s.write(s.pick(policies...)), s.read(seed%3 != 2))
				if s.IntN(8) == 0 {
					statement = s.pick("BEGIN", "COMMIT", "ROLLBACK", "SAVEPOINT s", "SAVEPOINT s", "ROLLBACK TO s", "RELEASE s")
				}
				history = append(history, statement)
				if !w.both(statement) {
					t.Fatal(strings.Join(history, ";\n"))
				}
				if statement == "COMMIT" && s.IntN(2) == 0 {
					w.reopen()
				}
			}
		})
	}
}
