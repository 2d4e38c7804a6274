package views

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// Design is the graph indexes that a schema and its workload ask for.
type Design struct {
	Tables    []*TableDesign // by table ID; nil where there is no table
	Views     []*View
	Summaries []adjacency.SummaryDef
	// Statements holds the text of the definitions that the design was derived from.
	Statements map[string]bool
	// Wishes holds what the workload has added to those definitions.
	Wishes []Wish
	// Version is different for each design that is derived. A plan is good for one only.
	Version uint64
}

// TableDesign is the primary indexes of a table.
type TableDesign struct {
	ID store.TableID
	// Lists has one index for each link that is not unique or is an endpoint. An edge
	// table's begin with its forward index, which it is stored in the order of, and its backward one.
	Lists []adjacency.Def
	// DeclaredLinks is how many of the table's links the schema asks for. The others follow, and are automatic.
	DeclaredLinks int
	// AutomaticEdge says that only the workload has made it an edge table. No definition may rest on that.
	AutomaticEdge bool
}

// IsDeclaredEdge reports whether the schema gives the table two endpoints.
func (t *TableDesign) IsDeclaredEdge() bool { return t.IsEdge() && !t.AutomaticEdge }

// IsAutomatic reports whether only the workload asks for a link.
func (t *TableDesign) IsAutomatic(link int) bool { return link >= t.DeclaredLinks }

// IsEdge reports whether the table has two endpoints.
func (t *TableDesign) IsEdge() bool { return len(t.Lists) > 0 && t.Lists[0].Far != adjacency.NoLink }

// Primary returns the primary index of a link, or nil.
func (t *TableDesign) Primary(link int) *adjacency.Def {
	if i := slices.IndexFunc(t.Lists, func(d adjacency.Def) bool { return d.Link == link }); i >= 0 {
		return &t.Lists[i]
	}
	return nil
}

// Table returns the design of a table, or nil.
func (d *Design) Table(id store.TableID) *TableDesign {
	if d == nil || int(id) >= len(d.Tables) {
		return nil
	}
	return d.Tables[id]
}

// View returns the view with exactly this name, or nil.
func (d *Design) View(name string) *View {
	for i := 0; d != nil && i < len(d.Views); i++ {
		if d.Views[i].Name == name {
			return d.Views[i]
		}
	}
	return nil
}

// SortsBy reports whether any lists are sorted by a column.
func (d *Design) SortsBy(c StoredColumn) bool {
	sorts := func(def adjacency.Def) bool {
		return (def.Table == c.Table && slices.Contains(def.Sort, adjacency.Key{Column: c.Index})) ||
			(def.Vertices.Table == c.Table &&
				slices.Contains(def.Sort, adjacency.Key{Owner: adjacency.Neighbour, Column: c.Index}))
	}
	return slices.ContainsFunc(d.Views, func(v *View) bool { return slices.ContainsFunc(v.Lists, sorts) }) ||
		slices.ContainsFunc(d.Tables, func(t *TableDesign) bool { return t != nil && slices.ContainsFunc(t.Lists, sorts) })
}

// Kind is the kind of index that a view is.
type Kind uint8

// The kinds of view.
const (
	VertexPartitioned Kind = iota // 1 hop
	EdgePartitioned               // 2 hops, bound to the first
	Path                          // a chain of 2 hops or more
)

func (k Kind) String() string { return [...]string{"vertex", "edge", "path"}[k] }

// View is a chain of edges with conditions on them and their vertices.
type View struct {
	Name string
	Kind Kind
	// Tables and Aliases are by source. Each source is in Hops or in Vertices.
	Tables     []store.TableID
	Aliases    []string
	Hops       []Hop
	Vertices   []Vertex
	Conditions []*expr.Expr // conjuncts, besides the joins that Hops and Vertices stand for
	// Lists holds the indexes of the last hop's edges. A path index has none.
	Lists []adjacency.Def

	upkeep *matchers // the writer's
}

// Hop is an edge of a chain. The k-th leads to place k+1, from place k or, where the chain branches, from an earlier
// one.
type Hop struct {
	Source   int
	From, To int // links
	Start    int // the place at From
}

func (h Hop) reversed() Hop { return Hop{Source: h.Source, From: h.To, To: h.From} }

// Vertex is a row that must exist at a place of a chain.
type Vertex struct {
	Source, Link int
	Place        int
}

// Table returns the table of a hop.
func (v *View) Table(hop int) store.TableID { return v.Tables[v.Hops[hop].Source] }

// Listed returns the table whose family holds the view's indexes.
func (v *View) Listed() store.TableID {
	if v.Kind == Path {
		return v.Table(0)
	}
	return v.Table(len(v.Hops) - 1)
}

// At returns a hop that touches a place, and its link there.
func (v *View) At(place int) (hop, link int) {
	if place == 0 {
		return 0, v.Hops[0].From
	}
	return place - 1, v.Hops[place-1].To
}

func (v *View) equal(other *View) bool {
	return other != nil && v.Kind == other.Kind && slices.Equal(v.Tables, other.Tables) &&
		slices.Equal(v.Hops, other.Hops) &&
		slices.Equal(v.Vertices, other.Vertices) && slices.EqualFunc(v.Conditions, other.Conditions, expr.Equal) &&
		sameLists(v.Lists, other.Lists)
}

func sameLists(a, b []adjacency.Def) bool {
	return slices.EqualFunc(a, b, func(x, y adjacency.Def) bool { return x.Equal(&y) })
}
