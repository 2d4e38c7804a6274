// Package workload records which statements a database has run, how often and with which arguments, and how many rows
// its commits have written meanwhile, for ADVISE.
//
// It is the engine's inside. A Record is bounded, lives in memory only, and is safe for any
// number of goroutines. A Tally belongs to one.
package workload

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

const (
	maxEntries = 1024
	maxText    = 16 << 10
	// An entry keeps the arguments of maxSamples runs, unless their texts and blobs take over maxSampleBytes.
	maxSamples     = 4
	maxSampleBytes = 16 << 10
)

// Record counts runs by SQL text, and written rows by table. The zero Record is empty.
type Record struct {
	mu      sync.Mutex
	runs    map[string]*Entry
	written Writes // since the database was opened
	shared  bool   // entries hold written, so it must be copied before it changes
}

// Run is one run of a statement.
type Run struct {
	SQL string
	// Tree is set if parsing SQL would number the parameters in another order than Args has.
	Tree ast.Stmt
	Args []value.Value
}

// Entry is a statement and about how often it has run.
type Entry struct {
	SQL  string
	Tree ast.Stmt // as in Run
	Runs int64
	// Samples holds the arguments of a few runs, the latest last. It is empty if they were all too large.
	Samples [][]value.Value
	// Written is the rows that were written since the statement first ran.
	Written Writes

	earlier Writes // those before
}

// Add notes some runs of a statement, of which run is the latest.
func (r *Record) Add(run Run, runs int64) {
	if len(run.SQL) > maxText {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	e := r.runs[run.SQL]
	if e == nil {
		e = r.newEntry(run)
	}
	e.Runs += runs
	// Two templates may have one text, and then number their parameters differently.
	if run.Tree != e.Tree {
		e.Tree, e.Samples = run.Tree, nil
	}
	e.sample(run.Args)
}

func (r *Record) newEntry(run Run) *Entry {
	if r.runs == nil {
		r.runs = map[string]*Entry{}
	} else if len(r.runs) == maxEntries {
		r.evict()
	}
	e := &Entry{SQL: strings.Clone(run.SQL), earlier: r.written} // the text may be part of a long script
	r.runs[e.SQL] = e
	r.shared = true
	return e
}

// sample keeps a copy of some arguments in the place of the oldest.
func (e *Entry) sample(args []value.Value) {
	if len(args) == 0 && len(e.Samples) > 0 {
		return
	}
	const bytesPerValue = 16
	size := bytesPerValue * len(args)
	for _, v := range args {
		if v.Kind() >= value.Text {
			size += len(v.Str())
		}
	}
	if size > maxSampleBytes {
		return
	}
	copied := make([]value.Value, len(args))
	for i, v := range args {
		copied[i] = v.Clone()
	}
	if len(e.Samples) == maxSamples {
		e.Samples = slices.Delete(e.Samples, 0, 1)
	}
	e.Samples = append(e.Samples, copied)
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
		copied := *e
		copied.Samples = slices.Clone(e.Samples)
		copied.Written = r.written.since(e.earlier)
		entries = append(entries, copied)
	}
	r.mu.Unlock()
	slices.SortFunc(entries, func(a, b Entry) int { return cmp.Compare(a.SQL, b.SQL) })
	return entries
}

// Tally counts the runs of one prepared statement. It has them added to the Record ever more rarely, so that a
// frequent statement takes no lock, and the Record lags by a sixteenth at most.
type Tally struct{ told, pending int64 }

// Count notes one run. It returns how many runs the caller must now add to the Record, which is mostly none.
func (t *Tally) Count() (due int64) {
	t.pending++
	if t.pending <= t.told/16 {
		return 0
	}
	due = t.pending
	t.told += due
	t.pending = 0
	return due
}
