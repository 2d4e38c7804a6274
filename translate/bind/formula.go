package bind

import (
	"cmp"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/pgq"
)

// maxCases bounds the combinations of tables that one expression inside a path is bound for.
const maxCases = 1024

// formula binds expressions over some elements of a path. Those that open accepts can be read without their names.
// A first binding tells which of the elements they read.
func (s *searchScope) formula(
	visible []pgq.Occurrence, open func(*pgq.Variable) bool, bind func(*scope) []*expr.Expr,
) *traverse.Formula {
	all := slices.Clone(visible)
	for _, o := range visible {
		if o.Place.Repeated {
			o.Place.Previous = true
			all = append(all, o)
		}
	}
	items := make([]*item, len(all))
	for i, o := range all {
		items[i] = s.variableItem(o.Variable, o.Labelled[0], 0)
	}
	probe, copies := s.rowScope(all, items, open)
	bind(probe)
	var reads []pgq.Occurrence
	for i, o := range all {
		if slices.ContainsFunc(copies[i], func(it *item) bool { return it.used }) {
			reads = append(reads, o)
		}
	}
	repeats := slices.ContainsFunc(visible, func(o pgq.Occurrence) bool { return o.Place.Repeated })
	return s.cases(reads, func(items []*item) []*expr.Expr {
		row, _ := s.rowScope(reads, items, open)
		if row.previous == nil && repeats {
			row.previous = s.newScope(s.link)
		}
		return bind(row)
	})
}

// rowScope returns a scope in which some elements are the given items, and the copies that it has of each item.
func (s *searchScope) rowScope(elements []pgq.Occurrence, items []*item, open func(*pgq.Variable) bool) (*scope, [][]*item) {
	row, previous := s.newScope(s.link), s.newScope(s.link)
	copies := make([][]*item, len(items))
	for i, o := range elements {
		copies[i] = items[i].named(o.Variable, open(o.Variable))
		if len(o.Names) == 0 && open(o.Variable) {
			copies[i] = items[i : i+1]
		}
		if !o.Place.Previous {
			row.items = append(row.items, copies[i]...)
		}
		if o.Place.Previous || !o.Place.Repeated {
			previous.items = append(previous.items, copies[i]...)
		}
		if o.Place.Repeated {
			row.previous = previous
		}
	}
	return row, copies
}

// cases binds expressions once for each combination of the tables that some elements may be in.
func (s *searchScope) cases(reads []pgq.Occurrence, bind func([]*item) []*expr.Expr) *traverse.Formula {
	f, count := &traverse.Formula{}, 1
	for _, o := range reads {
		f.Reads = append(f.Reads, o.Place)
		count *= len(o.Candidates)
		if count > maxCases {
			s.fail(o.At, "an expression reads tables in more than %d ways: give more of its elements a label", maxCases)
			return f
		}
	}
	for n := 0; n < count && s.expand(s.path.At, s.match.Graph.Name); n++ {
		c, items, rest := traverse.Case{}, make([]*item, len(reads)), n
		for i, o := range reads {
			e := o.Candidates[rest%len(o.Candidates)]
			rest /= len(o.Candidates)
			c.Tables = append(c.Tables, e.Number)
			items[i] = s.variableItem(o.Variable, e, i)
		}
		c.Exprs = bind(items)
		f.Cases = append(f.Cases, c)
	}
	return f
}

// output makes the search compute a column.
func (s *searchScope) output(name string, o traverse.Output) typed {
	s.paths.Outputs = append(s.paths.Outputs, o)
	s.columns = append(s.columns, name)
	return s.column(len(s.columns) - 1)
}

// expose lets the rest of the GRAPH_TABLE read an element inside the path, if it is a single one.
func (s *searchScope) expose(o pgq.Occurrence) {
	switch {
	case o.Group != nil || len(o.Names) == 0:
	case o.Joined:
		own := identity{tableTag(s.element(o.Variable), o.Edge), s.rowID(o.Variable)}
		s.block.Where = append(s.block.Where, conjuncts(own.compare(expr.Eq, s.outputItem(o).element()))...)
	default:
		s.items = append(s.items, s.outputItem(o).named(o.Variable, true)...)
	}
}

func (s *searchScope) exposeIterator(o pgq.Occurrence) {
	it := s.outputItem(o)
	constant := func(n int) typed { return typed{Expr: expr.NewConst(value.NewInt(int64(n)))} }
	number := operation(expr.Add, operation(expr.Mul, s.column(traverse.StepColumn), constant(2)), constant(o.Place.Offset+1))
	present := compare(expr.IsNot, it.element().row, typed{Expr: null})
	it.compute(numberColumn, operation(expr.Case, present, number, typed{Expr: null}))
	s.items = append(s.items, it.named(o.Variable, true)...)
}

