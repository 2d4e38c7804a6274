package dbfile

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// The files that stand beside a database for a while have its name and one of these.
const (
	lockSuffix      = "-aplus-lock"
	temporarySuffix = "-aplus-tmp"
)

// writer is what the File that holds the lock knows besides its position.
type writer struct {
	lock     io.Closer
	prepared bool // the log is ready to be appended to
	appended bool // Unlock has something to sync or to vouch for
	// unfit says that a failure left the file unsafe to append to, and perhaps with other content than it should have.
	unfit bool

	size    int64 // of the file with its padding, at most
	synced  int64 // how much of the file is known to be durable
	retryAt int64 // the end of the log at which to try a failed checkpoint again
	record  []byte
}

// Lock makes the File the only one that may write, and catches up as Read does. If it is
// told to, it creates a missing file. While another holds the lock, the error is vfs.ErrLocked.
func (f *File) Lock(create bool, derive Derive) error {
	lock, err := takeLock(f.fs, f.path)
	if err != nil {
		return err
	}
	file, err := f.fs.Open(f.path, true)
	if create && errors.Is(err, fs.ErrNotExist) {
		file, err = f.fs.Create(f.path, "")
	}
	discard(file)
	f.writer = (&writer{lock: lock})
	if err == nil {
		err = f.Read(derive)
	}
	if err != nil {
		f.writer = nil
		return cmp.Or(OpenError(err), lock.Close())
	}
	_ = f.fs.Remove(f.path + temporarySuffix) // what a crash left of a checkpoint only wastes space
	return nil
}

func takeLock(files vfs.FS, path string) (io.Closer, error) {
	lock, err := files.Lock(path + lockSuffix)
	if errors.Is(err, vfs.ErrLocked) {
		message := "database is locked: another process has " + path + " open for writing; mode=ro reads beside it"
		return nil, &fault.Error{Code: fault.Busy, Message: message, Cause: vfs.ErrLocked}
	}
	return lock, OpenError(err)
}

// prepare readies the log for its first record: it drops a torn tail, and syncs what
// the last writer may not have. Until then, holding the lock changes nothing in the file.
func (f *File) prepare() error {
	w := f.writer
	w.appended = true
	if w.prepared {
		return nil
	}
	file, err := f.fs.Open(f.path, true)
	if err == nil {
		err = f.checkInPlace()
	}
	if err != nil {
		discard(file)
		return ioError(err)
	}
	discard(f.file)
	f.file, w.synced = file, f.at.imageEnd
	if err = f.trim(); err == nil {
		err = f.fs.SyncDir(f.path)
	}
	w.prepared = err == nil
	return ioError(err)
}

// checkInPlace keeps the writer from bringing back a file that was removed, or overwriting one that took its place.
func (f *File) checkInPlace() error {
	same, err := f.file.IsAt(f.path)
	if !same && (err == nil || errors.Is(err, fs.ErrNotExist)) {
		return Moved(f.path)
	}
	return ioError(err)
}

// Moved returns the error for a file that lost its name while it was open for writing.
func Moved(path string) error {
	return fault.New(fault.ReadOnly, "attempt to write a readonly database: %s was moved or deleted while it was open",
		path)
}

// Unlock makes all commits durable and gives up the lock, even if it fails. The File can go on reading.
func (f *File) Unlock() error {
	err := f.finish()
	lock := f.writer.lock
	f.writer = nil
	return cmp.Or(err, ioError(lock.Close()))
}

func (f *File) finish() error {
	w := f.writer
	// A log that would take long to replay is not left to the next reader.
	if w.unfit || (w.appended && f.logSize() > max(f.at.imageEnd/16, smallestRecordLimit)) {
		if err := f.Checkpoint(context.Background()); w.unfit {
			return err
		}
	}
	if !w.appended {
		return nil
	}
	err := f.prepare()
	if err == nil && w.synced < f.at.end {
		err = f.sync(f.at.end)
	}
	if err != nil {
		if w.unfit {
			return f.Checkpoint(context.Background())
		}
		return ioError(err)
	}
	// An empty record vouches for the last commit, so that damage to it is not taken for a torn tail. Nothing is lost
	// without it.
	if f.append(w.newRecord(), SyncNever) == nil {
		_ = f.trim()
	}
	return nil
}
