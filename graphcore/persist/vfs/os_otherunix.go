//go:build unix && !linux

package vfs

import (
	"os"

	"golang.org/x/sys/unix"
)

// Replaceable implements FS. Access control lists cannot be read here without cgo, so no file is.
func (OS) Replaceable(string) bool { return false }

func copyACL(*os.File, string) {}

func syncAround(string) error {
	return unix.Sync()
}

func createUnnamed(dir string) (*os.File, error) { return createAndUnlink(dir) }

func reserve(f *os.File, size int64) error { return f.Truncate(size) }

func preferHugePages([]byte) {}
