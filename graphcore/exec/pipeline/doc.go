// Package pipeline is the frame of the list-based processor: tuples, the contract of a step, and the workers that run
// a chain of steps. The steps themselves are in the packages beside it.
//
// It is part of the engine's inside. A tuple is a set of 32-bit slots, which hold rows and vertex IDs; values
// are read from the columns only where an expression needs them. Tuples are factorized in two ways:
//
//   - Each operator that multiplies tuples fills a list group with a batch of lists. An entry holds what is
//     new, and points up to its parent in the group before, so nothing is copied until somebody reads it.
//   - A tuple has a weight: the number of tuples it stands for. Parts of a pattern that nobody reads
//     are counted into the weight, and their aggregates are computed once for each vertex.
//
// Every operator gives its tuples in the order of their parents.
//
// Pipelines and steps are immutable. A worker holds the operators of one pipeline for one goroutine; the
// workers of a team share morsels, hash tables and folds. An operator that has returned false may be asked again.
package pipeline
