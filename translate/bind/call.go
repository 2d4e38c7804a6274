package bind

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec/aggregate"
	"github.com/aplusdb/aplus/graphcore/exec/window"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/pgq"
)

func (s *scope) call(e *ast.Call) typed {
	name := e.Name.Name
	aggregate, isAggregate := s.Library.Aggregate(name, len(e.Args))
	builtin, foreign := window.Lookup(name), s.Library.Defines(name, len(e.Args))
	if foreign {
		builtin = nil
	}
	switch {
	case s.forbids(name, len(e.Args)):
		return s.fail(e.Pos(), "unsafe use of %s()", name)
	case builtin != nil && (len(e.Args) < builtin.MinArgs || len(e.Args) > builtin.MaxArgs):
		return s.fail(e.Pos(), "wrong number of arguments to function %s()", name)
	case builtin != nil || isAggregate && e.Over != nil:
		return s.windowCall(e, aggregate, builtin)
	case isAggregate && s.arm != nil:
		return s.arm.aggregateOverPath(e, aggregate)
	case isAggregate:
		return s.aggregateCall(e, aggregate)
	case pgq.IsElementFunction(name) && !foreign:
		return s.elementCall(e)
	case pgq.IsPathFunction(name) && !foreign:
		return s.pathCall(e)
	case s.isTextFunction(e) && !foreign:
		return s.textCall(e)
	}
	t := s.scalarCall(e.Pos(), name, s.exprs(e.Args))
	switch {
	case e.Over != nil:
		return s.fail(e.Pos(), "%s() may not be used as a window function", name)
	case e.Filter != nil:
		return s.fail(e.Pos(), "FILTER may not be used with non-aggregate %s()", name)
	case len(e.OrderBy) > 0:
		return s.fail(e.Pos(), "ORDER BY may not be used with non-aggregate %s()", name)
	}
	return t
}

// forbids reports whether a call stands in a schema that is not trusted with the function.
func (b *binder) forbids(name string, args int) bool {
	return (b.Within != "" || b.use != 0) && b.Library.Forbids(name, args)
}

func (s *scope) scalarCall(at int, name string, args []typed) typed {
	if s.forbids(name, len(args)) { // as an operator, such as REGEXP
		return s.fail(at, "unsafe use of %s()", name)
	}
	f, err := s.Library.Scalar(name, len(args))
	if err != nil {
		return s.failWith(at, err)
	}
	// These compute only the arguments that they need.
	switch f.Name {
	case "coalesce", "ifnull":
		return operation(expr.Coalesce, args...)
	case "iif", "if":
		if len(args)%2 == 0 {
			args = append(args, typed{Expr: null})
		}
		return operation(expr.Case, args...)
	case "likelihood":
		if p := args[1].Value; p.Kind() != value.Float || p.Float() < 0 || p.Float() > 1 {
			return s.fail(at, "second argument to %s() must be a constant between 0.0 and 1.0", name)
		}
		return derive(args[0].Expr, args...)
	case "likely", "unlikely":
		return derive(args[0].Expr, args...)
	}
	call := expr.NewCall(f, exprsOf(args)...)
	if f.NeedsCollation {
		call.Collation = firstCollation(args)
	}
	if !f.Deterministic {
		s.volatiles++
	}
	if s.use.needsDeterminism() && (!f.Deterministic || logical.ReadsNow(call)) {
		return s.fail(at, "non-deterministic functions prohibited in %s", s.use)
	}
	return derive(call, args...)
}

