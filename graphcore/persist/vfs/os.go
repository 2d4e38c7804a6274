package vfs

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// OS is the operating system's file system.
type OS struct{}

// Resolve implements FS.
func (o OS) Resolve(path string) (string, error) {
	resolved, err := filepath.EvalSymlinks(path)
	if errors.Is(err, fs.ErrNotExist) {
		dir, name := filepath.Split(path)
		dir, err = filepath.EvalSymlinks(dir + ".")
		if err != nil {
			return "", err
		}
		resolved = filepath.Join(dir, name)
		if target, notLink := os.Readlink(resolved); notLink == nil { // a link to a file yet to be made
			if !filepath.IsAbs(target) {
				target = dir + string(filepath.Separator) + target
			}
			return o.Resolve(target)
		}
	}
	if err != nil || filepath.IsAbs(resolved) {
		return resolved, err
	}
	// The working directory may itself be reached through a link.
	resolved, err = filepath.Abs(resolved)
	if err != nil {
		return "", err
	}
	return o.Resolve(resolved)
}

// Open implements FS.
func (OS) Open(path string, writable bool) (File, error) {
	// Opening a pipe would hang, and a checkpoint would replace a device.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, &fs.PathError{Op: "open", Path: path, Err: errors.New("not a regular file")}
	}
	if writable {
		return open(path, os.O_RDWR, 0)
	}
	return open(path, os.O_RDONLY, 0)
}

// Create implements FS.
func (OS) Create(path, like string) (File, error) {
	const flags = os.O_RDWR | os.O_CREATE | os.O_EXCL
	model, err := os.Stat(like)
	if err != nil {
		return open(path, flags, 0o644)
	}
	f, err := open(path, flags, model.Mode().Perm())
	if err == nil {
		imitate(f.(*osFile).File, model)
	}
	return f, err
}

// Rename implements FS.
func (OS) Rename(from, to string) error { return rename(from, to) }

// Remove implements FS.
func (OS) Remove(path string) error { return os.Remove(path) }

// SyncDir implements FS.
func (OS) SyncDir(path string) error { return syncDir(filepath.Dir(path)) }

// Lock implements FS. The lock is on a file of its own, which its holder removes at the end.
func (OS) Lock(path string) (io.Closer, error) {
	lock := flock.New(path, flock.SetPermissions(0o644))
	for {
		locked, err := lock.TryLock()
		if err != nil {
			return nil, err
		}
		if !locked {
			return nil, ErrLocked
		}
		held, err := lock.Stat()
		if named, gone := os.Stat(path); err == nil && gone == nil && os.SameFile(held, named) {
			return osLock{lock}, nil
		}
		// The last holder removed the file after it was opened here.
		if err = errors.Join(err, lock.Unlock()); err != nil {
			return nil, err
		}
	}
}

type osLock struct{ *flock.Flock }

type osFile struct {
	*os.File
	identity fs.FileInfo
}

func open(path string, flags int, permissions fs.FileMode) (File, error) {
	f, err := openFile(path, flags, permissions)
	if err != nil {
		return nil, err
	}
	identity, err := f.Stat()
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return &osFile{f, identity}, nil
}

func (f *osFile) Size() (int64, error) {
	info, err := f.Stat()
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}

func (f *osFile) IsAt(path string) (bool, error) {
	info, err := os.Stat(path)
	return err == nil && os.SameFile(info, f.identity), err
}
