//go:build unix

package vfs

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// IsFull reports whether an error says that the disk or a quota is used up.
func IsFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG)
}

func openFile(path string, flags int, permissions fs.FileMode) (*os.File, error) {
	return os.OpenFile(path, flags, permissions)
}

func rename(from, to string) error { return os.Rename(from, to) }

// imitate gives f the owner and permissions of model, as far as the user may and the file system can.
func imitate(f *os.File, model fs.FileInfo) {
	if stat, ok := model.Sys().(*syscall.Stat_t); ok && f.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = f.Chown(-1, int(stat.Gid))
	}
	_ = f.Chmod(model.Mode().Perm())
}

func syncDir(dir string) error {
	f, err := os.Open(dir)
	if err != nil {
		return err
	}
	if err = f.Sync(); errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		err = nil // some file systems have no such thing
	}
	return errors.Join(err, f.Close())
}

// Close removes the file while it is still locked. One that stays behind does no harm.
func (l osLock) Close() error {
	_ = os.Remove(l.Path())
	return l.Unlock()
}
