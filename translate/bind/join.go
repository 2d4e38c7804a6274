package bind

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/logical"
)

var joinKinds = [...]logical.JoinKind{
	ast.LeftJoin: logical.Left, ast.RightJoin: logical.Right, ast.FullJoin: logical.Full,
}

// join records how the source just added joins the items on its left, with USING and NATURAL spelled out.
func (s *scope) join(from ast.FromItem, left []*item) {
	it := s.items[len(left)]
	source := &s.block.Sources[it.source]
	it.join, source.Kind = from.Join, joinKinds[from.Join]
	var names []string
	for _, id := range from.Using {
		names = append(names, id.Name)
	}
	if from.Natural {
		if from.On != nil || len(from.Using) > 0 {
			s.fail(from.Table.Pos(), "a NATURAL join may not have an ON or USING clause")
		}
		names = commonColumns(left, it)
	}
	for _, name := range names {
		leftColumn, ok := mergedColumn(left, name)
		at := it.find(name, 0)
		if !ok || at < 0 {
			s.fail(from.Table.Pos(), "cannot join using column %s - column not present in both tables", name)
			return
		}
		if _, count := search(left, "", name); count > 1 && it.keepsRight() {
			s.fail(from.Table.Pos(), "ambiguous reference to %s in USING()", name)
		}
		if it.merged == nil {
			it.merged = map[string]bool{}
		}
		it.merged[value.LowerASCII(name)] = true
		source.On = append(source.On, compare(expr.Eq, leftColumn, it.column(at)).Expr)
	}
}

func commonColumns(left []*item, right *item) []string {
	var names []string
	for _, c := range right.columns[:right.shown] {
		if slices.ContainsFunc(left, func(it *item) bool {
			at := it.find(c.Name, 0)
			return !it.qualified && at >= 0 && at < it.shown
		}) {
			names = append(names, c.Name)
		}
	}
	return names
}

// mergedColumn returns the left side of a USING: the leftmost column with the name, as merged so far.
func mergedColumn(left []*item, name string) (typed, bool) {
	if t, count := search(left, "", name); count < 2 {
		return t, count == 1
	}
	at := slices.IndexFunc(left, func(it *item) bool { return !it.qualified && it.find(name, 0) >= 0 })
	return left[at].column(left[at].find(name, 0)), true
}

// conditions binds WHERE, and the ON clauses of list, which made the block's last sources.
func (s *scope) conditions(list []ast.FromItem, where ast.Expr) {
	if s.err != nil {
		return
	}
	block := s.block
	lastRight := -1
	for i, source := range block.Sources {
		if source.Kind >= logical.Right {
			lastRight = i
		}
	}
	for n, from := range list {
		i := len(block.Sources) - len(list) + n
		source := &block.Sources[i]
		source.On = append(source.On, s.condition(from.On)...)
		if source.Kind == logical.Inner && i > lastRight {
			block.Where, source.On = append(block.Where, source.On...), nil
		}
		if slices.ContainsFunc(source.On, func(e *expr.Expr) bool { return e.Sources()>>i > 1 }) {
			s.fail(from.On.Pos(), "ON clause references tables to its right")
		}
	}
	block.Where = append(block.Where, s.condition(where)...)
	s.argumentsFromWhere()
	s.completeSeries(list)
}
