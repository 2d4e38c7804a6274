// Package optimizer turns a block of joins into a pipeline of the list-based processor.
//
// It is part of the engine's inside. The equalities of a block make it a graph pattern: links that must hold
// one ID are a query vertex, and the tables are its edges and properties. A dynamic program binds the
// tables one move at a time, and keeps the cheapest way to each set of them; where sets are too many, it keeps
// only the best few of each size, which makes it greedy. Cost is i-cost, the lists and entries that a
// plan touches, weighted to about nanoseconds. Estimates come from samples of the snapshot at hand.
//
// A plan may rest on assumptions: that a parameter implies a view's predicate, or that an index has certain
// levels. They are tested at each start, and the block is planned again when one fails.
//
// The types form layers: block (pattern.go), estimator (sample.go, catalogue.go), matcher (match.go) and planner. A
// search (search.go) grows nodes; a draft is a node with one more source entered, and a move is one way to bind that
// source.
//
// Plans are immutable and hold no snapshot. A planner belongs to one goroutine.
package optimizer
