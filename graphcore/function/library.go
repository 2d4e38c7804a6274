package function

import (
	"cmp"
	"maps"
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Library is the built-in functions and collations together with the foreign ones, which a program has defined and
// which may replace them. It is immutable. The nil Library has only the built-in ones.
type Library struct {
	functions  map[signature]definition
	collations map[string]value.Collation // by name in lower case
	wary       bool                       // of schemas
}

// signature is a name in lower case, and a number of arguments or anyArguments.
type signature struct {
	name string
	args int
}

const anyArguments = -1

// definition holds one of the two.
type definition struct {
	scalar    *Scalar
	aggregate *Aggregate
}

func signatureOf(name string, minArgs, maxArgs int) signature {
	if minArgs != maxArgs {
		return signature{value.LowerASCII(name), anyArguments}
	}
	return signature{value.LowerASCII(name), minArgs}
}

// foreignName returns the Name of a foreign function. The planner knows built-in functions by their names, which are in
// lower case, and must not take one that replaces them for the same.
func foreignName(name string) string { return value.UpperASCII(name) }

// ScalarLibrary returns a library of one foreign function, which takes a fixed number of arguments or any.
func ScalarLibrary(f Scalar) *Library {
	f.Name, f.Foreign = foreignName(f.Name), true
	return &Library{functions: map[signature]definition{signatureOf(f.Name, f.MinArgs, f.MaxArgs): {scalar: &f}}}
}

// AggregateLibrary is ScalarLibrary for an aggregate.
func AggregateLibrary(f Aggregate) *Library {
	f.Name, f.Foreign = foreignName(f.Name), true
	return &Library{functions: map[signature]definition{signatureOf(f.Name, f.MinArgs, f.MaxArgs): {aggregate: &f}}}
}

// CollationLibrary returns a library of one foreign collation.
func CollationLibrary(c value.Collation) *Library {
	return &Library{collations: map[string]value.Collation{value.LowerASCII(c.String()): c}}
}

// With returns a library with all of both. Where they have the same name and number of arguments, later counts.
func (l *Library) With(later *Library) *Library {
	if l == nil || later == nil {
		return cmp.Or(l, later)
	}
	both := &Library{functions: map[signature]definition{}, collations: map[string]value.Collation{}}
	for _, part := range []*Library{l, later} {
		maps.Copy(both.functions, part.functions)
		maps.Copy(both.collations, part.collations)
	}
	return both
}

// Beside returns a library with all of l, and those of other whose names l does not know at all.
func (l *Library) Beside(other *Library) *Library {
	if other == nil || other == l {
		return l
	}
	added := &Library{functions: maps.Clone(other.functions), collations: maps.Clone(other.collations)}
	maps.DeleteFunc(added.functions, func(s signature, _ definition) bool {
		return l.Defines(s.name, s.args) || scalars[s.name] != nil || aggregates[s.name] != nil
	})
	maps.DeleteFunc(added.collations, func(name string, _ value.Collation) bool {
		_, known := l.Collation(name)
		return known
	})
	if len(added.functions)+len(added.collations) == 0 {
		return l
	}
	return l.With(added)
}

func (l *Library) find(name string, args int) (definition, bool) {
	if l == nil {
		return definition{}, false
	}
	name = value.LowerASCII(name)
	if d, ok := l.functions[signature{name, args}]; ok {
		return d, true
	}
	d, ok := l.functions[signature{name, anyArguments}]
	return d, ok && args <= Variadic
}

// Defines reports whether a call is one of a foreign function.
func (l *Library) Defines(name string, args int) bool {
	_, ok := l.find(name, args)
	return ok
}

// Wary returns the library for a connection that does not trust its schemas.
func (l *Library) Wary() *Library {
	if l == nil {
		return nil
	}
	return &Library{l.functions, l.collations, true}
}

// Forbids reports whether a call may not stand in a schema.
func (l *Library) Forbids(name string, args int) bool {
	d, ok := l.find(name, args)
	return ok && l.wary && d.unsafe()
}

func (d definition) unsafe() bool {
	if d.scalar != nil {
		return d.scalar.Unsafe
	}
	return d.aggregate.Unsafe
}

// Aggregate is LookupAggregate within the library.
func (l *Library) Aggregate(name string, args int) (*Aggregate, bool) {
	if d, ok := l.find(name, args); ok {
		return d.aggregate, d.aggregate != nil
	}
	return LookupAggregate(name, args)
}

// Scalar is LookupScalar within the library.
func (l *Library) Scalar(name string, args int) (*Scalar, error) {
	if d, _ := l.find(name, args); d.scalar != nil {
		return d.scalar, nil
	}
	f, err := LookupScalar(name, args)
	if err != nil && slices.ContainsFunc(l.Functions(), func(f Description) bool { return f.Name == value.LowerASCII(name) }) {
		return nil, fault.Errorf("wrong number of arguments to function %s()", name)
	}
	return f, err
}

// Collation returns the collation with a name, in any case.
func (l *Library) Collation(name string) (value.Collation, bool) {
	if l != nil {
		if c, ok := l.collations[value.LowerASCII(name)]; ok {
			return c, true
		}
	}
	return value.CollationNamed(name)
}

// Description describes a foreign function.
type Description struct {
	Name                             string // in lower case
	Args                             int    // -1 for any number
	Aggregate, Deterministic, Unsafe bool
}

// Functions describes the foreign functions, in the order of their names.
func (l *Library) Functions() (list []Description) {
	if l == nil {
		return nil
	}
	for s, d := range l.functions {
		deterministic := d.scalar != nil && d.scalar.Deterministic
		list = append(list, Description{s.name, s.args, d.aggregate != nil, deterministic, d.unsafe()})
	}
	slices.SortFunc(list, func(a, b Description) int { return cmp.Or(cmp.Compare(a.Name, b.Name), a.Args-b.Args) })
	return list
}

// Collations returns the foreign collations, the oldest first.
func (l *Library) Collations() []value.Collation {
	if l == nil {
		return nil
	}
	return slices.Sorted(maps.Values(l.collations))
}