// aggregateCall binds an aggregate in the innermost scope whose columns it reads, or else in s.
func (s *scope) aggregateCall(e *ast.Call, f *function.Aggregate) typed {
	reads, passed := s.reads, s.outer.state()
	allowed, windows := s.aggregatesAllowed, s.windowsAllowed
	s.aggregatesAllowed, s.windowsAllowed = false, false
	call, args := s.aggregate(e, f)
	s.aggregatesAllowed, s.windowsAllowed = allowed, windows

	if s.reads == reads && s.outer.state().reads > passed.reads && s.expand(e.Pos(), f.Name) {
		s.outer.restore(passed)
		return s.outer.pass(s.outer.scope.aggregateCall(e, f))
	}
	if !allowed {
		return s.fail(e.Pos(), "misuse of aggregate function %s()", e.Name.Name)
	}
	at := slices.IndexFunc(s.block.Aggregates, func(other logical.Aggregate) bool { return call.Equal(&other) })
	if at < 0 {
		at = len(s.block.Aggregates)
		s.block.Aggregates = append(s.block.Aggregates, call)
	}
	return derive(expr.NewColumn(logical.AggregateSource, at), args...)
}

// linkState is how much an outerLink has passed.
type linkState struct{ values, reads int }

func (l *outerLink) state() linkState {
	if l == nil {
		return linkState{}
	}
	return linkState{len(l.values), l.reads}
}

func (l *outerLink) restore(s linkState) {
	l.values, l.params = l.values[:s.values], l.params[:s.values]
}

// aggregate binds what is inside a call of an aggregate or window function.
func (s *scope) aggregate(e *ast.Call, f *function.Aggregate) (logical.Aggregate, []typed) {
	args := s.exprs(e.Args)
	call := logical.Aggregate{Func: f, Args: exprsOf(args), Distinct: e.Distinct, Collation: firstCollation(args)}
	if e.Distinct && len(args) != 1 {
		s.fail(e.Pos(), "DISTINCT aggregates must have exactly one argument")
	}
	if keys := s.sortKeys(e.OrderBy); f != nil && aggregate.Collects(f) {
		call.OrderBy = keys
	}
	if e.Filter != nil {
		call.Filter = s.expr(e.Filter).Expr
	}
	return call, args
}

func (s *scope) sortKeys(terms []ast.OrderTerm) []logical.Key {
	var keys []logical.Key
	for _, term := range terms {
		keys = append(keys, sortKey(s.expr(term.Expr), term))
	}
	return keys
}

func sortKey(t typed, term ast.OrderTerm) logical.Key {
	nullsFirst := term.Nulls == ast.NullsFirst || term.Nulls == ast.NullsDefault && !term.Desc
	return logical.Key{Expr: t.Expr, Collation: t.collation, Descending: term.Desc, NullsFirst: nullsFirst}
}

// plain returns e without the mark that makes JSON functions embed a text as JSON.
func (s *scope) plain(e *expr.Expr) *expr.Expr {
	if e.Any(s.givesJSON) {
		return fold(expr.New(expr.Plain, e))
	}
	return e
}

func (s *scope) givesJSON(e *expr.Expr) bool {
	var call *logical.Aggregate
	switch {
	case e.Op == expr.Call:
		return strings.HasPrefix(e.Func.Name, "json") || e.Func.Name == "->"
	case e.Op == expr.Column && e.Source == logical.AggregateSource:
		call = &s.block.Aggregates[e.Index]
	case e.Op == expr.Column && e.Source == logical.WindowSource:
		call = &s.block.Windows[e.Index].Aggregate
	default:
		return e.Value.IsJSON()
	}
	return call.Func != nil && strings.HasPrefix(call.Func.Name, "json") ||
		slices.ContainsFunc(call.Args, func(arg *expr.Expr) bool { return arg.Any(s.givesJSON) })
}

// refuseAggregates fails if e, which is computed before grouping, reads an aggregate.
func (s *scope) refuseAggregates(at int, e *expr.Expr) {
	e.Walk(func(x *expr.Expr) bool {
		if x.Op == expr.Column && x.Source == logical.AggregateSource {
			s.fail(at, "misuse of aggregate: %s()", s.block.Aggregates[x.Index].Func.Name)
		}
		return true
	})
}
