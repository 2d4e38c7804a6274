// Package sqlfront turns SQL text into the syntax trees of package ast. It is
// the engine's inside, not an offered API.
//
// The language is SQLite's, with fts5 and fts5vocab as the only modules of
// virtual tables, and with materialized views, index layouts, COPY and
// SQL/PGQ. Queries, DML and all expressions go through the TiDB parser, by way
// of package bridge. This package parses by hand what MySQL has no counterpart
// for: DDL, PRAGMA, transaction statements and graph patterns.
//
// Any text gives a tree or an *Error, in time that is linear in its length and
// with a bounded stack. The functions may be called from several goroutines at
// once; a Script belongs to one.
package sqlfront
