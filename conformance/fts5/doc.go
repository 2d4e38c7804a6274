// Package fts5 compares the answers and the speed of full-text search, in graphcore/fulltext and through SQL, with
// SQLite's FTS5.
// It has only tests, which need the build tag sqlite_fts5.
package fts5
