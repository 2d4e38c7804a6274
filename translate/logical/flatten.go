package logical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
)

// maxGrown is the most nodes that expressions may grow to when a relation's outputs take the place of
// its columns. Without it, nested queries that each read a column twice would grow exponentially.
const maxGrown = 4000

// flatten merges into s the derived tables that only join, filter and project. s may be changed.
func (w *Rewriter) flatten(s *Select) *Select {
	for i := 0; i < len(s.Sources) && w.err == nil; {
		source := &s.Sources[i]
		source.Query = w.inline(source.Query)
		child, ok := source.Query.(*Select)
		wanted := ok && (!w.Off.Has(exec.Flatten) || s.showsFlattening(i) || s.hasMatchOn(i))
		if !wanted || !child.onlyJoins() {
			i++
			continue
		}
		child = w.plainJoins(child.clone())
		if s.ignoresSourceOrder() {
			child.OrderBy = nil
		}
		source.Query = child
		if s.canMerge(i, child) {
			s = s.merge(i, child) // the child's own sources are looked at next
		} else {
			i++
		}
	}
	s, scans := w.openSearches(s)
	if scans {
		return w.flatten(s)
	}
	return s
}

// showsFlattening reports whether merging a source can change the result, so that it is no mere
// optimization. Beside an aggregate of no rows, SQLite computes the source's outputs from NULL columns.
func (s *Select) showsFlattening(source int) bool {
	return s.Grouped && len(s.GroupBy) == 0 &&
		slices.ContainsFunc(slices.Concat(s.Output, s.Having), func(e *expr.Expr) bool { return Reads(e, source) })
}

// ignoresSourceOrder reports whether, as in SQLite, the ORDER BY of a derived table means nothing to s.
func (s *Select) ignoresSourceOrder() bool {
	return (len(s.Sources) > 1 || len(s.OrderBy) > 0) && len(s.Windows) == 0 && !s.collectsRows()
}

// canMerge reports whether the sources of child can take the place of source at. A volatile child cannot merge, since
// "SELECT r, r FROM (SELECT random() AS r FROM t)" has to give one number twice.
func (s *Select) canMerge(at int, child *Select) bool {
	kind := s.Sources[at].Kind
	switch {
	case len(child.Sources) == 0 || len(child.OrderBy) > 0 || len(s.Sources)-1+len(child.Sources) > MaxSources:
		return false
	case kind != Inner && len(child.Sources) > 1 || child.any((*expr.Expr).Volatile):
		return false
	}
	growth := 0
	for i, n := range s.references()[at] {
		if n == 0 {
			continue
		}
		// A row that a LEFT JOIN did not match must give NULL, which only a column is sure to.
		if kind == Left && child.Output[i].Op != expr.Column {
			return false
		}
		growth += n * (size(child.Output[i]) - 1)
	}
	grown := growth
	s.Each(func(e *expr.Expr) { grown += size(e) })
	return growth == 0 || grown <= maxGrown
}

// size returns the number of nodes in e.
func size(e *expr.Expr) int {
	n := 0
	e.Walk(func(*expr.Expr) bool {
		n++
		return true
	})
	return n
}

// merge returns s with the sources of child in the place of source at.
func (s *Select) merge(at int, child *Select) *Select {
	child = child.mapped(shifted(at))
	s = s.mapped(onColumns(func(source, index int) *expr.Expr {
		switch {
		case source == at:
			return child.Output[index]
		case source > at:
			return expr.NewColumn(source+len(child.Sources)-1, index)
		}
		return nil
	}))
	replaced := s.Sources[at]
	if len(child.Sources) == 1 && replaced.Name != "" {
		child.Sources[0].Name = replaced.Name
	}
	if replaced.Kind == Inner {
		s.Where = append(child.Where, s.Where...)
	} else {
		child.Sources[0] = joined(child.Sources[0], replaced.Kind, append(child.Where, replaced.On...))
	}
	s.Sources = slices.Replace(s.Sources, at, at+1, child.Sources...)
	return s
}
