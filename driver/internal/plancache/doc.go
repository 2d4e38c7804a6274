// Package plancache holds the statements and plans that all connections to a database share.
// It is the engine's inside, not an offered API.
//
// A text is found in one of two ways:
//
//   - By itself. It then has a Statement of its own, with its literals in the tree.
//   - By its shape. The first text of a shape is only remembered. When another comes, the literals in which the two
//     differ are lifted to parameters, and the result is a Template for both and for all like them. A literal that has
//     never differed stays in the tree, where it can still match a view or a partial index.
//
// Syntax trees depend on no schema. A Plan names the schema, the settings and the sizes of tables that it was made
// for, and whoever takes it checks those. So nothing here is told of a commit, a rollback or a PRAGMA.
//
// A Cache, a Statement and a Template are safe for any number of goroutines, and nobody changes the trees and
// plans in them. The state of a run stays with its connection. All is bounded by the size that callers give.
package plancache
