// Package dml plans and runs INSERT, UPDATE and DELETE. It is the engine's inside, not an offered API.
//
// Rows are written one at a time, and constraints and foreign-key actions follow in SQLite's order,
// since that order decides which statements succeed and what OR FAIL, OR IGNORE and OR REPLACE leave.
// Like SQLite, it counts the rows that break foreign keys instead of listing them: a statement must
// end with no more than it found, and a transaction likewise for deferred keys.
//
// The queries of a statement read the snapshot that it began with. Each statement of a trigger is a job of its own,
// which begins with all writes so far; that may renumber rows, so whoever fires a trigger finds its row again by the
// rowid. A plan belongs to one session.
package dml
