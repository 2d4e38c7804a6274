// Package fulltext is a full-text index that answers as SQLite's FTS5 does. It is part of the engine's inside.
//
// All of an index's state is in a Store of blobs, so whatever gives the store snapshots, rollback and durability
// gives them to the index. The index is log-structured. A Writer buffers the documents of one statement and
// writes them as an immutable segment, and segments of like size are merged. One blob, the manifest, lists the
// segments and holds the totals and the settings. An empty store is an empty index.
//
// The first byte of a key in a segment says what its list holds:
//
//	d             each document, with the number of tokens in each column
//	m segment     markers for the deleted documents of another segment
//	p prefix      each document that has the prefix, with its positions
//	t term        each document that has the term, with its positions
//
// Invariants: a document lies wholly in one segment, so a query runs on each segment by itself. Of the documents
// with one rowid, all but at most one have a marker. Segment IDs are never used again, so a marker whose segment
// has been merged away means nothing, and any set of segments can be merged.
//
// A Config and a Reader are immutable, and goroutines may share them if they may share the store. A Writer and a
// Cursor are for one goroutine. A damaged blob gives an error with the code fault.Corrupt.
package fulltext
