package dbfile

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"math/rand/v2"
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// createTemporary returns the writer of a new file beside a path, which is to take that name.
func createTemporary(files vfs.FS, path string, id ID) (*writer, error) {
	RemoveTemporary(files, path) // if one is left, Create says so
	file, err := files.Create(path+temporarySuffix, path)
	if err != nil {
		return nil, err
	}
	var reader vfs.File
	if err = file.Lock(); err == nil {
		reader, err = files.Open(path+temporarySuffix, false)
	}
	if err != nil {
		discard(file)
		_ = files.Remove(path + temporarySuffix)
		return nil, err
	}
	m := newImage(reader, header{format: format, salt: rand.Uint64(), id: id})
	return &writer{file: file, image: m, prepared: true, space: space{live: map[int64]stored{}, end: firstByte}}, nil
}

// RemoveTemporary removes what a crash has left beside a path, unless a backup is writing it.
func RemoveTemporary(files vfs.FS, path string) {
	file, err := files.Open(path+temporarySuffix, true)
	if errors.Is(err, fs.ErrNotExist) {
		return
	}
	defer discard(file)
	if err != nil || !errors.Is(file.Lock(), vfs.ErrLocked) {
		_ = files.Remove(path + temporarySuffix)
	}
}

// replace completes the new file, and puts it in the place of the old one.
func (c *Checkpoint) replace(next root) error {
	f, w := c.file, c.w
	w.roots = roots{next, next}
	c.retireLog(next)
	_, err := w.file.WriteAt(slices.Concat(w.image.encode(), next.encode(w.image.header, 0), next.encode(w.image.header, 1)), 0)
	if err == nil {
		err = w.sync()
	}
	if err == nil {
		err = c.checkTarget()
	}
	if err == nil {
		err = c.rename()
	}
	if err != nil {
		return vfs.IOError(err)
	}
	if f.writer != nil {
		f.writer.close()
	}
	f.writer, f.version = w, c.version
	err = f.syncName()
	w.unfit.Store(err != nil)
	return vfs.IOError(err)
}

// checkTarget makes sure that the rename destroys no other file than the one that is meant.
func (c *Checkpoint) checkTarget() error {
	if c.file.image == nil {
		return checkVacant(c.file.fs, c.file.Path())
	}
	return c.file.checkInPlace()
}

func (c *Checkpoint) rename() error {
	f := c.file
	f.naming.Lock()
	defer f.naming.Unlock()
	if err := f.fs.Rename(c.temporary, f.names[0]); err != nil {
		return err
	}
	f.switchImage(c.w.image)
	c.w.image.use(-1)
	return nil
}

func (c *Checkpoint) discardTemporary() {
	_ = c.file.fs.Remove(c.temporary) // the next writer tries again
	c.w.close()
	c.w.image.use(-1)
}

// Backup writes a database file where there is none, or one without bytes. save puts the content on a medium.
// With the zero Origin it is a new database. The file appears whole or not at all.
func Backup(
	ctx context.Context, files vfs.FS, path string, origin Origin, save func(segment.Medium) (segment.Manifest, error),
) error {
	path, err := files.Resolve(path)
	if err != nil {
		return vfs.OpenError(err)
	}
	if err := checkVacant(files, path); err != nil {
		return err
	}
	w, err := createTemporary(files, path, cmp.Or(origin.ID, newID()))
	if err != nil {
		return vfs.OpenError(err)
	}
	f := New(files, path)
	c := &Checkpoint{ctx: ctx, file: f, w: w, temporary: path + temporarySuffix, number: 1, seed: rand.Uint32(), newLog: true}
	c.setOrigin(origin)
	defer func() {
		c.Close()
		if f.writer != nil {
			f.writer.close()
		}
		f.Close()
	}()
	manifest, err := save(c)
	if err != nil {
		return err
	}
	v, err := c.Seal(manifest)
	if err != nil {
		return err
	}
	defer v.Close()
	return c.Publish()
}

// checkVacant fails if a file has bytes, or is open for writing.
func checkVacant(files vfs.FS, path string) error {
	file, err := files.Open(path, true)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return vfs.OpenError(err)
	}
	defer discard(file)
	size, err := file.Size()
	if size > 0 {
		return fault.Errorf("output file already exists")
	}
	if err != nil {
		return vfs.IOError(err)
	}
	return lockError(path, file.Lock())
}
