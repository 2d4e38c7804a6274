// Package rowop holds the operators that work a row at a time, above and between join blocks:
// projection, sorting, set operations, general aggregation, windows and recursion.
// It is the engine's inside, not an offered API.
//
// Each operator is an exec.Plan: immutable once built, and shared. Its expressions read the input's row
// as source 0. Every row has at least one column. A cursor that holds rows charges the context's
// budget for them, and cursors that produce rows without pulling any poll for cancellation.
package rowop
