package engine

import (
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/persist/dbfile"
	"github.com/aplusdb/aplus/graphcore/spill"
)

// version is the memory outside the Go heap that some states point into: the segments of one checkpoint, and what has
// been spilled since. It lasts while anything has it pinned. The nil version has none.
type version struct {
	pins    atomic.Int64
	stored  *dbfile.Version // nil if the file has no segments
	mem     *spill.Arena
	storage *storage
}

// newVersion returns a version with one pin.
func (s *storage) newVersion(stored *dbfile.Version, memoryLimit int64) *version {
	v := &version{stored: stored, mem: spill.New(memoryLimit), storage: s}
	v.pins.Store(1)
	return v
}

// pin reports false if the version has ended.
func (v *version) pin() bool {
	for v != nil {
		pins := v.pins.Load()
		if pins == 0 {
			return false
		}
		if v.pins.CompareAndSwap(pins, pins+1) {
			break
		}
	}
	return true
}

func (v *version) unpin() {
	if v == nil {
		return
	}
	switch pins := v.pins.Add(-1); {
	case pins == 0:
		v.mem.Release()
		v.stored.Close()
	case pins == 1 && !v.storage.locked.Load():
		v.storage.rest(v)
	}
}

// checkWhole raises an error if the file has lost a part of the version.
func (v *version) checkWhole() {
	if v != nil {
		v.stored.CheckWhole()
	}
}

// Pin keeps the memory of a snapshot valid for the rows of a statement, which may outlast their transaction.
// The zero Pin keeps nothing.
type Pin struct {
	version *version
	others  []*version // of further databases
}

// Pin returns a pin on what the transaction sees.
func (t *Tx) Pin() Pin {
	t.version.pin()
	return Pin{version: t.version}
}

// Add makes the pin keep what a transaction sees too.
func (p *Pin) Add(t *Tx) {
	if p.version == nil {
		p.version = t.Pin().version
	} else if t.version != nil {
		p.others = append(p.others, t.Pin().version)
	}
}

// Check raises an error if what was read under the pin cannot be trusted.
func (p *Pin) Check() {
	p.version.checkWhole()
	for _, v := range p.others {
		v.checkWhole()
	}
}

// Release makes the pin the zero Pin.
func (p *Pin) Release() {
	if p.version == nil {
		return
	}
	pinned := *p
	*p = Pin{}
	pinned.version.unpin()
	for _, v := range pinned.others {
		v.unpin()
	}
}
