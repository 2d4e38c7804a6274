package window

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// partition is the rows that a window function sees together. One is used for many in turn, on one goroutine.
type partition struct {
	c           *exec.Context
	rows        exec.Batch
	first, size int
	orderBy     []order.Key
	groupOf     []int // the peer group of each row
	groupStart  []int // the first row of each peer group, and then size
	frame       *frame
	args        []value.Value
	totals      []total
	parts       [3]span // of a frame
	account     exec.Account
}

// findPeers groups the rows, for each of which newPeers says whether it begins a peer group.
func (p *partition) findPeers(newPeers []bool) {
	p.groupOf, p.groupStart = p.groupOf[:0], p.groupStart[:0]
	for i, begins := range newPeers {
		if i == 0 || begins {
			p.groupStart = append(p.groupStart, i)
		}
		p.groupOf = append(p.groupOf, len(p.groupStart)-1)
	}
	p.groupStart = append(p.groupStart, p.size)
}

// compute stores the results of a call for the partition in those of all rows at hand.
// by is nil for an aggregate that must step through its frames.
func (p *partition) compute(call *Call, by *Func, f *frame, results *column.Vector) error {
	p.frame = f
	if by != nil {
		return by.fill(p, call, results.Words[p.first:][:p.size])
	}
	return p.aggregate(call, results.Values[p.first:])
}

func (p *partition) aggregate(call *Call, out []value.Value) error {
	const pollEvery = 256
	at := p.aggregator(call)
	var previous value.Value
	for i := range p.size {
		v, err := at(i)
		if err == nil && i%pollEvery == pollEvery-1 {
			err = p.c.Err()
		}
		if err == nil && v.Kind() >= value.Text && !value.Identical(v, previous) {
			err = p.account.Charge(p.c.Memory, len(v.Str()))
		}
		if err != nil {
			return err
		}
		out[i], previous = v, v
	}
	return nil
}

// evaluator gives the value of a call for each row in turn.
type evaluator func(row int) (value.Value, error)

func (p *partition) value(row, column int) value.Value { return p.rows[column].Value(p.first + row) }
func (p *partition) firstPeer(row int) int             { return p.groupStart[p.groupOf[row]] }
func (p *partition) afterPeers(row int) int            { return p.groupStart[p.groupOf[row]+1] }
