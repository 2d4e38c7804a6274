// Package store holds tables: columns, tombstones, key spaces and ordered indexes.
//
// It is part of the engine's inside. A row never changes: it is appended, and may later get a tombstone.
// So the difference between two versions of a table is a range of new rows and a list of deleted ones,
// whose values can still be read. A merge drops the deleted rows and renumbers the rest; it begins a new generation.
//
// A Snapshot and its tables are immutable and safe for any number of readers. Of all the snapshots
// that descend from one Empty, only one may be edited at a time; any may be forked.
package store
