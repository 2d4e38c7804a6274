package workload

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/value"
)

func TestTallyLagsLittle(t *testing.T) {
	var r Record
	var tally Tally
	for runs := int64(1); runs <= 5000; runs++ {
		if due := tally.Count(); due > 0 {
			r.Add(Run{SQL: "SELECT 1"}, due)
		}
		if got := r.Entries()[0].Runs; got > runs || got < runs-runs/16 {
			t.Fatalf("%d runs are recorded as %d", runs, got)
		}
	}
}

func TestRecordIsBoundedAndKeepsTheFrequent(t *testing.T) {
	var r Record
	r.Add(Run{SQL: "frequent"}, 100)
	for i := range 5 * maxEntries {
		r.Add(Run{SQL: strconv.Itoa(i)}, 1)
	}
	r.Add(Run{SQL: strings.Repeat("x", maxText+1)}, 100)
	entries := r.Entries()
	kept := slices.ContainsFunc(entries, func(e Entry) bool { return e.SQL == "frequent" && e.Runs == 100 })
	if len(entries) != maxEntries || !kept || len(entries[maxEntries-1].SQL) > maxText {
		t.Errorf("got %d entries, the last %.20q", len(entries), entries[len(entries)-1].SQL)
	}
}

func TestTheLatestSmallArgumentsAreKept(t *testing.T) {
	var r Record
	for i := range int64(10) {
		r.Add(Run{SQL: "q", Args: []value.Value{value.NewInt(i)}}, 1)
	}
	r.Add(Run{SQL: "q", Args: []value.Value{value.NewText(strings.Repeat("x", maxSampleBytes))}}, 1)
	var kept []string
	for _, args := range r.Entries()[0].Samples {
		kept = append(kept, args[0].Literal())
	}
	if !slices.Equal(kept, []string{"6", "7", "8", "9"}) {
		t.Errorf("got %.20q", kept)
	}
}

func TestAStatementSeesTheWritesSinceItsFirstRun(t *testing.T) {
	var r Record
	r.addWrites(1, 1000)
	r.Add(Run{SQL: "early"}, 1)
	r.addWrites(1, 7)
	r.Add(Run{SQL: "late"}, 1)
	r.Add(Run{SQL: "early"}, 1)
	r.addWrites(2, 3)
	entries := r.Entries()
	if !slices.Equal(entries[0].Written, Writes{0, 7, 3}) || !slices.Equal(entries[1].Written, Writes{0, 0, 3}) {
		t.Errorf("got %v and %v", entries[0].Written, entries[1].Written)
	}
}
