package driver_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
)

// hubGraph makes a graph with hubs.
func hubGraph(accounts, edges int) []string {
	return []string{
		"CREATE TABLE v (id INTEGER PRIMARY KEY, kind)",
		"CREATE TABLE e (id INTEGER PRIMARY KEY, src INT REFERENCES v, dst INT REFERENCES v, amount INT, label TEXT COLLATE NOCASE)",
		upTo(accounts) + "INSERT INTO v SELECT i, i % 3 FROM n",
		upTo(edges) + fmt.Sprintf(`INSERT INTO e SELECT i, 1 + i * 7919 %% %[1]d * (i * 31 %% %[1]d) / %[1]d, 1 + i * i %% 10007 %% %[1]d,
			i * 37 %% 1000, char(65 + i %% 2 * 32 + i %% 5) FROM n`, accounts),
	}
}

func randomPayment(random *rand.Rand, accounts, edges int) string {
	return []string{
		fmt.Sprintf("INSERT INTO e (src, dst, amount, label) VALUES (%d, %d, %d, 'a')", 1+random.IntN(accounts), 1+random.IntN(accounts), random.IntN(1000)),
		fmt.Sprintf("DELETE FROM e WHERE id = %d", random.IntN(edges)),
		fmt.Sprintf("UPDATE e SET amount = %d WHERE id = %d", random.IntN(1000), random.IntN(edges)),
		fmt.Sprintf("UPDATE v SET kind = %d WHERE id = %d", random.IntN(3), random.IntN(accounts)),
	}[random.IntN(4)]
}

// TestIndexesOfViewsMatchSQLite runs each query with a hint, through writes, checkpoints and a second process.
func TestIndexesOfViewsMatchSQLite(t *testing.T) {
	t.Parallel()
	const accounts, edges = 300, 6000
	const two, three = " JOIN e b ON b.src = a.dst", " JOIN e c ON c.src = b.dst"
	const falling = " WHERE a.amount > b.amount AND b.amount > c.amount + 500"
	_, oracle := pair(t, append(hubGraph(accounts, edges), "CREATE INDEX s ON e (src)", "CREATE INDEX d ON e (dst)")...)
	path := filepath.Join(t.TempDir(), "graph.db")
	db := open(t, path+"?_memory_limit=256KB&_sync=off", hubGraph(accounts, edges)...)
	run(t, db,
		"CREATE MATERIALIZED VIEW flow AS SELECT a.id AS x, b.id AS y FROM e a"+two+" WHERE a.amount > b.amount ORDER BY a.id, b.amount",
		"CREATE MATERIALIZED VIEW chain AS SELECT a.id FROM e a"+two+three+falling,
		"CREATE MATERIALIZED VIEW large (n, sum, tag) AS SELECT e.id, amount, label FROM e JOIN v ON v.id = e.src WHERE amount > 800 AND kind = 1",
		"CREATE INDEX by_tag ON large (tag, sum DESC)",
		"CREATE INDEX amounts ON e (amount) USING MINMAX", "CREATE INDEX labels ON e (id) USING BITMAP")
	expect(t, db, "chain 1; flow 1", "SELECT name, entries BETWEEN 5000 AND 256 * 1024 / 16 FROM aplus_indexes WHERE kind IN ('edge', 'path') ORDER BY 1")
	queries := map[string]string{
		"SELECT count(*), sum(b.dst) FROM e a JOIN e b {flow} ON b.src = a.dst WHERE a.amount > b.amount AND b.amount > 300":                 "using flow",
		"SELECT count(*) FROM e a JOIN e b {flow} ON b.src = a.dst WHERE a.amount > b.amount":                                                "using flow",
		"SELECT count(*), sum(c.id) FROM e a {chain}" + two + three + falling:                                                                "using chain",
		"SELECT count(*), sum(c.id) FROM e a" + two + " JOIN e c {chain} ON c.src = b.dst" + falling + " AND a.id < 900 AND b.id = a.id + 7": "from a, b using chain",
		"SELECT sum(id) FROM e {by_tag} WHERE label = 'A' AND amount > 900":                                                                  "using by_tag at",
		"SELECT count(*), sum(b.id) FROM e a {amounts} JOIN e b ON b.dst = a.src WHERE a.amount > 995":                                       "amounts",
		"SELECT count(*), sum(b.id) FROM v JOIN e b {amounts} ON b.dst = v.id WHERE v.id < 20 AND b.amount > 995":                            "amounts",
		"SELECT count(*), sum(b.id) FROM e a JOIN e b {amounts} ON b.src = a.dst WHERE a.id = 77 AND b.amount < 30":                          "skip by amounts",
		"SELECT count(*), sum(b.id) FROM e a JOIN e b {amounts} ON b.dst = a.src WHERE a.id = 77 AND b.amount < 30":                          "using primary(b.dst) skip by amounts",
		"SELECT count(*), sum(a.id) FROM e a JOIN e b {labels} ON b.dst = a.src WHERE b.id = 500":                                            "labels",
	}
	follower, random := elsewhere(t, path+"?mode=ro"), rand.New(rand.NewPCG(1, 2))
	for round, upkeep := range []string{"", "", "PRAGMA wal_checkpoint", "ALTER TABLE e ADD note", "VACUUM"} {
		for range min(round, 1) * 150 {
			write := randomPayment(random, accounts, edges)
			run(t, db, write)
			run(t, oracle, write)
		}
		run(t, db, upkeep)
		for query, plan := range queries {
			from, to := strings.Index(query, "{"), strings.Index(query, "}")
			hinted := query[:from] + "INDEXED BY " + query[from+1:to] + query[to+1:]
			want := show(oracle, query[:from]+query[to+1:])
			expect(t, db, want, hinted)
			expect(t, follower, want, hinted)
			if got := show(db, "EXPLAIN "+hinted); round == 0 && !strings.Contains(got, plan) {
				t.Errorf("%s does not show %q:\n%s", hinted, plan, got)
			}
		}
		expect(t, follower, "ok", "PRAGMA integrity_check")
	}
	must(t, follower.Close())
	expect(t, db, "error 1: an ordered index is for a table or a 1-hop view, and flow is neither", "CREATE INDEX i ON flow (x)")
	expect(t, db, "error 1: an index on a view can be neither UNIQUE nor partial", "CREATE UNIQUE INDEX i ON large (n)")
	run(t, db, "DROP VIEW large")
	expect(t, db, "0", "SELECT count(*) FROM aplus_indexes WHERE name = 'by_tag'")
}

