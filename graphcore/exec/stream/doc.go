// Package stream holds the operators that only make, join or cut streams of rows: VALUES, table functions, shared
// tables, UNION ALL and LIMIT. It is the engine's inside, not an offered API.
//
// Each operator is an exec.Plan: immutable once built, and shared. A cursor that holds rows charges the context's
// budget for them, and cursors that produce rows without pulling any poll for cancellation.
package stream
