package dbfile

import (
	"context"
	"errors"
	"io/fs"
	"math/rand/v2"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// smallestLogLimit keeps small databases from taking a checkpoint every few commits.
const smallestLogLimit = 1 << 20

func (f *File) logSize() int64 { return f.at.end - f.at.imageEnd }

// checkpointIsDue lets the log grow with the image, so that the cost of checkpoints for each commit does not.
func (f *File) checkpointIsDue() bool {
	return f.logSize() > max(f.at.imageEnd/2, smallestLogLimit) && f.at.end >= f.writer.retryAt
}

// Checkpoint replaces the file by an image of its content with an empty log. The File holds the lock.
func (f *File) Checkpoint(ctx context.Context) error {
	switch {
	case f.writer.unfit:
		return f.replace(ctx, f.content, header{})
	case f.logSize() == 0:
		return nil
	}
	return f.replace(ctx, f.content, header{previousSalt: f.at.salt, previousEnd: f.at.end})
}

// rewrite commits next by writing a new file.
func (f *File) rewrite(ctx context.Context, next Content) error {
	salt := f.at.salt
	err := f.replace(ctx, next, header{})
	if err == nil {
		f.content = next
	} else if f.at.salt != salt { // the new file is in place, but not durably
		f.writer.unfit = true
		f.mend()
	}
	return err
}

// mend tries to replace an unfit file at once. If it cannot, the next commit or Unlock does.
func (f *File) mend() {
	if f.writer.unfit {
		_ = f.Checkpoint(context.Background())
	}
}

// replace puts a new file in the place of the present one. It may have done so even if it fails.
func (f *File) replace(ctx context.Context, content Content, h header) error {
	if err := f.checkInPlace(); err != nil {
		return err
	}
	file, at, err := install(ctx, f.fs, f.path, content, h)
	if err != nil {
		return err
	}
	discard(f.file)
	f.file, f.at = file, at
	err = f.fs.SyncDir(f.path)
	*f.writer = writer{lock: f.writer.lock, prepared: err == nil, appended: err != nil, size: at.end, synced: at.end}
	return ioError(err)
}

// install writes content under a temporary name, syncs it, and renames it to path.
func install(
	ctx context.Context, files vfs.FS, path string, content Content, h header,
) (_ vfs.File, at position, err error) {
	temporary := path + temporarySuffix
	_ = files.Remove(temporary) // if one is left, Create says so
	file, err := files.Create(temporary, path)
	if err != nil {
		return nil, at, ioError(err)
	}
	h.version, h.salt = version, rand.Uint64()|1
	at, err = writeImage(ctx, file, h, content)
	if err == nil {
		err = file.Sync()
	}
	if err == nil {
		err = files.Rename(temporary, path)
	}
	if err != nil {
		discard(file)
		_ = files.Remove(temporary)
		return nil, at, ioError(err)
	}
	return file, at, nil
}

// Backup writes content to a database file that is missing or has no bytes. The file appears whole or not at all.
func Backup(ctx context.Context, files vfs.FS, path string, content Content) (err error) {
	path, err = files.Resolve(path)
	if err != nil {
		return OpenError(err)
	}
	lock, err := takeLock(files, path)
	if err == nil {
		defer func() { err = errors.Join(err, ioError(lock.Close())) }()
	}
	if occupied := checkVacant(files, path); occupied != nil {
		return occupied
	}
	if err != nil {
		return err
	}
	file, _, err := install(ctx, files, path, content, header{})
	if err != nil {
		return err
	}
	discard(file)
	return ioError(files.SyncDir(path))
}

func checkVacant(files vfs.FS, path string) error {
	file, err := files.Open(path, false)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return OpenError(err)
	}
	defer discard(file)
	size, err := file.Size()
	if size > 0 {
		return fault.Errorf("output file already exists")
	}
	return ioError(err)
}
