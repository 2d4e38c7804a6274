package advisor

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/views"
)

const (
	maxHops   = 4
	maxChains = 64 // of each length, in one block
)

// parts returns the chains of the pattern with their conditions, the short ones first.
func (p *pattern) parts() (parts []*part) {
	var chains [][]views.Hop
	for i, h := range p.hops {
		chains = append(chains, []views.Hop{h})
		if i%2 == 0 {
			parts = append(parts, p.newPart(chains[i], false), p.newPart(chains[i], true))
		}
	}
	for length := 2; length <= maxHops; length++ {
		chains = p.longer(chains)
		for _, chain := range chains {
			whole := p.newPart(chain, true)
			if length == 2 {
				// The conditions across two edges alone make a view that serves every such step of a path.
				across := p.newPart(chain, false)
				across.conditions = slices.DeleteFunc(across.conditions, func(e *expr.Expr) bool {
					return bits.OnesCount64(e.Sources()) < 2
				})
				parts = append(parts, across)
			}
			parts = append(parts, whole)
		}
	}
	return parts
}

// longer returns the chains that have one more hop, to a vertex that they have not been at.
func (p *pattern) longer(chains [][]views.Hop) (longer [][]views.Hop) {
	for _, chain := range chains {
		for _, next := range p.hops {
			visits := func(h views.Hop) bool {
				return h.Source == next.Source || p.joins.Vertex(near(h)) == p.joins.Vertex(far(next))
			}
			if p.joins.Vertex(near(next)) == p.joins.Vertex(far(chain[len(chain)-1])) &&
				!slices.ContainsFunc(chain, visits) && len(longer) < maxChains {
				longer = append(longer, append(slices.Clip(chain), next))
			}
		}
	}
	return longer
}

// newPart returns a chain with the conditions on its edges and, if asked, on its vertices.
func (p *pattern) newPart(chain []views.Hop, vertices bool) *part {
	r := &part{hops: len(chain), first: chain[0].Source, proposers: []int{p.statement}}
	to, set := make([]int, len(p.tables)), uint64(0)
	// join adds the source of an end, which is at the same vertex as an end that was added before.
	join := func(end, earlier views.End) {
		t := p.tables[end.Source]
		m := member{
			table: t, link: end.Link, other: views.End{Source: to[earlier.Source], Link: earlier.Link}, key: t.Schema.RowID,
		}
		if p.Catalog.Table(t.Schema.Name).HiddenRowID() {
			m.key = p.joins.Link(end).Columns[0]
		}
		to[end.Source], set, r.members = len(r.members), set|1<<end.Source, append(r.members, m)
	}
	places := []views.End{near(chain[0])}
	for i, h := range chain {
		join(near(h), places[i])
		places = append(places, far(h))
	}
	reach := set
	for _, place := range places {
		if vertex, ok := p.vertexRow(place); ok && vertices {
			reach |= 1 << vertex.Source
		}
	}
	var read uint64
	for _, e := range p.conditions {
		if e.Sources() != 0 && e.Sources()&^reach == 0 && p.suitsView(e) {
			r.conditions, read = append(r.conditions, e), read|e.Sources()
		}
	}
	for _, place := range places {
		if vertex, ok := p.vertexRow(place); ok && (read&^set)&(1<<vertex.Source) != 0 {
			join(vertex, place)
		}
	}
	for i, e := range r.conditions {
		r.conditions[i] = views.Renumber(e, to)
	}
	return r
}

// suitsView reports whether a condition is worth keeping current: it always means the same, cannot make a
// write fail, and does not single out a few rows that the next query would not ask for again.
func (p *pattern) suitsView(e *expr.Expr) bool {
	if !views.Literal(e) || e.Any(func(part *expr.Expr) bool { return part.Op == expr.Call || part.Op == expr.Let }) {
		return false
	}
	if bits.OnesCount64(e.Sources()) > 1 || (e.Op != expr.Eq && e.Op != expr.In) {
		return true
	}
	return !slices.ContainsFunc(e.Args, func(arg *expr.Expr) bool {
		return arg.Op == expr.Column && (p.isLink(arg) || !p.isCategory(p.tables[arg.Source], arg.Index))
	})
}
