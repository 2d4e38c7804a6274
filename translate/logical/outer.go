package logical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
)

// plainJoins returns s with no RIGHT or FULL join, and with each source reading only earlier ones.
// s may be changed.
func (w *Rewriter) plainJoins(s *Select) *Select { return w.removeRightJoins(delayFunction(s)) }

// delayFunction moves a table function that reads later sources to the end. The binder allows that only
// for the last function, among inner joins.
func delayFunction(s *Select) *Select {
	for at, function := range s.Sources {
		if function.ArgSources()>>at != 0 {
			return s.moveSource(at, len(s.Sources)-1)
		}
	}
	return s
}

// removeRightJoins rewrites the last RIGHT or FULL join of s, whose left side becomes a relation that
// holds any earlier ones. s may be changed.
func (w *Rewriter) removeRightJoins(s *Select) *Select {
	at := len(s.Sources) - 1
	for at > 0 && s.Sources[at].Kind < Right {
		at--
	}
	if at <= 0 {
		return s
	}
	s = foldLeftSide(s, at)
	if s.Sources[1].Kind == Full {
		return w.removeFullJoin(s)
	}
	s = s.mapped(swapFirstTwo)
	left, right := s.Sources[0], s.Sources[1]
	s.Sources[0], s.Sources[1] = joined(right, Inner, nil), joined(left, Left, right.On)
	return s
}

var swapFirstTwo = onColumns(func(source, index int) *expr.Expr {
	if source > 1 {
		return nil
	}
	return expr.NewColumn(1-source, index)
})

func joined(s Source, kind JoinKind, on []*expr.Expr) Source {
	s.Kind, s.On = kind, on
	return s
}

// foldLeftSide makes the first n sources of s one.
func foldLeftSide(s *Select, n int) *Select {
	if n == 1 {
		return s
	}
	side := &Select{Sources: slices.Clone(s.Sources[:n])}
	for i := n - 1; i >= 0 && side.Sources[i].Kind < Right; i-- {
		if source := &side.Sources[i]; source.Kind == Inner {
			side.Where = append(side.Where, source.On...)
			source.On = nil
		}
	}
	s, outputs, names := replaceFirst(s, n)
	side.Output = outputs
	s.Sources[0] = Source{Name: "join", Query: side, Columns: names}
	return s
}

// replaceFirst returns a copy of s with one source, for the caller to fill in, instead of its first n.
// That source must give outputs, which are the columns of the n that the rest of s reads.
func replaceFirst(s *Select, n int) (rest *Select, outputs []*expr.Expr, names []string) {
	type column struct{ source, index int }
	positions := map[column]int{}
	c := *s
	c.Sources = append([]Source{{}}, s.Sources[n:]...)
	rest = c.mapped(onColumns(func(source, index int) *expr.Expr {
		if source >= n {
			return expr.NewColumn(source-n+1, index)
		}
		at, ok := positions[column{source, index}]
		if !ok {
			at = len(outputs)
			positions[column{source, index}] = at
			outputs = append(outputs, expr.NewColumn(source, index))
			names = append(names, s.Sources[source].ColumnName(index))
		}
		return expr.NewColumn(0, at)
	}))
	if len(outputs) == 0 {
		outputs, names = []*expr.Expr{null}, []string{"NULL"}
	}
	return rest, outputs, names
}

// removeFullJoin replaces the FULL JOIN of the first two sources by their LEFT JOIN, followed by the
// rows of the second that match none of the first.
func (w *Rewriter) removeFullJoin(s *Select) *Select {
	left, right := w.usedTwice(s.Sources[0]), w.usedTwice(s.Sources[1])
	s, outputs, names := replaceFirst(s, 2)
	matched := &Select{Sources: []Source{left, joined(right, Left, right.On)}, Output: outputs}
	unmatched := &Select{
		Sources: []Source{joined(right, Inner, nil), joined(left, Anti, swapFirstTwo.list(right.On))},
		Output: onColumns(func(source, index int) *expr.Expr {
			if source == 0 {
				return null
			}
			return expr.NewColumn(0, index)
		}).list(outputs),
	}
	both := &Compound{
		Arms: []Relation{matched, unmatched}, Ops: []SetOp{UnionAll}, Collations: binaryCollations(len(outputs)),
	}
	s.Sources[0] = Source{Name: "full_join", Query: both, Columns: names}
	return s
}

// usedTwice makes a relation be computed once for two readers, where it can be.
func (w *Rewriter) usedTwice(s Source) Source {
	if _, isFunction := s.Query.(*Function); s.Query == nil || isFunction {
		return s
	}
	if w.Program.Varies(s.Query) {
		w.countCopy()
	} else {
		s.Query = &Shared{Name: s.Name, Body: s.Query, Uses: 2}
	}
	return s
}
