package logical

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/window"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/catalog"
)

// MaxSources is the most tables that a join may have.
const MaxSources = 64

// In a Select's expressions, these stand as the Source of a column whose Index is a position in
// Aggregates or Windows.
const (
	AggregateSource = -1
	WindowSource    = -2
)

// Select is one query block. Its fields take effect in the order of their declaration.
type Select struct {
	Sources []Source
	Where   []*expr.Expr // conjuncts

	Grouped    bool
	GroupBy    []Key
	Aggregates []Aggregate
	Having     []*expr.Expr // conjuncts

	Windows []Window
	Output  []*expr.Expr
	// Distinct, if set, holds the collation of each output.
	Distinct      []value.Collation
	OrderBy       []Key
	Limit, Offset *expr.Expr // optional
}

// JoinKind says how a source joins those before it.
type JoinKind uint8

// The kinds of join. Binding makes no Semi or Anti, and rewriting leaves no Right or Full.
const (
	Inner JoinKind = iota
	Left
	Semi
	Anti
	Right
	Full
)

// Source is a stored table or a relation in FROM.
type Source struct {
	Name string // the alias, or else the table's name
	Kind JoinKind
	// On holds conjuncts. Those of an Inner source are in Where, unless a Right or Full one follows it.
	On []*expr.Expr

	Table      *catalog.Table // its columns are those of a stored row
	IndexedBy  string
	NotIndexed bool

	Query   Relation
	Columns []string     // names of Query's columns
	Args    []*expr.Expr // of a Function; they may read other sources, and once rewritten only earlier ones
	// Lookup says that On matches at most one row, so the order of Query's rows cannot show.
	Lookup bool
}

// Key is a key to group or sort by.
type Key struct {
	Expr       *expr.Expr
	Collation  value.Collation
	Descending bool
	NullsFirst bool
}

// Aggregate is a call of an aggregate function.
type Aggregate struct {
	Func      *function.Aggregate
	Args      []*expr.Expr
	Filter    *expr.Expr // optional
	Distinct  bool
	Collation value.Collation
	OrderBy   []Key
}

// Window is a call over a window, of Builtin if that is set and else of the Aggregate.
type Window struct {
	Aggregate
	Builtin                  *window.Func
	PartitionBy, WindowOrder []Key
	Frame                    window.Frame
	// RowsWanted, if positive, says that only so many rows at the start of each partition reach the result.
	RowsWanted int
}

// Width implements Relation.
func (s *Select) Width() int { return len(s.Output) }

// Width returns the number of the source's columns.
func (s *Source) Width() int {
	if s.Table != nil {
		return s.Table.Width()
	}
	return s.Query.Width()
}

// ArgSources returns the set of sources that Args read.
func (s *Source) ArgSources() uint64 {
	var set uint64
	for _, arg := range s.Args {
		set |= arg.Sources()
	}
	return set
}

// ColumnName returns the name of a column, for a plan's description.
func (s *Source) ColumnName(i int) string {
	switch {
	case s.Table == nil && i < len(s.Columns):
		return s.Columns[i]
	case s.Table != nil && i < len(s.Table.Columns):
		return s.Table.Columns[i].Name
	}
	return "rowid"
}

// SameKeys reports whether two lists of keys sort alike.
func SameKeys(a, b []Key) bool {
	return slices.EqualFunc(a, b, func(x, y Key) bool {
		return expr.Equal(x.Expr, y.Expr) && x.Collation == y.Collation &&
			x.Descending == y.Descending && x.NullsFirst == y.NullsFirst
	})
}

// Equal reports whether a and b are the same call.
func (a *Aggregate) Equal(b *Aggregate) bool {
	return a.Func == b.Func && a.Distinct == b.Distinct && a.Collation == b.Collation &&
		slices.EqualFunc(a.Args, b.Args, expr.Equal) && expr.Equal(a.Filter, b.Filter) && SameKeys(a.OrderBy, b.OrderBy)
}

// Reads reports whether e reads a column of the source, which may be AggregateSource or WindowSource.
func Reads(e *expr.Expr, source int) bool {
	return e.Any(func(x *expr.Expr) bool { return x.Op == expr.Column && x.Source == source })
}

// Each calls visit for every expression of the block, not for those of the relations in it.
func (s *Select) Each(visit func(*expr.Expr)) {
	s.mapped(func(e *expr.Expr) *expr.Expr {
		visit(e)
		return e
	})
}

// mapper replaces whole expressions.
type mapper func(*expr.Expr) *expr.Expr

// mapped returns a copy of s, which shares no slice with it, with each expression replaced.
func (s *Select) mapped(m mapper) *Select {
	c := *s
	c.Sources = slices.Clone(s.Sources)
	for i := range c.Sources {
		c.Sources[i].On, c.Sources[i].Args = m.list(s.Sources[i].On), m.list(s.Sources[i].Args)
	}
	c.Aggregates = slices.Clone(s.Aggregates)
	for i := range c.Aggregates {
		m.aggregate(&c.Aggregates[i])
	}
	c.Windows = slices.Clone(s.Windows)
	for i := range c.Windows {
		w := &c.Windows[i]
		m.aggregate(&w.Aggregate)
		w.PartitionBy, w.WindowOrder = m.keys(w.PartitionBy), m.keys(w.WindowOrder)
	}
	c.Where, c.Having, c.Output = m.list(s.Where), m.list(s.Having), m.list(s.Output)
	c.GroupBy, c.OrderBy = m.keys(s.GroupBy), m.keys(s.OrderBy)
	c.Limit, c.Offset = m.optional(s.Limit), m.optional(s.Offset)
	return &c
}

