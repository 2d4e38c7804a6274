// Package bridge has the TiDB parser, which speaks MySQL, parse SQLite's
// queries, DML and expressions. It is the engine's inside.
//
// Each fragment of SQL goes through three steps.
//
// The pass (pass_*.go) goes over the tokens once and writes MySQL text. No byte
// of the user's reaches that text: it holds only keywords, punctuation and
// numbered placeholders. Names, literals, parameters, operators and whatever
// else MySQL lacks are lifted out into notes, for which the placeholders stand.
// So MySQL's keywords, comments, escapes and special functions never matter, and
// syntax that only MySQL has cannot be reached.
//
// The TiDB parser turns the text into its tree. Its errors are mapped back to
// the user's tokens.
//
// Lowering (lower_*.go) joins that tree and the notes into an ast tree.
//
// The pass writes these forms, where each p is some placeholder:
//
//	a < -b OR c          p+p+p
//	f(a, b), (a, b)      p(p,p)
//	x IN (SELECT ...)    p+p((SELECT ...))
//	f(a) OVER (...)      p(p,RANK() OVER (p ...))
//	SELECT a             SELECT p,p FROM t
//	a LEFT JOIN b, c     t AS p JOIN t AS p JOIN t AS p
//	FROM f(a)            FROM (SELECT *,p) AS p
//	FROM (a JOIN b)      FROM (SELECT * FROM t AS p JOIN t AS p) AS p
//
// Every operator becomes + and every join JOIN, because MySQL ranks them
// differently and refuses some sequences that SQLite accepts, such as
// "a ISNULL + 1" and "a LIKE b + c". Lowering re-associates them (associate.go).
//
// A lifted clause that holds expressions (LIMIT, FILTER, a frame, a value in
// VALUES, GRAPH_TABLE) has them parsed as fragments of their own.
//
// A Bridge belongs to one goroutine. Faults go to its cursor.
package bridge
