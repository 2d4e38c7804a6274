package advisor_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/translate/advisor"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/translate/translatetest"
)

const rareChain = `SELECT count(*) FROM e a JOIN e b ON b.src = a.dst JOIN e c ON c.src = b.dst
	WHERE a.amount > 950 AND b.amount > 950 AND c.amount > 950`

func graph(t *testing.T, edges int64) *translatetest.Database {
	random := rand.New(rand.NewPCG(1, 1))
	d := translatetest.New(t)
	d.AddTable("e", "src INT, dst INT, amount INT", edges, func(int64) []int64 {
		return []int64{random.Int64N(300), random.Int64N(300), random.Int64N(1000)}
	})
	return d
}

func advise(ctx context.Context, d *translatetest.Database, sql string, runs float64, budget int64) ([]advisor.Advice, error) {
	statement := advisor.Statement{Runs: runs}
	d.Compile(sql, func(block *optimizer.Query) { statement.Blocks = append(statement.Blocks, block) })
	return advisor.Advise(ctx, []advisor.Statement{statement}, advisor.Options{Catalog: d.Catalog, Store: d.Store, Budget: budget})
}

func adviceFor(t *testing.T, d *translatetest.Database, sql string, runs float64, budget int64) []advisor.Advice {
	t.Helper()
	advice, err := advise(t.Context(), d, sql, runs, budget)
	if err != nil {
		t.Fatal(err)
	}
	return advice
}

func TestTheEstimatesHoldOnceTheAdviceIsFollowed(t *testing.T) {
	d := graph(t, 20000)
	const runs = 10
	before := d.Compile(rareChain, nil).Cost
	advice := adviceFor(t, d, rareChain, runs, 0)
	if len(advice) == 0 || !strings.HasPrefix(advice[0].DDL, "CREATE MATERIALIZED VIEW") {
		t.Fatalf("got %+v", advice)
	}
	best := advice[0]
	if err := d.Define(catalog.ViewKind, best.Name, best.DDL); err != nil {
		t.Fatal(err)
	}
	gain := runs * (before - d.Compile(rareChain, nil).Cost)
	if gain < best.Gain/2 || gain > 2*best.Gain {
		t.Errorf("%+v gains %.0f", best, gain)
	}
	for _, built := range d.Store.Report() {
		if built.Name == best.Name && (built.Kind != best.Kind || built.Bytes > 3*best.Bytes || best.Bytes > 3*built.Bytes) {
			t.Errorf("%+v is built as %+v", best, built)
		}
	}
	for _, again := range adviceFor(t, d, rareChain, runs, 0) {
		if again.DDL == best.DDL || again.Name == best.Name {
			t.Errorf("%+v is advised again", again)
		}
	}
}

func TestAdviceStaysWithinAnyBudget(t *testing.T) {
	d := graph(t, 20000)
	for budget := int64(1); budget < 1<<20; budget *= 8 {
		var total int64
		for _, a := range adviceFor(t, d, rareChain, 1, budget) {
			total += a.Bytes
		}
		if total > budget {
			t.Errorf("%d bytes are advised for a budget of %d", total, budget)
		}
	}
}

func TestNothingIsAdvisedWhereNothingIsToGain(t *testing.T) {
	for sql, edges := range map[string]int64{
		rareChain: 3, "SELECT * FROM e WHERE id = 5": 20000, "SELECT sum(amount) FROM e": 20000,
	} {
		if advice := adviceFor(t, graph(t, edges), sql, 1000, 0); len(advice) > 0 {
			t.Errorf("%s: got %+v", sql, advice)
		}
	}
}

func TestAdvisingEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := advise(ctx, graph(t, 100), rareChain, 1, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
