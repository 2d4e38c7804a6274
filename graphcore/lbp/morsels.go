package lbp

import (
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/exec"
)

// morsels deals out the range that a pipeline's first step scans, in parts that each make a small task.
type morsels struct {
	total int64
	taken atomic.Int64
	// size is 0 while the scan has one reader, who starts small in case only a few rows are wanted.
	size int64
	// split says that the size is to be set for several workers when the range is dealt.
	split bool
	// serial says that the pipeline must have one worker.
	serial bool

	ids  []uint32    // if the scan is over a list of IDs
	rows *exec.Table // if it is over the rows of a plan

	// While rationed, the workers may take only so many morsels as quota says.
	rationed bool
	quota    atomic.Int64
	// help, if set, is called by the leader before each morsel.
	help func()
}

const (
	// morselNanos is the work in a morsel: enough to pay for its batches, and little enough to even out hub vertices.
	morselNanos = 100_000
	// morselStep divides the start of each morsel, so that a scan can keep a bit for each row in whole words.
	morselStep = 32
)

// deal makes the numbers below total the team's morsels.
func (w *worker) deal(total int64) {
	if !w.leads {
		return
	}
	m := &w.shared.morsels
	m.total, m.size, m.rationed = total, 0, false
	m.taken.Store(0)
	if m.split {
		m.resize(float64(total) * morselNanos / max(w.Cost, morselNanos))
	}
}

// resize makes the morsels about so large. An estimate may be far too low, so large scans are always split.
func (m *morsels) resize(size float64) {
	const leastMorsels, small, large = 64, 256, 64 * batch
	most := min(max(m.total/leastMorsels, small), large)
	m.size = max(int64(min(size, float64(most))), 0)/morselStep*morselStep + morselStep
}

// left returns how many numbers have not been taken.
func (m *morsels) left() int64 { return max(0, m.total-m.taken.Load()) }

// take returns the next range.
func (m *morsels) take(w *worker) (from, to int64, ok bool) {
	if w.leads && m.help != nil && !m.serial {
		m.help()
	}
	if m.rationed && m.quota.Add(-1) < 0 {
		return 0, 0, false
	}
	size := m.size
	if size == 0 {
		size = min(max(morselStep, m.taken.Load()), 16*batch)
	}
	to = m.taken.Add(size)
	w.morsel = to - size
	return to - size, min(to, m.total), to-size < m.total
}
