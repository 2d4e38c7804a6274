// Package expr holds bound expressions and evaluates them a row at a time, with SQLite's NULL logic.
// It is the engine's inside, not an offered API.
//
// Names, affinities and collations are settled before an Expr is built, so an expression means the same
// wherever it is moved. Expressions are immutable and may be shared; an Env belongs to one goroutine.
// Evaluation allocates only for the texts and blobs that it makes.
package expr
