package bind

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/logical"
)

// completeSeries gives each generate_series of list, which made the block's last sources, what the conditions say of its
// hidden columns and of its value. So "generate_series(1) WHERE value < 10" ends after ten rows.
func (s *scope) completeSeries(list []ast.FromItem) {
	for n, from := range list {
		at := len(s.block.Sources) - len(list) + n
		source := &s.block.Sources[at]
		f, ok := source.Query.(*logical.Function)
		if !ok || f.Table.Name != function.SeriesName {
			continue
		}
		conditions := slices.Concat(source.On, s.block.Where)
		if source.Kind >= logical.Right { // it keeps rows that fail its ON clause, and can read no other source
			conditions = slices.DeleteFunc(slices.Clone(s.block.Where), func(e *expr.Expr) bool { return e.Sources() != 1<<at })
		}
		meanings := addSeriesArgs(source, at, conditions)
		if !slices.Contains(meanings, function.SeriesStart) && !slices.Contains(meanings, function.SeriesAtLeast) {
			s.fail(from.Table.Pos(), `first argument to "generate_series()" missing or unusable`)
		}
		f.Table = function.Series(meanings)
	}
}

// addSeriesArgs adds arguments to the series that is source number at, and returns the meanings of all that it has.
func addSeriesArgs(source *logical.Source, at int, conditions []*expr.Expr) (meanings []function.SeriesArg) {
	for i := range source.Args {
		meanings = append(meanings, function.SeriesArg(i))
	}
	add := func(meaning function.SeriesArg, arg *expr.Expr) {
		meanings, source.Args = append(meanings, meaning), append(source.Args, arg)
	}
	for hidden := function.SeriesArg(len(meanings)); hidden <= function.SeriesStep; hidden++ {
		if arg := equated(conditions, expr.NewColumn(at, 1+int(hidden))); arg != nil {
			add(hidden, arg)
		}
	}
	for _, e := range conditions {
		for side := 0; e.Op.IsComparison() && side < 2; side++ {
			bound := e.Args[1-side]
			if !expr.Equal(e.Args[side], expr.NewColumn(at, 0)) || bound.Sources()>>at != 0 || bound.Volatile() || bound.HasSubquery() {
				continue
			}
			above, below := e.Op == expr.Gt || e.Op == expr.Ge, e.Op == expr.Lt || e.Op == expr.Le
			if side == 1 {
				above, below = below, above
			}
			if above || e.Op == expr.Eq {
				add(function.SeriesAtLeast, bound)
			}
			if below || e.Op == expr.Eq {
				add(function.SeriesAtMost, bound)
			}
		}
	}
	return meanings
}
