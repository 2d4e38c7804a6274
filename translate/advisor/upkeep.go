package advisor

import (
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/views"
)

// What a written row costs an index, in nanoseconds and with its share of the next rebuild. BenchmarkUpkeep in package
// driver measures them. They are estimates even in a trial, since a fork cannot be written to.
const (
	costOrderedEntry = 5000 // one insertion in a tree
	costSummaryEntry = 1500 // nothing at once, but each rebuild of the lists has to summarise them again
	costDeltaQuery   = 1500 // finding a view's matches for one hop, before any list is read
	costListEntry    = 2700 // one edit of a list
	costAdjacentEdge = 150  // reading and testing one edge next to the written one
)

// upkeep is the nanoseconds that an index adds to the write of a row, by table.
type upkeep map[store.TableID]float64

// viewUpkeep returns the upkeep of a view with so many matches.
func viewUpkeep(v *views.View, tables *store.Snapshot, matches float64) upkeep {
	rows := func(id store.TableID) float64 { return float64(max(1, tables.Table(id).Count())) }
	entries := matches * float64(max(1, len(v.Lists)))
	costs := upkeep{}
	// A written edge may take the place of any hop, and is then joined to the edges of the others.
	for i, hop := range v.Hops {
		t := tables.Table(v.Table(i))
		degree := rows(t.ID) / float64(max(1, t.IDs(hop.From).Dictionary().Len()))
		search := costDeltaQuery + costAdjacentEdge*degree*float64(len(v.Hops)-1)
		costs[t.ID] += search + costListEntry*entries/rows(t.ID)
	}
	// A written vertex whose columns the view reads is as dear as writing all its edges.
	all := costs[v.Listed()] * rows(v.Listed())
	for _, vertex := range v.Vertices {
		id := v.Tables[vertex.Source]
		costs[id] += all / rows(id)
	}
	for _, lists := range v.Lists {
		if lists.ReadsVertices() {
			costs[lists.Vertices.Table] += all / rows(lists.Vertices.Table) / float64(len(v.Lists))
		}
	}
	return costs
}

// during returns what the index would have cost the writes since a statement first ran.
func (u upkeep) during(s Statement) (nanos float64) {
	for id, cost := range u {
		if int(id) < len(s.Written) {
			nanos += cost * s.Written[id]
		}
	}
	return nanos
}
