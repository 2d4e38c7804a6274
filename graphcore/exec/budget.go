package exec

import (
	"math"
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/spill"
)

// Budget bounds what operators hold. Their large arrays go to temporary files once memory is short. What cannot go
// there must fit the memory limit, and all together the sum of that and the limit of the files. A nil Budget is
// unlimited.
type Budget struct {
	memory, temporary int64 // the limits
	resident, total   atomic.Int64
	arena             *spill.Arena
}

// NewBudget returns a budget of so many bytes of memory, and so many more of temporary files.
func NewBudget(memory, temporary int64) *Budget {
	b := &Budget{memory: memory, temporary: min(temporary, math.MaxInt64-memory)}
	if temporary > 0 {
		b.arena = spill.New(memory)
	}
	return b
}

// Arena returns the arena for what may be read until the execution ends.
func (b *Budget) Arena() *spill.Arena {
	if b == nil {
		return nil
	}
	return b.arena
}

// reserve takes bytes from the budget, of which some must stay in memory. Or else it takes nothing and fails.
func (b *Budget) reserve(total, resident int64) error {
	if b == nil {
		return nil
	}
	fits := b.resident.Add(resident) <= b.memory
	if b.total.Add(total) <= b.memory+b.temporary && fits {
		return nil
	}
	b.free(total, resident)
	if fits && b.temporary > 0 {
		return fault.New(fault.NoMemory,
			"out of memory: the query needs more than the _memory_limit of %d bytes and the _temp_limit of %d", b.memory, b.temporary)
	}
	return fault.New(fault.NoMemory, "out of memory: the query needs more than the _memory_limit of %d bytes", b.memory)
}

func (b *Budget) free(total, resident int64) {
	if b != nil {
		b.total.Add(-total)
		b.resident.Add(-resident)
	}
}

// Used returns the bytes that are reserved now.
func (b *Budget) Used() int64 {
	if b == nil {
		return 0
	}
	return b.total.Load()
}

// Spare returns the bytes of memory that are not reserved now.
func (b *Budget) Spare() int64 {
	if b == nil {
		return math.MaxInt64
	}
	return b.memory - b.resident.Load()
}

// Ample reports whether half of the budget would still be free after so many more bytes of memory. Work that is done
// ahead of need stops otherwise, so that it does not take the room of the work that is needed.
func (b *Budget) Ample(bytes int) bool {
	if b == nil {
		return true
	}
	more := int64(bytes)
	return b.resident.Load()+more <= b.memory/2 && b.total.Load()+more <= (b.memory+b.temporary)/2
}

// accountStep is how much an Account uses before it turns to the shared budget.
const accountStep = 32 << 10

// Account is one operator's share of a Budget. It reserves in steps, so that it can be charged for each row.
type Account struct {
	budget            *Budget
	reserved, pending struct{ total, resident int64 }

	arena   *spill.Arena
	arenaOf *Budget
}

// Charge records that the operator holds more bytes in memory, or fewer if negative.
func (a *Account) Charge(b *Budget, bytes int) error {
	a.pending.resident += int64(bytes)
	return a.Hold(b, bytes)
}

// Hold is Charge for bytes that lie in an arena, and so may be in a file.
func (a *Account) Hold(b *Budget, bytes int) error {
	a.pending.total += int64(bytes)
	if a.pending.total < accountStep {
		return nil
	}
	if err := b.reserve(a.pending.total, a.pending.resident); err != nil {
		return err
	}
	a.budget = b
	a.reserved.total += a.pending.total
	a.reserved.resident += a.pending.resident
	a.pending.total, a.pending.resident = 0, 0
	return nil
}

// Arena returns the arena for arrays that nothing reads once the account is closed.
func (a *Account) Arena(b *Budget) *spill.Arena {
	if a.arenaOf != b {
		a.arena, a.arenaOf = b.Arena().Scratch(), b
	}
	return a.arena
}

// Refund gives everything back to the budget, but leaves the arena's arrays valid.
func (a *Account) Refund() {
	a.budget.free(a.reserved.total, a.reserved.resident)
	*a = Account{arena: a.arena, arenaOf: a.arenaOf}
}

// Close gives everything back. The account may be used again.
func (a *Account) Close() {
	a.Refund()
	a.arena.Release()
}
