package vfs

import (
	"errors"
	"io/fs"
	"syscall"
)

// Sync leaves the file's times unsynced, which saves a write to the file system's journal.
func (f *osFile) Sync() error {
	err := syscall.Fdatasync(int(f.Fd()))
	for errors.Is(err, syscall.EINTR) {
		err = syscall.Fdatasync(int(f.Fd()))
	}
	if err != nil {
		return &fs.PathError{Op: "sync", Path: f.Name(), Err: err}
	}
	return nil
}
