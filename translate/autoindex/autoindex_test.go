package autoindex

import (
	"fmt"
	"slices"
	"testing"

	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

func withRows(t *testing.T, w *store.Writer, id store.TableID, n int) *store.Snapshot {
	if int(id) >= int(w.Snapshot().NextID()) {
		w.CreateTable(id, store.Schema{Name: fmt.Sprint("t", id), Columns: []store.Column{{Name: "id"}, {Name: "n"}}})
	}
	for range n {
		next := value.NewInt(int64(w.Table(id).Len()))
		if err := w.Insert(id, []value.Value{next, next}); err != nil {
			t.Fatal(err)
		}
	}
	return w.Snapshot()
}

func wishFor(id store.TableID, cost float64) *optimizer.Demand {
	c := views.StoredColumn{Table: id, Index: 1}
	return &optimizer.Demand{Cost: cost, Wishes: []views.Wish{{Kind: views.Lookups, A: c, B: c}}}
}

func TestAWishIsGrantedOnceItsRegretPaysForIt(t *testing.T) {
	s := &views.Store{Tables: withRows(t, store.Empty().Edit(), 1, 10_000)}
	var l Ledger
	d := wishFor(1, (costPerGrant+10_000*costPerRow)*plainShare/4)
	for run := 1; run <= 4; run++ {
		if granted := l.Regret(d, s, 0); granted != (run == 4) {
			t.Fatalf("run %d: granted is %v", run, granted)
		}
	}
	if !slices.Equal(l.Granted(), d.Wishes) {
		t.Fatalf("granted are %v", l.Granted())
	}
}

func TestTheLeastRecentlyUsedListsMakeRoom(t *testing.T) {
	w := store.Empty().Edit()
	for id := store.TableID(1); id <= 3; id++ {
		withRows(t, w, id, 1000)
	}
	s := &views.Store{Tables: w.Snapshot()}
	const roomForTwo = 4 * 2 * 1000 * bytesPerEntry
	var l Ledger
	l.Regret(wishFor(1, 1e12), s, roomForTwo)
	l.Regret(wishFor(2, 1e12), s, roomForTwo)
	l.Commit(s.Tables, s.Tables)
	l.Use([]store.TableID{1})
	l.Regret(wishFor(3, 1e12), s, roomForTwo)
	if want := slices.Concat(wishFor(1, 0).Wishes, wishFor(3, 0).Wishes); !slices.Equal(l.Granted(), want) {
		t.Fatalf("granted are %v, want %v", l.Granted(), want)
	}
	if l.Regret(wishFor(2, 1e12), s, 1000) {
		t.Fatal("lists beyond the budget were granted")
	}
}

func TestListsGoWhenOnlyWritesTouchThem(t *testing.T) {
	for _, queried := range []bool{true, false} {
		w := store.Empty().Edit()
		tables := withRows(t, w, 1, 1000)
		var l Ledger
		l.Regret(wishFor(1, 1e12), &views.Store{Tables: tables}, 0)
		for range 10 {
			next := withRows(t, w, 1, 1000)
			l.Commit(tables, next)
			tables = next
			if queried {
				l.Use([]store.TableID{1})
			}
		}
		if kept := len(l.Granted()) > 0; kept != queried {
			t.Fatalf("queried is %v, but kept is %v", queried, kept)
		}
	}
}
