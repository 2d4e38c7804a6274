//go:build unix

package vfs

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// IsFull reports whether an error says that the disk or a quota is used up.
func IsFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG)
}

func openFile(path string, flags int, permissions fs.FileMode) (*os.File, error) {
	return os.OpenFile(path, flags, permissions)
}

func rename(from, to string) error { return os.Rename(from, to) }

// imitate gives f the owner and the rights of the file at like, as far as the user may and the file system can.
func imitate(f *os.File, like string, model fs.FileInfo) {
	if stat, ok := model.Sys().(*syscall.Stat_t); ok && f.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = f.Chown(-1, int(stat.Gid))
	}
	// With a list, the group's bits are its mask. They would open the file to the group if they came first.
	copyACL(f, like)
	_ = f.Chmod(model.Mode().Perm())
}

func syncName(path string) error {
	f, err := os.Open(filepath.Dir(path))
	if errors.Is(err, fs.ErrPermission) { // a directory may be writable and not readable
		return syncAround(path)
	} else if err != nil {
		return err
	}
	err = f.Sync()
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		err = nil // some file systems have no such thing
	}
	return errors.Join(err, f.Close())
}

// untilDone repeats a system call that a signal has interrupted.
func untilDone(call func() error) error {
	for {
		if err := call(); !errors.Is(err, syscall.EINTR) {
			return err
		}
	}
}

// OpenDescriptor returns a copy of the descriptor of this process that a path such as /dev/stdout leads to, or nil.
// Opening the path would lose the descriptor's position, and that it appends.
func OpenDescriptor(path string) *os.File {
	const mostLinks = 40
	own := []string{"/dev/fd", "/proc/" + strconv.Itoa(os.Getpid()) + "/fd"}
	for range mostLinks {
		dir, _ := filepath.EvalSymlinks(filepath.Dir(path))
		number, err := strconv.Atoi(filepath.Base(path))
		if err == nil && slices.Contains(own, dir) {
			copied, err := unix.FcntlInt(uintptr(number), unix.F_DUPFD_CLOEXEC, 0)
			if err != nil {
				return nil
			}
			return os.NewFile(uintptr(copied), path)
		}
		path, err = os.Readlink(path)
		if err != nil {
			return nil
		}
		if !filepath.IsAbs(path) {
			path = filepath.Join(dir, path)
		}
	}
	return nil
}

// Close removes the file while it is still locked. One that stays behind does no harm.
func (l osLock) Close() error {
	_ = os.Remove(l.Path())
	return l.Unlock()
}
