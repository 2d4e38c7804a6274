// Package value holds SQL values and SQLite's rules for them: affinity, casts, order, hashing and arithmetic.
//
// It is part of the engine's inside. A Value is immutable and may be shared between goroutines. Nothing here
// fails or panics, and nothing allocates unless it makes a new text.
package value
