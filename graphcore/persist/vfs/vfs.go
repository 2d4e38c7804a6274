// Package vfs is the little that database files need of a file system, and the operating system's version of it.
//
// It is part of the engine's inside. Nothing is taken to survive a power cut before it is synced: the
// content of a file by File.Sync, its name by FS.SyncDir. An FS and its Files are safe for concurrent use.
package vfs

import (
	"errors"
	"io"
)

// ErrLocked says that someone else holds a lock.
var ErrLocked = errors.New("the lock is taken")

// FS is a file system. Its values are comparable. A missing file gives fs.ErrNotExist.
type FS interface {
	// Resolve returns the one name of a file that need not exist: absolute, and without symbolic links.
	Resolve(path string) (string, error)
	// Open opens a file that exists.
	Open(path string, writable bool) (File, error)
	// Create makes a file that must not exist. If there is a file at like, the new one gets its owner and its access
	// rights, as far as the user may give them.
	Create(path, like string) (File, error)
	// Replaceable reports whether a file that Create makes can take the place of one with no change that its users would
	// see: the old one has no other name, and the new one gets exactly its rights.
	Replaceable(path string) bool
	// Rename replaces one file by another, atomically. Whoever has either open keeps it.
	Rename(from, to string) error
	// Remove takes a file's name away.
	Remove(path string) error
	// SyncDir makes the name of a file durable.
	SyncDir(path string) error
	// LockName takes a lock file among all processes, or gives ErrLocked. It ends with Close or with the process.
	// Only the writers of format 1 go by such a file.
	LockName(path string) (io.Closer, error)
}

// File is an open file. Its locks belong to it, not to the process or to a name, and end when it is closed.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Size() (int64, error)
	Truncate(size int64) error
	// Sync makes the file's content and size durable.
	Sync() error
	// IsAt reports whether path names this file now.
	IsAt(path string) (bool, error)

	// Map returns the file's first size bytes as read-only memory, which shows later writes and lasts until Close.
	// Reading what lies behind the file's end is a memory fault.
	Map(size int64) ([]byte, error)

	// Lock makes this the one File that writes the file, or gives ErrLocked. The File is writable.
	Lock() error
	// Hold tells all other Files that this one reads a version of the content, until Release.
	Hold(version uint64) error
	// Release undoes Hold.
	Release(version uint64) error
	// Held reports whether another File may hold one of the versions from first to last.
	Held(first, last uint64) (bool, error)
}
