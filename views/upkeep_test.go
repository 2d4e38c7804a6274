package views

import (
	"math/rand/v2"
	"testing"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// The tables are vertex(id, city) and edge(id, src, dst, label, amount).
const vertices, edges store.TableID = 1, 2

func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

func lists(view string, link int, partition, sort adjacency.Key) adjacency.Def {
	return adjacency.Def{View: view, Member: adjacency.Member{Table: edges, Link: link}, Far: 1 - link,
		Vertices: adjacency.Member{Table: vertices}, Partition: []adjacency.Key{partition}, Sort: []adjacency.Key{sort}}
}

// newGraph returns an empty graph with an index of every kind.
func newGraph(t *testing.T) *Store {
	w, integer := store.Empty().Edit(), store.Column{Affinity: value.AffinityInteger}
	space := store.Space{Name: "vertex", Parts: []store.KeyPart{{Affinity: value.AffinityInteger}}}
	w.CreateTable(vertices, store.Schema{Name: "vertex", Columns: []store.Column{integer, integer}})
	w.CreateTable(edges, store.Schema{Name: "edge", Columns: []store.Column{integer, integer, integer, integer, integer}})
	w.Relink(map[store.TableID][]store.LinkDef{
		vertices: {{Columns: []int{0}, Space: space, Unique: true}},
		edges:    {{Columns: []int{1}, Space: space}, {Columns: []int{2}, Space: space}},
	})
	tables := w.Snapshot()
	label, amount, city := adjacency.Key{Column: 3}, adjacency.Key{Column: 4}, adjacency.Key{Owner: adjacency.Neighbour, Column: 1}
	d := &Design{Tables: []*TableDesign{nil, {ID: vertices}, {ID: edges, Lists: []adjacency.Def{lists("", 0, label, city), lists("", 1, city, amount)}}}}
	v, e, c := tables.Table(vertices), tables.Table(edges), expr.NewColumn
	define := func(name string, sources []*store.Table, conjuncts ...*expr.Expr) *View {
		view := must(Define(name, make([]string, len(sources)), sources, conjuncts, d)).View
		d.Views = append(d.Views, view)
		return view
	}
	follows := func(a, b int) *expr.Expr { return expr.New(expr.Eq, c(a, 2), c(b, 1)) }
	define("one", []*store.Table{e, v}, expr.New(expr.Eq, c(0, 1), c(1, 0)), expr.New(expr.Lt, c(1, 1), c(0, 4))).Lists =
		[]adjacency.Def{lists("one", 0, city, amount), lists("one", 1, label, city)}
	two := define("two", []*store.Table{e, e}, follows(0, 1), expr.New(expr.Lt, c(0, 4), c(1, 4)))
	two.Kind, two.Lists = EdgePartitioned, []adjacency.Def{lists("two", 0, label, city)}
	two.Lists[0].ByEdge, two.Lists[0].Bound = true, adjacency.Member{Table: edges, Link: 1}
	same := expr.New(expr.Eq, c(0, 4), c(2, 4))
	define("chain", []*store.Table{e, e, e, v}, follows(0, 1), follows(1, 2), same, expr.New(expr.Eq, c(1, 2), c(3, 0)), c(3, 1))
	define("fork", []*store.Table{e, e, e}, follows(0, 1), follows(0, 2), same)
	d.Summaries = []adjacency.SummaryDef{{Name: "range", Member: adjacency.Member{Table: edges}, Column: 4},
		{Name: "labels", Member: adjacency.Member{Table: edges}, View: "one", Column: 3, Bitmap: true}}
	return must(Empty().Redesign(t.Context(), d, tables, Limits{}))
}

func write(w *store.Writer, r *rand.Rand, keys int64, labels int64) {
	some := func(n int64) value.Value {
		if r.IntN(15) == 0 {
			return value.Value{}
		}
		return value.NewInt(r.Int64N(n))
	}
	table, row := edges, []value.Value{value.NewInt(r.Int64N(4 * keys)), some(keys), some(keys), some(labels), some(9)}
	if r.IntN(5) == 0 {
		table, row = vertices, []value.Value{value.NewInt(r.Int64N(keys)), some(4)}
	}
	if old, ok := w.Table(table).Find(row[0].Int()); ok {
		w.Delete(table, old)
	}
	if r.IntN(4) > 0 {
		must(0, w.Insert(table, row))
	}
}

func TestIndexesFollowEveryWrite(t *testing.T) {
	for seed := range uint64(9) {
		r, stores := rand.New(rand.NewPCG(seed, 0)), []*Store{newGraph(t)}
		keys, labels := []int64{3, 40, 400}[seed%3], []int64{2, 5, 200}[seed/3]
		for range 60 {
			// Sometimes an earlier store is written to, as after a rollback.
			s := stores[max(0, len(stores)-1-r.IntN(12)/10)]
			w := s.Tables.Edit()
			for range []int{1, 1, 3, 20, 150}[r.IntN(5)] {
				write(w, r, keys, labels)
			}
			stores = append(stores, must(s.Advance(t.Context(), w.Snapshot(), Limits{})))
			// Reading some stores at once and all of them later applies the patches in either order.
			if r.IntN(3) == 0 {
				stores[len(stores)-1].Check(t.Context())
			}
		}
		for i, s := range append(stores, must(stores[len(stores)-1].Vacuum(t.Context(), nil, Limits{}))) {
			if faults := s.Check(t.Context()); faults != nil {
				t.Fatalf("seed %d, store %d: %v", seed, i, faults)
			}
		}
	}
}

func TestASmallWriteRebuildsNothing(t *testing.T) {
	r, s := rand.New(rand.NewPCG(1, 0)), newGraph(t)
	for i := range 21 {
		w := s.Tables.Edit()
		for range max(1, 5000-5000*i) {
			write(w, r, 1000, 2)
		}
		before := s.Tables.Table(edges).Generation()
		if s = must(s.Advance(t.Context(), w.Snapshot(), Limits{})); (s.Tables.Table(edges).Generation() == before) != (i > 0) {
			t.Fatalf("write %d: the large one must merge the table, and no other", i)
		}
	}
}

func TestCheckFindsAStaleIndex(t *testing.T) {
	r, s := rand.New(rand.NewPCG(1, 0)), newGraph(t)
	w := s.Tables.Edit()
	for range 200 {
		write(w, r, 20, 2)
	}
	s = must(s.Advance(t.Context(), w.Snapshot(), Limits{}))
	w = s.Tables.Edit()
	must(0, w.Insert(edges, []value.Value{value.NewInt(-1), value.NewInt(1), value.NewInt(2), {}, {}}))
	if faults := (&Store{Tables: w.Snapshot(), Indexes: s.Indexes, Design: s.Design}).Check(t.Context()); len(faults) < 2 {
		t.Errorf("both primary indexes lack an edge, but the check says %v", faults)
	}
}
