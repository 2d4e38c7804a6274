// Package workload records which statements a database has run, and how often, for ADVISE.
//
// It is the engine's inside. A Record is bounded, lives in memory only, and is safe for any
// number of goroutines. A Tally belongs to one.
package workload

import (
	"cmp"
	"slices"
	"strings"
	"sync"
)

const (
	maxEntries = 1024
	maxText    = 16 << 10
)

// Record counts runs by SQL text. The zero Record is empty.
type Record struct {
	mu   sync.Mutex
	runs map[string]*Entry
}

// Entry is a statement and about how often it has run.
type Entry struct {
	SQL  string
	Runs int64
}

func (r *Record) add(sql string, runs int64) {
	if len(sql) > maxText {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if e := r.runs[sql]; e != nil {
		e.Runs += runs
		return
	}
	if r.runs == nil {
		r.runs = map[string]*Entry{}
	} else if len(r.runs) == maxEntries {
		r.evict()
	}
	sql = strings.Clone(sql) // it may be part of a long script
	r.runs[sql] = &Entry{sql, runs}
}

// evict drops the rarest of a few entries, which the map's order picks at random.
func (r *Record) evict() {
	var rarest *Entry
	tries := 8
	for _, e := range r.runs {
		if rarest == nil || e.Runs < rarest.Runs {
			rarest = e
		}
		tries--
		if tries == 0 {
			break
		}
	}
	delete(r.runs, rarest.SQL)
}

// Entries returns the statements in the order of their text.
func (r *Record) Entries() (entries []Entry) {
	r.mu.Lock()
	for _, e := range r.runs {
		entries = append(entries, *e)
	}
	r.mu.Unlock()
	slices.SortFunc(entries, func(a, b Entry) int { return cmp.Compare(a.SQL, b.SQL) })
	return entries
}

// Tally counts the runs of one prepared statement. It tells the Record ever more rarely, so that a
// frequent statement takes no lock, and the Record lags by a sixteenth at most.
type Tally struct{ told, pending int64 }

// Count notes one run.
func (t *Tally) Count(r *Record, sql string) {
	t.pending++
	if t.pending > t.told/16 {
		r.add(sql, t.pending)
		t.told, t.pending = t.told+t.pending, 0
	}
}
