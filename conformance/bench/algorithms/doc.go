// Package algorithms holds the tests of the graph algorithms against gonum, and the benchmark beside it.
// What gonum lacks is tested against its definition.
package algorithms
