// Package advisor finds the views and indexes that would speed up a workload, by what-if costing.
//
// It is part of the engine's inside. Each join block proposes candidates from its own pattern. A view is
// proposed as SQL and defined from that text, so what is costed is exactly what the statement would create.
// The optimizer then plans the blocks on a store with a stand-in for the index, and the candidates are taken
// greedily by gain per byte. A poor proposal only wastes time, since the optimizer decides what it can use.
//
// Nothing is built or changed, and no state is kept. Any number of goroutines may ask at once.
package advisor
