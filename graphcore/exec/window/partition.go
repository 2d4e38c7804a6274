package window

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/order"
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
	frame       frame
	args        []value.Value
	account     exec.Account
}

// load makes p the rows from first on for which newPeers says whether each begins a peer group.
func (p *partition) load(first int, newPeers []bool) {
	p.first, p.size = first, len(newPeers)
	p.groupOf, p.groupStart = p.groupOf[:0], p.groupStart[:0]
	for i, begins := range newPeers {
		if i == 0 || begins {
			p.groupStart = append(p.groupStart, i)
		}
		p.groupOf = append(p.groupOf, len(p.groupStart)-1)
	}
	p.groupStart = append(p.groupStart, p.size)
}

// compute stores the value of a call for each row in out.
func (p *partition) compute(call *Call, f frame, out []value.Value) error {
	const pollEvery = 256
	p.frame = f
	at := p.evaluator(call)
	var previous value.Value
	for i := range p.size {
		v, err := at(i)
		if err == nil && i%pollEvery == pollEvery-1 {
			err = p.c.Err()
		}
		if err == nil && call.Aggregate != nil && v.Kind() >= value.Text && !value.Identical(v, previous) {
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

func (p *partition) evaluator(call *Call) evaluator {
	if call.Func != nil {
		return func(row int) (value.Value, error) { return call.Func.at(p, call, row) }
	}
	return p.aggregator(call)
}

func (p *partition) value(row, column int) value.Value { return p.rows[column].Value(p.first + row) }
func (p *partition) firstPeer(row int) int             { return p.groupStart[p.groupOf[row]] }
func (p *partition) afterPeers(row int) int            { return p.groupStart[p.groupOf[row]+1] }
