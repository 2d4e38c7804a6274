// Package join holds the joins that follow no list: hash joins, and left, semi and anti joins. It is the engine's
// inside, not an offered API.
//
// The first worker to need a hash table builds it, and all then read it without a lock.
// Steps are immutable. The operator that a step opens belongs to one worker, and so to one goroutine.
package join
