package views

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// Refuse returns the error for a view that cannot be an index.
func Refuse(name, cause string) error {
	return fault.Errorf("materialized view %s cannot be indexed: %s; a view is one edge table or a chain of them joined "+
		"at their endpoints, with any joins to the endpoints' vertex tables and any deterministic WHERE", name, cause)
}

// Shape is a view whose kind and lists are not chosen yet, with what its joins say.
type Shape struct {
	*View
	Joins *Joins
}

// Define finds the chain that some sources form under conjuncts. The chain begins at the end that comes
// first among the sources. It is a path index, or vertex-partitioned with no lists if it has one hop.
func Define(
	name string, aliases []string, tables []*store.Table, conjuncts []*expr.Expr, design *Design,
) (Shape, error) {
	v := &View{Name: name, Kind: Path, Aliases: aliases}
	pattern := new(pipeline.Pattern)
	for i, t := range tables {
		v.Tables = append(v.Tables, t.ID)
		pattern.AddTable(aliases[i], t)
	}
	s := Shape{v, FindJoins(pattern, tables, conjuncts, true)}
	var edges []Hop
	for source, t := range tables {
		if link := s.vertexLink(source, design); link >= 0 {
			v.Vertices = append(v.Vertices, Vertex{Source: source, Link: link})
		} else if d := design.Table(t.ID); d.IsDeclaredEdge() {
			edges = append(edges, Hop{Source: source, From: d.Lists[0].Link, To: d.Lists[0].Far})
		} else {
			return s, Refuse(name, t.Schema.Name+" is not an edge table, and is not joined by its key to an endpoint of one")
		}
	}
	v.Hops = s.chain(nil, edges, false, new(100_000))
	if v.Hops == nil {
		v.Hops = s.chain(nil, edges, true, new(100_000))
	}
	if v.Hops == nil {
		return s, Refuse(name, "its edges are not all joined at their endpoints")
	}
	if len(v.Hops) == 1 {
		v.Kind = VertexPartitioned
	}
	for i := range v.Vertices {
		vertex := &v.Vertices[i]
		vertex.Place = s.PlaceOf(End{vertex.Source, vertex.Link})
		if vertex.Place < 0 {
			return s, Refuse(name, aliases[vertex.Source]+" is not joined to an endpoint of the chain")
		}
	}
	v.Conditions = slices.DeleteFunc(slices.Clone(conjuncts), s.standsFor)
	return s, nil
}

// vertexLink returns the unique link by which a source is joined to another one's endpoint, or -1.
func (s Shape) vertexLink(source int, design *Design) int {
	isEndpoint := func(end End) bool {
		d := design.Table(s.Tables[end.Source])
		return d.IsDeclaredEdge() && (end.Link == d.Lists[0].Link || end.Link == d.Lists[0].Far)
	}
	for link := range s.Joins.tables[source].Links() {
		end := End{source, link}
		if s.Joins.Link(end).Unique && !isEndpoint(end) &&
			slices.ContainsFunc(s.Joins.Vertices[s.Joins.Vertex(end)], func(other End) bool {
				return other.Source != source && isEndpoint(other)
			}) {
			return link
		}
	}
	return -1
}

// chain extends hops by all of rest, each in either direction, or returns nil.
func (s Shape) chain(hops, rest []Hop, branches bool, budget *int) []Hop {
	if len(rest) == 0 {
		return hops
	}
	so := &View{Hops: hops}
	leavesFrom := func(hop Hop, place int) bool {
		k, link := so.At(place)
		return s.Joins.Vertex(End{hops[k].Source, link}) == s.Joins.Vertex(End{hop.Source, hop.From})
	}
	for i, forward := range rest {
		for _, hop := range []Hop{forward, forward.reversed()} {
			for hop.Start = len(hops); branches && hop.Start > 0 && !leavesFrom(hop, hop.Start); {
				hop.Start--
			}
			*budget--
			if *budget < 0 || (len(hops) > 0 && !leavesFrom(hop, hop.Start)) {
				continue
			}
			if whole := s.chain(append(slices.Clip(hops), hop), slices.Delete(slices.Clone(rest), i, i+1),
				branches, budget); whole != nil {
				return whole
			}
		}
	}
	return nil
}

// PlaceOf returns the first place of the chain that an end is at, or -1.
func (s Shape) PlaceOf(end End) int {
	for place := range len(s.Hops) + 1 {
		if hop, link := s.At(place); s.Joins.Vertex(End{s.Hops[hop].Source, link}) == s.Joins.Vertex(end) {
			return place
		}
	}
	return -1
}

// standsFor reports whether following the chain makes a conjunct true.
func (s Shape) standsFor(e *expr.Expr) bool {
	if !s.Joins.InClass(e) {
		return false
	}
	place := s.joinedAt(ColumnOf(e.Args[0]))
	return place >= 0 && place == s.joinedAt(ColumnOf(e.Args[1]))
}

// joinedAt returns the place at which the chain joins a column exactly, or -1.
func (s Shape) joinedAt(c Column) int {
	end, exact := s.Joins.ExactEnd(c)
	for k, hop := range s.Hops {
		if exact && end == (End{hop.Source, hop.From}) {
			return hop.Start
		} else if exact && end == (End{hop.Source, hop.To}) {
			return k + 1
		}
	}
	for _, vertex := range s.Vertices {
		if exact && end == (End{vertex.Source, vertex.Link}) {
			return vertex.Place
		}
	}
	return -1
}

// Reverse turns around a chain that does not branch.
func (s Shape) Reverse() {
	slices.Reverse(s.Hops)
	for i, hop := range s.Hops {
		s.Hops[i] = hop.reversed()
		s.Hops[i].Start = i
	}
	for i := range s.Vertices {
		s.Vertices[i].Place = len(s.Hops) - s.Vertices[i].Place
	}
}

// RelatesHops reports whether a condition of a 2-hop chain reads something on both sides of the middle vertex.
func (s Shape) RelatesHops() bool {
	sides := [2]uint64{1 << s.Hops[0].Source, 1 << s.Hops[1].Source}
	for _, vertex := range s.Vertices {
		if vertex.Place != 1 {
			sides[vertex.Place/2] |= 1 << vertex.Source
		}
	}
	return slices.ContainsFunc(s.Conditions, func(e *expr.Expr) bool {
		return e.Sources()&sides[0] != 0 && e.Sources()&sides[1] != 0
	})
}