func TestAViewThatOutgrowsItsBudgetDropsLists(t *testing.T) {
	path := filepath.Join(t.TempDir(), "graph.db?_memory_limit=128KB&_sync=off")
	const view = "SELECT a.id FROM e a JOIN e b ON b.src = a.dst WHERE a.amount >= b.amount"
	write := func(statements ...string) {
		db := elsewhere(t, path)
		run(t, db, statements...)
		must(t, db.Close())
	}
	write(append(hubGraph(30_000, 40_000), "UPDATE e SET amount = NULL",
		"CREATE MATERIALIZED VIEW flow AS "+view)...)
	write(upTo(150) + "INSERT INTO e SELECT NULL, 7, 7, 1, '' FROM n")
	db := open(t, path)
	expect(t, db, "1", "SELECT entries <= 128 * 1024 / 16 FROM aplus_indexes WHERE name = 'flow'")
	expect(t, db, "22500", "SELECT count(*) FROM e a JOIN e b INDEXED BY flow ON b.src = a.dst WHERE a.amount >= b.amount")
}

// TestCompactionBesideReadersAndAWriter has a table that is too large for the writer to merge by itself.
func TestCompactionBesideReadersAndAWriter(t *testing.T) {
	t.Parallel()
	const accounts, edges = 3000, 20_000
	const flow = " FROM e a JOIN e b ON b.src = a.dst WHERE a.amount > b.amount + 900"
	setup := hubGraph(accounts, edges)
	_, oracle := pair(t, append(setup, "CREATE INDEX s ON e (src)")...)
	setup = append(setup, "CREATE MATERIALIZED VIEW flow AS SELECT a.id"+flow, "CREATE INDEX labels ON e (label, amount)",
		"CREATE MATERIALIZED VIEW by_kind AS SELECT e.id FROM e JOIN v ON v.id = e.dst ORDER BY e.src, v.kind",
		"CREATE MATERIALIZED VIEW chain AS SELECT a.id FROM e a JOIN e b ON b.src = a.dst JOIN e c ON c.src = b.dst WHERE a.amount > 900 AND c.amount < 50",
		"CREATE INDEX amounts ON e (amount) USING MINMAX")
	path := filepath.Join(t.TempDir(), "graph.db")
	memory, file := open(t, ":memory:", setup...), open(t, path+"?_sync=off", setup...)
	follower, random := elsewhere(t, path+"?mode=ro"), rand.New(rand.NewPCG(3, 4))
	const query = "SELECT count(*), sum(b.amount), (SELECT count(*) FROM e x JOIN e y ON y.src = x.dst JOIN e z ON z.src = x.src AND z.dst = y.dst)" + flow
	for range 8 {
		old := []handle{begin(t, memory), begin(t, file), begin(t, follower)}
		want := show(oracle, query)
		for _, reader := range old {
			expect(t, reader, want, query)
		}
		for range 700 {
			write := randomPayment(random, accounts, edges)
			run(t, memory, write)
			run(t, file, write)
			run(t, oracle, write)
		}
		for _, reader := range old {
			expect(t, reader, want, query)
			expect(t, reader, "ok", "PRAGMA integrity_check")
			must(t, reader.(interface{ Rollback() error }).Rollback())
		}
	}
	must(t, follower.Close())
}
