// Package driver registers aplus, an embedded graph database that speaks SQLite's
// SQL, with database/sql under the name "aplus":
//
//	import _ "github.com/aplusdb/aplus/driver"
//
//	db, err := sql.Open("aplus", ":memory:")
//
// All connections of one sql.DB see the same database, in memory too. Readers work
// on snapshots, so an open write does not block them; writers take turns. A statement
// that fails or is cancelled undoes only itself. Failures are of type [Error], except
// that a call whose context ends returns the context's error.
//
// docs/driver.md describes data source names, types, transactions and what a
// reader can wait for.
package driver
