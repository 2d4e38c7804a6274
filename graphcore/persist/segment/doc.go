// Package segment holds immutable arrays that are read in place, from a mapped file or from the heap, and the manifests
// that describe them.
//
// It is part of the engine's inside. A structure saves itself to a Writer: its arrays become segments, and its few other
// fields go into the manifest. An array that is a segment already is only named, so saving costs what has changed.
// Loading reads the manifest alone, and points the structure at the segments.
//
// A segment of a file has a checksum for each page. Whoever reads a page calls Check first, which verifies it once and
// raises fault.Corrupt if it is damaged. The nil Segment stands for memory that needs no check.
//
// A Segment is safe for concurrent use. A Writer or a Reader belongs to one goroutine.
package segment
