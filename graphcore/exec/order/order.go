// Package order holds the engine's one sort. It is the engine's inside, not an offered API.
//
// The sort is stable. It takes one key at a time, turns its values into integers of the same order, and sorts those by
// radix. A later key is looked at only for the rows that still tie, so "ORDER BY time, id" never sorts the IDs.
// A Sorter belongs to one goroutine, and takes on others for many rows.
package order

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Key is a column to sort by.
type Key struct {
	Column     int
	Collation  value.Collation
	Descending bool
	NullsFirst bool
}

// Compare orders two values of the key.
func (k Key) Compare(a, b value.Value) int {
	if a.IsNull() != b.IsNull() {
		if a.IsNull() == k.NullsFirst {
			return -1
		}
		return 1
	}
	if k.Descending {
		return value.Compare(b, a, k.Collation)
	}
	return value.Compare(a, b, k.Collation)
}

// Compare orders two rows.
func Compare(keys []Key, a, b []value.Value) int {
	for _, k := range keys {
		if order := k.Compare(a[k.Column], b[k.Column]); order != 0 {
			return order
		}
	}
	return 0
}

// Limit keeps the first Count rows of each partition, ties included. A partition is the rows that agree on the first
// Prefix keys. It serves LIMIT, and queries like "row_number() OVER (PARTITION BY src ORDER BY amount) <= 3".
// The rows that it drops are never sorted in full.
type Limit struct {
	Prefix int
	Count  int // 0 for all
}

// run is the rows from one place of the order up to another, which tie so far.
type run struct{ from, to uint32 }

// Sorter finds the order of rows, without moving them.
type Sorter struct {
	order, tied []uint32
	runs, ties  []run
	values      column.Vector
	account     exec.Account
	mem         *spill.Arena // the account's
}

const (
	// rowBytes is the memory that sorting takes for a row.
	rowBytes = 32
	// taskRows is how many rows make a task for another core.
	taskRows = 1 << 14
)

// Sort returns the places of some rows in the order of their keys. They are valid until the next call.
func (s *Sorter) Sort(c *exec.Context, rows exec.Batch, keys []Key, limit Limit) ([]uint32, error) {
	n := rows.Len()
	defer s.account.Refund()
	if err := s.account.Hold(c.Memory, rowBytes*n); err != nil {
		return nil, err
	}
	s.mem = s.account.Arena(c.Memory)
	s.order = column.ResizeIn(s.mem, s.order, n)
	for i := range s.order {
		s.order[i] = uint32(i)
	}
	s.runs = append(s.runs[:0], run{0, uint32(n)})
	for i := 0; i < len(keys) && len(s.runs) > 0 && n > 1; i++ {
		count := 0
		if i == limit.Prefix {
			count = limit.Count
		}
		s.sortRuns(s.ordinals(&rows[keys[i].Column], keys[i].Collation), keys[i], count, i+1 < len(keys))
		if err := c.Err(); err != nil {
			return nil, err
		}
	}
	if limit.Count > 0 {
		s.order = slices.DeleteFunc(s.order, func(place uint32) bool { return place == column.None })
	}
	return s.order, nil
}

// Reset gives back the sorter's memory.
func (s *Sorter) Reset() {
	s.values.Empty()
	s.order = column.Emptied(s.order)
	s.tied = column.Emptied(s.tied)
	s.runs = column.Emptied(s.runs)
	s.ties = column.Emptied(s.ties)
	s.account.Close()
}

// ordinals returns integers that sort as a key does, for the rows of one run after the other.
func (s *Sorter) ordinals(values *column.Vector, collation value.Collation) []int64 {
	tied := s.order[s.runs[0].from:s.runs[0].to]
	if len(s.runs) > 1 {
		s.tied = column.RoomIn(s.mem, s.tied[:0], len(s.order))
		for _, r := range s.runs {
			s.tied = append(s.tied, s.order[r.from:r.to]...)
		}
		tied = s.tied
	}
	s.values.Words = column.ResizeIn(s.mem, s.values.Words, len(tied))
	s.values.Pick(values, tied)
	return s.values.OrdinalsIn(s.mem, collation)
}

// task is some runs, and their ordinals.
type task struct {
	runs, ties []run
	ordinals   []int64
}

// sortRuns sorts each run by a key, and cuts it after so many rows unless count is 0. If more keys follow, it
// replaces the runs by those that still tie.
func (s *Sorter) sortRuns(ordinals []int64, key Key, count int, more bool) {
	if len(ordinals) <= taskRows {
		t := task{runs: s.runs, ties: s.runs[len(s.runs):], ordinals: ordinals}
		s.sortTask(&t, key, count, more)
		s.runs = append(s.runs[:0], t.ties...)
		return
	}
	var tasks []task
	s.ties = column.ResizeIn(s.mem, s.ties, column.Bit(more)*len(ordinals)/2) // a tie takes two rows
	room := s.ties
	for runs := s.runs; len(runs) > 0; {
		taken, rows := 0, 0
		for ; taken < len(runs) && rows < taskRows; taken++ {
			rows += int(runs[taken].to - runs[taken].from)
		}
		tasks = append(tasks, task{runs: runs[:taken], ties: room[:0], ordinals: ordinals[:rows]})
		room = room[column.Bit(more)*rows/2:]
		runs, ordinals = runs[taken:], ordinals[rows:]
	}
	parallel.For(len(tasks), func(i int) { s.sortTask(&tasks[i], key, count, more) })
	s.runs = s.runs[:0]
	for _, t := range tasks {
		s.runs = append(column.RoomIn(s.mem, s.runs, len(t.ties)), t.ties...)
	}
}

func (s *Sorter) sortTask(t *task, key Key, count int, more bool) {
	rest := t.ordinals
	for _, r := range t.runs {
		order := s.order[r.from:r.to]
		ordinals := rest[:len(order)]
		rest = rest[len(order):]
		column.SortBy(s.mem, order, ordinals, column.Order{Descending: key.Descending, NullsLast: !key.NullsFirst})
		if count > 0 && count < len(order) {
			kept := count
			for kept < len(order) && ordinals[kept] == ordinals[count-1] {
				kept++
			}
			column.Repeat(order[kept:], column.None)
			ordinals = ordinals[:kept]
		}
		for from, to := 0, 1; more && from < len(ordinals); from, to = to, to+1 {
			for to < len(ordinals) && ordinals[to] == ordinals[from] {
				to++
			}
			if to-from > 1 {
				t.ties = append(t.ties, run{r.from + uint32(from), r.from + uint32(to)})
			}
		}
	}
}
