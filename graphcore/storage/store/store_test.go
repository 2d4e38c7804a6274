package store

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// version is a snapshot with what it must hold: n by rowid.
type version struct {
	snapshot *Snapshot
	rows     map[int64]int64
}

func (v version) check(t *testing.T, r *rand.Rand) {
	t.Helper()
	table := v.snapshot.Table(1)
	var rowids []int64
	for row := range table.Rows() {
		id := table.RowID(row)
		if found, ok := table.Find(id); !ok || found != row || table.Value(row, 1).Int() != v.rows[id] {
			t.Fatalf("row %d is not found, or has the wrong value", id)
		}
		rowids = append(rowids, id)
	}
	if want := slices.Sorted(maps.Keys(v.rows)); !slices.Equal(rowids, want) {
		t.Fatalf("the rowids are %v, want %v", rowids, want)
	}
	if most, ok := table.MaxRowID(); ok != (len(rowids) > 0) || (ok && most != rowids[len(rowids)-1]) {
		t.Fatalf("the greatest rowid is %d", most)
	}
	for i := range table.Indexes() {
		if err := table.Indexes()[i].Verify(table); err != nil {
			t.Fatalf("index %d %v", i, err)
		}
	}
	low, high, reverse := r.Int64N(50), r.Int64N(50), r.IntN(2) == 0
	want := slices.DeleteFunc(rowids, func(id int64) bool { return v.rows[id] <= low || v.rows[id] > high })
	slices.SortStableFunc(want, func(a, b int64) int { return cmp.Compare(v.rows[b], v.rows[a]) })
	if reverse {
		slices.Reverse(want)
	}
	var c Cursor
	var got []int64
	c.Seek(table, table.Index("down"), &Range{Low: Bound{value.NewInt(low), true}, High: Bound{Value: value.NewInt(high)}, Reverse: reverse})
	for row, ok := c.Next(); ok; row, ok = c.Next() {
		got = append(got, table.RowID(row))
	}
	if !slices.Equal(got, want) {
		t.Fatalf("above %d up to %d: got %v, want %v", low, high, got, want)
	}
}

// Writers go on from random earlier snapshots, as after a rollback, while all snapshots stay readable.
func TestEverySnapshotKeepsItsRows(t *testing.T) {
	for seed := range uint64(4) {
		r, w, n := rand.New(rand.NewPCG(seed, 0)), Empty().Edit(), expr.NewColumn(0, 1)
		w.CreateTable(1, Schema{Name: "t", Columns: []Column{{Name: "id"}, {Name: "n"}}})
		odd := expr.New(expr.Rem, n, expr.NewConst(value.NewInt(2)))
		for _, def := range []IndexDef{{Name: "down", Keys: []IndexKey{{Expr: n, Descending: true}}}, {Name: "odd", Keys: []IndexKey{{Expr: expr.New(expr.Neg, n)}}, Where: odd}} {
			if _, err := w.CreateIndex(1, def); err != nil {
				t.Fatal(err)
			}
		}
		rows, versions := map[int64]int64{}, []version{}
		for range 40 {
			for range []int{1, 30, 1500}[r.IntN(3)] {
				id := r.Int64N(2000)
				if most, _ := w.Table(1).MaxRowID(); seed%2 == 0 && r.IntN(200) > 0 {
					id = most + 1
				}
				if row, ok := w.Table(1).Find(id); ok {
					w.Delete(1, row)
					delete(rows, id)
				}
				if r.IntN(4) > 0 {
					rows[id] = r.Int64N(50)
					if err := w.Insert(1, []value.Value{value.NewInt(id), value.NewInt(rows[id])}); err != nil {
						t.Fatal(err)
					}
				}
			}
			if live := w.Table(1).LiveRows(nil); r.IntN(6) == 0 {
				r.Shuffle(len(live), func(i, j int) { live[i], live[j] = live[j], live[i] })
				w.Merge(1, live)
			}
			versions = append(versions, version{w.Snapshot(), maps.Clone(rows)})
			if earlier := versions[r.IntN(len(versions))]; r.IntN(3) == 0 {
				w, rows = earlier.snapshot.Edit(), maps.Clone(earlier.rows)
			}
		}
		for _, v := range versions {
			v.check(t, r)
		}
	}
}
