// Package engine holds a database's committed state and the transactions on it.
// It is the engine's inside, not an offered API.
//
// A State is immutable. A reader pins the current one and never waits. One transaction at a time holds the writer's
// lock, builds the next State beside the current one and publishes it; rolling back, to the start or to a Mark, is
// dropping a pointer. Writers queue in the order of arrival.
//
// A State is segments, which a checkpoint has made, and the changes since. Once those have piled up, a goroutine
// compacts them into new segments, applies the commits that have come meanwhile, and swaps the result in.
// A database in a file has a storage, which logs each commit before it is published, or follows another process.
// If it is replicated, a Guard has a say in each commit, and a replica takes the records or the content of another copy.
//
// An Engine is safe for concurrent use. A Tx belongs to one goroutine at a time.
package engine
