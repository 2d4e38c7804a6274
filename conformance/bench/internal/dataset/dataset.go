// Package dataset generates the benchmark's graphs. A scale gives the same rows every time.
// It is the inside of the benchmark, and keeps no state.
package dataset

import (
	"iter"
	"math/rand/v2"
)

// Graph is a table of vertices and a table of edges.
type Graph struct {
	Vertices, Edges Table
	// SQLiteIndexes are those that a careful user of SQLite would add.
	SQLiteIndexes []string
	// Undeclared says that the tables have no primary key.
	Undeclared bool
}

// Table is a generated table. Its first column is its key.
type Table struct {
	Name    string
	Columns []Column
	Count   int
	// fill sets all columns but the first, in which it finds the row's number.
	fill func(r *rand.Rand, row []any)
	key  func(row int64) any // optional
}

// Key returns the key of the row with a number. Unless the table has another kind of key, that is the number itself.
func (t Table) Key(row int64) any {
	if t.key == nil {
		return row
	}
	return t.key(row)
}

// Column is a column of integers, unless it is Text or Real.
type Column struct {
	Name       string
	Text, Real bool
	References string // a table, for a foreign key
}

// Rows yields the table's rows. Each is overwritten by the next.
func (t Table) Rows() iter.Seq[[]any] { return t.rows(0, t.Count) }

// More yields n further rows of the same kind.
func (t Table) More(n int) iter.Seq[[]any] { return t.rows(t.Count, n) }

func (t Table) rows(first, n int) iter.Seq[[]any] {
	return func(yield func([]any) bool) {
		r, row := rand.New(rand.NewPCG(uint64(first), uint64(len(t.Columns)))), make([]any, len(t.Columns))
		for key := first; key < first+n; key++ {
			row[0] = int64(key)
			t.fill(r, row)
			if t.key != nil {
				row[0] = t.key(int64(key))
			}
			if !yield(row) {
				return
			}
		}
	}
}

func scaled(n int, scale float64) int { return max(128, int(float64(n)*scale)) }

// choice is a value with the share of rows that have it.
type choice struct {
	value any
	share float64
}

func pick(r *rand.Rand, choices []choice) any {
	left := r.Float64()
	for _, c := range choices {
		left -= c.share
		if left < 0 {
			return c.value
		}
	}
	return choices[0].value
}
