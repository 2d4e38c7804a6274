package layout

import "github.com/aplusdb/aplus/translate/catalog"

// Endpoint is one end of an edge table.
type Endpoint struct {
	Columns  []int
	Vertices *catalog.Table // nil if the columns reference none
}

// Endpoints returns the source and destination of each table that its keys, its names or a property graph make an
// edge table.
func Endpoints(c *catalog.Catalog) map[*catalog.Table][2]Endpoint {
	edges := map[*catalog.Table][2]Endpoint{}
	for t, members := range newGraph(c, nil).endpoints {
		var ends [2]Endpoint
		for i, m := range members {
			ends[i].Columns = m.columns
			if m.parent != nil {
				ends[i].Vertices = m.parent.table
			}
		}
		edges[t] = ends
	}
	return edges
}
