package window

import (
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Func is a function that exists only over a window.
type Func struct {
	Name             string
	MinArgs, MaxArgs int
	at               rowFunc
	// framed says that at reads the row's frame.
	framed bool
}

// rowFunc gives the value of a call for a row.
type rowFunc func(p *partition, call *Call, row int) (value.Value, error)

var funcs = []*Func{
	ranking("row_number", func(_ *partition, row int) value.Value { return integer(row + 1) }),
	ranking("rank", func(p *partition, row int) value.Value { return integer(p.firstPeer(row) + 1) }),
	ranking("dense_rank", func(p *partition, row int) value.Value { return integer(p.groupOf[row] + 1) }),
	ranking("percent_rank", func(p *partition, row int) value.Value { return ratio(p.firstPeer(row), max(p.size-1, 1)) }),
	ranking("cume_dist", func(p *partition, row int) value.Value { return ratio(p.afterPeers(row), p.size) }),
	{Name: "ntile", MinArgs: 1, MaxArgs: 1, at: ntile},
	{Name: "lag", MinArgs: 1, MaxArgs: 3, at: neighbour(-1, value.Sub)},
	{Name: "lead", MinArgs: 1, MaxArgs: 3, at: neighbour(1, value.Add)},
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

func integer(n int) value.Value  { return value.NewInt(int64(n)) }
func ratio(a, b int) value.Value { return value.NewFloat(float64(a) / float64(b)) }

func ranking(name string, at func(p *partition, row int) value.Value) *Func {
	return &Func{Name: name, at: func(p *partition, _ *Call, row int) (value.Value, error) { return at(p, row), nil }}
}

func ntile(p *partition, call *Call, row int) (value.Value, error) {
	n := p.value(0, call.Args[0]).AsInt()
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

// neighbour returns lag, for a direction of -1, or lead.
func neighbour(direction int, move func(row, distance value.Value) value.Value) rowFunc {
	return func(p *partition, call *Call, row int) (value.Value, error) {
		at := integer(row + direction)
		if len(call.Args) > 1 {
			at = value.AffinityInteger.Apply(move(integer(row), p.value(row, call.Args[1])))
		}
		switch {
		case at.IsInt() && at.Int() >= 0 && at.Int() < int64(p.size):
			return p.value(int(at.Int()), call.Args[0]), nil
		case len(call.Args) > 2:
			return p.value(row, call.Args[2]), nil
		}
		return value.Value{}, nil
	}
}

func firstValue(p *partition, call *Call, row int) (value.Value, error) {
	return p.nth(call, row, 0), nil
}

func lastValue(p *partition, call *Call, row int) (value.Value, error) {
	var v value.Value
	for _, s := range p.spans(row) {
		if s.start < s.end {
			v = p.value(s.end-1, call.Args[0])
		}
	}
	return v, nil
}

func nthValue(p *partition, call *Call, row int) (value.Value, error) {
	n := value.AffinityInteger.Apply(p.value(row, call.Args[1]))
	if !n.IsInt() || n.Int() <= 0 {
		return value.Value{}, fault.Errorf("second argument to nth_value must be a positive integer")
	}
	return p.nth(call, row, int(min(n.Int()-1, int64(p.size)))), nil
}

// nth returns the call's argument in the frame's row number n, from 0.
func (p *partition) nth(call *Call, row, n int) value.Value {
	for _, s := range p.spans(row) {
		if n < s.end-s.start {
			return p.value(s.start+n, call.Args[0])
		}
		n -= s.end - s.start
	}
	return value.Value{}
}
