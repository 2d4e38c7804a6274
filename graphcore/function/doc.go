// Package function holds SQLite's built-in functions: scalars, aggregates and table functions, found by name.
// A Library adds those that a program has defined.
//
// The work is done in sub-packages that know only values; this package gives them their SQL names and arities.
//
// A Scalar can be specialized for the constant arguments of one call, so that a pattern, a JSON path or a date's
// modifiers are read once and not for each row. That never changes a result or an error.
//
// The package is part of the engine's inside. Scalars, Aggregates and Tables are immutable and may be shared, and so
// may a Context that nobody changes. A State belongs to one goroutine. No function keeps its slice of arguments.
package function
