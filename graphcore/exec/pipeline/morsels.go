package pipeline

import (
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/exec"
)

// Morsels hands out the range that a pipeline's first step scans, in parts that each make a small task.
type Morsels struct {
	Total int64
	Taken atomic.Int64
	// size is 0 while the scan has one reader, who starts small in case only a few rows are wanted.
	size int64
	// split says that the size is to be set for several workers when the range is divided.
	split bool

	IDs  []uint32    // if the scan is over a list of IDs
	Rows *exec.Table // if it is over the rows of a plan

	// While rationed, the workers may take only so many morsels as quota says.
	Rationed bool
	Quota    atomic.Int64
	// help, if set, is called by the leader before each morsel.
	Help func()
}

const (
	// MorselNanos is the work in a morsel: enough to pay for its batches, and little enough to even out hub vertices.
	MorselNanos = 100_000
	// MorselStep divides the start of each morsel, so that a scan can keep a bit for each row in whole words.
	MorselStep = 32
)

// Divide makes the numbers below total the team's morsels.
func (w *Worker) Divide(total int64) {
	if !w.Leads {
		return
	}
	m := &w.Shared.Morsels
	m.Total, m.size, m.Rationed = total, 0, false
	m.Taken.Store(0)
	if m.split {
		m.Resize(float64(total) * MorselNanos / max(w.Cost, MorselNanos))
	}
}

// Resize makes the morsels about so large. An estimate may be far too low, so large scans are always split.
func (m *Morsels) Resize(size float64) {
	const leastMorsels, small, large = 64, 256, 64 * exec.BatchSize
	most := min(max(m.Total/leastMorsels, small), large)
	m.size = max(int64(min(size, float64(most))), 0)/MorselStep*MorselStep + MorselStep
}

// Left returns how many numbers have not been taken.
func (m *Morsels) Left() int64 { return max(0, m.Total-m.Taken.Load()) }

// Take returns the next range.
func (m *Morsels) Take(w *Worker) (from, to int64, ok bool) {
	if w.Leads && m.Help != nil {
		m.Help()
	}
	if m.Rationed && m.Quota.Add(-1) < 0 {
		return 0, 0, false
	}
	size := m.size
	if size == 0 {
		size = min(max(MorselStep, m.Taken.Load()), 16*exec.BatchSize)
	}
	to = m.Taken.Add(size)
	w.Morsel = to - size
	return to - size, min(to, m.Total), to-size < m.Total
}
