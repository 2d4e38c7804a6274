package value

import (
	"sync"
	"sync/atomic"
)

// foreignCollation is an order that the program has defined.
type foreignCollation struct {
	name    string
	compare func(a, b string) int
}

// foreignCollations holds all that the process has defined, so that a Collation can stay a small number.
var foreignCollations struct {
	growing sync.Mutex
	all     atomic.Pointer[[]foreignCollation]
}

// NewCollation returns a foreign collation, which lasts as long as the process. Its number must not be stored.
func NewCollation(name string, compare func(a, b string) int) Collation {
	foreignCollations.growing.Lock()
	defer foreignCollations.growing.Unlock()
	var all []foreignCollation
	if known := foreignCollations.all.Load(); known != nil {
		all = *known
	}
	all = append(all, foreignCollation{name, compare})
	foreignCollations.all.Store(&all)
	return RTrim + Collation(len(all))
}

// IsForeign reports whether NewCollation has made c. Texts can be compared under it, but not hashed to any use.
func (c Collation) IsForeign() bool { return c > RTrim }

func (c Collation) foreign() *foreignCollation { return &(*foreignCollations.all.Load())[c-RTrim-1] }
