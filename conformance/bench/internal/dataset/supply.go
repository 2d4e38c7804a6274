package dataset

import "math/rand/v2"

// Supply returns firms and their dealings: 100,000 and 1.2 million at scale 1. Edges labelled
// mines, refines and exports are all common, and so is each pair of them, but a chain of all three is rare.
func Supply(scale float64) Graph {
	const sectors, stray = 6, 0.001
	perSector := int64(scaled(100_000, scale) / sectors)
	routes := []struct {
		label    string
		from, to int64 // sectors
	}{{"mines", 0, 1}, {"refines", 1, 2}, {"refines", 3, 4}, {"exports", 4, 5}}
	firms := Table{Name: "Firm", Count: int(sectors * perSector), Columns: []Column{{Name: "id"}, {Name: "sector"}},
		fill: func(_ *rand.Rand, row []any) { row[1] = row[0].(int64) % sectors }}
	deals := Table{Name: "Deal", Count: 12 * firms.Count,
		Columns: []Column{
			{Name: "id"}, {Name: "src", References: "Firm"}, {Name: "dst", References: "Firm"}, {Name: "label", Text: true},
		},
		fill: func(r *rand.Rand, row []any) {
			route := routes[r.IntN(len(routes))]
			if route.label == "refines" && r.Float64() < stray {
				route.to = 4
			}
			row[1], row[2], row[3] = r.Int64N(perSector)*sectors+route.from, r.Int64N(perSector)*sectors+route.to, route.label
		}}
	return Graph{Vertices: firms, Edges: deals}
}
