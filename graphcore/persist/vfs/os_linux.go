package vfs

import (
	"errors"
	"os"
	"slices"
	"syscall"

	"golang.org/x/sys/unix"
)

const (
	setLock = unix.F_OFD_SETLK
	getLock = unix.F_OFD_GETLK
)

// Sync leaves the file's times unsynced, which saves a write to the file system's journal.
func (f *osFile) Sync() error {
	return f.failure("sync", untilDone(func() error { return unix.Fdatasync(int(f.Fd())) }))
}

// Replaceable implements FS.
func (OS) Replaceable(path string) bool {
	var stat unix.Stat_t
	if unix.Stat(path, &stat) != nil || stat.Nlink != 1 {
		return false
	}
	groups, _ := os.Getgroups()
	member := int(stat.Gid) == os.Getegid() || slices.Contains(groups, int(stat.Gid))
	return os.Geteuid() == 0 || (int(stat.Uid) == os.Geteuid() && member)
}

// accessAttributes are the extended attributes that say who may use a file.
var accessAttributes = []string{"system.posix_acl_access", "system.nfs4_acl", "security.selinux"}

// copyACL gives f the access control list of a file, in the place of any that it has inherited.
func copyACL(f *os.File, like string) {
	const largestAttribute = 64 << 10
	data := make([]byte, largestAttribute)
	for _, name := range accessAttributes {
		size, err := unix.Getxattr(like, name, data)
		if err == nil {
			_ = unix.Fsetxattr(int(f.Fd()), name, data[:size], 0)
		} else if errors.Is(err, syscall.ENODATA) {
			_ = unix.Fremovexattr(int(f.Fd()), name)
		}
	}
}

// syncAround syncs the whole file system that a file is on.
func syncAround(path string) error {
	f, err := os.Open(path)
	if errors.Is(err, os.ErrPermission) {
		unix.Sync()
		return nil
	} else if err != nil {
		return err
	}
	return errors.Join(unix.Syncfs(int(f.Fd())), f.Close())
}

// createUnnamed makes a file that never has a name, where the file system can.
func createUnnamed(dir string) (*os.File, error) {
	f, err := os.OpenFile(dir, os.O_RDWR|unix.O_TMPFILE, 0o600)
	if err != nil {
		return createAndUnlink(dir)
	}
	return f, nil
}

// reserve takes the disk space of a new file. A full disk is then an error now, and no memory fault later.
func reserve(f *os.File, size int64) error {
	err := untilDone(func() error { return unix.Fallocate(int(f.Fd()), 0, 0, size) })
	if errors.Is(err, errors.ErrUnsupported) {
		return f.Truncate(size)
	}
	return err
}

// preferHugePages spares random reads most of their misses in the TLB. It is a hint, and may do nothing.
func preferHugePages(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }
