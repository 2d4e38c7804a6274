// Package engine holds a database's committed state and the transactions on it.
// It is the engine's inside, not an offered API.
//
// A State is immutable. A reader takes the current one with an atomic load and
// never waits. One transaction at a time holds the writer's lock, builds the
// next State beside the current one and publishes it; rolling back, to the start
// or to a Mark, is dropping a pointer. Writers queue in the order of arrival.
//
// An Engine is safe for concurrent use. A Tx belongs to one goroutine at a time.
// A database in a file has a storage, which writes each commit before it is published, or follows another process.
package engine
