// Package textsearch has the operators that read a full-text index, and the SQL functions that mark its matches.
// It is the engine's inside, not an offered API.
//
// A search gives a row for each match: its rowid, its scores, the places of its phrases, and the texts that a
// content table has for it. The highlight and snippet functions need only such a row, so they run wherever a plan has
// them, after joins and sorts.
//
// A Plan is immutable, and its cursors belong to one goroutine each.
package textsearch
