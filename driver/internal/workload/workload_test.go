package workload

import (
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestTallyLagsLittle(t *testing.T) {
	var r Record
	var tally Tally
	for runs := int64(1); runs <= 5000; runs++ {
		tally.Count(&r, "SELECT 1")
		if got := r.Entries()[0].Runs; got > runs || got < runs-runs/16 {
			t.Fatalf("%d runs are recorded as %d", runs, got)
		}
	}
}

func TestRecordIsBoundedAndKeepsTheFrequent(t *testing.T) {
	var r Record
	r.add("frequent", 100)
	for i := range 5 * maxEntries {
		r.add(strconv.Itoa(i), 1)
	}
	r.add(strings.Repeat("x", maxText+1), 100)
	entries := r.Entries()
	if len(entries) != maxEntries || !slices.Contains(entries, Entry{"frequent", 100}) || len(entries[maxEntries-1].SQL) > maxText {
		t.Errorf("got %d entries, the last %.20q", len(entries), entries[len(entries)-1].SQL)
	}
}
