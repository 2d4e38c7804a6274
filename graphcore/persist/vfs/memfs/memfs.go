// Package memfs is a file system in memory for tests. It fails where it is told to, and shows what a power cut would
// leave.
//
// It is part of the engine's inside. It has one directory, and is safe for concurrent use.
package memfs

import (
	"io"
	"io/fs"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// FS is a file system. Use New.
type FS struct {
	// Irreplaceable is the opposite of what Replaceable reports. Set it before the first use.
	Irreplaceable bool

	mu      sync.Mutex // guards the rest, and all nodes
	names   map[string]*node
	durable []map[string]*node // the names at the last SyncDir, and after each change since
	locks   map[string]bool
	open    int
	hook    func(operation string) error
}

// New returns a file system that holds the given files, durably.
func New(files map[string][]byte) *FS {
	m := &FS{names: map[string]*node{}, locks: map[string]bool{}}
	for name, data := range files {
		m.names[name] = &node{data: slices.Clone(data), durable: slices.Clone(data)}
	}
	m.namesChanged()
	return m
}

// Intercept has hook called before each operation, with its name. An error makes the operation fail.
func (m *FS) Intercept(hook func(operation string) error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.hook = hook
}

// Files returns a copy of all files as they read now, which is what the end of a process leaves.
func (m *FS) Files() map[string][]byte {
	m.mu.Lock()
	defer m.mu.Unlock()
	files := map[string][]byte{}
	for name, n := range m.names {
		files[name] = slices.Clone(n.data)
	}
	return files
}

// InUse returns the number of files and locks that are not yet closed.
func (m *FS) InUse() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.open + len(m.locks)
}

// PowerCut returns the file system as it may be after a power cut now: all that was
// synced, and a random part of the rest. With a nil source, none of the rest is left.
func (m *FS) PowerCut(random *rand.Rand) *FS {
	m.mu.Lock()
	defer m.mu.Unlock()
	names, files := m.durable[0], map[string][]byte{}
	if random != nil {
		names = m.durable[random.IntN(len(m.durable))]
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		files[name] = names[name].remains(random)
	}
	return New(files)
}

// Kill returns the file system as the next process finds it if the present one
// dies now. Nothing is lost, but what was not synced may yet be.
func (m *FS) Kill() *FS {
	m.mu.Lock()
	defer m.mu.Unlock()
	next, copies := &FS{locks: map[string]bool{}}, map[*node]*node{}
	for _, names := range m.durable {
		next.names = map[string]*node{}
		for name, n := range names {
			if copies[n] == nil {
				copies[n] = &node{data: slices.Clone(n.data), durable: slices.Clone(n.durable), pending: slices.Clone(n.pending)}
			}
			next.names[name] = copies[n]
		}
		next.namesChanged()
	}
	return next
}

func (m *FS) namesChanged() { m.durable = append(m.durable, maps.Clone(m.names)) }

// do runs an operation under the mutex, unless the hook fails it. Then it runs failed, if that is set.
func (m *FS) do(operation, path string, run func() error, failed func()) (err error) {
	m.mu.Lock()
	hook := m.hook
	m.mu.Unlock()
	if hook != nil {
		err = hook(operation)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if err == nil {
		err = run()
	} else if failed != nil {
		failed()
	}
	if err == nil || err == io.EOF {
		return err
	}
	return &fs.PathError{Op: operation, Path: path, Err: err}
}

// Resolve implements vfs.FS.
func (m *FS) Resolve(path string) (string, error) { return path, nil }

// Open implements vfs.FS.
func (m *FS) Open(path string, writable bool) (f vfs.File, err error) {
	err = m.do("open", path, func() error {
		if m.names[path] == nil {
			return fs.ErrNotExist
		}
		f = m.handle(path, writable)
		return nil
	}, nil)
	return f, err
}

// Create implements vfs.FS.
func (m *FS) Create(path, _ string) (f vfs.File, err error) {
	err = m.do("create", path, func() error {
		if m.names[path] != nil {
			return fs.ErrExist
		}
		m.names[path] = new(node)
		m.namesChanged()
		f = m.handle(path, true)
		return nil
	}, nil)
	return f, err
}

func (m *FS) handle(path string, writable bool) *file {
	m.open++
	return &file{fs: m, node: m.names[path], path: path, writable: writable}
}

// Replaceable implements vfs.FS.
func (m *FS) Replaceable(string) bool { return !m.Irreplaceable }

// Rename implements vfs.FS.
func (m *FS) Rename(from, to string) error {
	return m.do("rename", from, func() error {
		if m.names[from] != nil {
			m.names[to] = m.names[from]
		}
		return m.unlink(from)
	}, nil)
}

// Remove implements vfs.FS.
func (m *FS) Remove(path string) error {
	return m.do("remove", path, func() error { return m.unlink(path) }, nil)
}

func (m *FS) unlink(path string) error {
	if m.names[path] == nil {
		return fs.ErrNotExist
	}
	delete(m.names, path)
	m.namesChanged()
	return nil
}

// SyncDir implements vfs.FS.
func (m *FS) SyncDir(path string) error {
	return m.do("syncdir", path, func() error {
		m.durable = nil
		m.namesChanged()
		return nil
	}, nil)
}

// LockName implements vfs.FS.
func (m *FS) LockName(path string) (io.Closer, error) {
	return lock{m, path}, m.do("lock", path, func() error {
		if m.locks[path] {
			return vfs.ErrLocked
		}
		m.locks[path] = true
		return nil
	}, nil)
}

type lock struct {
	fs   *FS
	path string
}

func (l lock) Close() error {
	l.fs.mu.Lock()
	defer l.fs.mu.Unlock()
	delete(l.fs.locks, l.path)
	return nil
}
