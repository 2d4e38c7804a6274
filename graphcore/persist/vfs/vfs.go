// Package vfs is the little that database files need of a file system, and the operating system's version of it.
//
// It is part of the engine's inside. Nothing is taken to survive a power cut before it is synced: the
// content of a file by File.Sync, its name by FS.SyncDir. An FS is safe for concurrent use, and so is File.ReadAt.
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
	// Create makes a file that must not exist. It gets the permissions of the file at like, if there is one.
	Create(path, like string) (File, error)
	// Rename replaces one file by another, atomically. Whoever has either open keeps it.
	Rename(from, to string) error
	// Remove takes a file's name away.
	Remove(path string) error
	// SyncDir makes the names in the directory of path durable.
	SyncDir(path string) error
	// Lock takes the lock of that name among all processes, or gives ErrLocked. It ends with Close or with the process.
	Lock(path string) (io.Closer, error)
}

// File is an open file.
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
}
