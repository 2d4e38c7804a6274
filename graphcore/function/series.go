package function

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/value"
)

// SeriesName is the name of the table function that counts from a start to a stop.
const SeriesName = "generate_series"

// SeriesArg is the meaning of an argument of generate_series.
type SeriesArg uint8

// The first three are the hidden columns, in their order. The others are bounds that conditions put on the value. They
// only spare work, so the conditions must still be tested.
const (
	SeriesStart SeriesArg = iota
	SeriesStop
	SeriesStep
	SeriesAtLeast
	SeriesAtMost
)

// defaultStop is SQLite's stop for a series that has no upper bound.
const defaultStop = math.MaxUint32

// Series returns generate_series for arguments with the given meanings.
func Series(meanings []SeriesArg) *Table {
	return &Table{
		Name: SeriesName, Columns: []string{"value"}, Hidden: []string{"start", "stop", "step"},
		Stream: func(args []value.Value) Stream { return newSeries(meanings, args) },
	}
}

// series is a Stream of integers. Its distances are unsigned, since one may be up to 2⁶⁴ - 1.
type series struct {
	next, step int64
	further    uint64 // the values after next
	done       bool
	row        [4]value.Value
}

func newSeries(meanings []SeriesArg, args []value.Value) *series {
	hidden := [...]int64{SeriesStart: math.MinInt64, SeriesStop: defaultStop, SeriesStep: 1}
	least, most := int64(math.MinInt64), int64(math.MaxInt64)
	var given [SeriesAtMost + 1]bool
	for i, arg := range args {
		meaning := meanings[i]
		switch {
		case arg.IsNull():
			return &series{done: true}
		case meaning <= SeriesStep:
			hidden[meaning] = arg.AsInt()
		case arg.Kind() >= value.Text:
			continue
		case meaning == SeriesAtLeast:
			least = max(least, arg.AsInt()) // dropping a fraction loses no integer that meets the bound
		default:
			most = min(most, arg.AsInt())
		}
		given[meaning] = true
	}
	start, stop, step := hidden[SeriesStart], hidden[SeriesStop], hidden[SeriesStep]
	if !given[SeriesStart] && !given[SeriesAtLeast] {
		start = 0
	}
	if !given[SeriesStop] && !given[SeriesStep] && given[SeriesAtMost] {
		stop = math.MaxInt64
	}
	if step == 0 {
		step = 1
	}
	s := &series{step: step, row: [4]value.Value{1: value.NewInt(start), 2: value.NewInt(stop), 3: value.NewInt(step)}}
	if step > 0 {
		s.cover(start, max(start, least), min(stop, most), uint64(step))
		return s
	}
	// The complement reverses the order of all integers, which negation cannot do for the least one.
	s.cover(^start, ^min(start, most), ^max(stop, least), -uint64(step))
	s.next = ^s.next
	return s
}

// cover finds those values from low to high that lie some strides above start.
func (s *series) cover(start, low, high int64, stride uint64) {
	skipped := (stride - uint64(low-start)%stride) % stride
	s.done = low > high || skipped > uint64(high-low)
	s.next, s.further = low+int64(skipped), (uint64(high-low)-skipped)/stride
}

// Next implements Stream.
func (s *series) Next() []value.Value {
	if s.done {
		return nil
	}
	s.row[0] = value.NewInt(s.next)
	s.done = s.further == 0
	s.next += s.step
	s.further--
	return s.row[:]
}

// Len implements Stream.
func (s *series) Len() float64 {
	if s.done {
		return 0
	}
	return float64(s.further) + 1
}
