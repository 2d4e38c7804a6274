// Package autoindex decides which lists a database builds without being told to.
//
// It is part of the engine's inside. The rule is that of renting skis: each run of a query that lacks lists adds its
// estimated cost to the regret of its wishes, and they are granted once that reaches a share of what building costs.
// So building never takes more than a few times the work that was spent without it. Lists go when they no longer fit
// the budget, the least recently used first, or when keeping them current has cost more than building them again would.
//
// A Ledger is safe for concurrent use. It only decides: its caller builds what it grants.
package autoindex

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

// The costs of building, in the optimizer's unit of about a nanosecond.
const (
	costPerRow   = 150 // of a table that is coded and sorted; measured on text keys
	costPerGrant = 2e6 // for deriving the design, and planning each statement again
)

// The shares of the building cost that regret must reach.
const (
	// plainShare is below 1 since the estimates of hash joins are low, and a join that ran once tends to come again.
	plainShare = 1.0 / 8
	// indexedShare is for columns that each lead an index, which says that the application joins or searches them.
	indexedShare = 1.0 / 200
	// partitionShare is for lists that only lack partitions, and so are nearly as fast already.
	partitionShare = 1.0
)

// Ledger holds the wishes of one database. The zero Ledger has none.
type Ledger struct {
	granted atomic.Pointer[[]views.Wish]
	clock   atomic.Int64 // counts grants and commits
	uses    sync.Map     // store.TableID to *use

	mu     sync.Mutex // guards regret, and orders the changes of granted
	regret map[views.Wish]float64
}

// use tells how useful the automatic lists of a table have been of late.
type use struct {
	last    atomic.Int64 // the clock at the last query
	written atomic.Int64 // rows since then
}

func (l *Ledger) useOf(id store.TableID) *use {
	u, ok := l.uses.Load(id)
	if !ok {
		u, _ = l.uses.LoadOrStore(id, new(use))
	}
	return u.(*use)
}

// Granted returns the wishes that the database should meet. The caller must not change them.
func (l *Ledger) Granted() []views.Wish {
	if granted := l.granted.Load(); granted != nil {
		return *granted
	}
	return nil
}

// Reset forgets all regret, and makes some wishes the only ones that are granted.
func (l *Ledger) Reset(granted []views.Wish) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.regret = nil
	l.granted.Store(&granted)
}

// Use notes that a query is about to run on the automatic lists of some tables.
func (l *Ledger) Use(tables []store.TableID) {
	now := l.clock.Load()
	for _, id := range tables {
		// Writing only what changes leaves the cache line to all readers.
		if u := l.useOf(id); u.last.Load() != now {
			u.last.Store(now)
			u.written.Store(0)
		}
	}
}

// Regret notes that a block is about to run without what it wishes for. It reports whether that is now granted, and
// worth building before the block runs.
func (l *Ledger) Regret(d *optimizer.Demand, s *views.Store, memoryLimit int64) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.regret == nil {
		l.regret = map[views.Wish]float64{}
	}
	least := math.Inf(1)
	for _, w := range d.Wishes {
		l.regret[w] += d.Cost
		least = min(least, l.regret[w])
	}
	if least < threshold(d.Wishes, s.Tables) {
		return false
	}
	for _, w := range d.Wishes {
		delete(l.regret, w)
	}
	return l.grant(d.Wishes, s.Tables, budget(s.Tables, memoryLimit))
}

// threshold returns the regret at which some wishes are granted.
func threshold(wishes []views.Wish, tables *store.Snapshot) float64 {
	cost, share := costPerGrant, partitionShare
	for i, w := range wishes {
		for j, id := range [...]store.TableID{w.A.Table, w.B.Table} {
			counted := slices.ContainsFunc(wishes[:i], func(earlier views.Wish) bool { return earlier.Mentions(id) })
			if !counted && (j == 0 || id != w.A.Table) {
				cost += costPerRow * float64(tables.Table(id).Count())
			}
		}
		if w.Kind != views.Partitions {
			share = min(share, plainShare)
		}
	}
	unindexed := func(w views.Wish) bool {
		return w.Kind != views.Partitions &&
			(!tables.Table(w.A.Table).LeadsIndex(w.A.Index) || !tables.Table(w.B.Table).LeadsIndex(w.B.Index))
	}
	if share == plainShare && !slices.ContainsFunc(wishes, unindexed) {
		share = indexedShare
	}
	return cost * share
}

