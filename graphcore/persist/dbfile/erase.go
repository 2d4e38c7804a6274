package dbfile

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// Erase overwrites with zeros all that the present version does not use, and makes that durable. What a reader still
// holds is overwritten when it is reclaimed. A checkpoint that was Anew has just ended, and no commit has followed it.
func (f *File) Erase() error {
	w := f.writer
	w.mu.Lock()
	err := w.wipeUnused()
	w.mu.Unlock()
	if err == nil {
		err = w.sync()
	}
	return vfs.IOError(err)
}

func (w *writer) wipeUnused() error {
	w.space.reclaim(w.file)
	for i := range w.space.retired {
		w.space.retired[i].secret = true
	}
	size, err := w.file.Size()
	if err != nil {
		return err
	}
	// The extent of the empty log was taken from free space.
	for _, unused := range append(slices.Clone(w.space.free), span{w.log.offset, w.log.limit}, span{w.space.end, size}) {
		if err := wipe(w.file, unused); err != nil {
			return err
		}
	}
	return nil
}

// wipe fills the part of a span that lies within the file with zeros.
func wipe(file vfs.File, s span) error {
	size, err := file.Size()
	end := min(s.end, size)
	for at := s.start; at < end && err == nil; at += int64(len(zeros)) {
		_, err = file.WriteAt(zeros[:min(end-at, int64(len(zeros)))], at)
	}
	return err
}
