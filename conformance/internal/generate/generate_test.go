package generate

import (
	"context"
	"flag"
	"fmt"
	"strings"
	"testing"
	"time"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed")
	rounds    = flag.Int("rounds", 0, "how many seeds to try at each size; 0 for a quick run")
	shrinking = flag.Duration("shrink", 20*time.Second, "how long to shrink each failure")
)

func TestRandom(t *testing.T) {
	for _, scale := range []struct {
		name   string
		size   Size
		rounds int
	}{{"tiny", Tiny, 40}, {"small", Small, 12}, {"medium", Medium, 3}, {"large", Large, 1}} {
		t.Run(scale.name, func(t *testing.T) {
			if *rounds > 0 {
				scale.rounds = *rounds
			} else if testing.Short() && scale.size > Small {
				t.Skip("short mode")
			}
			tally := &Tally{InPlans: map[string]int{"Extend": 0, "Intersect": 0, "MultiExtend": 0, "HashJoin": 0, "PathIndex": 0, "mv": 0}}
			for i := range scale.rounds {
				checkSeed(t, *firstSeed+uint64(i), scale.size, tally)
			}
			t.Logf("%+v", *tally)
			if scale.rounds >= 10 && !t.Failed() && (tally.WithRows < tally.Queries/4 || tally.InPlans["mv"] == 0 || tally.InPlans["Intersect"] == 0) {
				t.Errorf("the queries test too little: %+v", *tally)
			}
		})
	}
}

func checkSeed(t *testing.T, seed uint64, size Size, tally *Tally) {
	script := New(seed, size)
	f, err := script.Run(t.Context(), tally)
	if err != nil {
		t.Fatal(err)
	}
	if f == nil {
		return
	}
	ctx, cancel := context.WithTimeout(t.Context(), *shrinking)
	defer cancel()
	script, f = script.Shrink(ctx, f)
	t.Errorf("-run %s -seed %d -rounds 1\n%s%s", t.Name(), seed, script, f.Report)
}

func TestSeedGivesOneScript(t *testing.T) {
	first, again, other := New(7, Small).String(), New(7, Small).String(), New(8, Small).String()
	if first != again || first == other {
		t.Error("a script must depend on its seed, and on nothing else")
	}
}

func TestShrinkKeepsOnlyTheCause(t *testing.T) {
	var rows []string
	for i := range 100 {
		rows = append(rows, fmt.Sprintf("(%d)", i))
	}
	script := Script{
		{clauses: []clause{fixed("CREATE TABLE t (a)")}},
		{clauses: []clause{fixed("CREATE TABLE unused (a)")}},
		{clauses: []clause{list("INSERT INTO t VALUES ", 1, rows)}},
		{clauses: append([]clause{list("SELECT ", 1, []string{"a", "iif(a = 61, random(), 0)"}), fixed("FROM t")},
			conjunction("WHERE", nil, []string{"a > 5"})...)},
		{clauses: []clause{fixed("SELECT 1")}},
	}
	f, err := script.Run(t.Context(), nil)
	if f == nil {
		t.Fatal("no failure: ", err)
	}
	script, f = script.Shrink(t.Context(), f)
	want := "CREATE TABLE t (a);\nINSERT INTO t VALUES (61);\nSELECT iif(a = 61, random(), 0) FROM t;\n"
	if script.String() != want || !strings.Contains(f.Report, "1 extra, 1 missing") {
		t.Errorf("got\n%s%s", script, f.Report)
	}
}
