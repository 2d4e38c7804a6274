// Package window computes window functions over one sorted partition. It is the engine's inside, not
// an offered API.
//
// Both ends of a frame only move forward, so an aggregate follows its frame in linear time. A frame
// with EXCLUDE is computed afresh for each row. A Partition belongs to one goroutine.
package window

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/rowop/order"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Func is a function that exists only over a window.
type Func struct {
	Name             string
	MinArgs, MaxArgs int
	// at gives the value for a row.
	at func(p *Partition, call *Call, row int) (value.Value, error)
	// framed says that at reads the row's frame.
	framed bool
}

var funcs = []*Func{
	ranking("row_number", func(_ *Partition, row int) value.Value { return integer(row + 1) }),
	ranking("rank", func(p *Partition, row int) value.Value { return integer(p.firstPeer(row) + 1) }),
	ranking("dense_rank", func(p *Partition, row int) value.Value { return integer(p.groupOf[row] + 1) }),
	ranking("percent_rank", func(p *Partition, row int) value.Value { return ratio(p.firstPeer(row), max(p.size-1, 1)) }),
	ranking("cume_dist", func(p *Partition, row int) value.Value { return ratio(p.afterPeers(row), p.size) }),
	{Name: "ntile", MinArgs: 1, MaxArgs: 1, at: ntile},
	{Name: "lag", MinArgs: 1, MaxArgs: 3, at: neighbour(value.Sub)},
	{Name: "lead", MinArgs: 1, MaxArgs: 3, at: neighbour(value.Add)},
	{Name: "first_value", MinArgs: 1, MaxArgs: 1, at: firstValue, framed: true},
	{Name: "last_value", MinArgs: 1, MaxArgs: 1, at: lastValue, framed: true},
	{Name: "nth_value", MinArgs: 2, MaxArgs: 2, at: nthValue, framed: true},
}

// Lookup returns the function with the name, in any case, or nil.
func Lookup(name string) *Func {
	name = value.LowerASCII(name)
	for _, f := range funcs {
		if f.Name == name {
			return f
		}
	}
	return nil
}

// Call is a Func or an Aggregate over columns of the rows.
type Call struct {
	Func      *Func
	Aggregate *function.Aggregate
	Args      []int
	Filter    int // negative for none
	Collation value.Collation
	Frame     Frame
}

// Partition is the rows that a window function sees together.
type Partition struct {
	c           *exec.Context
	rows        *order.Sorter
	first, size int
	orderBy     []order.Key
	groupOf     []int // the peer group of each row
	groupStart  []int // the first row of each peer group, and then size
	frame       frame
	args        []value.Value
	account     exec.Account
}

// Load makes p the sorted rows from first up to end.
func (p *Partition) Load(c *exec.Context, rows *order.Sorter, first, end int, orderBy []order.Key) error {
	const rowBytes = 16
	if err := p.account.Charge(c.Memory, rowBytes*max(end-first-cap(p.groupOf), 0)); err != nil {
		return err
	}
	p.c, p.rows, p.first, p.size, p.orderBy = c, rows, first, end-first, orderBy
	p.groupOf, p.groupStart = p.groupOf[:0], p.groupStart[:0]
	for i := range p.size {
		if i == 0 || order.Compare(orderBy, p.row(i-1), p.row(i)) != 0 {
			p.groupStart = append(p.groupStart, i)
		}
		p.groupOf = append(p.groupOf, len(p.groupStart)-1)
	}
	p.groupStart = append(p.groupStart, p.size)
	return nil
}

// Reset gives back the memory of all partitions so far.
func (p *Partition) Reset() {
	p.account.Close()
	*p = Partition{}
}

// Compute stores the value of call in a column of each row.
func (p *Partition) Compute(call *Call, column int) error {
	if call.Aggregate != nil || call.Func.framed {
		if err := p.setFrame(call.Frame); err != nil {
			return err
		}
	}
	at := p.evaluator(call)
	var previous value.Value
	for i := range p.size {
		if err := p.c.Err(); err != nil {
			return err
		}
		v, err := at(i)
		if err == nil && call.Aggregate != nil && !value.Identical(v, previous) {
			err = p.account.Charge(p.c.Memory, len(v.Str()))
		}
		if err != nil {
			return err
		}
		p.row(i)[column], previous = v, v
	}
	return nil
}

// evaluator gives the value of a call for each row in turn.
type evaluator func(row int) (value.Value, error)

func (p *Partition) evaluator(call *Call) evaluator {
	if call.Func != nil {
		return func(row int) (value.Value, error) { return call.Func.at(p, call, row) }
	}
	return p.aggregator(call)
}

func (p *Partition) row(i int) []value.Value { return p.rows.Row(p.first + i) }
func (p *Partition) firstPeer(row int) int   { return p.groupStart[p.groupOf[row]] }
func (p *Partition) afterPeers(row int) int  { return p.groupStart[p.groupOf[row]+1] }

func integer(n int) value.Value  { return value.NewInt(int64(n)) }
func ratio(a, b int) value.Value { return value.NewFloat(float64(a) / float64(b)) }

func ranking(name string, at func(p *Partition, row int) value.Value) *Func {
	return &Func{Name: name, at: func(p *Partition, _ *Call, row int) (value.Value, error) { return at(p, row), nil }}
}

func ntile(p *Partition, call *Call, row int) (value.Value, error) {
	n := p.row(0)[call.Args[0]].AsInt()
	if n <= 0 {
		return value.Value{}, fault.Errorf("argument of ntile must be a positive integer")
	}
	tiles := int(min(n, int64(p.size)))
	small, larger := p.size/tiles, p.size%tiles // the first tiles have one row more
	if row < larger*(small+1) {
		return integer(row/(small+1) + 1), nil
	}
	return integer((row-larger)/small + 1), nil
}

func neighbour(move func(row, distance value.Value) value.Value) func(*Partition, *Call, int) (value.Value, error) {
	return func(p *Partition, call *Call, row int) (value.Value, error) {
		distance, fallback := integer(1), value.Value{}
		if len(call.Args) > 1 {
			distance = p.row(row)[call.Args[1]]
		}
		if len(call.Args) > 2 {
			fallback = p.row(row)[call.Args[2]]
		}
		at := value.AffinityInteger.Apply(move(integer(row), distance))
		if !at.IsInt() || at.Int() < 0 || at.Int() >= int64(p.size) {
			return fallback, nil
		}
		return p.row(int(at.Int()))[call.Args[0]], nil
	}
}

func firstValue(p *Partition, call *Call, row int) (value.Value, error) {
	return p.nth(call, row, 0), nil
}

func lastValue(p *Partition, call *Call, row int) (value.Value, error) {
	var v value.Value
	for _, s := range p.spans(row) {
		if s.start < s.end {
			v = p.row(s.end - 1)[call.Args[0]]
		}
	}
	return v, nil
}

func nthValue(p *Partition, call *Call, row int) (value.Value, error) {
	n := value.AffinityInteger.Apply(p.row(row)[call.Args[1]])
	if !n.IsInt() || n.Int() <= 0 {
		return value.Value{}, fault.Errorf("second argument to nth_value must be a positive integer")
	}
	return p.nth(call, row, int(min(n.Int()-1, int64(p.size)))), nil
}

// nth returns the call's argument in the frame's row number n, from 0.
func (p *Partition) nth(call *Call, row, n int) value.Value {
	for _, s := range p.spans(row) {
		if n < s.end-s.start {
			return p.row(s.start + n)[call.Args[0]]
		}
		n -= s.end - s.start
	}
	return value.Value{}
}
