package session

import (
	"fmt"
	"testing"
	"time"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/driver/internal/engine"
	"github.com/aplusdb/aplus/translate"
)

// schema has 100,000 payments of 10,000 payers. Half of them have the tag 0, and the others one of 5,000.
const schema = `
	CREATE TABLE account (id INTEGER PRIMARY KEY, name TEXT);
	CREATE TABLE payment (id INTEGER PRIMARY KEY, payer INT REFERENCES account, payee INT REFERENCES account,
		amount INT, day INT, tag INT);
	WITH RECURSIVE n(i) AS (VALUES (0) UNION ALL SELECT i + 1 FROM n LIMIT 10000)
	INSERT INTO account SELECT i, i FROM n;
	WITH RECURSIVE n(i) AS (VALUES (0) UNION ALL SELECT i + 1 FROM n LIMIT 100000)
	INSERT INTO payment SELECT i, i % 10000, i * 7919 % 9973, i % 997, i % 365, i % 2 * (i % 10000) FROM n;
	CREATE INDEX tags ON payment (tag);
	CREATE MATERIALIZED VIEW large AS SELECT * FROM payment WHERE amount > 900`

// connect returns two sessions of one database. No run counts as slow, so that the machine's speed decides nothing.
func connect(t *testing.T, setup string) (a, b *Session) {
	t.Helper()
	usual := slowRun
	slowRun = time.Hour
	t.Cleanup(func() { slowRun = usual })
	config, err := dsn.Parse(":memory:")
	check(t, err)
	e, err := engine.Open(t.Context(), &config)
	check(t, err)
	a, b = New(e, config), New(e, config)
	t.Cleanup(func() {
		check(t, a.Close())
		check(t, b.Close())
		check(t, e.Release(config.Mode))
	})
	execute(t, a, setup)
	return a, b
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// execute runs a text, and reports whether a template served it.
func execute(t *testing.T, s *Session, format string, args ...any) (byTemplate bool) {
	t.Helper()
	if len(args) > 0 {
		format = fmt.Sprintf(format, args...)
	}
	script := s.Script(format)
	out, err := s.Run(t.Context(), script, nil)
	check(t, err)
	out.Close()
	return script.only == nil || script.only.plan == nil
}

func TestWhichTextsShareAPlan(t *testing.T) {
	a, b := connect(t, schema)
	const twoHops = "SELECT count(*) FROM payment p JOIN payment q ON q.payer = p.payee WHERE "
	for text, want := range map[string]bool{
		"SELECT name FROM account WHERE id = %d":                           true,
		"SELECT name FROM account WHERE id IN (%d, 7, 8)":                  true,
		"SELECT sum(day) FROM payment WHERE tag = %d":                      true,
		"SELECT sum(day) FROM payment WHERE payer = %d AND amount > 950":   true,
		"SELECT sum(day) FROM payment WHERE payer = %[1]d AND day > %[1]d": true,
		"UPDATE payment SET day = day + %[1]d WHERE id = %[1]d":            true,
		"UPDATE account SET name = 'n%d' WHERE id = 1":                     true,
		"INSERT INTO account VALUES (-%d, 'new')":                          true,
		"DELETE FROM payment WHERE id = %d":                                true,
		twoHops + "p.payer = %d":                                           true,
		twoHops + "p.day > %d":                                             false,
		twoHops + "q.day <> %d AND p.day < q.day":                          false,
		"SELECT sum(day) FROM payment WHERE payee = 5 AND amount > %d":     false,
		"SELECT name FROM account WHERE id = 1 LIMIT %d":                   false,
		"SELECT id = %d FROM account":                                      false,
		"EXPLAIN SELECT name FROM account WHERE id = %d":                   false,
		"SELECT day FROM payment INDEXED BY tags WHERE tag = %d":           false,
	} {
		if execute(t, a, text, 1) {
			t.Errorf("%s: the first text of a shape must get its own plan", text)
		}
		for i, s := range []*Session{a, b, a} {
			if got := execute(t, s, text, 3+2*i); got != want {
				t.Errorf("%s: text %d shares a plan: %v", text, i+2, got)
			}
		}
	}
	if execute(t, a, "SELECT sum(day) FROM payment WHERE tag = %d", 0) {
		t.Error("a frequent value must get its own plan")
	}
}

func TestViewsChangeWhatIsShared(t *testing.T) {
	a, _ := connect(t, schema)
	const text = "SELECT count(*) FROM payment WHERE payer = 5 AND day > %d"
	execute(t, a, text, 0)
	for i, step := range []struct {
		change string
		shares bool
	}{
		{"BEGIN", true},
		{"CREATE MATERIALIZED VIEW late AS SELECT * FROM payment WHERE day > 300", false},
		{"ROLLBACK", true},
	} {
		execute(t, a, step.change)
		if got := execute(t, a, text, i+1); got != step.shares {
			t.Errorf("after %s, the text shares a plan: %v", step.change, got)
		}
	}
}

func TestSlowTextGetsItsOwnPlan(t *testing.T) {
	a, b := connect(t, "CREATE TABLE t (a)")
	const text = "SELECT * FROM t WHERE a = %d"
	execute(t, a, text, 1)
	slowRun = -time.Hour
	if !execute(t, a, text, 2) || execute(t, b, text, 2) {
		t.Error("a slow text must run by the template once, and then by its own plan")
	}
}

func TestConnectionsShareAQuery(t *testing.T) {
	a, b := connect(t, "CREATE TABLE t (a); INSERT INTO t VALUES (1)")
	const text = "SELECT count(*) FROM t"
	compiled := func(s *Session) *translate.Query {
		execute(t, s, text)
		check(t, s.conn.Main.Tx.Read(t.Context()))
		if !s.open {
			defer s.conn.Main.Tx.Rollback()
		}
		return s.Script(text).only.plan.Shared(s.conn.Main).Query
	}
	first := compiled(a)
	if compiled(b) != first {
		t.Fatal("the second connection planned for itself")
	}
	for _, step := range []struct{ change, undo string }{
		{"PRAGMA optimizations_off = 'all'", "PRAGMA optimizations_off = ''"},
		{"BEGIN; CREATE INDEX i ON t (a)", "ROLLBACK"},
	} {
		execute(t, b, step.change)
		if compiled(b) == first || compiled(a) != first {
			t.Errorf("%s must change the plan of its own connection alone", step.change)
		}
		execute(t, b, step.undo)
		if compiled(b) != first {
			t.Errorf("after %s, the shared plan must serve again", step.undo)
		}
	}
	const grow = "WITH RECURSIVE n(i) AS (VALUES (0) UNION ALL SELECT i + 1 FROM n LIMIT 99) " +
		"INSERT INTO t SELECT i FROM n"
	for _, change := range []string{"ANALYZE", grow} {
		before := compiled(b)
		execute(t, b, change)
		if compiled(b) == before {
			t.Errorf("%.30s must give a new plan", change)
		}
	}
}
