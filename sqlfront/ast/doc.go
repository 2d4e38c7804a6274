// Package ast is the syntax tree of aplus's SQL: SQLite's language with index
// clauses and SQL/PGQ added. It is the engine's inside, not an offered API.
//
// The tree says what was written and nothing about what it means: names are
// not resolved, functions are not looked up and literals are not converted.
// Parentheses around one expression leave no node. Optional parts are nil,
// empty, or an Ident for which IsZero holds.
//
// Every position is a byte offset into the whole text that the parser was
// given. No expression is deeper than 1,000 nodes, so walking by recursion is
// safe. A tree is never changed after parsing and may be shared by goroutines.
package ast
