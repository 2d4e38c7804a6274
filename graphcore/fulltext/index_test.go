package fulltext

import (
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext/fulltexttest"
	"github.com/aplusdb/aplus/graphcore/fulltext/query"
	"github.com/aplusdb/aplus/graphcore/value"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

var testConfig = must(ParseConfig("t", []string{"a", "b", "prefix=2"}))

func parse(text string) *query.Node {
	return must(query.Parse(&testConfig.Schema, text, query.AllColumns))
}

func randomText(r *rand.Rand) string {
	text := " "
	for range r.IntN(12) {
		text += "w" + strconv.Itoa(r.IntN(1+r.IntN(30))) + " "
	}
	return text
}

func has(texts []string, part string) bool {
	return strings.Contains(texts[0], part) || strings.Contains(texts[1], part)
}

// modelQueries gives the meaning of some queries for a document.
var modelQueries = map[string]func(texts []string) bool{
	"w0":           func(d []string) bool { return has(d, " w0 ") },
	"w1*":          func(d []string) bool { return has(d, " w1") },
	"w*":           func(d []string) bool { return has(d, " w") },
	"w0 + w*":      func(d []string) bool { return has(d, " w0 w") },
	"b:^w1":        func(d []string) bool { return strings.HasPrefix(d[1], " w1 ") },
	"w2 w3 OR w20": func(d []string) bool { return has(d, " w2 ") && has(d, " w3 ") || has(d, " w20 ") },
	"w1 NOT w2":    func(d []string) bool { return has(d, " w1 ") && !has(d, " w2 ") },
}

func TestIndexAgreesWithAModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		store, model := fulltexttest.Store{}, map[int64][]string{}
		for range rapid.IntRange(1, 120).Draw(t, "statements") {
			w := must(NewWriter(testConfig, store))
			for range 1 + r.IntN(2)*r.IntN(30) {
				rowid := r.Int64N(500) - 50
				if r.IntN(50) == 0 {
					rowid = math.MaxInt64 + r.Int64N(2) // wraps to the least rowid
				}
				switch n := r.IntN(1000); {
				case n < 3:
					check(w.Optimize())
				case n < 250:
					if must(w.Delete(rowid)) != (model[rowid] != nil) {
						t.Fatalf("Delete is wrong about whether row %d exists", rowid)
					}
					delete(model, rowid)
				default:
					model[rowid] = []string{randomText(r), randomText(r)}
					check(w.Insert(rowid, model[rowid]))
				}
			}
			check(w.Flush())
		}
		reader := must(NewReader(testConfig, store))
		check(reader.Check(maps.All(model)))
		blobs := 1
		for _, p := range reader.parts {
			blobs += p.Pages
		}
		if len(store) > blobs {
			t.Errorf("the store has %d blobs, of which %d are in use", len(store), blobs)
		}
		for text, matches := range modelQueries {
			var got, want []int64
			c := reader.Search(parse(text))
			var batch [7]int64
			for c.Next() {
				got = append(got, c.Rowid())
				got = append(got, batch[:c.NextRowids(batch[:])]...)
			}
			for rowid, texts := range model {
				if matches(texts) {
					want = append(want, rowid)
				}
				if c.Matches(rowid) != matches(texts) {
					t.Fatalf("%s: Matches is wrong about row %d", text, rowid)
				}
			}
			slices.Sort(want)
			if !slices.Equal(got, want) || reader.count(parse(text)) != int64(len(want)) {
				t.Fatalf("%s: got %v, want %v", text, got, want)
			}
			target := r.Int64N(500)
			if i, _ := slices.BinarySearch(want, target); c.SeekRow(target) != (i < len(want)) || i < len(want) && c.Rowid() != want[i] {
				t.Fatalf("%s: a seek to %d finds %d", text, target, c.Rowid())
			}
		}
	})
}

func sampleStore() fulltexttest.Store {
	r, store := rand.New(rand.NewPCG(1, 2)), fulltexttest.Store{}
	w := must(NewWriter(testConfig, store))
	for i := range 130 {
		check(w.Insert(r.Int64N(400), []string{randomText(r), randomText(r)}))
		if i > 100 && i%3 == 0 {
			check(w.Flush())
		}
	}
	return store
}

// exercise reads and merges an index, and returns the first error.
func exercise(store fulltexttest.Store) error {
	r, err := NewReader(testConfig, store)
	if err != nil {
		return err
	}
	c := r.Search(parse("w0 + w* OR NEAR(w1 w2) OR w1* NOT w3"))
	for err == nil && c.Next() {
		_, scoreErr := c.BM25(nil)
		places, placesErr := c.Places()
		_, _, snippetErr := testConfig.Snippet(places, -1, []string{"w0 w1", "w2"}, Markup{}, 3)
		err = errors.Join(scoreErr, placesErr, snippetErr)
	}
	err = errors.Join(err, c.Err(), r.Check(nil))
	w := must(NewWriter(testConfig, store))
	return errors.Join(w.Optimize(), err)
}

func FuzzDamage(f *testing.F) {
	sample := sampleStore()
	ids := slices.Sorted(maps.Keys(sample))
	r := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		f.Add(r.Uint(), r.Uint(), byte(r.Uint()))
	}
	f.Fuzz(func(t *testing.T, blob, at uint, b byte) {
		store, id := maps.Clone(sample), ids[blob%uint(len(ids))]
		data := []byte(store[id])
		data[at%uint(len(data))] = b
		store[id] = string(data)
		err := exercise(store)
		if e, ok := errors.AsType[*fault.Error](err); err != nil && (!ok || e.Code != fault.Corrupt || strings.Contains(err.Error(), "internal")) {
			t.Error(err)
		}
	})
}

func TestCheckFindsOtherContent(t *testing.T) {
	store := fulltexttest.Store{}
	w := must(NewWriter(testConfig, store))
	check(w.Insert(1, []string{"x y", ""}))
	check(w.Flush())
	if must(NewReader(testConfig, store)).Check(maps.All(map[int64][]string{1: {"y x", ""}})) == nil {
		t.Error("swapped words pass the check")
	}
}

func TestSettingsAreStoredAndSecureDeleteLeavesNoTrace(t *testing.T) {
	store := sampleStore()
	w := must(NewWriter(testConfig, store))
	check(w.Set("rank", value.NewText("bm25(2.0, 'a')")))
	check(w.Set("secure-delete", value.NewInt(1)))
	if w.Set("pgsz", value.NewInt(1)) == nil || w.Set("rank", value.NewText("bm25(")) == nil {
		t.Error("a bad setting is accepted")
	}
	check(w.Insert(900, []string{"secret", ""}))
	check(w.Optimize())
	check(w.Flush())
	w = must(NewWriter(testConfig, store))
	must(w.Delete(900))
	check(w.Flush())
	for id, data := range store {
		if strings.Contains(data, "secret") {
			t.Errorf("blob %d still has the term", id)
		}
	}
	function, args, err := ParseRank(must(NewReader(testConfig, store)).Rank())
	if function != "bm25" || args != "2.0, 'a'" {
		t.Errorf("the rank is %s(%s), %v", function, args, err)
	}
}
