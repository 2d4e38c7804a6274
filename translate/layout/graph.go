package layout

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/pgq"
)

// member is some columns of a table that belong to a key space.
type member struct {
	table   *catalog.Table
	columns []int
	space   *[]*member // all members of the space
	parent  *member    // the key that it references, if it does
	owns    bool       // it is referenced
	// automatic says that only a wish has made it a member.
	automatic bool
}

// graph is the key spaces and edge tables of a schema.
type graph struct {
	catalog   *catalog.Catalog
	members   map[*catalog.Table][]*member
	endpoints map[*catalog.Table][2]*member
	automatic map[*catalog.Table]*automatic
}

func newGraph(c *catalog.Catalog, bound []*boundView) *graph {
	g := &graph{
		catalog: c, members: map[*catalog.Table][]*member{}, endpoints: map[*catalog.Table][2]*member{},
		automatic: map[*catalog.Table]*automatic{},
	}
	keys := map[*catalog.Table][]*member{}
	for _, t := range c.Tables() {
		for _, fk := range t.ForeignKeys {
			if parent, columns := c.Referenced(fk); parent != nil {
				if child := g.reference(t, fk.Columns, parent, columns); !slices.Contains(keys[t], child) {
					keys[t] = append(keys[t], child)
				}
			}
		}
	}
	for _, declared := range c.Graphs() {
		g.declare(declared.Def)
	}
	for _, t := range c.Tables() {
		if !g.isEdge(t) {
			g.infer(t, keys[t])
		}
	}
	for _, v := range bound {
		g.declareJoins(v, keys)
	}
	return g
}

func (g *graph) isEdge(t *catalog.Table) bool { return g.endpoints[t][0] != nil }

func (g *graph) setEndpoints(t *catalog.Table, source, destination *member) {
	if source != nil && destination != nil && source != destination && !g.isEdge(t) {
		g.endpoints[t] = [2]*member{source, destination}
	}
}

func (g *graph) member(t *catalog.Table, columns ...int) *member {
	for _, m := range g.members[t] {
		if slices.Equal(m.columns, columns) {
			return m
		}
	}
	m := &member{table: t, columns: columns}
	m.space, g.members[t] = &[]*member{m}, append(g.members[t], m)
	return m
}

func unite(a, b *member) {
	if a.space != b.space {
		moved := *b.space
		*a.space = append(*a.space, moved...)
		for _, m := range moved {
			m.space = a.space
		}
	}
}

// reference puts some columns in the space of a key, and returns their member.
func (g *graph) reference(t *catalog.Table, columns []int, parent *catalog.Table, key []int) *member {
	// All references to a composite key list its parts in one order.
	sorted := slices.Sorted(slices.Values(key))
	own := make([]int, len(sorted))
	for i, column := range sorted {
		own[i] = columns[slices.Index(key, column)]
	}
	child, owner := g.member(t, own...), g.member(parent, sorted...)
	owner.owns = true
	if child.parent == nil {
		child.parent = owner
	}
	unite(owner, child)
	return child
}

// declare takes the endpoints that a property graph names, unless it lies dormant.
func (g *graph) declare(def *ast.CreateGraph) {
	resolved, err := bind.ResolveGraph(g.catalog, def)
	if err != nil {
		return
	}
	for _, edge := range resolved.Edges {
		var ends [2]*member
		for i, end := range edge.Ends {
			// The rows of a view get their links when a traversal stores them, in the spaces of what they meet here.
			switch columns, key := end.Sorted(); {
			case edge.View == nil && end.Vertex.View == nil:
				ends[i] = g.reference(edge.Table, columns, end.Vertex.Table, key)
			case edge.View == nil:
				ends[i] = g.member(edge.Table, columns...)
			case end.Vertex.View == nil:
				g.member(end.Vertex.Table, key...).owns = true
			}
		}
		g.setEndpoints(edge.Table, ends[0], ends[1])
	}
}

// infer finds the endpoints of a table from its foreign keys, or else from the names of its columns.
func (g *graph) infer(t *catalog.Table, keys []*member) {
	// Constraints may be written in any order; the source is the column that comes first.
	keys = slices.SortedStableFunc(slices.Values(keys), func(a, b *member) int {
		return slices.Min(a.columns) - slices.Min(b.columns)
	})
	for i, first := range keys {
		if j := slices.IndexFunc(keys[i+1:], func(m *member) bool { return m.parent.table == first.parent.table }); j >= 0 {
			g.setEndpoints(t, first, keys[i+1+j])
		}
	}
	if len(keys) == 2 {
		g.setEndpoints(t, keys[0], keys[1])
	}
	for _, names := range pgq.EndpointNames {
		if a, b := t.Column(names[0]), t.Column(names[1]); a >= 0 && b >= 0 && !g.isEdge(t) {
			source, destination := g.member(t, a), g.member(t, b)
			g.setEndpoints(t, source, destination)
			if source.parent == nil || destination.parent == nil {
				unite(source, destination)
			}
		}
	}
}

