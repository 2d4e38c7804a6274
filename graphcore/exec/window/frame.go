package window

import (
	"math"
	"sort"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Unit is what the offsets of a frame count.
type Unit uint8

// The units. Under Range with an offset there is exactly one sort key.
const (
	Range Unit = iota
	Rows
	Groups
)

// BoundKind is the kind of one end of a frame.
type BoundKind uint8

// The kinds of bound.
const (
	UnboundedPreceding BoundKind = iota
	Preceding
	CurrentRow
	Following
	UnboundedFollowing
)

// Bound is one end of a frame.
type Bound struct {
	Kind   BoundKind
	Offset *expr.Expr // for Preceding and Following; it reads no column
}

// Exclusion says which rows around the current one a frame leaves out.
type Exclusion uint8

// The exclusions.
const (
	ExcludeNoOthers Exclusion = iota
	ExcludeCurrentRow
	ExcludeGroup
	ExcludeTies
)

// Frame says which rows of its partition a function sees from each row.
type Frame struct {
	Unit       Unit
	Start, End Bound
	Exclude    Exclusion
}

// frame is a Frame with its offsets computed, negative for Preceding.
type frame struct {
	Frame
	start, end value.Value
}

// span is the rows from start up to, not including, end. It never has end before start.
type span struct{ start, end int }

// resolve computes the offsets of a frame.
func (f Frame) resolve(env *expr.Env) (resolved frame, err error) {
	resolved.Frame = f
	resolved.start, err = f.offset(env, f.Start, "starting")
	if err == nil {
		resolved.end, err = f.offset(env, f.End, "ending")
	}
	return resolved, err
}

func (f Frame) offset(env *expr.Env, b Bound, side string) (value.Value, error) {
	if b.Offset == nil {
		return integer(0), nil
	}
	v, err := env.Eval(b.Offset)
	if err != nil {
		return v, err
	}
	v = value.AffinityNumeric.Apply(v)
	switch {
	case f.Unit != Range && (!v.IsInt() || v.Int() < 0):
		return v, fault.Errorf("frame %s offset must be a non-negative integer", side)
	case !isNumber(v) || v.AsFloat() < 0:
		return v, fault.Errorf("frame %s offset must be a non-negative number", side)
	case f.Unit != Range:
		v = value.NewInt(min(v.Int(), math.MaxInt/2)) // beyond any partition, and far from overflowing
	}
	if b.Kind == Preceding {
		v = value.Neg(v)
	}
	return v, nil
}

func isNumber(v value.Value) bool { return v.IsInt() || v.Kind() == value.Float }

// extent returns the frame of a row before any exclusion.
func (p *partition) extent(row int) span {
	start := p.edge(row, p.frame.Start.Kind, p.frame.start, 0)
	return span{start, max(start, p.edge(row, p.frame.End.Kind, p.frame.end, 1))}
}

// edge returns the first row at the bound, or with past = 1 the first row beyond it.
func (p *partition) edge(row int, kind BoundKind, offset value.Value, past int) int {
	switch {
	case kind == UnboundedPreceding:
		return 0
	case kind == UnboundedFollowing:
		return p.size
	case p.frame.Unit == Rows:
		return min(max(row+int(offset.Int())+past, 0), p.size)
	case p.frame.Unit == Groups || kind == CurrentRow:
		return p.groupStart[min(max(p.groupOf[row]+int(offset.Int())+past, 0), len(p.groupStart)-1)]
	}
	key := p.orderBy[0]
	target := p.value(row, key.Column)
	if key.Descending {
		offset = value.Neg(offset)
	}
	if moved := value.Add(target, offset); isNumber(target) && !moved.IsNull() {
		target = moved
	}
	return sort.Search(p.size, func(i int) bool { return key.Compare(p.value(i, key.Column), target) >= past })
}

// spans returns the frame of a row: the parts before, among and after the rows that may be excluded. They are valid
// until the next call.
func (p *partition) spans(row int) []span {
	whole := p.extent(row)
	if p.frame.Exclude == ExcludeNoOthers {
		return append(p.parts[:0], whole)
	}
	gap, kept := span{p.firstPeer(row), p.afterPeers(row)}, span{}
	switch p.frame.Exclude {
	case ExcludeCurrentRow:
		gap = span{row, row + 1}
	case ExcludeTies:
		kept = span{row, row + 1}
	}
	return append(p.parts[:0], whole.within(span{0, gap.start}), whole.within(kept), whole.within(span{gap.end, p.size}))
}

func (s span) within(other span) span {
	start := max(s.start, other.start)
	return span{start, max(start, min(s.end, other.end))}
}
