package optimizer

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/list"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/views"
)

// matcher finds the parts of a block that views cover.
type matcher struct {
	estimator
	premises
	matches    []*match
	passedOver map[string]string // why, by view
}

// match is a part of the pattern that a view covers: every row of the block is, on these sources, a row of the view.
type match struct {
	view    *views.View
	sources []int        // the block's, by the view's
	set     sources      // of them all
	exact   []*predicate // the conditions that are the view's own, and need no test
	hinted  sources
}

// listed returns the source whose edges the view's lists hold.
func (m *match) listed() int { return m.sources[m.view.Hops[len(m.view.Hops)-1].Source] }

// on returns the exact conditions that read one source only.
func (m *match) on(source int) []*predicate {
	return slices.DeleteFunc(slices.Clone(m.exact), func(c *predicate) bool { return c.sources != 1<<source })
}

// maxTries bounds the search for a view's matches in a large pattern.
const maxTries = 2000

func (p *matcher) matchViews() {
	for i := 0; p.store.Design != nil && i < len(p.store.Design.Views) && !p.off.Has(exec.GraphJoins); i++ {
		v := p.store.Design.Views[i]
		if !slices.ContainsFunc(p.Sources, func(s Source) bool { return s.Plan == nil && s.Table == v.Listed() }) {
			continue
		}
		setIn(&p.passedOver, v.Name, "the query does not join its tables as it does")
		tries := maxTries
		p.assign(v, slices.Repeat([]int{-1}, len(v.Tables)), 0, &tries)
	}
}

// assign tries every source for the view's k-th hop, and after the hops for its vertices.
func (p *matcher) assign(v *views.View, to []int, k int, tries *int) {
	if k == len(v.Tables) {
		p.prove(v, slices.Clone(to))
		return
	}
	var own, link, place int
	if k < len(v.Hops) {
		own, link, place = v.Hops[k].Source, v.Hops[k].From, v.Hops[k].Start
	} else {
		x := v.Vertices[k-len(v.Hops)]
		own, link, place = x.Source, x.Link, x.Place
	}
	for source, t := range p.tables {
		if t == nil || t.ID != v.Tables[own] || slices.Contains(to, source) || *tries == 0 {
			continue
		}
		if hop, at := v.At(place); k > 0 && p.joins.Vertex(views.End{Source: to[v.Hops[hop].Source],
			Link: at}) != p.joins.Vertex(views.End{Source: source, Link: link}) {
			continue
		}
		*tries--
		to[own] = source
		p.assign(v, to, k+1, tries)
		to[own] = -1
	}
}

// prove keeps a match if the block's conditions imply the view's.
func (p *matcher) prove(v *views.View, to []int) {
	m := &match{view: v, sources: to}
	allowed := true
	for _, source := range to {
		m.set, m.hinted = m.set|1<<source, m.hinted|p.hint(source, v.Name)
		allowed = allowed && !p.Sources[source].NotIndexed
	}
	if m.hinted == 0 && (!allowed || !p.usable(m.listed(), v.Name, exec.Views)) && !p.summarised(m) {
		p.passOver(v, "a hint or a switch rules it out")
		return
	}
	prover, conditions := p.prover(to[0]), p.predicates
	if p.inner&m.set == 0 {
		conditions = p.on[to[0]]
	}
	for _, own := range v.Conditions {
		goal := views.Renumber(own, to)
		if !prover.Implies(goal) {
			p.passOver(v, "the query does not imply "+p.pattern.Format("", goal))
			return
		}
		if i := slices.IndexFunc(conditions, func(c *predicate) bool { return views.Same(c.e, goal) }); i >= 0 &&
			!slices.Contains(m.exact, conditions[i]) {
			m.exact = append(m.exact, conditions[i])
		} else if c := p.classEquality(goal); c != nil && p.inner&m.set != 0 {
			m.exact = append(m.exact, c)
		}
	}
	p.matches = append(p.matches, m)
	p.passedOver[v.Name] = dearer
}

const dearer = "another plan is estimated to cost less"

func (p *matcher) passOver(v *views.View, why string) {
	if p.passedOver[v.Name] != dearer {
		p.passedOver[v.Name] = why
	}
}

// summarised reports whether a match's source asks for a summary of the view's lists.
func (p *matcher) summarised(m *match) bool {
	for _, def := range p.store.Design.Summaries {
		if def.View == m.view.Name && p.hint(m.listed(), def.Name) != 0 {
			return true
		}
	}
	return false
}

