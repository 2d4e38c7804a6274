// Package dbfile keeps tables in a file: an image of their columns, followed by a log of the commits since.
//
// It is part of the engine's inside. docs/format.md defines the bytes, and docs/durability.md the promises.
// The schema is opaque here, and indexes are not stored: whoever reads a file derives them.
//
// No byte of a commit is ever overwritten. A small commit appends a record. A checkpoint, or a commit too large
// for the log, writes a new file beside the old one and renames it into place. So readers need no lock: they
// follow the log of the file that they have open, and move on when its name leads to another.
//
// A File belongs to one goroutine at a time. Of all Files with one path, in any process, one may hold the lock and
// write.
package dbfile
