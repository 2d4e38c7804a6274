// Package dbfile keeps a database in one file: immutable segments that a manifest names, and a log of the commits since.
//
// It is part of the engine's inside. docs/format.md defines the bytes, and docs/durability.md the promises. What the
// manifest and the records of the log say is opaque here.
//
// A small commit appends a record to the log. A Checkpoint writes new segments and a new manifest into free space, and
// then turns the file's root to them. That makes a new Version. Nothing that the root leads to is ever overwritten, and
// neither is what belongs to a version that a reader holds, in any process. So readers map the file and never wait.
//
// A checkpoint frees the log before it, except what a Bookmark asks to keep. A Tail reads the commits from there on.
//
// A File belongs to one goroutine at a time, but for IsAt. Of all Files on one file, by any name and in any process,
// one may hold the lock and write. One Checkpoint at a time may work beside it on another goroutine.
// A Version is safe for concurrent use.
package dbfile
