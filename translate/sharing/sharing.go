// Package sharing decides whether a generic plan, made with parameters in the place of some literals, may serve
// the texts that have literals there. It is the engine's inside, not an offered API.
//
// Both plans give the same rows. But a plan for the literals may be faster, since the optimizer samples with them
// and matches views with them. So a generic plan serves only where it takes about as long as planning would, or less:
// however good the other plan is, it cannot then win back its own making. Three things make the estimate hold
// for the literals at hand:
//
//   - A range is costed as if it kept all rows.
//   - An equality is turned away for a value that is far more frequent in its column than most are.
//   - No lifted literal is compared with a column in a view's condition, as the estimate assumes that the view applies.
//
// A Review belongs to one goroutine. A Guard is immutable, holds no rows, and may be shared.
package sharing

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

const (
	// planningCost is about the nanoseconds that parsing and planning take for each table of a statement.
	// The uncached runs of the driver's BenchmarkLiterals show it.
	planningCost = 70_000
	// rangeError is how many times more rows a range may keep than the fifth that the optimizer guesses.
	rangeError = 5
)

// Guard says which arguments a generic plan may serve. A nil Guard admits none.
type Guard struct {
	limits []limit
}

// limit turns away the frequent values of one parameter.
type limit struct {
	param    int
	frequent *frequentValues
}

// Admits reports whether the plan may run with the arguments of all its parameters.
func (g *Guard) Admits(args []value.Value) bool {
	if g == nil {
		return false
	}
	for _, l := range g.limits {
		if l.frequent.has(args[l.param]) {
			return false
		}
	}
	return true
}

// Review gathers the join blocks of a generic plan while it is made.
type Review struct {
	// The parameters from First up to, not including, End stand for literals. They count from 0.
	First, End int

	blocks []*optimizer.Query
}

// Observe is for translate.Options.Observe.
func (r *Review) Observe(block *optimizer.Query) { r.blocks = append(r.blocks, block) }

// Guard returns the guard of the finished plan, whose estimated cost is given, or nil if it should serve no text.
func (r *Review) Guard(s *views.Store, cost float64) *Guard {
	j := &judge{Review: r, store: s, worstCost: cost}
	sources := 0
	for _, block := range r.blocks {
		sources += len(block.Sources)
		j.conditions(block, block.Where)
		for i := range block.Sources {
			j.conditions(block, block.Sources[i].On)
		}
	}
	if j.touchesView || j.worstCost > planningCost*float64(sources) {
		return nil
	}
	guard := new(Guard)
	for _, e := range j.equalities {
		guard.limits = append(guard.limits, e.limits()...)
	}
	return guard
}

// judge works out what the lifted literals of a plan could change.
type judge struct {
	*Review
	store *views.Store

	touchesView bool
	worstCost   float64
	equalities  []equality
}

// equality is a condition that an expression over one stored table equals one of some lifted literals.
type equality struct {
	condition, subject *expr.Expr
	table              *store.Table
	params             []int
}

func (e equality) limits() (limits []limit) {
	frequent := sampleFrequent(e.table, e.subject, e.condition)
	if len(frequent.hashes) == 0 {
		return nil
	}
	for _, param := range e.params {
		limits = append(limits, limit{param, frequent})
	}
	return limits
}

func (j *judge) isLifted(e *expr.Expr) bool {
	return e.Op == expr.Param && e.Index >= j.First && e.Index < j.End
}

func (j *judge) conditions(block *optimizer.Query, conditions []*expr.Expr) {
	for _, condition := range conditions {
		condition.Walk(func(part *expr.Expr) bool {
			if slices.ContainsFunc(part.Args, j.isLifted) {
				j.comparison(block, part)
			}
			return true
		})
	}
}

// comparison takes account of an operation with a lifted literal among its operands.
func (j *judge) comparison(block *optimizer.Query, e *expr.Expr) {
	subject := e.Args[0]
	if j.isLifted(subject) {
		subject = e.Args[len(e.Args)-1]
	}
	tables := j.tablesOf(block, subject)
	switch {
	case len(tables) == 0 || e.Op == expr.Ne || e.Op == expr.IsNot:
		// A derived table has no sample, so a literal would be guessed at too. And <> is taken to keep most rows.
	case len(tables) == 1 && views.Literal(subject) && (e.Op == expr.Eq || e.Op == expr.Is || e.Op == expr.In):
		found := equality{condition: e, subject: subject, table: tables[0]}
		for _, arg := range e.Args {
			if j.isLifted(arg) {
				found.params = append(found.params, arg.Index)
			}
		}
		j.equalities = append(j.equalities, found)
	default:
		j.worstCost *= rangeError
	}
	j.touchesView = j.touchesView || subject.Any(func(part *expr.Expr) bool { return j.inView(block, part) })
}

// tablesOf returns the table of each source that e reads, or none if one of them is derived.
func (j *judge) tablesOf(block *optimizer.Query, e *expr.Expr) (tables []*store.Table) {
	read := e.Sources()
	for i := range block.Sources {
		if read&(1<<i) == 0 {
			continue
		}
		if block.Sources[i].Plan != nil {
			return nil
		}
		tables = append(tables, j.store.Tables.Table(block.Sources[i].Table))
	}
	return tables
}

// inView reports whether e is a column that a view's condition on one table reads.
// A condition between two tables, such as a.day < b.day, follows from no literal.
func (j *judge) inView(block *optimizer.Query, e *expr.Expr) bool {
	if e.Op != expr.Column || block.Sources[e.Source].Plan != nil || j.store.Design == nil {
		return false
	}
	table := block.Sources[e.Source].Table
	for _, view := range j.store.Design.Views {
		for _, condition := range view.Conditions {
			isSame := func(part *expr.Expr) bool {
				return part.Op == expr.Column && part.Index == e.Index && view.Tables[part.Source] == table &&
					condition.Sources() == 1<<part.Source
			}
			if condition.Any(isSame) {
				return true
			}
		}
	}
	return false
}
