package logical_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/conformance"
)

var seeds = flag.Uint64("seeds", 3, "how many databases TestRewritesMatchSQLite tries")

// TestRewritesMatchSQLite runs random queries of the shapes that the rewrites look for. The columns differ in affinity
// and collation, and their values are equal under some comparisons only. Without indexes, a join is nearly always the
// cheaper way, so the rewrites that go by cost do apply.
func TestRewritesMatchSQLite(t *testing.T) {
	for seed := range *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			g := generator{rand.New(rand.NewPCG(seed, 1))}
			var queries []string
			for range 60 {
				queries = append(queries, g.scalarQuery(), g.existsQuery(), g.orQuery(), g.leftJoinQuery())
			}
			conformance.Verify(t, g.tables(), queries...)
		})
	}
}

type generator struct{ *rand.Rand }

func (g generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g generator) tables() string {
	var script strings.Builder
	for _, name := range []string{"a", "b", "c"} {
		fmt.Fprintf(&script, `CREATE TABLE %s (id INTEGER PRIMARY KEY, i INT, r REAL, t TEXT, n TEXT COLLATE NOCASE, x,
			v INT, f REAL);`, name)
		if g.IntN(4) == 0 {
			fmt.Fprintf(&script, "CREATE INDEX %s_key ON %[1]s (%s);", name, g.pick("i", "t", "n", "x"))
		}
		rows := make([]string, 20+g.IntN(200))
		for id := range rows {
			rows[id] = fmt.Sprintf("(%d, %s, %s, %s, %s, %s, %s, %s)", id, g.key(), g.key(), g.key(), g.key(), g.key(),
				g.pick("NULL", "1", "2", "3", "-7", "40", "5000000000"), g.pick("NULL", "0.5", "2", "-1.25"))
		}
		fmt.Fprintf(&script, "INSERT INTO %s VALUES %s;", name, strings.Join(rows, ", "))
	}
	return script.String()
}

func (g generator) key() string {
	n := g.IntN(12)
	spelling := g.pick("%d", "%d", "%d.0", "'%d'", "'0%d'", "'%d.0'", "'k%d'", "'K%d'", "'k%d '", "CAST(%d AS BLOB)", "NULL")
	if spelling == "NULL" {
		return spelling
	}
	return fmt.Sprintf(spelling, n)
}

// operand returns something to compare of a table.
func (g generator) operand(table string) string {
	column := table + "." + g.pick("id", "i", "r", "t", "n", "x")
	return fmt.Sprintf(g.pick("%s", "%s", "%s", "%s", "+%s", "%s + 1", "lower(%s)", "CAST(%s AS TEXT)"), column)
}

func (g generator) equality(a, b string) string {
	if g.IntN(2) == 0 {
		a, b = b, a
	}
	return g.operand(a) + " = " + g.operand(b) + g.pick("", "", "", "", " COLLATE NOCASE", " COLLATE BINARY")
}

func (g generator) filter(table string) string {
	return table + "." + g.pick("v > 1", "v IS NULL", "f < 1", "t LIKE 'k%'", "id % 3 = 0", "n IN ('k1', 'k2', 3)", "v <> 2")
}

// correlation returns conditions that tie an inner table to an outer one.
func (g generator) correlation(inner, outer string) string {
	return g.equality(inner, outer) + g.pick("", "", " AND "+g.filter(inner), " AND "+g.filter(inner),
		" AND "+g.equality(inner, outer), " AND "+g.filter(outer), fmt.Sprintf(" AND %s.v > %s.v", inner, outer))
}

func (g generator) aggregate(table string) string {
	call := g.pick("count(*)", "count(@.v)", "count(DISTINCT @.n)", "sum(@.v)", "sum(DISTINCT @.v)", "sum(@.f * @.v)",
		"total(@.v)", "avg(@.f)", "min(@.v)", "max(@.id)", "sum(@.v > 1)", "count(coalesce(@.v, 1))")
	return strings.ReplaceAll(call+g.pick("", "", "", " FILTER (WHERE @.f > 0)"), "@", table)
}

