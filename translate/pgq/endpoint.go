package pgq

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Endpoint says that some columns of an edge equal the Referenced ones of its vertex.
type Endpoint struct {
	Vertex              *Element
	Columns, Referenced []int
}

// EndpointNames are the names that make two columns the endpoints of a table without foreign keys.
var EndpointNames = [][2]string{{"srcID", "dstID"}, {"src", "dst"}, {"source", "target"}}

// foreignKeys returns the ways in which an edge table references the graph's vertex tables, in the order of its
// columns.
func (g *Graph) foreignKeys(c *catalog.Catalog, edge *Element) (keys []Endpoint) {
	for _, fk := range edge.Table.ForeignKeys {
		parent, referenced := c.Referenced(fk)
		for _, v := range g.Vertices {
			repeated := slices.ContainsFunc(keys, func(k Endpoint) bool {
				return k.Vertex == v && slices.Equal(k.Columns, fk.Columns)
			})
			if v.Table == parent && !repeated {
				keys = append(keys, Endpoint{v, fk.Columns, referenced})
			}
		}
	}
	slices.SortStableFunc(keys, func(a, b Endpoint) int { return slices.Min(a.Columns) - slices.Min(b.Columns) })
	return keys
}

func (g *Graph) endpoints(c *catalog.Catalog, edge *Element, def *ast.ElementTable) (ends [2]Endpoint, err error) {
	keys := g.foreignKeys(c, edge)
	if def.Source == nil {
		return g.inferEndpoints(edge, keys, def.Pos())
	}
	defs := [2]*ast.Endpoint{def.Source, def.Destination}
	for i, end := range defs {
		ends[i], err = g.declared(edge, end)
		if err != nil {
			return ends, err
		}
	}
	for i, end := range defs {
		if ends[i].Columns != nil {
			continue
		}
		other, wanted := ends[1-i], 1
		fitting := slices.DeleteFunc(slices.Clone(keys), func(k Endpoint) bool {
			return k.Vertex != ends[i].Vertex || slices.Equal(k.Columns, other.Columns) ||
				len(end.Columns) > 0 && !slices.Equal(k.Referenced, ends[i].Referenced)
		})
		if other.Columns == nil && other.Vertex == ends[i].Vertex {
			wanted = 2
		}
		if len(fitting) != wanted {
			return ends, fault.At(end.Vertex.Span.Start,
				"the foreign keys of %s do not tell which columns reference %s: write KEY (...) REFERENCES %[2]s",
				edge.Name, end.Vertex.Name)
		}
		ends[i] = fitting[0]
	}
	return ends, nil
}

// declared returns an endpoint as far as it is written: perhaps without Columns.
func (g *Graph) declared(edge *Element, def *ast.Endpoint) (end Endpoint, err error) {
	end.Vertex = named(g.Vertices, def.Vertex.Name)
	if end.Vertex == nil {
		return end, fault.At(def.Vertex.Span.Start, "no such vertex table: %s", def.Vertex.Name)
	}
	end.Columns, err = columnsOr(edge.Table, def.Key, nil)
	if err != nil {
		return end, err
	}
	end.Referenced, err = columnsOr(end.Vertex.Table, def.Columns, end.Vertex.Key)
	if err != nil {
		return end, err
	}
	if end.Columns != nil && len(end.Columns) != len(end.Referenced) {
		err = fault.At(def.Vertex.Span.Start, "%d columns of %s reference %d of %s", len(end.Columns),
			edge.Name, len(end.Referenced), end.Vertex.Name)
	}
	return end, err
}

// inferEndpoints follows the rules that make any table an edge table, among the graph's vertex tables.
func (g *Graph) inferEndpoints(edge *Element, keys []Endpoint, at int) ([2]Endpoint, error) {
	unclear := fault.At(at, "cannot tell the endpoints of edge table %s: write SOURCE KEY (...) REFERENCES ... DESTINATION KEY (...) REFERENCES ...", edge.Name)
	for i := 1; i < len(keys); i++ {
		if slices.Equal(keys[i-1].Columns, keys[i].Columns) {
			return [2]Endpoint{}, unclear
		}
	}
	for i, first := range keys {
		if j := slices.IndexFunc(keys[i+1:], func(k Endpoint) bool { return k.Vertex == first.Vertex }); j >= 0 {
			return [2]Endpoint{first, keys[i+1+j]}, nil
		}
	}
	if len(keys) == 2 {
		return [2]Endpoint(keys), nil
	}
	for _, names := range EndpointNames {
		source, destination, v := edge.Table.Column(names[0]), edge.Table.Column(names[1]), g.Vertices[0]
		if source >= 0 && destination >= 0 && len(g.Vertices) == 1 && len(v.Key) == 1 {
			return [2]Endpoint{{v, []int{source}, v.Key}, {v, []int{destination}, v.Key}}, nil
		}
	}
	return [2]Endpoint{}, unclear
}

// Arc is an edge table in the direction that a path takes it.
type Arc struct {
	Edge     *Element
	Backward bool // from destination to source
	// NoLoops leaves out the edges from a vertex to itself, which the arc in the other direction has too.
	NoLoops bool
}

// Near returns the endpoint that the arc leaves from.
func (a Arc) Near() Endpoint {
	if a.Backward {
		return a.Edge.Ends[1]
	}
	return a.Edge.Ends[0]
}

// Far returns the endpoint that the arc leads to.
func (a Arc) Far() Endpoint { return a.Reversed().Near() }

// Reversed returns the arc of the same edges the other way.
func (a Arc) Reversed() Arc {
	a.Backward = !a.Backward
	return a
}

// Sorted returns the columns of the edge and of the vertex in the order of the latter's table, as their links have them.
func (e Endpoint) Sorted() (columns, referenced []int) {
	referenced = slices.Sorted(slices.Values(e.Referenced))
	for _, column := range referenced {
		columns = append(columns, e.Columns[slices.Index(e.Referenced, column)])
	}
	return columns, referenced
}
