// Package traverse follows adjacency lists for any number of steps: recursions that only walk, searches
// for paths, and the reading of a whole graph for package analyze.
//
// It is part of the engine's inside. All of them take their steps through a Route, which is a pipeline of
// the list-based processor fed with a frontier. So conditions choose partitions, use views and run vectorized.
//
// A Reach knows a vertex by its ID in a key space, since a join may pass through a key that has no row.
// In a property graph a vertex is a row, and the rows of all its vertex tables are numbered in one range.
//
// A path search grows a tree of nodes, each a path from the start. Under a selector it keeps only the best few
// nodes of each state: the vertex, the place in the pattern, and the earlier elements that later conditions read.
//
// Plans are immutable and hold no snapshot. A cursor belongs to one goroutine, charges what it holds to the
// execution's budget, and polls for cancellation at least once a batch. The helpers of a search end
// before its Start returns.
package traverse
