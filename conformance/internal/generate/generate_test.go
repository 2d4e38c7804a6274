package generate

import (
	"context"
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed")
	rounds    = flag.Int("rounds", 0, "how many seeds to try at each size; 0 for a quick run")
	duration  = flag.Duration("for", 0, "try seeds for this long at each size, instead of -rounds")
	shrinking = flag.Duration("shrink", 20*time.Second, "how long to shrink each failure")
)

func init() {
	flag.DurationVar(&patience, "patience", patience, "how long SQLite may take for a query that is to be checked")
}

// scale is a size, and how many seeds a quick run tries at it.
type scale struct {
	name   string
	size   Size
	rounds int
}

func TestRandom(t *testing.T) {
	scales := []scale{{"tiny", Tiny, 12}, {"small", Small, 4}, {"medium", Medium, 2}, {"large", Large, 1}}
	checkScales(t, New, scales, "Intersect", "MultiExtend", "HashJoin", "PathIndex", " mv")
}

func TestEveryday(t *testing.T) {
	scales := []scale{{"tiny", Tiny, 6}, {"small", Small, 8}, {"medium", Medium, 2}, {"large", Large, 0}}
	checkScales(t, Everyday, scales)
}

func TestPrograms(t *testing.T) {
	checkScales(t, Program, []scale{{"tiny", Tiny, 20}, {"small", Small, 4}})
}

// checkScales runs the scripts of a generator. All but one of the operators must show in the plans of the tiny ones.
func checkScales(t *testing.T, generate func(uint64, Size) Script, scales []scale, operators ...string) {
	quick := *rounds == 0 && *duration == 0
	for _, scale := range scales {
		t.Run(scale.name, func(t *testing.T) {
			if !quick {
				scale.rounds = *rounds
			} else if testing.Short() && scale.size > Small {
				t.Skip("short mode")
			}
			t.Parallel()
			tally := &Tally{Unseen: slices.Clone(operators)}
			n := 0
			for end := time.Now().Add(*duration); n < scale.rounds || time.Now().Before(end); n++ {
				seed := *firstSeed + uint64(n)
				checkScript(t, seed, generate(seed, scale.size), tally)
			}
			t.Logf("%d seeds: %+v", n, *tally)
			if quick && scale.size == Tiny && (tally.WithRows < tally.Queries/3 || len(tally.Unseen) > 1) {
				t.Errorf("the queries test too little: %+v", *tally)
			}
		})
	}
}

func checkScript(t *testing.T, seed uint64, script Script, tally *Tally) {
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
	for _, generate := range []func(uint64, Size) Script{New, Everyday, Program} {
		first, again, other := generate(7, Small).String(), generate(7, Small).String(), generate(8, Small).String()
		if first != again || first == other {
			t.Error("a script must depend on its seed, and on nothing else")
		}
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
