// Package aggregate groups tuples and rows. It is the engine's inside, not an offered API.
//
// Group and Fold compute the aggregates that do not depend on the order of their rows: each worker adds to arrays of
// its own, and those are merged at the end. Ordered serves all others, and Distinct the set operations.
//
// Plans and steps are immutable. A cursor belongs to one goroutine, and takes on others while it runs.
package aggregate
