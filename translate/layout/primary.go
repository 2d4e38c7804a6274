package layout

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/views"
)

func (d *designer) definePrimaries() error {
	d.design.Tables = make([]*views.TableDesign, d.catalog.NextID())
	found := map[*ast.ColumnRef]bool{}
	for _, t := range d.catalog.Tables() {
		added := d.graph.added(t)
		design := &views.TableDesign{
			ID: t.ID, DeclaredLinks: len(d.graph.members[t]) - added.links, AutomaticEdge: added.edge,
		}
		for i := 0; i < 2 && d.graph.isEdge(t); i++ {
			lists := d.lists(t, i == 1)
			if added.edge && added.partition != nil {
				lists.Partition = []adjacency.Key{{Column: added.partition[0]}}
			} else if layout := d.layoutOf(t); layout != nil && !added.edge {
				lists.arrange(layout.Def.Layout, found)
			} else if label := t.Column("label"); label >= 0 {
				lists.Partition = []adjacency.Key{{Column: label}}
			}
			design.Lists = append(design.Lists, lists.finish())
		}
		for i, link := range d.tables.Table(t.ID).Links() {
			if !link.Unique && design.Primary(i) == nil {
				design.Lists = append(design.Lists, adjacency.Def{
					Member: adjacency.Member{Table: t.ID, Link: i}, Far: adjacency.NoLink,
				})
			}
		}
		d.design.Tables[t.ID] = design
	}
	for _, layout := range d.catalog.Layouts() {
		err := checkKeys(layout.Def.Layout, found)
		if t := d.catalog.Table(layout.Name); t != nil && !d.graph.isDeclaredEdge(t) {
			err = notEdges(t.Name)
		} else if layout.Def.Layout.Direction != ast.DefaultDirection {
			err = fault.Errorf("RECONFIGURE PRIMARY INDEXES takes no direction: it applies to both")
		}
		if err := d.judge(layout.Entry, err); err != nil {
			return err
		}
	}
	return nil
}

func notEdges(table string) error {
	return fault.Errorf("%s is not an edge table: it needs two foreign keys, or columns named src and dst", table)
}

func (d *designer) layoutOf(t *catalog.Table) *catalog.Layout {
	if layout := d.catalog.Layout(t.Name); layout != nil {
		return layout
	}
	return d.catalog.Layout("")
}

// listsDraft is the definition of an index of an edge table's lists, while its keys are chosen.
type listsDraft struct {
	adjacency.Def
	edges, vertices *catalog.Table // vertices is nil if the neighbours have no table
	far             *member
}

func (d *designer) lists(t *catalog.Table, backward bool) *listsDraft {
	near, far := d.graph.endpoints[t][0], d.graph.endpoints[t][1]
	if backward {
		near, far = far, near
	}
	l := &listsDraft{
		Def: adjacency.Def{
			Member: adjacency.Member{Table: t.ID, Link: d.graph.link(near)}, Far: d.graph.link(far),
		}, edges: t, far: far,
	}
	if key := d.graph.vertices(far); key != nil {
		l.vertices, l.Vertices = key.table, adjacency.Member{Table: key.table.ID, Link: d.graph.link(key)}
	}
	return l
}

// arrange takes the keys of a layout that these lists have, and notes them as found. A
// layout may name the columns of one direction's vertices, or of some edge tables only.
func (l *listsDraft) arrange(layout *ast.IndexLayout, found map[*ast.ColumnRef]bool) {
	resolve := func(refs []*ast.ColumnRef) (keys []adjacency.Key) {
		for _, ref := range refs {
			if key, ok := l.key(ref); ok {
				keys, found[ref] = append(keys, key), true
			}
		}
		return keys
	}
	l.Partition, l.Sort = resolve(layout.PartitionBy), resolve(layout.SortBy)
}

func (l *listsDraft) key(ref *ast.ColumnRef) (adjacency.Key, bool) {
	name := ref.Column.Name
	switch {
	case catalog.SameName(ref.Table.Name, "eadj"):
		return l.edgeKey(l.edges.ColumnOrRowID(name)), l.edges.ColumnOrRowID(name) >= 0
	case !catalog.SameName(ref.Table.Name, "vnbr"):
		return adjacency.Key{}, false
	case catalog.SameName(name, "ID"):
		return adjacency.Key{Owner: adjacency.NeighbourID}, true
	case l.vertices == nil:
		return adjacency.Key{}, false
	}
	return adjacency.Key{
		Owner: adjacency.Neighbour, Column: l.vertices.ColumnOrRowID(name),
	}, l.vertices.ColumnOrRowID(name) >= 0
}

func (l *listsDraft) edgeKey(column int) adjacency.Key {
	if slices.Equal(l.far.columns, []int{column}) {
		return adjacency.Key{Owner: adjacency.NeighbourID}
	}
	return adjacency.Key{Column: column}
}

func (l *listsDraft) finish() adjacency.Def {
	if !l.ReadsVertices() {
		l.Vertices = adjacency.Member{}
	}
	return l.Def
}

// checkKeys names the first key of a layout that no lists have.
func checkKeys(layout *ast.IndexLayout, found map[*ast.ColumnRef]bool) error {
	for _, ref := range slices.Concat(layout.PartitionBy, layout.SortBy) {
		if owner := ref.Table.Name; !catalog.SameName(owner, "eadj") && !catalog.SameName(owner, "vnbr") {
			return fault.Errorf("cannot partition or sort by %s: write eadj.%[1]s for the listed edge's column, or vnbr.%[1]s for its far vertex's", ref.Column.Name)
		} else if !found[ref] {
			return fault.Errorf("no such column: %s.%s", owner, ref.Column.Name)
		}
	}
	return nil
}
