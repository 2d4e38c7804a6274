package memfs

import (
	"io"
	"io/fs"
	"math/rand/v2"
	"slices"
)

// node is the content of a file.
type node struct {
	data    []byte // as it reads
	durable []byte
	pending []edit // since the last sync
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

func (n *node) edit(e edit) { n.data, n.pending = e.apply(n.data), append(n.pending, e) }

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
	return nil
}
