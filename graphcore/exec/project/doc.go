// Package project turns the tuples of a pipeline into rows. It is the engine's inside, not an offered API.
//
// Rows come in the order that one worker would give them, however many take part, and a row's error comes after the
// rows before it. A plan is immutable. A cursor belongs to one goroutine, and none of its helpers runs between its
// calls.
package project
