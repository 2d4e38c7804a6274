package optimizer

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/adjacency"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/lbp"
	"github.com/aplusdb/aplus/graphcore/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// sources is a set of a block's sources.
type sources = uint64

func each(set sources) iter.Seq[int] {
	return func(yield func(int) bool) {
		for ; set != 0 && yield(bits.TrailingZeros64(set)); set &= set - 1 {
		}
	}
}

// planner holds a block as a graph pattern, and all that planning it learns.
type planner struct {
	*Query
	situation
	store   *views.Store
	off     exec.Switches
	pattern *lbp.Pattern
	tables  []*store.Table // by source; nil for a plan
	joins   *views.Joins

	all, inner sources
	scope      sources // that the search under way binds
	hinted     sources // have INDEXED BY
	// natural says that the rows of the one inner source must keep the order that SQLite would give them.
	natural   bool
	factorize bool
	hasty     bool // the search pursues few plans

	predicates []*predicate   // of WHERE, without the equalities that classes and vertices stand for
	on         [][]*predicate // by source
	classes    []*class
	vertices   []vertex
	read       []views.Column // that are read after the joins
	neighbours []sources      // by source: those that a condition ties it to
	needs      []sources      // by source: those that must be bound before it

	statistics
	matches       []*match
	folds         map[foldKey]*foldPlan
	assumptions   []func(*exec.Context) bool
	assumedOrder  bool
	assumedDepths []*adjacency.Index
	passedOver    map[string]string // why, by view
}

// predicate is a condition: an expression, or else that a link holds the vertex in a slot.
type predicate struct {
	e       *expr.Expr
	sources sources
	columns []views.Column
	// branches holds the conjuncts of each operand of an OR, once they are needed.
	branches [][]*predicate

	// For a condition that a link's lists or key can make true.
	end    views.End
	vertex *definition

	estimate
}

func newPredicate(e *expr.Expr) *predicate {
	return &predicate{e: e, sources: e.Sources(), columns: appendColumns(nil, e)}
}

func appendColumns(columns []views.Column, e *expr.Expr) []views.Column {
	e.Walk(func(part *expr.Expr) bool {
		if part.Op == expr.Column {
			columns = append(columns, views.ColumnOf(part))
		}
		return true
	})
	return columns
}

// class is columns that must be equal, and that the query vertices do not make so.
type class struct {
	members []views.Column
	pairs   map[[2]views.Column]*predicate
}

// equality returns the condition that two members are equal. It is the same one each time.
func (c *class) equality(a, b views.Column) *predicate {
	if a.Source > b.Source || (a.Source == b.Source && a.Index > b.Index) {
		a, b = b, a
	}
	if c.pairs[[2]views.Column{a, b}] == nil {
		c.pairs[[2]views.Column{a, b}] = newPredicate(expr.New(expr.Eq, expr.NewColumn(a.Source, a.Index), expr.NewColumn(b.Source, b.Index)))
	}
	return c.pairs[[2]views.Column{a, b}]
}

// vertex is a query vertex.
type vertex struct {
	ends    []views.End
	sources sources
	// constant, if set, finds its ID without a row. All of implied are then true of its ends.
	constant *lookup
	implied  []*predicate
}

func newPlanner(q *Query, s *views.Store, off exec.Switches, known situation) *planner {
	n := len(q.Sources)
	if slices.ContainsFunc(q.Sources, func(s Source) bool { return s.IndexedBy != "" }) {
		off &^= exec.GraphJoins // a hint outweighs a switch
	}
	p := &planner{Query: q, situation: known, store: s, off: off, pattern: new(lbp.Pattern), all: 1<<n - 1,
		tables: make([]*store.Table, n), on: make([][]*predicate, n), neighbours: make([]sources, n), needs: make([]sources, n)}
	p.factorize = !off.Has(exec.Factorize) && !slices.ContainsFunc(q.Where, (*expr.Expr).Volatile)
	for i := range q.Sources {
		p.addSource(i)
	}
	for _, e := range q.results() {
		p.read = appendColumns(p.read, *e)
		p.factorize = p.factorize && !(*e).Volatile()
	}
	p.natural = !q.Grouped && !q.AnyOrder && bits.OnesCount64(p.inner) == 1
	// A condition on an outer join's source that is left in WHERE holds for NULLs, so it is no equality.
	p.joins = views.FindJoins(p.pattern, p.tables, q.Where, !off.Has(exec.GraphJoins))
	for _, e := range q.Where {
		if !p.joins.InClass(e) {
			p.addPredicate(e)
		}
	}
	for _, members := range p.joins.Classes {
		p.addClass(members)
	}
	for _, ends := range p.joins.Vertices {
		p.addVertex(ends)
	}
	p.matchViews()
	return p
}

