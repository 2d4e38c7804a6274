// Package advisor finds the views, indexes and layouts that would speed up a workload by more than their upkeep costs.
//
// It is part of the engine's inside. Each join block proposes candidates from its own pattern. A view is
// proposed as SQL and defined from that text, so what is costed is exactly what the statement would create.
// The optimizer then plans the blocks on a store with a stand-in for the index, and the candidates are taken
// greedily by gain per byte. A poor proposal only wastes time, since the optimizer decides what it can use.
//
// Estimates can be far out, so they only choose what is worth trying. A Lab builds each choice and times the statements,
// and what fails there makes room for the next best.
//
// The store that is given is never changed, and no state is kept. Any number of goroutines may ask at once.
package advisor
