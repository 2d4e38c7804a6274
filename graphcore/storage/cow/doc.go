// Package cow holds the copy-on-write containers behind snapshots.
//
// It is part of the engine's inside. A container is a small value: copying it takes a snapshot. Every
// write names an Epoch, changes the nodes of that epoch in place and copies all others. So a writer
// that takes a new Epoch after handing out a copy never disturbs the copy's readers.
package cow

import "sync/atomic"

// Epoch identifies a run of writes between two snapshots.
type Epoch uint64

var lastEpoch atomic.Uint64

// NewEpoch returns an epoch that owns nothing yet.
func NewEpoch() Epoch { return Epoch(lastEpoch.Add(1)) }
