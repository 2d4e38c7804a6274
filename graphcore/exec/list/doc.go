// Package list holds the steps that follow adjacency lists: Extend, Intersect, MultiExtend and their relatives. It is
// the engine's inside, not an offered API.
//
// Each step resolves the lists of a whole batch of tuples at once, so that the cache misses overlap, and gives its
// tuples in the order of their parents.
// Steps are immutable. The operator that a step opens belongs to one worker, and so to one goroutine.
package list
