package layout

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/views"
)

// boundView is a materialized view whose query is an inner join of stored tables.
type boundView struct {
	*catalog.View
	query   *logical.Select
	columns []bind.Column
}

func (d *designer) bindViews() (bound []*boundView, err error) {
	for _, v := range d.catalog.Views() {
		if !v.Def.Materialized {
			continue
		}
		b, err := bindView(d.catalog, v)
		if err == nil {
			bound = append(bound, b)
		} else if err := d.judge(v.Entry, err); err != nil {
			return nil, err
		}
	}
	return bound, nil
}

func bindView(c *catalog.Catalog, v *catalog.View) (*boundView, error) {
	query, columns, err := bind.View(c, v.Def.Select)
	if err != nil {
		return nil, err
	}
	if cause := query.Unindexable(); cause != "" {
		return nil, views.Refuse(v.Name, "it has "+cause)
	}
	return &boundView{v, query, columns}, nil
}

func (d *designer) defineView(v *boundView) error {
	view, err := d.define(v)
	if err == nil {
		d.design.Views = append(d.design.Views, view)
	}
	return err
}

func (d *designer) define(v *boundView) (*views.View, error) {
	var aliases []string
	var tables []*store.Table
	for _, source := range v.query.Sources {
		aliases, tables = append(aliases, source.Name), append(tables, d.tables.Table(source.Table.ID))
	}
	s, err := views.Define(v.Name, aliases, tables, v.query.Where, d.design)
	if err != nil {
		return nil, err
	}
	layout, order := v.Def.Index, v.query.OrderBy
	if layout != nil {
		order = nil
	}
	switch {
	case len(s.Hops) == 1:
		return s.View, d.byVertex(v, s, order)
	case len(s.Hops) == 2 && (s.RelatesHops() || layout != nil):
		return s.View, d.byEdge(v, s, order)
	case layout != nil:
		return nil, views.Refuse(v.Name, "INDEX AS applies to views of one or two hops, and this is a path index")
	}
	return s.View, nil
}

func (d *designer) byVertex(v *boundView, s views.Shape, order []logical.Key) error {
	direction := ast.BothDirections
	if layout := v.Def.Index; layout != nil && layout.Direction != ast.DefaultDirection {
		direction = layout.Direction
	}
	if len(order) > 0 {
		place := placeOf(s, order[0].Expr)
		if place < 0 {
			return views.Refuse(v.Name, "the first key of its ORDER BY must be an endpoint, which each list then belongs to")
		}
		direction, order = []ast.ListDirection{ast.Forward, ast.Backward}[place], order[1:]
	}
	var drafts []*listsDraft
	for _, own := range []ast.ListDirection{ast.Forward, ast.Backward} {
		if direction == own || direction == ast.BothDirections {
			drafts = append(drafts, d.lists(v.query.Sources[s.Hops[0].Source].Table, own == ast.Backward))
		}
	}
	return d.arrangeView(v, s, drafts, order)
}

func (d *designer) byEdge(v *boundView, s views.Shape, order []logical.Key) error {
	reversed := s.Hops[1].Source < s.Hops[0].Source
	if len(order) > 0 {
		first := order[0].Expr
		if first.Op != expr.Column || (first.Source != s.Hops[0].Source && first.Source != s.Hops[1].Source) {
			return views.Refuse(v.Name, "the first key of its ORDER BY must be a column of an edge, which each list then belongs to")
		}
		reversed, order = first.Source == s.Hops[1].Source, order[1:]
		order = slices.DeleteFunc(slices.Clone(order), func(k logical.Key) bool {
			return k.Expr.Sources() == 1<<first.Source
		})
	}
	if layout := v.Def.Index; layout != nil && layout.Direction != ast.DefaultDirection {
		return views.Refuse(v.Name, "the join of a 2-hop view gives its direction, so it takes no FW or BW")
	}
	s.Kind = views.EdgePartitioned
	if reversed {
		s.Reverse()
	}
	bound, adjacent := s.Hops[0], s.Hops[1]
	lists := d.lists(v.query.Sources[adjacent.Source].Table, adjacent.From != d.design.Tables[s.Table(1)].Lists[0].Link)
	lists.ByEdge, lists.Bound = true, adjacency.Member{Table: s.Table(0), Link: bound.To}
	return d.arrangeView(v, s, []*listsDraft{lists}, order)
}

// arrangeView gives a view its lists, in the layout that it asks for or else in the primary's.
func (d *designer) arrangeView(v *boundView, s views.Shape, drafts []*listsDraft, order []logical.Key) error {
	found, layout := map[*ast.ColumnRef]bool{}, v.Def.Index
	for _, l := range drafts {
		primary := d.design.Tables[l.Table].Primary(l.Link)
		l.View, l.Partition, l.Sort = v.Name, primary.Partition, primary.Sort
		if layout != nil && len(layout.PartitionBy)+len(layout.SortBy) > 0 {
			l.arrange(layout, found)
		} else if len(order) > 0 {
			l.Partition, l.Sort = nil, nil
		}
		for _, key := range order {
			if !l.sortBy(v, s, key.Expr) {
				return views.Refuse(v.Name,
					"the later keys of its ORDER BY must be columns of the listed edge or of its far vertex")
			}
		}
		s.Lists = append(s.Lists, l.finish())
	}
	if layout != nil {
		return checkKeys(layout, found)
	}
	return nil
}

// sortBy adds a key of a view's ORDER BY to the sort, and reports whether it can be one.
func (l *listsDraft) sortBy(v *boundView, s views.Shape, e *expr.Expr) bool {
	listed, far := s.Hops[len(s.Hops)-1], len(s.Hops)
	if l.Far != listed.To {
		far--
	}
	vertex := slices.IndexFunc(s.Vertices, func(x views.Vertex) bool { return x.Source == e.Source && x.Place == far })
	switch {
	case e.Op != expr.Column:
		return false
	case placeOf(s, e) == far:
		l.Sort = append(l.Sort, adjacency.Key{Owner: adjacency.NeighbourID})
	case e.Source == listed.Source:
		l.Sort = append(l.Sort, l.edgeKey(e.Index))
	case vertex >= 0:
		key := adjacency.Member{Table: v.query.Sources[e.Source].Table.ID, Link: s.Vertices[vertex].Link}
		if l.ReadsVertices() && l.Vertices != key {
			return false
		}
		l.Vertices, l.Sort = key, append(l.Sort, adjacency.Key{Owner: adjacency.Neighbour, Column: e.Index})
	default:
		return false
	}
	return true
}

// placeOf returns the place of the chain whose vertex a column identifies, or -1.
func placeOf(s views.Shape, e *expr.Expr) int {
	for _, ends := range s.Joins.Vertices {
		for _, end := range ends {
			if e.Op == expr.Column && end.Source == e.Source && s.Joins.Link(end).Columns[0] == e.Index && s.PlaceOf(end) >= 0 {
				return s.PlaceOf(end)
			}
		}
	}
	return -1
}
