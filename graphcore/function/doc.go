// Package function holds SQLite's built-in functions: scalars, aggregates and table functions, found by name.
//
// The work is done in sub-packages that know only values; this package gives them their SQL names and arities.
// It is part of the engine's inside. Scalars, Aggregates and Tables are immutable and may be shared, and so may a
// Context that nobody changes. A State belongs to one goroutine. No function keeps its slice of arguments.
package function
