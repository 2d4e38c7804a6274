// Package recurse runs recursive common table expressions. It is the engine's inside, not an offered API.
//
// SQL defines a recursion by a queue. The seed fills it. Each row that leaves it is given out, and the steps, which
// read that row through a Working plan, add to it. A Queue does just that. A Frontier steps from many rows at a time,
// so that its steps run on vectors and on all cores. Both run a step only when its rows are needed, so a reader may
// stop an endless recursion.
//
// Plans are immutable and shared. A cursor belongs to one goroutine.
package recurse
