package exec

import (
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/fault"
)

// Budget bounds the memory that operators hold. A nil Budget is unlimited.
type Budget struct {
	limit int64
	used  atomic.Int64
}

// NewBudget returns a budget of limit bytes.
func NewBudget(limit int64) *Budget { return &Budget{limit: limit} }

// Reserve takes bytes from the budget, or takes nothing and fails.
func (b *Budget) Reserve(bytes int64) error {
	if b == nil || b.used.Add(bytes) <= b.limit {
		return nil
	}
	b.used.Add(-bytes)
	return fault.New(fault.NoMemory, "out of memory: the query needs more than the _memory_limit of %d bytes", b.limit)
}

// Free gives back reserved bytes.
func (b *Budget) Free(bytes int64) {
	if b != nil {
		b.used.Add(-bytes)
	}
}

// Used returns the bytes that are reserved now.
func (b *Budget) Used() int64 {
	if b == nil {
		return 0
	}
	return b.used.Load()
}

// accountStep is how much an Account uses before it turns to the shared budget.
const accountStep = 32 << 10

// Account is one operator's share of a Budget. It reserves in steps, so that it can be charged for each row.
type Account struct {
	budget            *Budget
	reserved, pending int64
}

// Charge records that the operator holds more bytes, or fewer if negative.
func (a *Account) Charge(b *Budget, bytes int) error {
	a.pending += int64(bytes)
	if a.pending < accountStep {
		return nil
	}
	return a.reserve(b)
}

func (a *Account) reserve(b *Budget) error {
	if err := b.Reserve(a.pending); err != nil {
		return err
	}
	a.budget, a.reserved, a.pending = b, a.reserved+a.pending, 0
	return nil
}

// Close gives everything back. The account may be used again.
func (a *Account) Close() {
	if a.reserved > 0 {
		a.budget.Free(a.reserved)
	}
	*a = Account{}
}