func (p *planner) addSource(i int) {
	s := &p.Sources[i]
	if s.Plan != nil {
		p.pattern.AddPlan(s.Name, s.Columns, s.Plan, s.Varies)
	} else {
		p.tables[i] = p.store.Tables.Table(s.Table)
		p.pattern.AddTable(s.Name, p.tables[i])
	}
	if s.Kind == Inner {
		p.inner |= 1 << i
	}
	if s.IndexedBy != "" {
		p.hinted |= 1 << i
	}
	for _, e := range s.On {
		p.on[i] = append(p.on[i], newPredicate(e))
		p.factorize = p.factorize && !e.Volatile()
	}
	for _, e := range slices.Concat(s.On, s.Args) {
		p.needs[i] |= e.Sources() &^ (1 << i)
		for _, c := range appendColumns(nil, e) {
			if c.Source != i {
				p.read = append(p.read, c)
			}
		}
	}
	p.tie(p.needs[i] | 1<<i)
}

func (p *planner) tie(set sources) {
	for i := range each(set) {
		p.neighbours[i] |= set
	}
}

func (p *planner) addPredicate(e *expr.Expr) {
	c := newPredicate(e)
	if p.tie(c.sources); e.Volatile() {
		c.sources = p.all // it is tested once for each joined row
	}
	p.predicates = append(p.predicates, c)
}

// addClass gives all members of a class the constant that one of them equals. If it has none, its equalities remain to be tested.
func (p *planner) addClass(members []views.Column) {
	var set sources
	for _, c := range members {
		set |= 1 << c.Source
	}
	p.tie(set)
	for _, c := range p.predicates {
		for _, m := range members {
			if b, ok := p.compares(c, expr.NewColumn(m.Source, m.Index), 0); ok && b.op == expr.Eq && p.spread(c.e, b.other, m, members) {
				return
			}
		}
	}
	if slices.ContainsFunc(members[1:], func(c views.Column) bool { return !p.joins.SameVertex(members[0], c) }) {
		p.classes = append(p.classes, &class{members, map[[2]views.Column]*predicate{}})
	}
}

// spread adds "member = constant" for the other members of a class, and reports whether that says all that the class does.
func (p *planner) spread(like, constant *expr.Expr, known views.Column, members []views.Column) bool {
	if like.Collation != value.Binary || slices.ContainsFunc(members, func(m views.Column) bool {
		return !p.pattern.Unconverted(expr.NewColumn(m.Source, m.Index), like.Affinity)
	}) {
		return false
	}
	for _, m := range members {
		e := &expr.Expr{Op: expr.Eq, Affinity: like.Affinity, Args: []*expr.Expr{expr.NewColumn(m.Source, m.Index), constant}}
		if m != known && !slices.ContainsFunc(p.predicates, func(c *predicate) bool { return views.Same(c.e, e) }) {
			p.addPredicate(e)
		}
	}
	return true
}

func (p *planner) addVertex(ends []views.End) {
	v := vertex{ends: ends}
	for _, end := range ends {
		v.sources |= 1 << end.Source
	}
	p.tie(v.sources)
	for _, end := range ends {
		if p.off.Has(exec.GraphJoins) || p.inner&(1<<end.Source) == 0 {
			break
		}
		l := p.findLookup(end, p.predicates, 0)
		if l != nil && (v.constant == nil || (v.constant.key.Among != nil && l.key.Among == nil)) {
			v.constant, v.implied = l, nil
		}
		if l != nil && l.sameKey(v.constant) {
			v.implied = append(v.implied, l.exact...)
		}
	}
	p.vertices = append(p.vertices, v)
}

func (p *planner) slot(end views.End) lbp.Slot {
	return p.pattern.Sources[end.Source].Links[end.Link].Slot
}

func (p *planner) member(end views.End) adjacency.Member {
	return adjacency.Member{Table: p.tables[end.Source].ID, Link: end.Link}
}

// assume makes the plan rest on a condition.
func (p *planner) assume(holds func(*exec.Context) bool) {
	p.assumptions = append(p.assumptions, holds)
}

// assumeGuard decides a condition on parameters, and makes the plan rest on the answer.
func (p *planner) assumeGuard(guard *expr.Expr) bool {
	test := func(c *exec.Context) bool {
		v, err := c.Env.Eval(guard)
		return err == nil && v.IsTrue()
	}
	answer := p.ctx == nil || test(p.ctx)
	p.assume(func(c *exec.Context) bool { return test(c) == answer })
	return answer
}
