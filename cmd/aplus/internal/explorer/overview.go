package explorer

import (
	"context"
	"fmt"
	"slices"

	"github.com/aplusdb/aplus/cmd/aplus/internal/explorer/graph"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
)

// overview is what the page shows around the results.
type overview struct {
	Title    string       `json:"title"`
	Writable bool         `json:"writable"`
	Objects  []object     `json:"objects"`
	Indexes  []index      `json:"indexes"`
	Examples []example    `json:"examples"`
	History  []pastScript `json:"history"`
}

// object is a table, a view or a property graph.
type object struct {
	Name  string `json:"name"`
	Kind  string `json:"kind"`
	Rows  *int64 `json:"rows"`  // of a table
	Query string `json:"query"` // shows some of it
}

// index is a row of aplus_indexes.
type index struct {
	Name    string `json:"name"`
	Kind    string `json:"kind"`
	Table   string `json:"table"`
	Entries int64  `json:"entries"`
	Bytes   int64  `json:"bytes"`
}

// example is a query to start from.
type example struct {
	Title string `json:"title"`
	SQL   string `json:"sql"`
}

func (e *Explorer) overview(ctx context.Context, _ struct{}) (overview, error) {
	out := overview{Title: shown(e.title), Writable: e.writable, Examples: e.examples, History: slices.Clone(e.scripts)}
	schema, err := e.db.Catalog()
	if err != nil {
		return out, err
	}
	out.Objects, err = e.objects(own(ctx), schema)
	if err != nil {
		return out, err
	}
	const indexes = "SELECT name, kind, tbl_name, entries, bytes FROM aplus_indexes ORDER BY bytes DESC, name"
	err = e.db.Each(own(ctx), indexes, func(row []value.Value) error {
		out.Indexes = append(out.Indexes,
			index{shown(row[0].Str()), row[1].Str(), shown(row[2].Str()), row[3].Int(), row[4].Int()})
		return nil
	})
	return out, err
}

func firstRows(name string) string {
	return "SELECT * FROM " + token.QuoteNameIfNeeded(name) + " LIMIT 100"
}

func (e *Explorer) objects(ctx context.Context, schema *catalog.Catalog) (objects []object, err error) {
	model := graph.NewModel(schema)
	for _, t := range model.Tables {
		o := object{Name: shown(t.Name), Kind: "table", Query: firstRows(t.Name)}
		if model.IsEdgeTable(t) {
			o.Kind = "edges"
		}
		err := e.db.Each(ctx, "SELECT count(*) FROM main."+token.QuoteName(t.Name), func(row []value.Value) error {
			o.Rows = new(row[0].Int())
			return nil
		})
		if err != nil {
			return nil, err
		}
		objects = append(objects, o)
	}
	for _, f := range schema.FullTexts() {
		objects = append(objects, object{Name: shown(f.Name), Kind: "full text", Query: firstRows(f.Name)})
	}
	for _, v := range schema.Views() {
		objects = append(objects, object{Name: shown(v.Name), Kind: "view", Query: firstRows(v.Name)})
	}
	for _, g := range schema.Graphs() {
		const someEdges = "SELECT * FROM GRAPH_TABLE (%s MATCH p = (a)->(b) COLUMNS (vertices(p), edges(p))) LIMIT 100"
		query := fmt.Sprintf(someEdges, token.QuoteNameIfNeeded(g.Name))
		objects = append(objects, object{Name: shown(g.Name), Kind: "graph", Query: query})
	}
	return objects, nil
}