// classEquality returns the condition of a class that e is, or nil.
func (p *matcher) classEquality(e *expr.Expr) *predicate {
	for i := 0; p.joins.InClass(e) && i < len(p.classes); i++ {
		if a, b := views.ColumnOf(e.Args[0]), views.ColumnOf(e.Args[1]); slices.Contains(p.classes[i].members, a) {
			return p.classes[i].equality(a, b)
		}
	}
	return nil
}

// followPaths offers the moves that read a path index: a seek from a bound first edge, or a scan of the first edges
// and then that.
func (s *search) followPaths(from *node) {
	for _, m := range s.matches {
		if m.view.Kind != views.Path || m.set&^s.scope != 0 {
			continue
		}
		first := m.sources[m.view.Hops[0].Source]
		ix := s.store.Indexes.Path(m.view.Listed(), m.view.Name)
		entries := max(0.5, float64(ix.Matches()))
		if from.bound&(1<<first) != 0 && from.rowless&m.set == 0 {
			s.seekPaths(from, m, entries/(s.size(first)*s.selectivity(m.on(first)...)))
		} else if from.empty() {
			d := s.draft(from).enter(first)
			prefixes := max(0.5, float64(ix.Prefixes()))
			start := move{
				steps: []pipeline.Step{&scan.PathIndexScan{Source: first, View: m.view.Name}}, serves: m.on(first),
				matches: prefixes, exact: true, misses: miss(s.size(first)),
			}
			s.seekPaths(d.finish(start), m, entries/prefixes)
		}
	}
}

func (s *search) seekPaths(from *node, m *match, paths float64) {
	step := &list.PathIndexSeek{View: m.view.Name}
	d := s.draft(from)
	seek := move{
		steps: []pipeline.Step{step}, matches: paths, exact: true, misses: miss(s.size(m.listed())),
		cost: from.tuples * costList, used: []string{m.view.Name}, hinted: m.hinted,
	}
	computed := s.store.Indexes.Path(m.view.Listed(), m.view.Name).Computed()
	seek.cost += from.tuples * computingCost(computed, paths, paths)
	for k, hop := range m.view.Hops {
		source := m.sources[hop.Source]
		known := from.bound&(1<<source) != 0
		if known && k > 0 && d.bound == from.bound { // it lengthens the prefix
			degree := s.size(source) / s.spaceSize(views.End{Source: source, Link: hop.From})
			seek.cost += from.tuples * costSearch * math.Log2(2+seek.matches)
			seek.matches = plausible(seek.matches / max(1, degree))
		}
		step.Sources = append(step.Sources, source)
		step.Known = append(step.Known, known)
		if !known {
			d = d.enter(source)
			seek.serves = append(seek.serves, d.joinedAt(views.End{Source: source, Link: hop.From}))
			seek.perMatch += costKey
		}
	}
	for _, c := range m.exact {
		if !slices.Contains(from.served, c) && c.sources&^from.bound != 0 {
			seek.serves = append(seek.serves, c)
		}
	}
	if d.bound == from.bound {
		return
	}
	if rest := step.Sources[slices.Index(step.Known, false):]; d.onlyCounted(rest, seek.serves) {
		step.Detail = list.Counts
		seek.counts = true
		seek.rowless = d.bound &^ from.bound
	}
	s.propose(&d, seek)
}

// onlyCounted reports whether the draft binds all of some sources, and nothing reads them.
func (d *draft) onlyCounted(edges []int, served []*predicate) bool {
	return !slices.ContainsFunc(edges, func(source int) bool {
		return d.from.bound&(1<<source) != 0 || !d.unread(source, served)
	})
}

// prover knows what holds for the rows of a source that the block keeps.
func (p *matcher) prover(source int) *views.Prover {
	if p.inner&(1<<source) == 0 {
		return &views.Prover{Known: p.Sources[source].On, Assume: p.assumeGuard}
	}
	return &views.Prover{Known: slices.Concat(p.Where, expressions(p.predicates)), Joins: p.joins, Assume: p.assumeGuard}
}

// covers reports whether an index holds all the rows of a source that the block keeps, whatever the parameters.
func (p *matcher) covers(ix *store.Index, source int) bool {
	if ix.Where == nil {
		return true
	}
	prover := p.prover(source)
	prover.Assume = nil
	return prover.Implies(onSource(ix.Where, source))
}
