package window

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Func is a function that exists only over a window. It gives a word for each row: a number, or else the row that has
// its value, so that values of any kind are copied as vectors.
type Func struct {
	Name             string
	MinArgs, MaxArgs int

	fill   filler
	result resultKind
	// framed says that fill reads the rows' frames, and ranks that it reads their peers.
	framed, ranks bool
}

// filler sets out to the words of a call for the rows of a partition.
type filler func(p *partition, call *Call, out []int64) error

// resultKind says what the words of a Func are.
type resultKind uint8

const (
	integers resultKind = iota
	floats
	places // among the rows at hand, of the first argument's value; or noRow
)

const noRow = column.None

var funcs = []*Func{
	{Name: "row_number", fill: each(func(_ *partition, row int) int64 { return int64(row + 1) })},
	{Name: "rank", ranks: true, fill: each(func(p *partition, row int) int64 { return int64(p.firstPeer(row) + 1) })},
	{Name: "dense_rank", ranks: true, fill: each(func(p *partition, row int) int64 { return int64(p.groupOf[row] + 1) })},
	{Name: "percent_rank", ranks: true, result: floats, fill: each(percentRank)},
	{Name: "cume_dist", ranks: true, result: floats, fill: each(cumulativeDistribution)},
	{Name: "ntile", MinArgs: 1, MaxArgs: 1, fill: ntile},
	{Name: "lag", MinArgs: 1, MaxArgs: 3, result: places, fill: neighbour(-1, value.Sub)},
	{Name: "lead", MinArgs: 1, MaxArgs: 3, result: places, fill: neighbour(1, value.Add)},
	{Name: "first_value", MinArgs: 1, MaxArgs: 1, result: places, framed: true, fill: each(firstRow)},
	{Name: "last_value", MinArgs: 1, MaxArgs: 1, result: places, framed: true, fill: each(lastRow)},
	{Name: "nth_value", MinArgs: 2, MaxArgs: 2, result: places, framed: true, fill: nthRow},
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

// Funcs returns all functions that exist only over windows. The caller must not change them.
func Funcs() []*Func { return funcs }

// Call is a Func or an Aggregate over columns of the rows.
type Call struct {
	Func      *Func
	Aggregate *function.Aggregate
	Args      []int
	Filter    int // negative for none
	Collation value.Collation
	Frame     Frame
}

// framed reports whether the call reads the frames of its rows.
func (c *Call) framed() bool { return c.Aggregate != nil || c.Func.framed }

// readsPeers reports whether the call needs to know which rows tie.
func (c *Call) readsPeers() bool { return c.framed() || c.Func.ranks }

func integer(n int) value.Value         { return value.NewInt(int64(n)) }
func ratio[T int | int64](a, b T) int64 { return int64(math.Float64bits(float64(a) / float64(b))) }

// each returns the filler of a function that cannot fail.
func each(word func(p *partition, row int) int64) filler {
	return func(p *partition, _ *Call, out []int64) error {
		for row := range out {
			out[row] = word(p, row)
		}
		return nil
	}
}

func percentRank(p *partition, row int) int64 { return ratio(p.firstPeer(row), max(p.size-1, 1)) }

func cumulativeDistribution(p *partition, row int) int64 { return ratio(p.afterPeers(row), p.size) }

func ntile(p *partition, call *Call, out []int64) error {
	n := p.value(0, call.Args[0]).AsInt()
	if n <= 0 {
		return fault.Errorf("argument of ntile must be a positive integer")
	}
	tiles := int(min(n, int64(p.size)))
	small, larger := p.size/tiles, p.size%tiles // the first tiles have one row more
	for row := range out {
		if row < larger*(small+1) {
			out[row] = int64(row/(small+1) + 1)
		} else {
			out[row] = int64((row-larger)/small + 1)
		}
	}
	return nil
}

// neighbour returns lag, for a direction of -1, or lead.
func neighbour(direction int64, move func(row, distance value.Value) value.Value) filler {
	return func(p *partition, call *Call, out []int64) error {
		for row := range out {
			other := int64(row) + direction
			if len(call.Args) > 1 {
				other = -1
				if moved := value.AffinityInteger.Apply(move(integer(row), p.value(row, call.Args[1]))); moved.IsInt() {
					other = moved.Int()
				}
			}
			out[row] = noRow
			if other >= 0 && other < int64(p.size) {
				out[row] = int64(p.first) + other
			}
		}
		return nil
	}
}

func firstRow(p *partition, row int) int64 { return p.nth(row, 0) }

func lastRow(p *partition, row int) int64 {
	last := int64(noRow)
	for _, s := range p.spans(row) {
		if s.start < s.end {
			last = int64(p.first + s.end - 1)
		}
	}
	return last
}

func nthRow(p *partition, call *Call, out []int64) error {
	for row := range out {
		n := value.AffinityInteger.Apply(p.value(row, call.Args[1]))
		if !n.IsInt() || n.Int() <= 0 {
			return fault.Errorf("second argument to nth_value must be a positive integer")
		}
		out[row] = p.nth(row, int(min(n.Int()-1, int64(p.size))))
	}
	return nil
}

// nth returns the place of the row with number n, from 0, in a row's frame.
func (p *partition) nth(row, n int) int64 {
	for _, s := range p.spans(row) {
		if n < s.end-s.start {
			return int64(p.first + s.start + n)
		}
		n -= s.end - s.start
	}
	return noRow
}

// finish turns the words of a call for some rows into its values. It may use room, and returns it.
func (f *Func) finish(c *Call, rows exec.Batch, v *column.Vector, room []uint32) []uint32 {
	switch {
	case f == nil:
		v.Narrow()
	case f.result == floats:
		v.Encoding = column.Floats
	case f.result == places:
		room = column.Resize(room, v.Len())
		for i, word := range v.Words {
			room[i] = uint32(word)
		}
		v.PickOptional(&rows[c.Args[0]], room)
		if len(c.Args) > 2 {
			fillDefaults(v, &rows[c.Args[2]], room)
		}
	}
	return room
}

// fillDefaults gives the rows that have no neighbour the third argument of lag or lead.
func fillDefaults(v, defaults *column.Vector, neighbours []uint32) {
	alike := v.Encoding != column.Mixed && v.Encoding == defaults.Encoding && v.Dict == defaults.Dict
	if !alike {
		v.Widen()
	}
	for i, neighbour := range neighbours {
		if neighbour == noRow && alike {
			v.Words[i] = defaults.Words[i]
		} else if neighbour == noRow {
			v.Values[i] = defaults.Value(i)
		}
	}
	v.Narrow()
}