// around returns a query that uses a value, which reads the table a.
func (g generator) around(v string) string {
	from := g.pick("a", "a", "a", "a JOIN c o ON o.id = a.i", "c o LEFT JOIN a ON o.v = a.id",
		"(SELECT * FROM a WHERE v > 1 LIMIT 500) a")
	query := g.pick(
		"SELECT a.id, @ FROM #",
		"SELECT a.id FROM # WHERE @",
		"SELECT a.id FROM # WHERE NOT @ AND "+g.filter("a"),
		"SELECT count(*) FROM # WHERE a.v < @ OR a.f > 1",
		"SELECT a.v, count(@), max(@) FROM # GROUP BY a.v",
		"SELECT @ AS k, count(*) FROM # GROUP BY k",
		"SELECT a.id, @ FROM # GROUP BY a.id",
		"SELECT a.id, @ AS k FROM # ORDER BY k, a.id LIMIT 20",
		"SELECT group_concat(a.id) FROM a NOT INDEXED WHERE @ > 0",
		"SELECT id, (SELECT count(*) FROM a WHERE a.v = z.v AND @) FROM c z WHERE id < 5",
	)
	return strings.NewReplacer("@", v, "#", from).Replace(query)
}

func (g generator) scalarQuery() string {
	result := g.aggregate("b") + g.pick("", "", " + 1", " IS NULL", " + a.v", " - "+g.aggregate("b"))
	from := g.pick("b", "b", "b JOIN c ON c.id = b.i", "b LEFT JOIN c ON c.id = b.v")
	return g.around(fmt.Sprintf("(SELECT %s FROM %s WHERE %s)", result, from, g.correlation("b", "a")))
}

func (g generator) existsQuery() string {
	join := fmt.Sprintf("b %s c ON %s", g.pick("JOIN", "JOIN", "LEFT JOIN"), g.equality("b", "c"))
	where := g.correlation("b", "a") + g.pick("", " AND "+g.correlation("c", "a"), " AND "+g.filter("c"))
	return g.around(g.pick(
		fmt.Sprintf("EXISTS (SELECT 1 FROM %s WHERE %s)", join, where),
		fmt.Sprintf("(%s IN (SELECT %s FROM %s WHERE %s))", g.operand("a"), g.operand("c"), join, where),
		fmt.Sprintf("((a.v, a.f) IN (SELECT b.v, c.f FROM %s WHERE %s))", join, where),
	))
}

func (g generator) orQuery() string {
	common := g.pick(g.equality("a", "b"), g.equality("a", "b")+" AND "+g.filter("a"), g.filter("b"))
	branches := make([]string, 2+g.IntN(2))
	for i := range branches {
		both := g.filter("a") + " AND " + g.filter("b")
		branches[i] = g.pick(common, common, common, common, g.equality("a", "b")) +
			g.pick("", " AND "+g.filter("a"), " AND "+both, " AND "+both, " AND ("+both+" OR "+g.filter("b")+")")
	}
	return strings.ReplaceAll(g.pick(
		"SELECT count(*), sum(a.id * b.id) FROM a, b WHERE @",
		"SELECT count(*), sum(a.id * b.id) FROM a LEFT JOIN b ON @",
		"SELECT count(*), sum(a.id * b.id) FROM a FULL JOIN b ON @",
		"SELECT count(*), sum(a.id * b.id) FROM a LEFT JOIN b ON b.id = a.i WHERE @",
		"SELECT id FROM a WHERE NOT EXISTS (SELECT 1 FROM b WHERE @)",
	), "@", strings.Join(branches, " OR "))
}

func (g generator) leftJoinQuery() string {
	return fmt.Sprintf("SELECT %[1]s, %[2]s, %[3]s FROM %[4]s LEFT JOIN b ON %[5]s %[6]s GROUP BY %[1]s",
		g.pick("a.id", "a.id, a.t", "a.v"), g.aggregate("b"), g.pick("count(b.id)", g.aggregate("b")),
		g.pick("a", "a", "a JOIN c ON c.v = a.id"), g.correlation("b", "a")+g.pick("", " AND b.t NOT LIKE '%1%'"),
		g.pick("", "", "WHERE "+g.filter("a"), "WHERE "+g.filter("b")))
}