// declareJoins makes the columns that a view joins into endpoints and keys, where they are not yet.
func (g *graph) declareJoins(v *boundView, keys map[*catalog.Table][]*member) {
	type side struct {
		table  *catalog.Table
		column int
	}
	var joins [][2]side
	joined := map[*catalog.Table][]int{}
	for _, e := range v.query.Where {
		if e.Op != expr.Eq || e.Args[0].Op != expr.Column || e.Args[1].Op != expr.Column ||
			e.Args[0].Source == e.Args[1].Source {
			continue
		}
		var join [2]side
		for i, arg := range e.Args {
			join[i] = side{v.query.Sources[arg.Source].Table, arg.Index}
			if t := join[i].table; !g.isKey(t, []int{arg.Index}, nil) && !slices.Contains(joined[t], arg.Index) {
				joined[t] = append(joined[t], arg.Index)
			}
		}
		joins = append(joins, join)
	}
	isVertex := func(t *catalog.Table) bool {
		return slices.ContainsFunc(joins, func(j [2]side) bool {
			return j[0].table == t && g.isKey(t, []int{j[0].column}, nil) ||
				j[1].table == t && g.isKey(t, []int{j[1].column}, nil)
		})
	}
	for _, source := range v.query.Sources {
		t := source.Table
		if columns := joined[t]; !g.isEdge(t) && !isVertex(t) && len(columns) >= 2 {
			g.setEndpoints(t, g.member(t, min(columns[0], columns[1])), g.member(t, max(columns[0], columns[1])))
		} else if !g.isEdge(t) && !isVertex(t) && len(columns) == 1 && len(keys[t]) == 1 {
			g.setEndpoints(t, g.member(t, columns[0]), keys[t][0])
		}
	}
	isEndpoint := func(s side) bool {
		ends := g.endpoints[s.table]
		return g.isEdge(s.table) && slices.ContainsFunc(ends[:], func(m *member) bool {
			return slices.Equal(m.columns, []int{s.column})
		})
	}
	for _, join := range joins {
		for i, a := range join {
			if b := join[1-i]; isEndpoint(a) && isEndpoint(b) {
				unite(g.member(a.table, a.column), g.member(b.table, b.column))
			} else if isEndpoint(a) && g.isKey(b.table, []int{b.column}, nil) {
				g.reference(a.table, []int{a.column}, b.table, []int{b.column})
			}
		}
	}
}

// isKey reports whether no two rows agree on some columns, compared as parts say; as they are stored if parts is nil.
func (g *graph) isKey(t *catalog.Table, columns []int, parts []store.KeyPart) bool {
	if slices.Equal(columns, []int{t.RowID}) {
		return true
	}
	return slices.ContainsFunc(g.catalog.IndexesOn(t.Name), func(ix *catalog.Index) bool {
		return ix.Unique && ix.Where == nil && !slices.ContainsFunc(ix.Keys, func(key catalog.IndexKey) bool {
			i := slices.Index(columns, key.Column)
			return i < 0 || (parts != nil && parts[i].Collation != value.Binary && parts[i].Collation != key.Collation)
		})
	})
}

// links returns the links of a table.
func (g *graph) links(t *catalog.Table) []store.LinkDef {
	defs := make([]store.LinkDef, len(g.members[t]))
	for i, m := range g.members[t] {
		space := m.describeSpace()
		// A conversion could give two rows one ID.
		converts := false
		for j, part := range space.Parts {
			own := m.column(j).Affinity
			converts = converts || (part.Affinity.IsNumeric() && !own.IsNumeric())
		}
		defs[i] = store.LinkDef{Columns: m.columns, Space: space, Unique: !converts && g.isKey(t, m.columns, space.Parts)}
	}
	return defs
}

func (m *member) column(part int) store.Column { return m.table.Schema().Columns[m.columns[part]] }

// link returns the member's number among its table's links.
func (g *graph) link(m *member) int { return slices.Index(g.members[m.table], m) }

// standing is lowest for the members that a space is best named after.
func (m *member) standing() int {
	switch {
	case m.owns:
		return 0
	case !m.automatic:
		return 1
	}
	return 2
}

// describeSpace names a member's space after its oldest key, and compares values as
// that key does, as far as equal values of all members then have equal keys.
func (m *member) describeSpace() store.Space {
	root := slices.MinFunc(*m.space, func(a, b *member) int {
		return cmp.Or(a.standing()-b.standing(), cmp.Compare(a.table.ID, b.table.ID), slices.Compare(a.columns, b.columns))
	})
	space := store.Space{Name: fmt.Sprint(root.table.ID, root.columns)}
	for i := range root.columns {
		key := root.column(i)
		part := store.KeyPart{Affinity: key.Affinity, Collation: key.Collation}
		if part.Collation.IsForeign() {
			part.Collation = value.Binary // IDs come from hashing, so they serve no join under that collation
		}
		if mixed := slices.ContainsFunc(*m.space, func(other *member) bool {
			return other.column(i).Affinity != key.Affinity
		}); key.Affinity == value.AffinityInteger || (mixed && key.Affinity.IsNumeric()) {
			part.Affinity = value.AffinityNumeric
		} else if mixed {
			part.Affinity = value.AffinityBlob
		}
		space.Parts = append(space.Parts, part)
	}
	return space
}

// vertices returns the key of the table whose rows are an endpoint's vertices, or nil.
func (g *graph) vertices(end *member) *member {
	candidates := *end.space
	if end.parent != nil {
		candidates = []*member{end.parent}
	}
	for _, m := range candidates {
		if m.owns && g.links(m.table)[g.link(m)].Unique {
			return m
		}
	}
	return nil
}
