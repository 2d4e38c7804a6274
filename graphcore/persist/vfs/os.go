package vfs

import (
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"sync"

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
	// Opening a pipe would hang, and a new file would replace a device.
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
	f, err := CreateLike(path, like, 0o644)
	if err != nil {
		return nil, err
	}
	return identify(f)
}

// CreateLike is Create for a plain file, which gets some permissions if there is no file at like.
func CreateLike(path, like string, permissions fs.FileMode) (*os.File, error) {
	const flags = os.O_RDWR | os.O_CREATE | os.O_EXCL
	model, err := os.Stat(like)
	if err != nil {
		return openFile(path, flags, permissions)
	}
	// Nobody else may open the file before it has its rights.
	f, err := openFile(path, flags, 0o600)
	if err == nil {
		imitate(f, like, model)
	}
	return f, err
}

// Rename implements FS.
func (OS) Rename(from, to string) error { return rename(from, to) }

// Remove implements FS.
func (OS) Remove(path string) error { return os.Remove(path) }

// SyncDir implements FS.
func (OS) SyncDir(path string) error { return syncName(path) }

// LockName implements FS. The holder removes the file at the end.
func (OS) LockName(path string) (io.Closer, error) {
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

	mu sync.Mutex // guards views
	// views are the mappings so far. A file that outgrows one gets a longer one, and the old one stays for its readers.
	views [][]byte
}

func open(path string, flags int, permissions fs.FileMode) (File, error) {
	f, err := openFile(path, flags, permissions)
	if err != nil {
		return nil, err
	}
	return identify(f)
}

func identify(f *os.File) (File, error) {
	identity, err := f.Stat()
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return &osFile{File: f, identity: identity}, nil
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

func (f *osFile) Map(size int64) ([]byte, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if last := len(f.views) - 1; last >= 0 && int64(len(f.views[last])) >= size {
		return f.views[last][:size], nil
	}
	if size > math.MaxInt/2 {
		return nil, f.failure("map", errors.New("the file is too large for this machine's addresses"))
	}
	view, err := mapFile(f.File, int(size))
	if err != nil {
		return nil, f.failure("map", err)
	}
	f.views = append(f.views, view)
	return view[:size], nil
}

func (f *osFile) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, view := range f.views {
		Unmap(view)
	}
	f.views = nil
	return f.File.Close()
}

// failure names the file and the operation in an error, if there is one.
func (f *osFile) failure(operation string, err error) error {
	if err == nil {
		return nil
	}
	return &fs.PathError{Op: operation, Path: f.Name(), Err: err}
}

// Locks stand on bytes far behind the end of any file, since on Windows they also keep others from reading.
const (
	writerByte = 1 << 62
	// Version v has the byte versionBytes+v.
	versionBytes = writerByte + 1
)
