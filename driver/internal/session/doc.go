// Package session runs the statements of one connection. It is the engine's inside, not an offered API.
//
// A session keeps the connection's settings, transaction, savepoints and plans. For each statement it
// takes the snapshot or the writer's lock, finds or makes a plan, runs it, and then commits or undoes it.
// dispatch.go says which package plans which statement, and is the one place to add another.
//
// Syntax trees, and the plans of queries, come from the database's plancache.Cache where another connection has made
// them. A text that differs from earlier ones only in its literals runs as their template; share.go has the steps.
//
// A Session, its Scripts and the rows that it returns belong to one goroutine at a time.
package session
