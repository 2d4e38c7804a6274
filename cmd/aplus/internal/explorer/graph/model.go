// Package graph sees a database as vertices and edges, for the explorer: in its schema, in the rows of a query, and
// around one vertex. It is the shell's inside.
//
// A vertex is a row, and is known by its table and key, whichever columns led to it. So the sketches of different
// queries can be merged. A Finder belongs to one goroutine and one request, and only reads.
package graph

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/layout"
)

// Model is the ways in which the rows of a schema are connected.
type Model struct {
	Catalog   *catalog.Catalog
	Tables    []*catalog.Table // the user's
	Relations []Relation
}

// Relation is one kind of edge: each row of Table joins the vertices at its two ends.
type Relation struct {
	Label    string // the table's name, or the columns of a foreign key
	Table    *catalog.Table
	From, To End
	// Reference says that it is a foreign key, so that From is the row itself.
	Reference bool
	// Shadowed says that the table has two endpoints but is itself referenced, so that its rows are vertices as a rule.
	Shadowed bool
}

// End is the columns of a relation's table that name a vertex.
type End struct {
	Columns  []int
	Vertices *catalog.Table // nil if the vertices have no rows
	Key      []int          // the columns of Vertices that Columns match
}

// NewModel returns the model of a schema. Its edge tables are those of the engine.
func NewModel(c *catalog.Catalog) *Model {
	m := &Model{Catalog: c}
	endpoints, referenced := layout.Endpoints(c), map[*catalog.Table]bool{}
	for _, t := range c.Tables() {
		if !catalog.IsReserved(t.Name) && c.ShadowOwner(t.Name) == nil {
			m.Tables = append(m.Tables, t)
		}
		for _, fk := range t.ForeignKeys {
			referenced[c.Table(fk.Parent)] = true
		}
		for _, end := range endpoints[t] {
			referenced[end.Vertices] = true
		}
	}
	for _, t := range m.Tables {
		ends, hasEnds := endpoints[t]
		if hasEnds {
			from, to := m.end(t, ends[0], false), m.end(t, ends[1], true)
			m.Relations = append(m.Relations, Relation{Label: t.Name, Table: t, From: from, To: to, Shadowed: referenced[t]})
		}
		if !m.IsEdgeTable(t) {
			m.Relations = append(m.Relations, m.References(t)...)
		}
	}
	return m
}

// References returns the foreign keys of a table, without the endpoints of an edge table. The others of an edge table
// are not among the Relations, since its rows are no vertices.
func (m *Model) References(t *catalog.Table) (references []Relation) {
	for _, fk := range t.ForeignKeys {
		parent, key := m.Catalog.Referenced(fk)
		isEndpoint := slices.ContainsFunc(m.Relations, func(r Relation) bool {
			return r.Table == t && !r.Reference && !r.Shadowed &&
				(sameColumns(r.From.Columns, fk.Columns) || sameColumns(r.To.Columns, fk.Columns))
		})
		if parent != nil && !isEndpoint {
			references = append(references, Relation{
				Label: strings.Join(columnNames(t, fk.Columns), ", "), Table: t, Reference: true,
				From: End{keyOf(t), t, keyOf(t)}, To: End{fk.Columns, parent, key},
			})
		}
	}
	return references
}

// sameColumns reports whether two lists without repeats have the same columns, in any order.
func sameColumns(a, b []int) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(column int) bool { return !slices.Contains(b, column) })
}

// end completes an endpoint with the columns that it references: by a foreign key, or else by a property graph.
func (m *Model) end(t *catalog.Table, e layout.Endpoint, isDestination bool) End {
	end := End{Columns: e.Columns, Vertices: e.Vertices}
	if e.Vertices == nil {
		return end
	}
	for _, fk := range t.ForeignKeys {
		parent, key := m.Catalog.Referenced(fk)
		if parent == e.Vertices && sameColumns(fk.Columns, e.Columns) {
			return End{fk.Columns, parent, key}
		}
	}
	end.Key = keyOf(e.Vertices)
	for _, g := range m.Catalog.Graphs() {
		for _, edges := range g.Def.Edges {
			declared := edges.Source
			if isDestination {
				declared = edges.Destination
			}
			switch {
			case m.tableOf(edges) != t:
			case declared != nil && len(declared.Columns) > 0:
				end.Key = positions(e.Vertices, declared.Columns)
			default:
				end.Key = m.elementKey(g.Def.Vertices, e.Vertices)
			}
		}
	}
	if len(end.Key) != len(end.Columns) {
		return End{Columns: e.Columns}
	}
	return end
}

func (m *Model) tableOf(e *ast.ElementTable) *catalog.Table {
	return m.Catalog.Table(e.Table.Name.Name)
}

// elementKey returns the key that a table has among the vertex or edge tables of a property graph.
func (m *Model) elementKey(elements []*ast.ElementTable, t *catalog.Table) []int {
	for _, e := range elements {
		if m.tableOf(e) == t && len(e.Key) > 0 {
			return positions(t, e.Key)
		}
	}
	return keyOf(t)
}

// IsEdgeTable reports whether the rows of a table are edges and no vertices.
func (m *Model) IsEdgeTable(t *catalog.Table) bool {
	return slices.ContainsFunc(m.Relations, func(r Relation) bool { return r.Table == t && !r.Reference && !r.Shadowed })
}

// keyOf returns the primary key of a table, or else its rowid.
func keyOf(t *catalog.Table) []int {
	if len(t.PrimaryKey) > 0 {
		return t.PrimaryKey
	}
	return []int{t.RowID}
}

// positions returns the columns with some names, without those that the table has lost.
func positions(t *catalog.Table, names []ast.Ident) (columns []int) {
	for _, name := range names {
		if i := t.ColumnOrRowID(name.Name); i >= 0 {
			columns = append(columns, i)
		}
	}
	return columns
}

// columnNames returns the names of some columns of a stored row, which may end with the rowid.
func columnNames(t *catalog.Table, columns []int) (names []string) {
	for _, i := range columns {
		if i < len(t.Columns) {
			names = append(names, t.Columns[i].Name)
			continue
		}
		rowid := []string{"rowid", "_rowid_", "oid"}
		names = append(names, rowid[max(0, slices.IndexFunc(rowid, func(name string) bool { return t.Column(name) < 0 }))])
	}
	return names
}
