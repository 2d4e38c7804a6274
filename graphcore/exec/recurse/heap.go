package recurse

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/value"
)

// rowHeap is a priority queue of rows in which equals leave in the order of their arrival.
type rowHeap struct {
	keys     []order.Key
	rows     exec.Buffer
	heap     []queued
	free     []int // places in rows
	arrivals int64
}

type queued struct {
	place   int
	arrival int64
}

func (q *rowHeap) before(i, j int) bool {
	a, b := q.heap[i], q.heap[j]
	if o := order.Compare(q.keys, q.rows.Row(a.place), q.rows.Row(b.place)); o != 0 {
		return o < 0
	}
	return a.arrival < b.arrival
}

func (q *rowHeap) add(memory *exec.Budget, row []value.Value) (err error) {
	place := q.rows.Len()
	if n := len(q.free); n > 0 {
		place, q.free = q.free[n-1], q.free[:n-1]
		err = q.rows.Replace(memory, place, row)
	} else {
		err = q.rows.Append(memory, row)
	}
	if err != nil {
		return err
	}
	q.arrivals++
	q.heap = append(q.heap, queued{place, q.arrivals})
	for i := len(q.heap) - 1; i > 0 && q.before(i, (i-1)/2); i = (i - 1) / 2 {
		q.heap[i], q.heap[(i-1)/2] = q.heap[(i-1)/2], q.heap[i]
	}
	return nil
}

// take removes the first row, which stays valid until the next add.
func (q *rowHeap) take() []value.Value {
	place, last := q.heap[0].place, len(q.heap)-1
	q.heap[0] = q.heap[last]
	q.heap = q.heap[:last]
	q.free = append(q.free, place)
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && q.before(child+1, child) {
			child++
		}
		if !q.before(child, i) {
			break
		}
		q.heap[i], q.heap[child] = q.heap[child], q.heap[i]
	}
	return q.rows.Row(place)
}

func (q *rowHeap) reset() {
	q.rows.Reset()
	q.heap, q.free = nil, nil
}
