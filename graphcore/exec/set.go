package exec

import (
	"github.com/aplusdb/aplus/graphcore/exec/hash"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Set is a hash table that charges a Budget for its tuples.
type Set struct {
	*hash.Table
	account Account
	charged int
}

// NewSet returns an empty set of tuples that compare under some collations.
func NewSet(c *Context, collations []value.Collation) *Set {
	return &Set{Table: hash.New(c, collations)}
}

// Charge accounts for the tuples that were added since the last call.
func (s *Set) Charge(memory *Budget) error {
	const mostTuples = 1 << 31
	if int64(s.Len()) >= mostTuples {
		return fault.New(fault.TooBig, "too many distinct rows")
	}
	before := s.charged
	s.charged = s.Bytes()
	return s.account.Hold(memory, s.charged-before)
}

// AddRow returns the number of the tuple that a row starts with, and whether it is new.
func (s *Set) AddRow(memory *Budget, row []value.Value) (number int, added bool, err error) {
	number, added = s.Table.AddRow(row)
	if added {
		err = s.Charge(memory)
	}
	return number, added && err == nil, err
}

// AddNew adds a batch of tuples, and returns the places of those that are new, in room if they fit.
func (s *Set) AddNew(memory *Budget, keys Batch, room []uint32) ([]uint32, error) {
	places := column.Resize(room, keys.Len())
	next := uint32(s.Len())
	k := 0
	for i, number := range s.Add(keys) {
		places[k] = uint32(i)
		k += column.Bit(number == next+uint32(k))
	}
	return places[:k], s.Charge(memory)
}

// Reset empties the set and gives its memory back.
func (s *Set) Reset() {
	s.Table.Reset()
	s.account.Close()
	s.charged = 0
}

// AddSize returns how many tuples are best added to a table at once. A large table takes many, and shares them among
// the cores.
func (c *Context) AddSize(t *hash.Table) int {
	if c.Off.Has(Parallel) {
		return BatchSize
	}
	return max(BatchSize, t.Appetite())
}
