package exporter

import (
	"errors"
	"fmt"
	"slices"

	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/layout"
)

// elements are the rows that become nodes or edges.
type elements struct {
	*spool
	table string // empty for a query
	// ids are the column of a node's key, or those of an edge's source and target. spaces name the table of vertices
	// that each of them is a key of.
	ids    []int
	spaces []string
	keys   []int // for each column, the position of its GraphML key, or -1
}

// graph is what a GraphML file will hold.
type graph struct{ nodes, edges []*elements }

func (e *export) writeGraph(source string) error {
	g, err := e.graphOf(source)
	if err != nil {
		return err
	}
	return e.writeGraphML(g)
}

func (e *export) graphOf(source string) (*graph, error) {
	g, endpoints := new(graph), layout.Endpoints(e.schema)
	for _, t := range e.schema.Tables() {
		ends, isEdge := endpoints[t]
		if isEdge && (source == "" || catalog.SameName(source, t.Name)) {
			if err := e.addEdgeTable(g, t, ends); err != nil {
				return nil, err
			}
		}
	}
	switch {
	case g.edges != nil:
		return g, nil
	case source == "":
		return nil, errors.New("the database has no edge table: name a table or a query, whose rows are then the edges")
	}
	rows, err := e.run(e.queryOf(source))
	if err != nil {
		return nil, err
	}
	if len(rows.names) < 2 {
		return nil, errors.New("edges need at least two columns: the source and the destination")
	}
	ends := render.Ends(rows.names)
	e.note("the edges run from %s to %s", rows.names[ends[0]], rows.names[ends[1]])
	g.edges = []*elements{{spool: rows, ids: ends[:], spaces: []string{"", ""}}}
	return g, nil
}

func (e *export) addEdgeTable(g *graph, t *catalog.Table, ends [2]layout.Endpoint) error {
	edges, err := e.readTable(t)
	if err != nil {
		return err
	}
	g.edges = append(g.edges, edges)
	for _, end := range ends {
		if len(end.Columns) != 1 {
			return fmt.Errorf("an endpoint of %s has several columns: export a query that joins them into one", t.Name)
		}
		space := t.Name
		if end.Vertices != nil {
			space = end.Vertices.Name
			if err := e.addVertexTable(g, end.Vertices, e.referencedColumn(t, end)); err != nil {
				return err
			}
		}
		edges.ids = append(edges.ids, end.Columns[0])
		edges.spaces = append(edges.spaces, space)
	}
	return nil
}

// referencedColumn returns the column of the vertices that an endpoint's values are keys of, or -1.
func (e *export) referencedColumn(t *catalog.Table, end layout.Endpoint) int {
	key := end.Vertices.PrimaryKey
	for _, fk := range t.ForeignKeys {
		if parent, columns := e.schema.Referenced(fk); parent == end.Vertices && slices.Equal(fk.Columns, end.Columns) {
			key = columns
		}
	}
	if len(key) != 1 {
		return -1
	}
	return key[0]
}

func (e *export) addVertexTable(g *graph, t *catalog.Table, key int) error {
	known := slices.IndexFunc(g.nodes, func(nodes *elements) bool { return nodes.table == t.Name })
	if key < 0 || key >= len(t.Columns) || known >= 0 && g.nodes[known].ids[0] != key {
		return fmt.Errorf("the edges do not refer to %s by one and the same column: export a query of them", t.Name)
	}
	if known >= 0 {
		return nil
	}
	nodes, err := e.readTable(t)
	if err != nil {
		return err
	}
	nodes.ids, nodes.spaces = []int{key}, []string{t.Name}
	g.nodes = append(g.nodes, nodes)
	return nil
}

func (e *export) readTable(t *catalog.Table) (*elements, error) {
	rows, err := e.run("SELECT * FROM " + token.QuoteName(t.Name))
	return &elements{spool: rows, table: t.Name}, err
}

// hasSeveralSpaces reports whether the nodes come from several tables, whose keys may then be equal.
func (g *graph) hasSeveralSpaces() bool {
	first := g.edges[0].spaces[0]
	return slices.ContainsFunc(g.edges, func(edges *elements) bool {
		return edges.spaces[0] != first || edges.spaces[1] != first
	})
}
