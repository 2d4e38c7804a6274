package sharing_test

import (
	"testing"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/sharing"
	"github.com/aplusdb/aplus/translate/translatetest"
)

const hub = 7

// graph has a third of its edges start at the hub, and the others spread evenly.
func graph(t *testing.T) *translatetest.Database {
	d := translatetest.New(t)
	d.AddTable("e", "src INT, dst INT, amount INT", 6000, func(id int64) []int64 {
		if id%3 == 0 {
			return []int64{hub, id % 499, id % 100}
		}
		return []int64{id % 500, id % 499, id % 100}
	})
	return d
}

// guardOf judges a query at some cost. Its first parameter stands for a literal.
func guardOf(d *translatetest.Database, sql string, cost float64) *sharing.Guard {
	review := sharing.Review{First: 0, End: 1}
	d.Compile(sql, review.Observe)
	return review.Guard(d.Store, cost)
}

func admits(g *sharing.Guard, n int64) bool { return g.Admits([]value.Value{value.NewInt(n), {}}) }

func TestOnlyFrequentValuesAreTurnedAway(t *testing.T) {
	d := graph(t)
	for _, condition := range []string{"src = ?", "? = src", "src IN (1000, ?)", "src IS ?"} {
		guard := guardOf(d, "SELECT dst FROM e WHERE "+condition, 1)
		for n := range int64(500) {
			if admits(guard, n) != (n != hub) {
				t.Errorf("%s: %d is admitted: %v", condition, n, admits(guard, n))
			}
		}
	}
	if guardOf(d, "SELECT dst FROM e WHERE src = ?", 1).Admits([]value.Value{value.NewText("7")}) {
		t.Error("the hub is admitted as a text, which the column's affinity makes a number")
	}
	if !admits(guardOf(d, "SELECT dst FROM e WHERE dst = ?1 AND src = ?2", 1), hub) {
		t.Error("a parameter of the user's own limits a literal")
	}
}

func TestAPlanServesOnlyWhileItIsCheaperThanPlanning(t *testing.T) {
	d := graph(t)
	for _, test := range []struct {
		from string
		cost float64
		want bool
	}{
		{"e WHERE dst = ?", 50_000, true},
		{"e WHERE dst = ?", 100_000, false},
		{"e a JOIN e b ON b.src = a.dst WHERE a.dst = ?", 100_000, true},
		{"e WHERE amount <> ?", 50_000, true},
		{"e WHERE amount > ?", 50_000, false}, // the range may keep all rows
		{"e WHERE amount > ?", 10_000, true},
	} {
		if got := admits(guardOf(d, "SELECT 1 FROM "+test.from, test.cost), 1); got != test.want {
			t.Errorf("%+v: got %v", test, got)
		}
	}
}

func TestALiteralThatCouldMatchAViewIsNotShared(t *testing.T) {
	d := graph(t)
	if err := d.Define(catalog.ViewKind, "m", "CREATE MATERIALIZED VIEW m AS SELECT * FROM e WHERE amount > 90"); err != nil {
		t.Fatal(err)
	}
	for condition, want := range map[string]bool{"amount > ?": false, "amount = ?": false, "dst = ? AND amount > 95": true} {
		if got := admits(guardOf(d, "SELECT 1 FROM e WHERE "+condition, 1), 1); got != want {
			t.Errorf("%s: got %v", condition, got)
		}
	}
}
