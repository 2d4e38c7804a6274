// Package translate turns a query's syntax tree into a plan, and runs it. It is the engine's inside,
// not an offered API.
//
// Package bind resolves names, package logical merges what it can into large join blocks, and package
// physical hands each block to package optimizer and puts the other operators around it.
//
// A Query is immutable, holds no data, and may be shared; it is valid for the catalog that it was
// compiled against. A Run belongs to one goroutine at a time.
package translate
