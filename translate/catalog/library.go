package catalog

import (
	"errors"
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function"
)

// Shelf holds the functions and collations that a database's indexes, materialized views and columns are made of. All
// versions of its catalog share one, and so do all handles. It only grows, and is safe for concurrent use.
type Shelf struct {
	library atomic.Pointer[function.Library]
}

// NewShelf returns a shelf with the library of the handle that opens the database.
func NewShelf(first *function.Library) *Shelf {
	s := new(Shelf)
	s.library.Store(first)
	return s
}

// Library returns what is on the shelf, which may be nil, now.
func (s *Shelf) Library() *function.Library {
	if s == nil {
		return nil
	}
	return s.library.Load()
}

// Offer adds what a later handle brings. A name that already has a meaning keeps it, since stored keys may rest on that.
func (s *Shelf) Offer(more *function.Library) {
	for {
		old := s.library.Load()
		if s.library.CompareAndSwap(old, old.Beside(more)) {
			return
		}
	}
}

// Unreadable returns the error for a stored definition that cannot be used. That is damage, unless all it lacks is a
// function or collation.
func Unreadable(name string, cause error) error {
	if errors.Is(cause, function.ErrUnknown) {
		return fault.Errorf("%v: the schema needs it for %s; register it before opening the database", cause, name)
	}
	return fault.New(fault.Corrupt, "malformed database schema (%s) - %v", name, cause)
}
