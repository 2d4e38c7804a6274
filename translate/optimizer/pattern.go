package optimizer

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/catalog"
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

// block is a block of joins as a graph pattern. Links that must hold one ID are a query vertex, columns that must be
// equal otherwise are a class, and all other conditions are predicates. The search reads it, and adds only slots.
type block struct {
	*Query
	store   *views.Store
	off     exec.Switches
	pattern *pipeline.Pattern
	tables  []*store.Table // by source; nil for a plan
	joins   *views.Joins

	all, inner sources
	hinted     sources // have INDEXED BY
	// natural says that the rows of the one inner source must keep the order that SQLite would give them.
	natural  bool
	volatile bool // some expression may differ each time, so each row must have its own tuple

	predicates []*predicate   // of WHERE, without the equalities that classes and vertices stand for
	on         [][]*predicate // by source
	classes    []*class
	vertices   []vertex
	read       []views.Column // that are read after the joins
	neighbours []sources      // by source: those that a condition ties it to
	needs      []sources      // by source: those that must be bound before it
}

// predicate is a condition: an expression, or else that a link holds the vertex in a slot.
type predicate struct {
	e       *expr.Expr
	sources sources
	columns []views.Column
	// branches holds the conjuncts of each operand of an OR, once they are needed.
	branches [][]*predicate
	// impliedBy holds the sources that make it true: they have the same constant in that part of a composite key.
	impliedBy sources

	// For a condition that a link's lists or key can make true.
	end    views.End
	vertex *definition
	whole  *predicate // optional: the join on a composite key of which this link's column is a part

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
		c.pairs[[2]views.Column{a, b}] = newPredicate(expr.New(expr.Eq, expr.NewColumn(a.Source, a.Index),
			expr.NewColumn(b.Source, b.Index)))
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

func newBlock(q *Query, s *views.Store, off exec.Switches) *block {
	n := len(q.Sources)
	if slices.ContainsFunc(q.Sources, func(s Source) bool { return s.IndexedBy != "" }) {
		off &^= exec.GraphJoins // a hint outweighs a switch
	}
	p := &block{
		Query: q, store: s, off: off, pattern: new(pipeline.Pattern), all: 1<<n - 1,
		tables: make([]*store.Table, n), on: make([][]*predicate, n),
		neighbours: make([]sources, n), needs: make([]sources, n),
	}
	p.volatile = slices.ContainsFunc(q.Where, (*expr.Expr).Volatile)
	for i := range q.Sources {
		p.addSource(i)
	}
	for _, e := range q.results() {
		p.read = appendColumns(p.read, *e)
		p.volatile = p.volatile || (*e).Volatile()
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
	p.findImplied()
	return p
}

func (p *block) addSource(i int) {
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
		p.volatile = p.volatile || e.Volatile()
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

func (p *block) tie(set sources) {
	for i := range each(set) {
		p.neighbours[i] |= set
	}
}

func (p *block) addPredicate(e *expr.Expr) {
	c := newPredicate(e)
	p.tie(c.sources)
	if e.Volatile() {
		c.sources = p.all // it is tested once for each joined row
	}
	p.predicates = append(p.predicates, c)
}

// addClass gives all members of a class the constant that one of them equals. If it has none, its equalities remain
// to be tested.
func (p *block) addClass(members []views.Column) {
	var set sources
	for _, c := range members {
		set |= 1 << c.Source
	}
	p.tie(set)
	for _, c := range p.predicates {
		for _, m := range members {
			if b, ok := p.compares(c, expr.NewColumn(m.Source, m.Index), 0); ok && b.op == expr.Eq &&
				p.spread(c.e, b.other, m, members) {
				return
			}
		}
	}
	if slices.ContainsFunc(members[1:], func(c views.Column) bool { return !p.joins.SameVertex(members[0], c) }) {
		p.classes = append(p.classes, &class{members, map[[2]views.Column]*predicate{}})
	}
}

// spread adds "member = constant" for the other members of a class, and reports whether that says all that the class
// does.
func (p *block) spread(like, constant *expr.Expr, known views.Column, members []views.Column) bool {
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

func (p *block) addVertex(ends []views.End) {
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

// findImplied notes the equalities with a constant that a join on a composite key repeats, as "tenant = ?" is for each
// table. Testing one again would be idle, and would count its selectivity twice.
func (p *block) findImplied() {
	constants := slices.DeleteFunc(slices.Clone(p.predicates), func(c *predicate) bool {
		return c.e.Op != expr.Eq || c.e.Args[0].Op != expr.Column || !eval.IsConstant(c.e.Args[1])
	})
	for _, c := range constants {
		for _, other := range constants {
			if other.sources != c.sources && expr.Equal(c.e.Args[1], other.e.Args[1]) &&
				c.e.Affinity == other.e.Affinity && c.e.Collation == other.e.Collation &&
				p.joins.SamePart(c.columns[0], other.columns[0]) {
				c.impliedBy |= other.sources
			}
		}
	}
}

func (p *block) slot(end views.End) pipeline.Slot {
	return p.pattern.Sources[end.Source].Links[end.Link].Slot
}

func (p *block) member(end views.End) adjacency.Member {
	return adjacency.Member{Table: p.tables[end.Source].ID, Link: end.Link}
}

// usable reports whether a source's hints and the switches allow an index or view.
func (p *block) usable(source int, name string, kind exec.Switches) bool {
	s := &p.Sources[source]
	if s.IndexedBy != "" {
		return catalog.SameName(s.IndexedBy, name)
	}
	return !s.NotIndexed && !p.off.Has(kind)
}

// hint returns the source if it asks for an index or view.
func (p *block) hint(source int, name string) sources {
	if name != "" && catalog.SameName(p.Sources[source].IndexedBy, name) {
		return 1 << source
	}
	return 0
}

// ties returns the sets of sources that a condition, or one of some vertices, holds together.
func (p *block) ties(counts func(vertex int) bool) (ties []sources) {
	for i, v := range p.vertices {
		if counts(i) {
			ties = append(ties, v.sources)
		}
	}
	for _, c := range p.predicates {
		ties = append(ties, c.sources)
	}
	for i, needs := range p.needs {
		ties = append(ties, needs|1<<i)
	}
	for _, class := range p.classes {
		var set sources
		for _, m := range class.members {
			set |= 1 << m.Source
		}
		ties = append(ties, set)
	}
	return ties
}

// component returns the sources that are tied to one, other than through a vertex.
func (p *block) component(vertex, source int) sources {
	return connected(source, p.ties(func(other int) bool { return other != vertex }))
}

// connected returns the sources that some ties lead to from one.
func connected(source int, ties []sources) sources {
	part := sources(1) << source
	for before := sources(0); before != part; {
		before = part
		for _, tie := range ties {
			if tie&part != 0 {
				part |= tie
			}
		}
	}
	return part
}

func (p *block) rowID(source int) *expr.Expr {
	return expr.NewColumn(source, p.tables[source].Schema.RowID)
}

// newSlot returns a slot for the vertex at an end, before any row of it is bound.
func (p *block) newSlot(end views.End) pipeline.Slot {
	return p.pattern.NewSlot(p.pattern.SlotName(p.slot(end)))
}

// local returns the conditions on one source alone.
func (p *block) local(source int) []*predicate {
	return slices.DeleteFunc(slices.Clone(p.predicates), func(c *predicate) bool { return c.sources != 1<<source })
}

// endpoints returns the two ends of a source that is an edge table.
func (p *block) endpoints(source int) (ends [2]views.End, ok bool) {
	if t := p.tables[source]; t != nil && p.store.Design.Table(t.ID).IsEdge() {
		forward := p.store.Design.Table(t.ID).Lists[0]
		return [2]views.End{{Source: source, Link: forward.Link}, {Source: source, Link: forward.Far}}, true
	}
	return ends, false
}

// isKey reports whether e is a column that no two rows have the same value in.
func (p *block) isKey(e *expr.Expr) bool {
	if e.Op != expr.Column || p.tables[e.Source] == nil {
		return false
	}
	for _, ix := range p.tables[e.Source].Indexes() {
		if key := ix.Keys[0].Expr; ix.Unique && len(ix.Keys) == 1 && key.Op == expr.Column && key.Index == e.Index {
			return true
		}
	}
	return false
}