func (s *Select) clone() *Select { return s.mapped(func(e *expr.Expr) *expr.Expr { return e }) }

// replacing returns a mapper that replaces parts of expressions. Where replace gives nil it descends.
func replacing(replace func(*expr.Expr) *expr.Expr) mapper {
	return func(e *expr.Expr) *expr.Expr { return e.Rewrite(replace) }
}

// onColumns returns a mapper that replaces the columns of sources. Where replace gives nil they stay.
func onColumns(replace func(source, index int) *expr.Expr) mapper {
	return replacing(func(x *expr.Expr) *expr.Expr {
		if x.Op != expr.Column || x.Source < 0 {
			return nil
		}
		return replace(x.Source, x.Index)
	})
}

// withParams returns a mapper that puts values in the place of parameters.
func withParams(params []int, values []*expr.Expr) mapper {
	return replacing(func(x *expr.Expr) *expr.Expr {
		if x.Op != expr.Param || !slices.Contains(params, x.Index) {
			return nil
		}
		return values[slices.Index(params, x.Index)]
	})
}

// shifted returns a mapper that adds by to the number of each source.
func shifted(by int) mapper {
	return onColumns(func(source, index int) *expr.Expr { return expr.NewColumn(source+by, index) })
}

func (m mapper) optional(e *expr.Expr) *expr.Expr {
	if e == nil {
		return nil
	}
	return m(e)
}

func (m mapper) list(list []*expr.Expr) []*expr.Expr {
	list = slices.Clone(list)
	for i, e := range list {
		list[i] = m(e)
	}
	return list
}

func (m mapper) keys(keys []Key) []Key {
	keys = slices.Clone(keys)
	for i := range keys {
		keys[i].Expr = m(keys[i].Expr)
	}
	return keys
}

func (m mapper) aggregate(a *Aggregate) {
	a.Args, a.Filter, a.OrderBy = m.list(a.Args), m.optional(a.Filter), m.keys(a.OrderBy)
}

// references counts how often each column of each source is read.
func (s *Select) references() [][]int {
	counts := make([][]int, len(s.Sources))
	for i := range counts {
		counts[i] = make([]int, s.Sources[i].Width())
	}
	s.Each(func(e *expr.Expr) {
		e.Walk(func(x *expr.Expr) bool {
			if x.Op == expr.Column && x.Source >= 0 {
				counts[x.Source][x.Index]++
			}
			return true
		})
	})
	return counts
}

// onlyJoins reports whether s gives one row for each row of its join that passes Where.
func (s *Select) onlyJoins() bool {
	return !s.Grouped && len(s.Windows) == 0 && s.Distinct == nil && s.Limit == nil && s.Offset == nil
}

// any reports whether test holds for one of the block's expressions.
func (s *Select) any(test func(*expr.Expr) bool) bool {
	found := false
	s.Each(func(e *expr.Expr) { found = found || test(e) })
	return found
}

// Unindexable names the first thing that s has beyond inner joins of stored tables with conditions, a
// projection and an order. It returns "" if there is none.
func (s *Select) Unindexable() string {
	has := func(test func(Source) bool) bool { return slices.ContainsFunc(s.Sources, test) }
	switch {
	case has(func(s Source) bool { _, ok := s.Query.(*Compound); return ok }):
		return "a compound SELECT"
	case len(s.GroupBy) > 0:
		return "GROUP BY"
	case s.Grouped:
		return "an aggregate function"
	case len(s.Windows) > 0:
		return "a window function"
	case s.Distinct != nil:
		return "DISTINCT"
	case s.Limit != nil:
		return "LIMIT"
	case has(func(s Source) bool { return s.Kind != Inner }):
		return "an outer join"
	case has(func(s Source) bool { return s.Table == nil }):
		return "a source that is not a table"
	case len(s.Sources) == 0:
		return "no FROM clause"
	case s.any((*expr.Expr).HasSubquery):
		return "a subquery"
	}
	var unstable string
	s.any(func(e *expr.Expr) bool {
		return e.Any(func(x *expr.Expr) bool {
			if x.Op == expr.Call && (!x.Func.Deterministic || ReadsNow(x)) {
				unstable = "the non-deterministic function " + x.Func.Name + "()"
			}
			return unstable != ""
		})
	})
	return unstable
}

// ReadsNow reports whether call is of a date function that, as written, depends on the clock or the time zone.
func ReadsNow(call *expr.Expr) bool {
	if !call.Func.ReadsClock {
		return false
	}
	args := call.Args
	if call.Func.Name == "strftime" && len(args) > 0 {
		args = args[1:]
	}
	for i, arg := range args {
		switch value.LowerASCII(arg.Value.Str()) {
		case "now", "localtime", "utc":
			return true
		case "subsec", "subsecond":
			if i == 0 {
				return true
			}
		}
	}
	return len(args) == 0
}
