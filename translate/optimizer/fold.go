package optimizer

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/aggregate"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/views"
)

// foldKey is a part of the pattern that meets the rest only at one vertex.
type foldKey struct {
	vertex int
	part   sources
}

// foldPlan matches such a part once for all vertices.
type foldPlan struct {
	foldKey
	plan *node
	end  views.End // one of the part's, at the vertex
	step *aggregate.Fold
}

// maxFoldSources bounds the blocks in which folds and bushy joins are sought, since each is a search of its own.
const maxFoldSources = 16

// fold offers the moves that replace an unbound part of the pattern by its count and aggregates for each vertex.
func (s *search) fold(from *node) {
	if !s.factorize || bits.OnesCount64(s.all) > maxFoldSources {
		return
	}
	for n := from; n != nil; n = n.before {
		for _, def := range n.defines {
			v := &s.vertices[def.vertex]
			// It does not pay unless a good share of the vertices is asked for.
			if v.constant != nil || from.tuples*verticesPerTuple < s.spaceSize(v.ends[0]) {
				continue
			}
			for rest := v.sources & s.scope &^ from.bound; rest != 0; {
				part := s.component(def.vertex, bits.TrailingZeros64(rest))
				rest &^= part
				if part != s.scope && part&^(s.scope&^from.bound) == 0 && !from.servesAhead(part) {
					s.proposeFold(from, def, s.foldPlan(foldKey{def.vertex, part}))
				}
			}
		}
	}
}

// inside reports whether a fold computes an aggregate.
func (k foldKey) inside(arg *expr.Expr, fn aggregate.Func, distinct bool) bool {
	return arg != nil && arg.Sources() != 0 && arg.Sources()&^k.part == 0 && (!distinct || fn >= aggregate.Min)
}

// foldPlan returns the best plan of a part, or nil if the rest of the query reads more of it than its vertex.
func (p *planner) foldPlan(key foldKey) *foldPlan {
	if f, ok := p.folds[key]; ok {
		return f
	}
	setIn(&p.folds, key, nil)
	hidden := func(c views.Column) bool {
		end, exact := p.joins.ExactEnd(c)
		return key.part&(1<<c.Source) != 0 && (!exact || p.joins.Vertex(end) != key.vertex)
	}
	for _, place := range p.results() {
		folded := slices.ContainsFunc(p.Aggregates, func(a Aggregate) bool {
			return a.Arg == *place && key.inside(a.Arg, funcOf(a), a.Distinct)
		})
		readElsewhere := slices.ContainsFunc(p.GroupBy, func(k Key) bool { return k.Expr == *place }) ||
			slices.ContainsFunc(p.Aggregates, func(a Aggregate) bool {
				return a.Arg == *place && !key.inside(a.Arg, funcOf(a), a.Distinct)
			})
		// An aggregate that can fail must not see rows that the rest of the pattern drops.
		if folded && !eval.Vectorizes(*place) ||
			(!folded || readElsewhere) && slices.ContainsFunc(appendColumns(nil, *place), hidden) {
			return nil
		}
	}
	plans := slices.DeleteFunc(p.solve(key.part), func(n *node) bool { return n.hinted != p.hinted&key.part })
	if len(plans) == 0 {
		return nil
	}
	ends := p.vertices[key.vertex].ends
	f := &foldPlan{
		foldKey: key, plan: cheapest(plans),
		end: ends[slices.IndexFunc(ends, func(end views.End) bool { return key.part&(1<<end.Source) != 0 })],
	}
	p.folds[key] = f
	return f
}

func (s *search) proposeFold(from *node, def *definition, f *foldPlan) {
	if f == nil {
		return
	}
	own := *f
	own.step = &aggregate.Fold{
		First: f.end.Source, Link: f.end.Link, Key: f.plan.definition(f.vertex).slot, From: def.slot,
	}
	known := star{vertex: f.vertex}
	for i, end := range s.vertices[f.vertex].ends {
		if f.part&(1<<end.Source) != 0 {
			own.step.Aliases = append(own.step.Aliases, s.slot(end))
		} else if from.bound&(1<<end.Source) != 0 {
			known.ends |= 1 << i
		}
	}
	d, aggregates := s.draft(from), 1.0
	d.bound, d.product = d.bound|f.part, f.plan.rows*s.meets(f.end, known)
	for _, a := range s.Aggregates {
		if f.inside(a.Arg, funcOf(a), a.Distinct) {
			aggregates += 2
		}
	}
	// Each aggregate has two words for each vertex, which the inner plan writes and the outer one reads.
	words := 2 * s.spaceSize(f.end)
	costWrite := costTuple + f.plan.definition(f.vertex).miss(f.plan, words)
	costRead := costFolded + (aggregates-1)*costTuple + aggregates*def.miss(from, words)
	n := d.finish(move{
		steps: []pipeline.Step{own.step}, counts: true, rowless: f.part, hinted: f.plan.hinted, scans: f.plan.scans,
		even:    f.part == 1<<f.end.Source && s.joins.Link(f.end).Unique,
		cost:    from.tuples * costRead,
		startup: f.plan.cost + aggregates*(f.plan.tuples*costWrite+words) + costStart,
	})
	n.fold, n.gathered = &own, n.gathered || from.bound == 0
	s.offer(n)
}

func funcOf(a Aggregate) aggregate.Func {
	return aggregate.Func(slices.Index(aggregate.FuncNames, a.Func))
}

// complete builds the folds in a plan, and returns aggregates with each that a fold computes taken from there.
func (p *planner) complete(n *node, aggregates []aggregate.Aggregate) []aggregate.Aggregate {
	aggregates = slices.Clone(aggregates)
	for ; n != nil; n = n.before {
		f := n.fold
		if f == nil {
			continue
		}
		inner := []aggregate.Aggregate{{Func: aggregate.Count}}
		for i, a := range aggregates {
			if f.inside(a.Arg, a.Func, a.Distinct) {
				aggregates[i].From, aggregates[i].Part = f.step, len(inner)
				inner = append(inner, a)
			}
		}
		f.step.Inner, f.step.Aggregates = f.plan.pipeline(p.block), p.complete(f.plan, inner)
		p.noteReads(&f.step.Reads, f.part)
		for _, a := range inner[1:] {
			f.step.Reads.Add(a.Arg)
		}
	}
	return aggregates
}

// noteReads notes what the matches of some sources depend on.
func (p *planner) noteReads(reads *pipeline.Reads, part sources) {
	for _, c := range p.predicates {
		if c.sources&^part == 0 {
			reads.Add(c.e)
		}
	}
	for source := range each(part) {
		s := &p.Sources[source]
		for _, e := range slices.Concat(s.On, s.Args) {
			reads.Add(e)
		}
		reads.Varies = reads.Varies || s.Varies
	}
}
