// Package bind resolves the names in a syntax tree against a catalog, by SQLite's rules, and gives the
// logical form with affinities and collations settled. It is the engine's inside, not an offered API.
//
// The binder keeps its first error and carries on with NULL in the place of what it could not bind, so
// its steps return no errors. It changes neither the tree nor the catalog; calls may run concurrently.
package bind
