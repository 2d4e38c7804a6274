//go:build unix

package vfs

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// mapFile maps at least size bytes. It takes addresses for twice as many, so that a growing file is seldom mapped anew.
func mapFile(f *os.File, size int) ([]byte, error) {
	const least = 4 << 20
	return unix.Mmap(int(f.Fd()), 0, max(2*size, least), unix.PROT_READ, unix.MAP_SHARED)
}

// MapTemporary returns zeroed memory that a temporary file backs, so that the system can write it out and drop it.
// The file has no name, and so is gone with the mapping or with the process.
func MapTemporary(size int) ([]byte, error) {
	f, err := createUnnamed(temporaryDir())
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // the mapping keeps the file
	if err := reserve(f, int64(size)); err != nil {
		return nil, err
	}
	memory, err := unix.Mmap(int(f.Fd()), 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err == nil {
		preferHugePages(memory)
	}
	return memory, err
}

// Unmap ends a mapping.
func Unmap(memory []byte) { _ = unix.Munmap(memory) }

// temporaryDir prefers /var/tmp, as SQLite does, since /tmp is often kept in memory.
func temporaryDir() string {
	const onDisk = "/var/tmp"
	if os.Getenv("TMPDIR") == "" && unix.Access(onDisk, unix.W_OK) == nil {
		return onDisk
	}
	return os.TempDir()
}

func createAndUnlink(dir string) (*os.File, error) {
	f, err := os.CreateTemp(dir, "aplus-")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(f.Name()); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}
