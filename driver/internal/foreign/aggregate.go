package foreign

import (
	"database/sql/driver"

	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Aggregate is the program's state for one group.
type Aggregate interface {
	Step(args []driver.Value) error
	Value() (driver.Value, error)
}

type window interface {
	Inverse(args []driver.Value) error
}

// state implements function.State.
type state struct {
	guard *Guard
	own   Aggregate
	err   error // of making own
}

// slidingState implements function.Inverter.
type slidingState struct {
	state
	window window
}

// Aggregate adapts an aggregate function.
func (g *Guard) Aggregate(newAggregate func() Aggregate) func(value.Collation) function.State {
	return func(value.Collation) function.State {
		s := state{guard: g}
		s.err = g.run(func() error {
			s.own = newAggregate()
			return nil
		})
		if w, ok := s.own.(window); ok {
			return &slidingState{s, w}
		}
		return &s
	}
}

func (s *state) Step(args []value.Value) error {
	if s.err != nil {
		return s.err
	}
	values := toGo(args)
	return s.guard.run(func() error { return s.own.Step(values) })
}

func (s *state) Result() (value.Value, error) {
	if s.err != nil {
		return value.Value{}, s.err
	}
	return s.guard.result(func() (driver.Value, error) { return s.own.Value() })
}

func (s *slidingState) Inverse(args []value.Value) error {
	values := toGo(args)
	return s.guard.run(func() error { return s.window.Inverse(values) })
}
