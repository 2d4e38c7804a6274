// Package analyze has the algorithms over a whole graph, as table functions.
//
// It is part of the engine's inside. An algorithm reads the stored lists through traverse.Lists, a few vertices at a
// time, and keeps only arrays with an item for each vertex. Louvain's method also keeps the graph of its communities.
//
// No result depends on the number of cores or on the order in which they work: each core writes the items of its own
// vertices, or adds integers. Ties are broken by the order of the vertices, which is by table and rowid.
//
// Plans are immutable. A cursor belongs to one goroutine, and its helpers end before its Start returns.
package analyze
