package vfs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

// IsFull reports whether an error says that the disk or a quota is used up.
func IsFull(err error) bool {
	return errors.Is(err, windows.ERROR_DISK_FULL) || errors.Is(err, windows.ERROR_HANDLE_DISK_FULL)
}

// openFile and rename go through os.Root, since only then can a file be replaced while it is open.
func openFile(path string, flags int, permissions fs.FileMode) (*os.File, error) {
	root, err := os.OpenRoot(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	defer func() { _ = root.Close() }()
	return root.OpenFile(filepath.Base(path), flags, permissions)
}

// rename works within one directory.
func rename(from, to string) error {
	root, err := os.OpenRoot(filepath.Dir(to))
	if err != nil {
		return err
	}
	defer func() { _ = root.Close() }()
	return root.Rename(filepath.Base(from), filepath.Base(to))
}

// imitate has nothing to do: a new file inherits its rights from the directory.
func imitate(*os.File, fs.FileInfo) {}

// syncDir has nothing to do: directories cannot be synced, and NTFS journals their changes.
func syncDir(string) error { return nil }

// Close removes the file after unlocking it. That fails, as it should, if the next holder has it open.
func (l osLock) Close() error {
	err := l.Unlock()
	_ = os.Remove(l.Path())
	return err
}
