// Package outfile writes the files of COPY TO and of aplus export.
//
// It is the engine's inside. A regular file is replaced only once the new one is whole, so a failure leaves the old
// one as it was. The package keeps no state.
package outfile

import (
	"bufio"
	"compress/gzip"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// Replace writes a file beside its place, syncs it and moves it there. What cannot be replaced is written as it is:
// a device, a pipe, or a descriptor of this process such as /dev/stdout.
func Replace(name string, write func(io.Writer) error) error {
	packing := strings.ToLower(filepath.Ext(name))
	stream, err := openStream(name)
	if err != nil {
		return cannotOpen(err)
	}
	if stream != nil {
		return errors.Join(fill(stream, packing, write), stream.Close())
	}
	if real, err := (vfs.OS{}).Resolve(name); err == nil {
		name = real
	}
	file, err := vfs.CreateLike(name+"."+rand.Text()[:8]+".tmp", name, 0o666)
	if err != nil {
		return cannotOpen(&fs.PathError{Op: "create", Path: name, Err: errors.Unwrap(err)})
	}
	defer func() {
		_ = file.Close()           // it was synced, or is given up
		_ = os.Remove(file.Name()) // it has no such name any more if all went well
	}()
	if err := fill(file, packing, write); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	if err := (vfs.OS{}).Rename(file.Name(), name); err != nil {
		return err
	}
	return vfs.OS{}.SyncDir(name)
}

func cannotOpen(err error) error {
	return &fault.Error{Code: fault.CantOpen, Message: err.Error(), Cause: err}
}

// openStream opens what a name stands for, unless that is a regular file or nothing.
func openStream(name string) (*os.File, error) {
	if file := vfs.OpenDescriptor(name); file != nil {
		return file, nil
	}
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return os.OpenFile(name, os.O_WRONLY, 0)
	}
	return nil, nil
}

// fill compresses what is written if packing is the extension ".gz" or ".zst".
func fill(file io.Writer, packing string, write func(io.Writer) error) (err error) {
	var packer io.WriteCloser
	switch packing {
	case ".gz":
		packer = gzip.NewWriter(file)
	case ".zst":
		packer, err = zstd.NewWriter(file, zstd.WithEncoderConcurrency(1))
	}
	if err != nil {
		return err
	}
	if packer != nil {
		if err := fill(packer, "", write); err != nil {
			return err
		}
		return packer.Close()
	}
	out := bufio.NewWriterSize(file, 64<<10)
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}
