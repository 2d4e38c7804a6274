package memfs

import (
	"io"
	"io/fs"
	"math/rand/v2"
	"slices"

	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// node is the content of a file.
type node struct {
	data    []byte // as it reads
	durable []byte
	pending []edit // since the last sync

	views  [][]byte // that Map has handed out; each edit goes to them too
	writer *file    // that holds the lock
	holds  []hold
}

// edit is a write or, without data, a truncation.
type edit struct {
	offset int
	data   []byte
}

func (e edit) apply(data []byte) []byte {
	if end := e.offset + len(e.data); end > len(data) {
		data = append(data, make([]byte, end-len(data))...)
	}
	if e.data == nil {
		return data[:e.offset]
	}
	copy(data[e.offset:], e.data)
	return data
}

// hold says that an open file reads a version.
type hold struct {
	by      *file
	version uint64
}

func (n *node) edit(e edit) {
	before := len(n.data)
	n.data = e.apply(n.data)
	n.pending = append(n.pending, e)
	for _, view := range n.views {
		rest := view[min(e.offset, len(view)):]
		if e.data == nil {
			clear(rest[:min(max(before-e.offset, 0), len(rest))])
		}
		copy(rest, e.data)
	}
}

// remains returns the durable content with each pending edit lost, kept, cut short or garbled.
func (n *node) remains(random *rand.Rand) []byte {
	data := slices.Clone(n.durable)
	for i := 0; random != nil && i < len(n.pending); i++ {
		switch e, fate := n.pending[i], random.IntN(6); {
		case fate == 0:
		case fate > 2 || len(e.data) == 0:
			data = e.apply(data)
		case fate == 1:
			data = edit{e.offset, e.data[:random.IntN(len(e.data))]}.apply(data)
		default:
			data = e.apply(data)
			data[e.offset+random.IntN(len(e.data))] ^= 0x5a
		}
	}
	return data
}

type file struct {
	fs       *FS
	node     *node
	path     string
	writable bool
	closed   bool
	views    [][]byte
}

func (f *file) do(operation string, writes bool, run func() error, failed func()) error {
	return f.fs.do(operation, f.path, func() error {
		if f.closed {
			return fs.ErrClosed
		}
		if writes && !f.writable {
			return fs.ErrPermission
		}
		return run()
	}, failed)
}

func (f *file) ReadAt(p []byte, offset int64) (n int, err error) {
	err = f.do("read", false, func() error {
		n = copy(p, f.node.data[min(int(offset), len(f.node.data)):])
		if n < len(p) {
			return io.EOF
		}
		return nil
	}, nil)
	return n, err
}

// WriteAt writes half of p if it fails.
func (f *file) WriteAt(p []byte, offset int64) (n int, err error) {
	write := func(count int) {
		n = count
		if n > 0 {
			f.node.edit(edit{int(offset), slices.Clone(p[:n])})
		}
	}
	err = f.do("write", true, func() error { write(len(p)); return nil }, func() { write(len(p) / 2) })
	return n, err
}

func (f *file) Truncate(size int64) error {
	return f.do("truncate", true, func() error { f.node.edit(edit{offset: int(size)}); return nil }, nil)
}

// Sync behaves as on Linux if it fails: the pending writes can still be read, but no later sync makes them durable.
func (f *file) Sync() error {
	return f.do("sync", true, func() error {
		for _, e := range f.node.pending {
			f.node.durable = e.apply(f.node.durable)
		}
		f.node.pending = nil
		return nil
	}, func() {
		f.node.pending = slices.DeleteFunc(f.node.pending, func(e edit) bool { return e.data != nil })
	})
}

func (f *file) Size() (size int64, err error) {
	err = f.do("stat", false, func() error { size = int64(len(f.node.data)); return nil }, nil)
	return size, err
}

func (f *file) IsAt(path string) (same bool, err error) {
	err = f.do("stat", false, func() error {
		if f.fs.names[path] == nil {
			return fs.ErrNotExist
		}
		same = f.fs.names[path] == f.node
		return nil
	}, nil)
	return same, err
}

func (f *file) Close() error {
	f.fs.mu.Lock()
	defer f.fs.mu.Unlock()
	if f.closed {
		return fs.ErrClosed
	}
	f.closed = true
	f.fs.open--
	if f.node.writer == f {
		f.node.writer = nil
	}
	f.node.holds = slices.DeleteFunc(f.node.holds, func(h hold) bool { return h.by == f })
	f.unmap()
	return nil
}

// unmap overwrites the file's views, so that a test notices whoever still reads them.
func (f *file) unmap() {
	for _, view := range f.views {
		f.node.views = slices.DeleteFunc(f.node.views, func(other []byte) bool { return &other[0] == &view[0] })
		clear(view)
	}
}

// Map gives zeros for what lies behind the end of the file.
func (f *file) Map(size int64) (view []byte, err error) {
	err = f.do("map", false, func() error {
		if len(f.views) == 0 || len(f.views[len(f.views)-1]) < int(size) {
			view = make([]byte, 2*size)
			copy(view, f.node.data)
			f.views = append(f.views, view)
			f.node.views = append(f.node.views, view)
		}
		view = f.views[len(f.views)-1][:size]
		return nil
	}, nil)
	return view, err
}

func (f *file) Lock() error {
	return f.do("lock", true, func() error {
		if f.node.writer != nil {
			return vfs.ErrLocked
		}
		f.node.writer = f
		return nil
	}, nil)
}

func (f *file) Hold(version uint64) error {
	return f.do("hold", false, func() error {
		f.node.holds = append(f.node.holds, hold{f, version})
		return nil
	}, nil)
}

// Release cannot fail, as giving up a lock does not.
func (f *file) Release(version uint64) error {
	f.fs.mu.Lock()
	defer f.fs.mu.Unlock()
	f.node.holds = slices.DeleteFunc(f.node.holds, func(h hold) bool { return h == hold{f, version} })
	return nil
}

func (f *file) Held(first, last uint64) (held bool, err error) {
	err = f.do("hold", false, func() error {
		held = slices.ContainsFunc(f.node.holds, func(h hold) bool {
			return h.by != f && h.version >= first && h.version <= last
		})
		return nil
	}, nil)
	return held, err
}
