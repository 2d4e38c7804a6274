// Package statement is what the session and the planners of statements have in common: the Plan
// that they make, the Env that it runs in, and queries compiled for a transaction's state.
// It is the engine's inside, not an offered API.
//
// A statement starts its queries, calls Env.Protect, and only then writes. From there on its queries
// read the snapshot that it began with, and row numbers stay as they are until it ends or calls Pause, as it does for
// a trigger.
//
// Everything here belongs to one session. Rows may outlive the statement and the transaction that made them.
package statement
