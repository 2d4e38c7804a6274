package function

import (
	"github.com/aplusdb/aplus/graphcore/function/json"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Aggregate is a function of a group of rows.
type Aggregate struct {
	Name             string
	MinArgs, MaxArgs int
	// NeedsCollation says that New reads the collation, which is that of the first argument.
	NeedsCollation bool
	// Foreign and Unsafe are as in a Scalar.
	Foreign, Unsafe bool
	// New returns the state of an empty group.
	New func(c value.Collation) State
}

// State accumulates one group.
type State interface {
	// Step adds a row. For count(*) there are no arguments.
	Step(args []value.Value) error
	// Result returns the aggregate of the rows so far. More rows may follow.
	Result() (value.Value, error)
}

// Collector is a State that collects text, and takes many rows at once faster than one by one.
type Collector interface {
	State
	// StepAll adds some rows, given by argument. It returns the text that they have added, in room if that fits.
	// Inverse may not follow.
	StepAll(args [][]value.Value, room []byte) ([]byte, error)
}

// Inverter is a State that can follow a sliding frame.
type Inverter interface {
	State
	// Inverse removes the oldest row, whose arguments are given again.
	Inverse(args []value.Value) error
}

// Chooser is the State of min and max, whose chosen row gives a query's bare columns their values.
type Chooser interface {
	State
	// Chosen reports whether the latest row is the one to take bare columns from.
	Chosen() bool
}

var aggregates = byName(func(f *Aggregate) string { return f.Name },
	&Aggregate{Name: "count", MaxArgs: 1, New: func(value.Collation) State { return &countState{} }},
	summing("sum", (*Sum).Sum),
	summing("total", func(s *Sum) (value.Value, error) { return s.Total(), nil }),
	summing("avg", func(s *Sum) (value.Value, error) { return s.Avg(), nil }),
	extreme("min", -1),
	extreme("max", 1),
	&Aggregate{Name: "group_concat", MinArgs: 1, MaxArgs: 2, New: newConcatState},
	&Aggregate{Name: "string_agg", MinArgs: 2, MaxArgs: 2, New: newConcatState},
	&Aggregate{Name: "json_group_array", MinArgs: 1, MaxArgs: 1, New: newArrayState},
	&Aggregate{Name: "json_group_object", MinArgs: 2, MaxArgs: 2, New: newObjectState},
	&Aggregate{Name: "jsonb_group_array", MinArgs: 1, MaxArgs: 1, New: newBinaryArrayState},
	&Aggregate{Name: "jsonb_group_object", MinArgs: 2, MaxArgs: 2, New: newBinaryObjectState},
)

func newConcatState(value.Collation) State { return &concatState{} }
func newArrayState(value.Collation) State  { return &json.Collection{} }
func newObjectState(value.Collation) State { return &json.Collection{IsObject: true} }

func newBinaryArrayState(value.Collation) State { return &json.Collection{IsBinary: true} }

func newBinaryObjectState(value.Collation) State {
	return &json.Collection{IsObject: true, IsBinary: true}
}

// LookupAggregate returns the aggregate with the name, in any case, that takes that many arguments.
// If there is none, LookupScalar gives the function or the error.
func LookupAggregate(name string, args int) (*Aggregate, bool) {
	f := aggregates[value.LowerASCII(name)]
	if f == nil || args < f.MinArgs || args > f.MaxArgs {
		return nil, false
	}
	return f, true
}
