package bind

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/window"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
)

func (s *scope) windowCall(e *ast.Call, aggregate *function.Aggregate, builtin *window.Func) typed {
	switch {
	case e.Over == nil || !s.windowsAllowed:
		return s.fail(e.Pos(), "misuse of window function %s()", e.Name.Name)
	case e.Distinct:
		return s.fail(e.Pos(), "DISTINCT is not supported for window functions")
	case len(e.OrderBy) > 0:
		return s.fail(e.Pos(), "ORDER BY may not be used with non-aggregate %s()", e.Name.Name)
	case builtin != nil && e.Filter != nil:
		return s.fail(e.Pos(), "FILTER clause may only be used with aggregate window functions")
	}
	s.windowsAllowed = false
	defer func() { s.windowsAllowed = true }()

	over := s.completeWindow(e.Over, s.windows)
	call, args := s.aggregate(e, aggregate)
	w := logical.Window{Aggregate: call, Builtin: builtin, WindowOrder: s.sortKeys(over.OrderBy), Frame: s.frame(over)}
	for _, t := range s.exprs(over.PartitionBy) {
		w.PartitionBy = append(w.PartitionBy, sortKey(t, ast.OrderTerm{}))
	}
	for i := 0; builtin != nil && i < len(w.Args); i++ {
		w.Args[i] = s.plain(w.Args[i])
	}
	s.block.Windows = append(s.block.Windows, w)
	return derive(expr.NewColumn(logical.WindowSource, len(s.block.Windows)-1), args...)
}

// completeWindow returns w with what it takes from the one of named that it extends.
func (s *scope) completeWindow(w *ast.Window, named []ast.NamedWindow) *ast.Window {
	if w.Base.IsZero() {
		return w
	}
	name := w.Base.Name
	at := -1
	for i, candidate := range slices.Backward(named) {
		if catalog.SameName(candidate.Name.Name, name) {
			at = i
			break
		}
	}
	if at < 0 {
		s.fail(w.Base.Span.Start, "no such window: %s", name)
		return w
	}
	base := s.completeWindow(named[at].Window, named[:at])
	switch {
	case w.Bare:
		return base
	case len(w.PartitionBy) > 0:
		s.fail(w.Pos(), "cannot override PARTITION clause of window: %s", name)
	case len(w.OrderBy) > 0 && len(base.OrderBy) > 0:
		s.fail(w.Pos(), "cannot override ORDER BY clause of window: %s", name)
	case base.Frame != nil:
		s.fail(w.Pos(), "cannot override frame specification of window: %s", name)
	}
	return &ast.Window{
		At: w.At, PartitionBy: base.PartitionBy, OrderBy: slices.Concat(base.OrderBy, w.OrderBy), Frame: w.Frame,
	}
}

var (
	frameUnits = [...]window.Unit{ast.Range: window.Range, ast.Rows: window.Rows, ast.Groups: window.Groups}
	boundKinds = [...]window.BoundKind{
		ast.UnboundedPreceding: window.UnboundedPreceding, ast.Preceding: window.Preceding, ast.CurrentRow: window.CurrentRow,
		ast.Following: window.Following, ast.UnboundedFollowing: window.UnboundedFollowing,
	}
	exclusions = [...]window.Exclusion{
		ast.ExcludeNoOthers: window.ExcludeNoOthers, ast.ExcludeCurrentRow: window.ExcludeCurrentRow,
		ast.ExcludeGroup: window.ExcludeGroup, ast.ExcludeTies: window.ExcludeTies,
	}
)

func (s *scope) frame(w *ast.Window) window.Frame {
	f := w.Frame
	if f == nil {
		return window.Frame{End: window.Bound{Kind: window.CurrentRow}}
	}
	if f.Unit == ast.Range && (f.Start.Offset != nil || f.End.Offset != nil) && len(w.OrderBy) != 1 {
		s.fail(w.Pos(), "RANGE with offset PRECEDING/FOLLOWING requires one ORDER BY expression")
	}
	return window.Frame{
		Unit: frameUnits[f.Unit], Start: s.bound(f.Start), End: s.bound(f.End), Exclude: exclusions[f.Exclude],
	}
}

func (s *scope) bound(b ast.FrameBound) window.Bound {
	bound := window.Bound{Kind: boundKinds[b.Kind]}
	if b.Offset == nil {
		return bound
	}
	// An offset that is not constant counts as NULL, which the frame refuses when it first needs it.
	bound.Offset = s.expr(b.Offset).Expr
	if bound.Offset.Volatile() || s.program.ReadsOuter(bound.Offset) ||
		bound.Offset.Any(func(x *expr.Expr) bool { return x.Op == expr.Column || x.Op.IsSubquery() }) {
		bound.Offset = null
	}
	return bound
}
