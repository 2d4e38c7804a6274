// Package exec is what all operators share: plans, cursors and their batches, the context of an execution with its
// subqueries, the memory budget, tables of intermediate rows, the optimization switches and the text of EXPLAIN.
// It is the engine's inside, not an offered API. The operators are in the packages below it.
//
// Plans are immutable. A Context and its cursors belong to one goroutine; a parallel worker takes a Fork.
// A Budget may be used from any goroutine.
package exec
