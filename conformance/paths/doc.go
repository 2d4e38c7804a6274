// Package paths holds the tests of recursions, SQL/PGQ and the graph algorithms on seeded random graphs:
// against SQLite where plain SQL can ask the same, and otherwise against brute force.
package paths