// grant adds wishes, and revokes others as far as the budget needs. It reports false if they do not fit even alone.
func (l *Ledger) grant(wishes []views.Wish, tables *store.Snapshot, budget int64) bool {
	if size(wishes, tables) > budget {
		return false
	}
	now := l.clock.Add(1)
	for _, w := range wishes {
		l.Use([]store.TableID{w.A.Table, w.B.Table})
	}
	others := slices.DeleteFunc(slices.Clone(l.Granted()), func(w views.Wish) bool { return slices.Contains(wishes, w) })
	lastUse := func(w views.Wish) int64 {
		return min(l.useOf(w.A.Table).last.Load(), l.useOf(w.B.Table).last.Load(), now)
	}
	for size(slices.Concat(others, wishes), tables) > budget {
		idlest := slices.MinFunc(others, func(a, b views.Wish) int { return cmp.Compare(lastUse(a), lastUse(b)) })
		others = slices.DeleteFunc(others, func(w views.Wish) bool { return w == idlest })
	}
	l.granted.Store(new(append(others, wishes...)))
	return true
}

// bytesPerEntry is about what a row takes in one column's lists: its neighbour, its number and a sketch.
const bytesPerEntry = 10

// size returns about the memory of the lists that some wishes ask for.
func size(wishes []views.Wish, tables *store.Snapshot) (bytes int64) {
	columns := map[views.StoredColumn]bool{}
	for _, w := range wishes {
		for _, c := range [...]views.StoredColumn{w.A, w.B} {
			if t := tables.Table(c.Table); t != nil && w.Kind != views.Partitions && !columns[c] {
				columns[c] = true
				bytes += bytesPerEntry * int64(t.Count())
			}
		}
	}
	return bytes
}

// budget returns the memory that automatic lists may take: in proportion to the tables, and within the memory limit.
func budget(tables *store.Snapshot, memoryLimit int64) int64 {
	const least, timesTables, partOfLimit = 64 << 20, 3, 4
	bytes := int64(least)
	for _, t := range tables.Tables() {
		bytes += timesTables * t.Bytes()
	}
	if memoryLimit > 0 {
		return min(bytes, memoryLimit/partOfLimit)
	}
	return bytes
}

// Commit notes the writes that lead from one snapshot to the next. It revokes the wishes for a table that is gone, or
// of which so much was written since its last query that keeping its lists has cost more than building them anew.
func (l *Ledger) Commit(old, next *store.Snapshot) {
	if len(l.Granted()) == 0 {
		return
	}
	const leastWritten, partOfTable = 1 << 12, 4
	l.mu.Lock()
	defer l.mu.Unlock()
	l.clock.Add(1)
	var seen, idle []store.TableID
	for _, w := range l.Granted() {
		for _, id := range [...]store.TableID{w.A.Table, w.B.Table} {
			if slices.Contains(seen, id) {
				continue
			}
			seen = append(seen, id)
			t := next.Table(id)
			if t == nil || l.useOf(id).written.Add(written(old.Table(id), t)) > int64(leastWritten+t.Count()/partOfTable) {
				idle = append(idle, id)
			}
		}
	}
	if idle != nil {
		kept := slices.DeleteFunc(slices.Clone(l.Granted()), func(w views.Wish) bool {
			return slices.ContainsFunc(idle, w.Mentions)
		})
		l.granted.Store(&kept)
	}
}

// written returns about how many rows were added and deleted between two versions of a table.
func written(old, next *store.Table) int64 {
	switch {
	case old == nil:
		return 0
	case old.Generation() == next.Generation():
		return int64(next.Len()-old.Len()) + int64(len(next.Deleted())-len(old.Deleted()))
	}
	// A merge has hidden the difference. It came when about a sixteenth had changed.
	return int64(max(next.Count()-old.Count(), old.Count()-next.Count(), next.Count()/16))
}