// outputItem returns the columns of an element as outputs of the search. One has an affinity and a collation if all
// tables with that property agree on them.
func (s *searchScope) outputItem(o pgq.Occurrence) *item {
	it := s.variableItem(o.Variable, o.Labelled[0], 0)
	byTable := make([]*item, len(o.Candidates))
	for i, e := range o.Candidates {
		byTable[i] = s.variableItem(o.Variable, e, 0)
	}
	for c, column := range it.columns {
		f := &traverse.Formula{Reads: []traverse.Place{o.Place}}
		var common typed
		for i, e := range o.Candidates {
			t := byTable[i].computed[c]
			f.Cases = append(f.Cases, traverse.Case{Tables: []int{e.Number}, Exprs: []*expr.Expr{t.Expr}})
			common = sharedType(common, t)
		}
		common.name = column.Name
		common.Expr = s.output(o.Name()+"."+strings.TrimPrefix(column.Name, "\x00"), traverse.Output{Formula: f}).Expr
		it.computed[c] = common
	}
	return it
}

// sharedType returns what two properties have in common. The first is zero if there has been none.
func sharedType(a, b typed) typed {
	switch {
	case b.Expr == null:
		return a
	case a.Expr == nil:
		return b
	}
	if a.affinity != b.affinity {
		a.affinity = value.AffinityBlob
	}
	if a.collation != b.collation {
		a.collation = value.Binary
	}
	if a.declared != b.declared {
		a.declared = ""
	}
	return a
}

// isGroup reports whether s is that of a GRAPH_TABLE in which a name belongs to a quantified variable.
func (s *scope) isGroup(name string) bool {
	if s.arm == nil {
		return false
	}
	v := s.arm.match.Variable(name)
	return v != nil && v.Group != nil
}

func (s *scope) refuseGroup(at int, name string) typed {
	return s.fail(at, "%s stands for many elements, and can be read only inside its quantifier or in an aggregate such as count(%[1]s)", name)
}

// aggregateOverPath binds an aggregate in a GRAPH_TABLE. One that reads a quantified variable runs over the
// repetitions of its group.
func (a *armScope) aggregateOverPath(call *ast.Call, f *function.Aggregate) typed {
	var group *pgq.Step
	for _, m := range a.match.Mentions(call, a.isGroup) {
		if group != nil && m.Group != nil && m.Group != group {
			return a.fail(m.At, "an aggregate cannot read the variables of two quantifiers")
		}
		group = cmp.Or(group, m.Group)
	}
	for _, s := range a.searches {
		if segment := slices.Index(s.path.Steps, group); segment >= 0 {
			return s.aggregateOver(segment, call, f)
		}
	}
	return a.aggregateCall(call, f)
}

func (s *searchScope) aggregateOver(segment int, call *ast.Call, f *function.Aggregate) typed {
	group, ends := s.path.Steps[segment], s.path.Ends()
	visible := slices.DeleteFunc(slices.Clone(s.inside), func(o pgq.Occurrence) bool { return o.Group != nil && o.Group != group })
	visible = append(visible, ends[0])
	if ends[1].Variable != ends[0].Variable {
		visible = append(visible, ends[1])
	}
	a := &traverse.Aggregate{Func: f, Segment: segment, Distinct: call.Distinct}
	isOwn := func(v *pgq.Variable) bool { return v.Group == group }
	formula := s.formula(visible, isOwn, func(row *scope) []*expr.Expr {
		bound, _ := row.aggregate(call, f)
		exprs := append([]*expr.Expr{cmp.Or(bound.Filter, yes)}, bound.Args...)
		a.Collation, a.OrderBy = bound.Collation, nil
		for _, k := range bound.OrderBy {
			a.OrderBy = append(a.OrderBy, order.Key{
				Column: len(exprs) - 1, Collation: k.Collation, Descending: k.Descending, NullsFirst: k.NullsFirst,
			})
			exprs = append(exprs, k.Expr)
		}
		return exprs
	})
	t := s.output(f.Name+"(...)", traverse.Output{Formula: formula, Aggregate: a})
	if strings.HasPrefix(f.Name, "json_") {
		return s.scalarCall(call.Pos(), "json", []typed{t})
	}
	return t
}
