package expr

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/value"
)

// longList is the length from which a binary search beats trying each item of an IN list.
const longList = 5

// constantList is the sorted form of an IN list of constants.
type constantList struct {
	values  []value.Value
	hasNull bool
}

// NewIn returns "args[0] IN (args[1:])". A long list of constants is searched in logarithmic time.
func NewIn(args []*Expr, affinity value.Affinity, collation value.Collation) *Expr {
	e := &Expr{Op: In, Args: args, Affinity: affinity, Collation: collation}
	e.list = newConstantList(e)
	return e
}

func newConstantList(e *Expr) *constantList {
	items := e.Args[1:]
	if len(items) < longList || slices.ContainsFunc(items, func(x *Expr) bool { return x.Op != Const }) {
		return nil
	}
	list := &constantList{values: make([]value.Value, 0, len(items))}
	for _, item := range items {
		if item.Value.IsNull() {
			list.hasNull = true
		} else {
			list.values = append(list.values, e.Affinity.Apply(item.Value))
		}
	}
	slices.SortFunc(list.values, func(a, b value.Value) int { return value.Compare(a, b, e.Collation) })
	return list
}

func (l *constantList) contains(v value.Value, c value.Collation) bool {
	_, found := slices.BinarySearchFunc(l.values, v, func(a, b value.Value) int { return value.Compare(a, b, c) })
	return found
}

func (env *Env) in(e *Expr) (value.Value, error) {
	if len(e.Args) == 1 {
		return no, nil
	}
	x, err := env.Eval(e.Args[0])
	if err != nil || x.IsNull() {
		return null, err
	}
	x = e.Affinity.Apply(x)
	if e.list != nil {
		found := e.list.contains(x, e.Collation)
		if !found && e.list.hasNull {
			return null, nil
		}
		return value.NewBool(found), nil
	}
	result := no
	for _, item := range e.Args[1:] {
		v, err := env.Eval(item)
		switch {
		case err != nil:
			return null, err
		case v.IsNull():
			result = null
		case value.Compare(x, e.Affinity.Apply(v), e.Collation) == 0:
			return yes, nil
		}
	}
	return result, nil
}
