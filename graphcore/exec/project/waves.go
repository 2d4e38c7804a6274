package project

import (
	"math"
	"runtime"
	"time"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/parallel"
)

// waves streams the rows of a pipeline from all cores, in the order that one would give them.
//
// In a wave each worker takes morsels and puts their rows aside, until the wave's ration of morsels is used up or it
// holds enough rows. A worker may so pause in the middle of a morsel. Then the rows are given out in the order of their
// morsels, up to the first that is not complete. No goroutine runs between waves, so a reader that stops wastes at most
// one of them, and memory stays bounded however many rows a morsel has.
type waves struct {
	plan    *Project
	morsels *pipeline.Morsels
	lanes   []*lane // the leader's first
	reader  exec.TableReader
	current *wavePiece
}

// lane is a worker, with the rows that it has put aside.
type lane struct {
	*producer
	pieces []*wavePiece
	spare  []*wavePiece
	held   int  // bytes in the pieces
	paused bool // in the middle of its last morsel, or stopped there by an error
}

// wavePiece is some rows of one morsel.
type wavePiece struct {
	morsel int64
	rows   exec.Table
	bytes  int
	lane   *lane
}

const (
	// waveMorsels is the ration of each worker.
	waveMorsels = 16
	// laneBytes is how much a worker puts aside before it pauses.
	laneBytes = 1 << 20
)

func (v *waves) next(most int) (exec.Batch, error) {
	for v.reader.Left() == 0 {
		first := v.earliest()
		switch {
		case first != nil && len(first.pieces) > 0:
			v.give(first)
		case first != nil && first.w.Err != nil:
			return nil, first.w.Err
		case v.ended():
			return nil, nil
		default:
			v.run()
		}
	}
	return v.reader.Next(most), nil
}

// earliest returns the lane that holds the next rows or is still to find them, or nil if none is at work.
func (v *waves) earliest() (first *lane) {
	least := int64(math.MaxInt64)
	for _, l := range v.lanes {
		morsel := l.w.Morsel
		if len(l.pieces) > 0 {
			morsel = l.pieces[0].morsel
		}
		if (len(l.pieces) > 0 || l.paused) && morsel < least {
			first, least = l, morsel
		}
	}
	return first
}

func (v *waves) ended() bool { return v.morsels.Left() == 0 && v.earliest() == nil }

func (v *waves) give(l *lane) {
	if done := v.current; done != nil {
		done.lane.spare = append(done.lane.spare, done)
	}
	v.current, l.pieces = l.pieces[0], l.pieces[1:]
	l.held -= v.current.bytes
	v.reader.Open(v.current.rows.Columns)
}

// run makes one wave.
func (v *waves) run() {
	m, leader := v.morsels, v.lanes[0].w
	for len(v.lanes) < runtime.GOMAXPROCS(0) {
		v.lanes = append(v.lanes, &lane{producer: v.plan.newProducer(leader.NewFollower())})
	}
	leader.Wanted = exec.BatchSize
	m.Quota.Store(int64(waveMorsels * len(v.lanes)))
	began, before := time.Now(), m.Taken.Load()
	parallel.For(len(v.lanes), func(i int) { v.lanes[i].fill() })
	if done := m.Taken.Load() - before; done > 0 {
		m.Resize(float64(done) * pipeline.MorselNanos / float64(time.Since(began)+1) / float64(len(v.lanes)))
	}
}

func (l *lane) fill() {
	for l.w.Err == nil && l.held < laneBytes {
		rows := l.next(exec.BatchSize)
		l.paused = len(rows) > 0
		if !l.paused {
			break
		}
		piece := &wavePiece{lane: l}
		if n := len(l.spare); n > 0 {
			piece, l.spare = l.spare[n-1], l.spare[:n-1]
			piece.rows.Rewind()
		}
		piece.morsel, piece.bytes = l.w.Morsel, rows.Bytes()
		l.w.Fail(piece.rows.Append(nil, rows))
		l.pieces = append(l.pieces, piece)
		l.held += piece.bytes
	}
	l.paused = l.paused || l.w.Err != nil
}

// end releases the followers.
func (v *waves) end() {
	for _, l := range v.lanes[1:] {
		v.lanes[0].w.Retire(l.w)
	}
	v.lanes = v.lanes[:1]
}
