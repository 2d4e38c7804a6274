package layout

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/views"
)

// automatic is what wishes have added to one table.
type automatic struct {
	links     int // its last members
	edge      bool
	partition []int // at most one column
}

// grant adds what some wishes ask for to the declared graph. It changes nothing that a definition could rest on:
// declared links keep their numbers, their way of comparing keys, and the key that their neighbours are read from.
// A wish that the tables no longer fit is ignored.
func (g *graph) grant(wishes []views.Wish) {
	tables := map[store.TableID]*catalog.Table{}
	for _, t := range g.catalog.Tables() {
		tables[t.ID] = t
	}
	wishes = slices.DeleteFunc(slices.Clone(wishes), func(w views.Wish) bool {
		a, b := tables[w.A.Table], tables[w.B.Table]
		return a == nil || b == nil || w.A.Index >= a.Width() || w.B.Index >= b.Width()
	})
	for _, w := range wishes {
		switch w.Kind {
		case views.SharedKeys:
			g.shareKeys(g.automaticMember(tables[w.A.Table], w.A.Index), g.automaticMember(tables[w.B.Table], w.B.Index))
		case views.Lookups:
			g.automaticMember(tables[w.A.Table], w.A.Index)
		}
	}
	// Two references to the same keys make a better edge than any other two.
	for _, t := range g.catalog.Tables() {
		g.findEndpoints(t)
	}
	for _, w := range wishes {
		if t := tables[w.A.Table]; w.Kind == views.Endpoints {
			g.setAutomaticEndpoints(g.automaticMember(t, w.A.Index), g.automaticMember(t, w.B.Index))
		} else if w.Kind == views.Partitions && g.added(t).partition == nil {
			g.added(t).partition = []int{w.A.Index}
		}
	}
}

func (g *graph) added(t *catalog.Table) *automatic {
	if g.automatic[t] == nil {
		g.automatic[t] = new(automatic)
	}
	return g.automatic[t]
}

func (g *graph) isDeclaredEdge(t *catalog.Table) bool { return g.isEdge(t) && !g.added(t).edge }

func (g *graph) automaticMember(t *catalog.Table, column int) *member {
	before := len(g.members[t])
	m := g.member(t, column)
	if len(g.members[t]) > before {
		g.added(t).links++
		m.automatic = true
	}
	return m
}

// shareKeys unites the spaces of two members, if all their columns compare alike.
func (g *graph) shareKeys(a, b *member) {
	unlike := func(m *member) bool { return !views.Linkable(a.column(0), m.column(0)) }
	if slices.ContainsFunc(*a.space, unlike) || slices.ContainsFunc(*b.space, unlike) {
		return
	}
	// A declared endpoint without a parent reads its neighbours from the first referenced key of its space.
	referenced := func(m *member) bool { return m.owns }
	orphan := func(m *member) bool { return !m.automatic && !m.owns && m.parent == nil }
	both := slices.Concat(*a.space, *b.space)
	movesOrphan := slices.ContainsFunc(both, referenced) && slices.ContainsFunc(both, orphan)
	if !movesOrphan || a.isAutomaticSpace() || b.isAutomaticSpace() {
		unite(a, b)
	}
}

func (m *member) isAutomaticSpace() bool {
	return !slices.ContainsFunc(*m.space, func(other *member) bool { return !other.automatic })
}

func (g *graph) findEndpoints(t *catalog.Table) {
	members := g.members[t]
	for i, a := range members {
		for _, b := range members[i+1:] {
			if a.space == b.space && (a.automatic || b.automatic) {
				g.setAutomaticEndpoints(a, b)
			}
		}
	}
}

func (g *graph) setAutomaticEndpoints(a, b *member) {
	t := a.table
	if g.isEdge(t) || a == b || g.isKey(t, a.columns, nil) || g.isKey(t, b.columns, nil) {
		return
	}
	if a.columns[0] > b.columns[0] {
		a, b = b, a
	}
	g.setEndpoints(t, a, b)
	g.added(t).edge = true
}
