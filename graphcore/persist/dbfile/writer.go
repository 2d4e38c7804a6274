package dbfile

import (
	"errors"
	"io"
	"io/fs"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// The files that stand beside a database for a while have its name and one of these.
const (
	temporarySuffix   = "-aplus-tmp"
	format1LockSuffix = "-aplus-lock"
	bookmarkSuffix    = "-aplus-primary"
)

// writer is the state of the File that holds the lock. A checkpoint in the background shares it.
type writer struct {
	file  vfs.File // writable, and locked
	image *image   // of the same file
	// format1Lock keeps the writers of earlier releases out, until the file has a format that they refuse.
	format1Lock io.Closer
	prepared    bool // the file is ready to be changed
	named       bool // its name is durable

	syncing sync.Mutex
	// unfit says that a failure may have left the file with other content than it should have, or lost a write.
	unfit atomic.Bool

	mu       sync.Mutex // guards the rest
	roots    roots
	versions uint64 // the greatest number that was given to one
	space    space
	log      trail
	history  []stretch // the log that is kept from before the present version, oldest first
	synced   uint64    // the last commit that is known to be durable
	unsynced int64     // bytes of the log since
	padded   int64     // the end of the last extent that was filled with zeros
	appended bool
	buffer   []byte
}

// Lock makes the File the only one that may write, and catches up as Read does. If it is
// told to, it creates a missing file. While another holds the lock, the error is vfs.ErrLocked.
func (f *File) Lock(create bool, accept func(Update) error) error {
	for {
		w, err := f.takeLock(create)
		if err != nil {
			return err
		}
		f.writer = w
		err = f.Read(accept)
		// The writer before may have replaced the file after it was opened here.
		if same, _ := w.file.IsAt(f.Path()); err == nil && same {
			w.image, w.roots, w.log = f.image, f.roots, f.log
			w.versions = f.roots.best().version
			RemoveTemporary(f.fs, f.Path())
			return nil
		}
		f.writer = nil
		w.close()
		if err != nil {
			return err
		}
	}
}

func (f *File) takeLock(create bool) (*writer, error) {
	path := f.Path()
	file, err := f.fs.Open(path, true)
	if create && errors.Is(err, fs.ErrNotExist) {
		file, err = f.fs.Create(path, "")
		if errors.Is(err, fs.ErrExist) {
			file, err = f.fs.Open(path, true)
		}
	}
	if err != nil {
		return nil, vfs.OpenError(err)
	}
	w := &writer{file: file}
	err = file.Lock()
	if h, _, _ := readStart(file); err == nil && h.format == 1 {
		// A lock file that cannot be opened or made must not shut the owner out.
		if lock, failure := f.fs.LockName(path + format1LockSuffix); failure == nil {
			w.format1Lock = lock
		} else if errors.Is(failure, vfs.ErrLocked) {
			err = failure
		}
	}
	if err != nil {
		w.close()
		return nil, lockError(path, err)
	}
	return w, nil
}

func lockError(path string, err error) error {
	if errors.Is(err, vfs.ErrLocked) {
		message := "database is locked: another process has " + path + " open for writing; mode=ro reads beside it"
		return &fault.Error{Code: fault.Busy, Message: message, Cause: vfs.ErrLocked}
	}
	return vfs.OpenError(err)
}

func (w *writer) close() {
	if w.format1Lock != nil {
		_ = w.format1Lock.Close() // a lock file that stays behind does no harm
	}
	discard(w.file)
}

// prepare comes before each change. It refuses a file that has lost its names, whose commits nobody would find. The
// first time, it syncs what the last writer may not have. Until then, holding the lock changes nothing in the file.
func (f *File) prepare() error {
	if err := f.checkInPlace(); err != nil {
		return err
	}
	w := f.writer
	if w.prepared || f.image.format != format {
		return nil
	}
	size, err := w.file.Size()
	if err != nil {
		return vfs.IOError(err)
	}
	var places []segment.Place
	for _, s := range f.version.all() {
		places = append(places, s.Place())
	}
	w.history = readHistory(w.image, w.roots.best())
	used := w.log.extents
	for _, s := range w.history {
		used = slices.Concat(used, s.extents)
	}
	w.space = newSpace(size, f.version.number, places, used)
	if root := w.roots.best(); root.closed && root.durable == w.log.sequence {
		w.synced, w.named = root.durable, true
	} else if !w.unfit.Load() {
		err = w.syncLog(w.log.sequence)
	}
	if err == nil {
		err = f.syncName()
	}
	w.prepared = err == nil
	return vfs.IOError(err)
}

func (f *File) syncName() (err error) {
	if !f.writer.named {
		err = f.fs.SyncDir(f.Path())
		f.writer.named = err == nil
	}
	return err
}

// checkInPlace makes the File go by a name that still leads to it.
func (f *File) checkInPlace() error {
	f.naming.Lock()
	defer f.naming.Unlock()
	for i, name := range f.names {
		same, err := f.writer.file.IsAt(name)
		if same {
			f.names[0], f.names[i] = name, f.names[0]
			return nil
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return vfs.IOError(err)
		}
	}
	return fault.New(fault.ReadOnly,
		"attempt to write a readonly database: %s was moved, replaced or deleted while it was open", f.names[0])
}

var errLostWrite = errors.New("an earlier write to the file has failed")

// sync makes the file durable. The system reports a lost write once, to whoever syncs first, and the next sync a
// success. So after one failure every sync fails, until a checkpoint begins that needs none of the earlier writes.
func (w *writer) sync() error {
	w.syncing.Lock()
	defer w.syncing.Unlock()
	if w.unfit.Load() {
		return errLostWrite
	}
	err := w.file.Sync()
	w.unfit.CompareAndSwap(false, err != nil)
	return err
}

// allocate returns free space. The caller holds mu.
func (w *writer) allocate(size int64) span {
	if len(w.space.free) == 0 {
		w.space.reclaim(w.file)
	}
	return w.space.take(size)
}

// shrink gives the free space at the file's end back to the system, if there is more than slack. The caller holds mu.
func (w *writer) shrink(slack int64) {
	w.space.reclaim(w.file)
	end := w.space.end + segment.Overread
	if size, err := w.file.Size(); err == nil && size > end+slack {
		_ = w.file.Truncate(end) // Windows refuses while the file is mapped, and the space is then used later
	}
}

// Unlock makes all commits durable and gives up the lock, even if it fails. The File can go on reading.
// No checkpoint is under way.
func (f *File) Unlock() error {
	w := f.writer
	err := w.finish()
	f.writer = nil
	if w.prepared { // the next Read starts over
		f.version, f.roots = nil, roots{}
	}
	w.close()
	return vfs.IOError(err)
}

func (w *writer) finish() error {
	if !w.prepared {
		return nil
	}
	if w.synced < w.log.sequence || w.unfit.Load() {
		if err := w.syncLog(w.log.sequence); err != nil {
			return err
		}
	}
	// The root vouches for the last commits, so that damage to them is not taken for a torn tail. Nothing is lost without
	// that, and the other copy stays whole.
	if vouching, slot := w.roots.best(), w.roots.worse(); vouching.durable < w.synced || !vouching.closed {
		vouching.durable, vouching.closed = w.synced, w.named
		_ = w.writeRoot(slot, vouching)
	}
	// The log's extent may reach behind the end of the file.
	w.space.reclaim(w.file)
	if unused := (span{(w.log.offset + 7) &^ 7, w.log.limit}); unused.end == w.space.end && unused.start < unused.end {
		w.space.give(unused)
	}
	w.shrink(0)
	return nil
}

func (w *writer) writeRoot(slot int, r root) error {
	w.roots[slot] = root{}
	_, err := w.file.WriteAt(r.encode(w.image.header, slot), rootOffset(slot))
	if err == nil {
		w.roots[slot] = r
	}
	return err
}
