// Package segmenttest keeps segments in a buffer in the form that a file gives them, for tests.
//
// It is part of the engine's inside. A File belongs to one goroutine.
package segmenttest

import (
	"bytes"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
)

// File is a medium whose segments are verified as they are read.
type File struct {
	// Written is the bytes of each segment so far, with its checksums. A test may damage them.
	Written [][]byte
	held    map[*segment.Segment]bool
}

// Holds implements segment.Medium.
func (f *File) Holds(s *segment.Segment) bool { return f.held[s] }

// Store implements segment.Medium.
func (f *File) Store(size int64, fill func(put func([]byte))) (*segment.Segment, error) {
	place := segment.Place{Size: size, Seed: uint32(len(f.Written))}
	out := bytes.NewBuffer(make([]byte, 0, place.End()+segment.Overread))
	if err := segment.Encode(out, place, fill); err != nil {
		return nil, err
	}
	s := segment.Mapped(out.Bytes(), place)
	if f.held == nil {
		f.held = map[*segment.Segment]bool{}
	}
	f.held[s] = true
	f.Written = append(f.Written, out.Bytes())
	return s, nil
}

// Reload saves something to the file, and returns a reader of what was saved.
func (f *File) Reload(save func(*segment.Writer)) *segment.Reader {
	w := segment.NewWriter(f, nil)
	save(w)
	return segment.NewReader(w.Manifest, nil)
}
