package logical

import (
	"math"
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/textsearch"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/graphcore/fulltext/query"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Search is a use of a full-text table. The binder leaves each MATCH among the conditions, so that it can reach the
// table through a view, and the Rewriter makes it an argument of the source.
type Search struct {
	textsearch.Spec
	// Content gives the declared columns and then the rowid. It is nil if the table has no texts, or if ContentError
	// says why they cannot be read. That is an error only for a query that needs them.
	Content      *Select
	ContentName  string
	ContentError error
}

// Search returns the use of a full-text table that the source is, or nil.
func (s *Source) Search() *Search {
	if f, ok := s.Query.(*Function); ok {
		return f.Search
	}
	return nil
}

// hasMatchOn reports whether a MATCH reads a source. A derived table must then be merged, or the MATCH would fail.
func (s *Select) hasMatchOn(source int) bool {
	isMatch := func(e *expr.Expr) bool {
		return e.Op == expr.Call && e.Func == textsearch.Match && Reads(e.Args[1], source)
	}
	return s.any(isMatch)
}

// openSearches hands each search of s the conditions that it answers. One without a MATCH becomes a query of its
// content, so that the optimizer can use that table's lists and indexes. It reports whether any did.
func (w *Rewriter) openSearches(s *Select) (_ *Select, scans bool) {
	for at := 0; at < len(s.Sources); at++ {
		if s.Sources[at].Search() == nil {
			continue
		}
		opened := *s.Sources[at].Search()
		opened.Queries = slices.Clip(opened.Queries)
		function := *s.Sources[at].Query.(*Function)
		function.Search = &opened
		s.Sources[at].Query = &function
		s.takeConditions(at, &opened)
		switch source := &s.Sources[at]; {
		case len(opened.Queries) == 0 && opened.Config.Content != fulltext.Contentless:
			source.Query, source.Args = w.scanOf(&opened), nil
			scans = true
		case source.ArgSources()>>at != 0:
			s = s.moveSource(at, bits.Len64(source.ArgSources())-1)
			at--
		}
	}
	return s, scans
}

// takeConditions makes arguments of the conditions that source at can answer.
func (s *Select) takeConditions(at int, opened *Search) {
	source := &s.Sources[at]
	addArg := func(e *expr.Expr) int {
		source.Args = append(slices.Clip(source.Args), e)
		return len(source.Args) - 1
	}
	take := func(e *expr.Expr) bool {
		column, text := opened.matchIn(e, at)
		switch {
		case text == nil || !s.canRead(at, text):
			return false
		case column.Kind == textsearch.Rank:
			opened.RankArg = addArg(text)
		case column.Kind == textsearch.Text:
			opened.Queries = append(opened.Queries, textsearch.Query{Column: column.Index, Arg: addArg(text)})
		default:
			opened.Queries = append(opened.Queries, textsearch.Query{Column: query.AllColumns, Arg: addArg(text)})
		}
		return true
	}
	isMatch := func(e *expr.Expr) bool {
		_, text := opened.matchIn(e, at)
		return text != nil
	}
	if source.Kind == Left && slices.ContainsFunc(s.Where, isMatch) { // a row of NULLs does not match
		s.Where, source.Kind, source.On = slices.Concat(s.Where, source.On), Inner, nil
	}
	conditions := &source.On
	if source.Kind == Inner {
		conditions = &s.Where
	}
	*conditions = slices.DeleteFunc(slices.Clone(*conditions), take)

	// A rowid from another source is left to the optimizer, unless the search runs for each of its rows anyway.
	readable := source.ArgSources()
	if readable != 0 {
		readable |= 1<<at - 1
	}
	for _, e := range *conditions {
		column, rowid := opened.equatedIn(e, at)
		if column.Kind == textsearch.RowID && opened.RowIDArg == textsearch.NoArg && rowid.Sources()&^readable == 0 &&
			!rowid.Volatile() {
			opened.RowIDArg = addArg(rowid)
		}
	}
}

// matchIn returns the two sides of "column MATCH text" on source at, or no text. For the hidden columns, = means the same.
func (s *Search) matchIn(e *expr.Expr, at int) (textsearch.Column, *expr.Expr) {
	if column, text := s.equatedIn(e, at); column.Kind == textsearch.Handle || column.Kind == textsearch.Rank {
		return column, text
	}
	if e.Op == expr.Call && e.Func == textsearch.Match && e.Args[1].Op == expr.Column && e.Args[1].Source == at {
		column := s.Columns[e.Args[1].Index]
		if column.Kind == textsearch.Handle || column.Kind == textsearch.Text || column.Kind == textsearch.Rank {
			return column, e.Args[0]
		}
	}
	return textsearch.Column{}, nil
}

// equatedIn returns the two sides of "column = other" on source at, or no other.
func (s *Search) equatedIn(e *expr.Expr, at int) (textsearch.Column, *expr.Expr) {
	for side := 0; e.Op == expr.Eq && side < 2; side++ {
		if c, other := e.Args[side], e.Args[1-side]; c.Op == expr.Column && c.Source == at && !Reads(other, at) {
			return s.Columns[c.Index], other
		}
	}
	return textsearch.Column{}, nil
}

// canRead reports whether e can be an argument of source at, if need be once that has moved behind what e reads.
func (s *Select) canRead(at int, e *expr.Expr) bool {
	last := bits.Len64(e.Sources()) - 1
	if last < at {
		return true
	}
	if Reads(e, at) || s.Sources[at].Kind != Inner || at == 0 && s.Sources[1].Kind != Inner {
		return false
	}
	return !slices.ContainsFunc(s.Sources[at+1:last+1], func(between Source) bool {
		return slices.ContainsFunc(slices.Concat(between.On, between.Args), func(x *expr.Expr) bool { return Reads(x, at) })
	})
}

// moveSource returns s with a source at a later position. s may be changed.
func (s *Select) moveSource(from, to int) *Select {
	moved := s.Sources[from]
	s.Sources = slices.Insert(slices.Delete(s.Sources, from, from+1), to, moved)
	return s.mapped(onColumns(func(source, index int) *expr.Expr {
		switch {
		case source == from:
			return expr.NewColumn(to, index)
		case source > from && source <= to:
			return expr.NewColumn(source-1, index)
		}
		return nil
	}))
}

// scanOf returns the rows of a search that has no MATCH.
func (w *Rewriter) scanOf(s *Search) Relation {
	outputs := make([]*expr.Expr, len(s.Columns))
	for i := range outputs {
		outputs[i] = null
	}
	if s.Content == nil {
		w.err = s.ContentError
		return &Values{Rows: [][]*expr.Expr{outputs}}
	}
	scan := s.Content.clone()
	for i, c := range s.Columns {
		switch c.Kind {
		case textsearch.Text:
			outputs[i] = scan.Output[c.Index]
		case textsearch.RowID:
			outputs[i] = scan.Output[len(scan.Output)-1]
		case textsearch.Score:
			outputs[i] = expr.NewConst(value.NewFloat(math.Copysign(0, -1)))
		}
	}
	scan.Output = outputs
	return scan
}

// ContentAt returns the query for the marked texts of the row whose rowid is a parameter.
func (s *Search) ContentAt(param int, wanted []bool) *Select {
	lookup := s.Content.clone()
	equal := expr.New(expr.Eq, lookup.Output[len(wanted)], expr.NewParam(param))
	equal.Affinity = value.AffinityNumeric
	lookup.Where, lookup.Output = append(lookup.Where, equal), lookup.Output[:len(wanted)]
	for i, isWanted := range wanted {
		if !isWanted {
			lookup.Output[i] = null
		}
	}
	return lookup
}
