package function

import (
	"github.com/aplusdb/aplus/graphcore/value"
)

type countState struct{ n int64 }

func counted(args []value.Value) int64 {
	if anyNull(args) {
		return 0
	}
	return 1
}

func (s *countState) Step(args []value.Value) error {
	s.n += counted(args)
	return nil
}

func (s *countState) Inverse(args []value.Value) error {
	s.n -= counted(args)
	return nil
}

func (s *countState) Result() (value.Value, error) { return value.NewInt(s.n), nil }

// sumState serves sum, total and avg.
type sumState struct {
	sum    Sum
	result func(*Sum) (value.Value, error)
}

func summing(name string, result func(*Sum) (value.Value, error)) *Aggregate {
	newState := func(value.Collation) State { return &sumState{result: result} }
	return &Aggregate{Name: name, MinArgs: 1, MaxArgs: 1, New: newState}
}

func (s *sumState) Step(args []value.Value) error {
	s.sum.Add(args[0], 1)
	return nil
}

func (s *sumState) Inverse(args []value.Value) error {
	floats := s.sum.floats
	s.sum.Add(args[0], -1)
	// In SQLite a frame's sum stays a REAL once a REAL has passed through it. So the value leaves as an integer.
	s.sum.ints -= floats - s.sum.floats
	s.sum.floats = floats
	return nil
}

func (s *sumState) Result() (value.Value, error) { return s.result(&s.sum) }

// extremeState serves min and max.
type extremeState struct {
	best      value.Value
	better    int8 // what Compare says of a better value
	collation value.Collation
	chosen    bool
}

func extreme(name string, better int8) *Aggregate {
	return &Aggregate{Name: name, MinArgs: 1, MaxArgs: 1, NeedsCollation: true, New: func(c value.Collation) State {
		return &extremeState{better: better, collation: c}
	}}
}

func (s *extremeState) Step(args []value.Value) error {
	v := args[0]
	s.chosen = s.best.IsNull() || !v.IsNull() && value.Compare(v, s.best, s.collation) == int(s.better)
	if s.chosen {
		s.best = v
	}
	return nil
}

func (s *extremeState) Chosen() bool { return s.chosen }

func (s *extremeState) Result() (value.Value, error) { return s.best, nil }
