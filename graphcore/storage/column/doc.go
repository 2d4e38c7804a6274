// Package column stores values in compressed blocks with constant-time access, and reads them as vectors.
//
// It is part of the engine's inside. Every typed value is one 64-bit word: an integer, the bits of a
// float, a count of time, or a dictionary code. A block keeps its words in as few bytes as their range needs, and
// decimals as scaled integers. Values that fit no single encoding make their own block Mixed, and no other.
// A Scale turns comparisons with values into ranges of integers, and a Sketch makes those 16 bits wide.
//
// Columns and dictionaries only grow. One writer may append while any number of readers use the rows
// that they were handed, without locks. Words are loaded unaligned and little-endian.
package column
