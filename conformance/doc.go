// Package conformance checks that aplus gives SQLite's answers to your SQL.
//
// It runs each statement on aplus and on github.com/mattn/go-sqlite3, which needs cgo, and compares
// success, column names, rows with their Go types, and the number of rows changed. In a test, call
// [Verify]. In a program, make a [Checker] with [New], or with [Attach] for databases of your own.
//
// What SQL leaves open is no difference:
//   - Without ORDER BY, rows may come in any order.
//   - Rows that tie under ORDER BY may come in any order, and LIMIT and OFFSET may keep any of them.
//   - Real numbers may differ by one part in 10^13; in a statement with sum, total or avg, by one
//     part in 10^9 or by 10^-9.
//
// Ties are read from SQLite, up to about a million rows. A LIMIT that cuts through more is reported.
//
// Other open choices are reported, though neither engine is wrong: random and the current time, the
// order inside group_concat, a LIMIT inside a subquery that cuts through ties, and which of two equal
// values (1 and 1.0) stands for a group.
//
// SQLite gets a materialized view as a plain one, and no INDEXED BY. Statements that only aplus has
// run on aplus alone: RECONFIGURE, EXPLAIN, ADVISE, MINMAX and BITMAP indexes, property graphs, and
// queries of GRAPH_TABLE or aplus_indexes.
package conformance
