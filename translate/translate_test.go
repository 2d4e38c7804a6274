package translate_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/translatetest"
)

// The rows that queries give are tested against SQLite by the suites in conformance/testdata/query.

// sample returns a database with the table t, whose ten rows have a = id % 3.
func sample(tb testing.TB) *translatetest.Database {
	db := translatetest.New(tb)
	db.AddTable("t", "a", 10, func(id int64) []int64 { return []int64{id % 3} })
	return db
}

// count runs an execution to its end.
func count(run *translate.Run, in *translate.Input) (n int, err error) {
	defer run.Release()
	for err = run.Start(in); err == nil; n++ {
		var row []value.Value
		if row, err = run.Next(); row == nil {
			break
		}
	}
	return n, err
}

func TestPointLookupAllocatesNothing(t *testing.T) {
	db := sample(t)
	for _, sql := range []string{"SELECT a + 1, id FROM t WHERE id = ?", "SELECT * FROM (SELECT a FROM t WHERE id = ?) ORDER BY a LIMIT 1"} {
		run, in := db.Compile(sql, nil).NewRun(), &translate.Input{Store: db.Store, Args: []value.Value{value.NewInt(4)}}
		allocations := testing.AllocsPerRun(10, func() {
			if n, err := count(run, in); n != 1 || err != nil {
				t.Fatal(n, err)
			}
		})
		if allocations > 0 {
			t.Errorf("%s: %v allocations", sql, allocations)
		}
	}
}

func TestRunsKeepNothingFromEarlierExecutions(t *testing.T) {
	db := sample(t)
	run := db.Compile(`WITH c AS (SELECT DISTINCT id FROM t WHERE id < ?1)
		SELECT x.id FROM c x JOIN c y USING (id) WHERE x.id IN (SELECT id FROM c) AND (SELECT count(*) FROM c WHERE id >= x.id - x.id) = ?1`, nil).NewRun()
	for _, want := range []int{1, 7, 0, 3} {
		if got, err := count(run, &translate.Input{Store: db.Store, Args: []value.Value{value.NewInt(int64(want))}}); got != want || err != nil {
			t.Errorf("got %d rows, %v; want %d", got, err, want)
		}
	}
}

const endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) "

// hoarders hold more and more rows.
var hoarders = []string{
	endless + "SELECT i FROM n ORDER BY i",
	endless + "SELECT DISTINCT i FROM n",
	endless + "SELECT i FROM n GROUP BY i",
	endless + "SELECT group_concat(i) FROM n",
	endless + "SELECT group_concat(i ORDER BY i) FROM n",
	endless + "SELECT rank() OVER () FROM n",
	endless + "SELECT * FROM (SELECT row_number() OVER (PARTITION BY i) AS place FROM n) WHERE place = 1",
	endless + "SELECT 1 EXCEPT SELECT i FROM n",
	endless + "SELECT 0 IN n",
	endless + "SELECT * FROM n a, n b",
	"WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n) SELECT i FROM n",
	"WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT id FROM n, t) SELECT i FROM n",
	"WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT id FROM n, t ORDER BY 1) SELECT i FROM n",
}

func TestOperatorsStopAtTheMemoryLimit(t *testing.T) {
	db := sample(t)
	for _, sql := range hoarders {
		budget := exec.NewBudget(1<<18, 0)
		_, err := count(db.Compile(sql, nil).NewRun(), &translate.Input{Store: db.Store, Memory: budget})
		if f := (*fault.Error)(nil); !errors.As(err, &f) || f.Code != fault.NoMemory || budget.Used() != 0 {
			t.Errorf("%s: got %v, and %d bytes stay reserved", sql, err, budget.Used())
		}
	}
}

// countdown is a context that is cancelled once it has been polled so many times.
type countdown struct {
	context.Context
	polls int
}

func (c *countdown) Err() error {
	if c.polls--; c.polls < 0 {
		return context.Canceled
	}
	return nil
}

