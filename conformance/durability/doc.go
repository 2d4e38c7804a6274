// Package durability holds only tests: benchmarks of database files beside go-sqlite3, and a test of their growth.
//
// The benchmarks use a generated graph of accounts and transfers. SQLite runs in WAL mode with the
// same synchronous setting, and gets the two indexes that stand for the forward and backward lists.
package durability
