package textsearch

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/exec"
)

const (
	matchBytes = 16
	// firstSpan is how many rowids a descending search reads first. Each further span is twice the last.
	firstSpan = 256
)

type match struct {
	score float64
	rowid int64
}

func (m match) before(other match) bool {
	return m.score < other.score || m.score == other.score && m.rowid < other.rowid
}

// queue holds matches that wait for their turn, since the index gives them only by ascending rowid. For BestFirst it is
// a heap of all, so that a LIMIT pays for no sort. For Descending it is a stack of those in one span of rowids.
type queue struct {
	waiting []match
	account exec.Account
	// The rowids from low to high are yet to be read, if hasMore is set.
	low, high int64
	hasMore   bool
	span      uint64
}

func (r *rowCursor) startQueue() error {
	r.waiting = r.waiting[:0]
	r.account.Refund()
	if r.plan.Order == Descending {
		r.low, r.high = r.reader.Bounds()
		r.hasMore, r.span = r.low <= r.high, firstSpan
	}
	if r.plan.Order != BestFirst {
		return nil
	}
	for r.matches.Next() {
		score, err := r.matches.BM25(r.weights[r.plan.Key])
		if err == nil && len(r.waiting)%exec.BatchSize == exec.BatchSize-1 {
			err = r.chargeBatch()
		}
		if err != nil {
			return err
		}
		r.waiting = append(r.waiting, match{score, r.matches.Rowid()})
	}
	for i := len(r.waiting)/2 - 1; i >= 0; i-- {
		r.sink(i)
	}
	return r.matches.Err()
}

func (r *rowCursor) chargeBatch() error {
	if err := r.c.Err(); err != nil {
		return err
	}
	return r.account.Charge(r.c.Memory, exec.BatchSize*matchBytes)
}

func (r *rowCursor) pop() (m match, ok bool) {
	for len(r.waiting) == 0 && r.hasMore && r.matches.Err() == nil {
		r.readSpan()
	}
	last := len(r.waiting) - 1
	if last < 0 {
		return m, false
	}
	m, r.waiting = r.waiting[last], r.waiting[:last]
	if r.plan.Order == BestFirst && last > 0 {
		m, r.waiting[0] = r.waiting[0], m
		r.sink(0)
	}
	return m, true
}

// readSpan stacks the matches among the greatest rowids that are left.
func (r *rowCursor) readSpan() {
	from := r.high - int64(min(r.span, uint64(r.high-r.low)))
	for ok := r.matches.SeekRow(from); ok && r.matches.Rowid() <= r.high; ok = r.matches.Next() {
		r.waiting = append(r.waiting, match{rowid: r.matches.Rowid()})
	}
	r.hasMore, r.high = from > r.low, from-1
	if len(r.waiting) < exec.BatchSize {
		r.span = min(r.span, math.MaxInt64) * 2
	}
}

// sink moves a match down the heap to its place.
func (q *queue) sink(at int) {
	heap := q.waiting
	for child := 2*at + 1; child < len(heap); at, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(heap[at]) {
			return
		}
		heap[at], heap[child] = heap[child], heap[at]
	}
}

func (q *queue) releaseQueue() {
	if cap(q.waiting) > exec.BatchSize {
		q.waiting = nil
	}
	q.account.Close()
}