func TestOperatorsStopWhenCancelled(t *testing.T) {
	db := sample(t)
	for _, sql := range append(hoarders, endless+"SELECT i FROM n WHERE i < 0", endless+"SELECT i FROM n ORDER BY i LIMIT 1") {
		query, err := db.Plan(sql, translate.Options{Off: exec.Parallel})
		if err != nil {
			t.Fatal(err)
		}
		run := query.NewRun()
		for polls := range 40 {
			budget := exec.NewBudget(1<<30, 0)
			_, err := count(run, &translate.Input{Store: db.Store, Memory: budget, Cancel: &countdown{t.Context(), polls * polls}})
			if !errors.Is(err, context.Canceled) || budget.Used() != 0 {
				t.Fatalf("%s: got %v, and %d bytes stay reserved", sql, err, budget.Used())
			}
		}
	}
}

// nest puts inner into the %s of format so many times.
func nest(times int, format, inner string) string {
	for range times {
		inner = fmt.Sprintf(format, inner)
	}
	return inner
}

// chain defines common table expressions by format, in which %[1]s is the one before, and selects the last.
func chain(length int, format string) string {
	defs := []string{"c0 AS (SELECT a FROM t WHERE id = 1)"}
	for i := range length {
		defs = append(defs, fmt.Sprintf("c%d AS ", i+1)+fmt.Sprintf(format, fmt.Sprint("c", i)))
	}
	return fmt.Sprintf("WITH %s SELECT * FROM c%d", strings.Join(defs, ", "), length)
}

func TestNestingNeitherExplodesNorOverflows(t *testing.T) {
	db := sample(t)
	for name, test := range map[string]struct{ sql, failure string }{
		"doubled columns":   {sql: nest(100, "SELECT a + a AS a FROM (%s)", "SELECT a FROM t")},
		"doubled filters":   {sql: nest(100, "SELECT DISTINCT a + a AS a FROM (%s) WHERE a > 0", "SELECT a FROM t")},
		"CASE operands":     {sql: "SELECT " + nest(100, "CASE %s WHEN 1 THEN 2 WHEN 2 THEN 1 END", "a") + " FROM t"},
		"BETWEEN operands":  {sql: "SELECT " + nest(100, "(%s BETWEEN 0 AND 1)", "a") + " FROM t"},
		"shared tables":     {sql: chain(100, "(SELECT x.a FROM %[1]s x, %[1]s y)")},
		"full joins":        {sql: "SELECT id FROM t" + strings.Repeat(" FULL JOIN t USING (id)", 63)},
		"row values":        {"SELECT " + nest(100, "((%s, 1) < (2, a))", "a") + " FROM t", "too complex"},
		"unshared tables":   {chain(100, "NOT MATERIALIZED (SELECT 1 AS a FROM %[1]s, %[1]s)"), "too many references"},
		"long chain":        {chain(2000, "(SELECT a FROM %[1]s)"), "nested too deeply"},
		"deep expressions":  {chain(20, "(SELECT (SELECT a FROM %[1]s)"+strings.Repeat(" + 1", 900)+" AS a)"), "nested too deeply"},
		"many columns":      {"SELECT *" + strings.Repeat(", *", 1000) + " FROM t", "too many columns in result set"},
		"lateral full join": {"SELECT (SELECT 1 FROM (SELECT o.id)" + strings.Repeat(" FULL JOIN t USING (id)", 40) + ") FROM t o", "too complex"},
	} {
		q, err := db.Plan(test.sql, translate.Options{})
		rows := 0
		if err == nil {
			rows, err = count(q.NewRun(), &translate.Input{Store: db.Store})
		}
		if test.failure == "" && (err != nil || rows == 0) || !strings.Contains(fmt.Sprint(err), test.failure) {
			t.Errorf("%s: %d rows, %v", name, rows, err)
		}
	}
}

func TestErrorsPointAtTheirCause(t *testing.T) {
	db := sample(t)
	if err := db.Define(catalog.ViewKind, "broken", "CREATE VIEW broken AS SELECT gone FROM t"); err != nil {
		t.Fatal(err)
	}
	for sql, cause := range map[string]string{
		"SELECT a, (SELECT nope) FROM t": "nope",
		"SELECT * FROM t, broken":        "broken",
		"SELECT a FROM t ORDER BY a, 7":  "7",
		"SELECT 1 + abs(1, 2)":           "abs",
	} {
		_, err := db.Plan(sql, translate.Options{})
		if f := (*fault.Error)(nil); !errors.As(err, &f) || f.Position != strings.Index(sql, cause)+1 {
			t.Errorf("%s: got %#v", sql, err)
		}
	}
}
