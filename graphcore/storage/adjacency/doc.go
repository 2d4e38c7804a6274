// Package adjacency holds the A+ indexes: nested CSR lists of edges by vertex or by edge, key indexes,
// path indexes and list summaries.
//
// It is part of the engine's inside. An index is a base, built in bulk by sorting, and a sparse overlay
// of patches for the lists that have changed since. A write only chains an edit to a list's patch; the
// first reader of that list applies the edits, and leaves the result for all others. That copies the whole list, so
// writes and reads that alternate on a hub each cost its length. Lists hold live rows only.
// A base can be saved as segments and read in place, and rearranging copies the patched lists into a new one.
//
// An index belongs to one generation of its tables. Once published in a Set, all types but Reader are safe for
// any number of goroutines. Only those results, the bitmap of touched lists and the sketches that readers make
// change then, and all three are synchronized.
package adjacency
