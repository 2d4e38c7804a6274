package window

import (
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// aggregator picks the cheapest way for an aggregate to follow its frame.
func (p *partition) aggregator(call *Call) evaluator {
	state := call.Aggregate.New(call.Collation)
	_, inverts := state.(function.Inverter)
	_, chooses := state.(function.Chooser)
	switch {
	case call.Frame.Exclude != ExcludeNoOthers:
	case inverts || call.Frame.Start.Kind == UnboundedPreceding:
		return p.sliding(call, state)
	case chooses:
		return p.slidingExtreme(call)
	}
	return func(row int) (value.Value, error) {
		state := call.Aggregate.New(call.Collation)
		for _, s := range p.spans(row) {
			if err := p.feed(call, s, state.Step); err != nil {
				return value.Value{}, err
			}
		}
		return state.Result()
	}
}

func (p *partition) passes(call *Call, row int) bool {
	return call.Filter < 0 || p.value(row, call.Filter).IsTrue()
}

// feed hands use the arguments of each row of s that passes the call's filter.
func (p *partition) feed(call *Call, s span, use func(args []value.Value) error) error {
	for i := s.start; i < s.end; i++ {
		if !p.passes(call, i) {
			continue
		}
		p.args = p.args[:0]
		for _, column := range call.Args {
			p.args = append(p.args, p.value(i, column))
		}
		if err := use(p.args); err != nil {
			return err
		}
	}
	return nil
}

// sliding removes the rows that leave the frame and adds those that enter it.
func (p *partition) sliding(call *Call, state function.State) evaluator {
	var held span
	var result value.Value
	return func(row int) (_ value.Value, err error) {
		next := p.extent(row)
		if next == held && row > 0 {
			return result, nil
		}
		if next.start > held.start {
			err = p.feed(call, span{held.start, min(next.start, held.end)}, state.(function.Inverter).Inverse)
		}
		if err == nil {
			err = p.feed(call, span{max(held.end, next.start), next.end}, state.Step)
		}
		held = next
		if err == nil {
			result, err = state.Result()
		}
		return result, err
	}
}

// slidingExtreme serves min and max with a queue of the rows that no later row of the frame beats.
func (p *partition) slidingExtreme(call *Call) evaluator {
	worse := 1
	if call.Aggregate.Name == "max" {
		worse = -1
	}
	at := func(row int) value.Value { return p.value(row, call.Args[0]) }
	var candidates []int
	entered := 0
	return func(row int) (value.Value, error) {
		s := p.extent(row)
		for ; entered < s.end; entered++ {
			v := at(entered)
			if v.IsNull() || !p.passes(call, entered) {
				continue
			}
			for n := len(candidates); n > 0 && value.Compare(at(candidates[n-1]), v, call.Collation) == worse; n-- {
				candidates = candidates[:n-1]
			}
			candidates = append(candidates, entered)
		}
		for len(candidates) > 0 && candidates[0] < s.start {
			candidates = candidates[1:]
		}
		if len(candidates) == 0 {
			return value.Value{}, nil
		}
		return at(candidates[0]), nil
	}
}
