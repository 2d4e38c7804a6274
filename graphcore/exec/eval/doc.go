// Package eval computes expressions for the tuples of a list group, a vector at a time, and filters by them. It is the
// engine's inside, not an offered API.
//
// An expression that cannot fail may run on tuples for which SQLite would have skipped it; any other runs only where
// SQLite would. What the parents of a group decide is computed once for each of them, and an expression of one stored
// table once for each code, day or row.
//
// An Evaluator belongs to the worker that it was compiled for. Its errors go to that worker.
package eval
