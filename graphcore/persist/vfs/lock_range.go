//go:build linux || darwin

package vfs

import (
	"errors"
	"syscall"

	"golang.org/x/sys/unix"
)

// These are open file description locks. Unlike POSIX's older ones, they outlast the closing of another descriptor.

func (f *osFile) Lock() error {
	err := f.lockByte(unix.F_WRLCK, writerByte)
	if errors.Is(err, syscall.EAGAIN) || errors.Is(err, syscall.EACCES) {
		return ErrLocked
	}
	return err
}

func (f *osFile) Hold(version uint64) error { return f.lockByte(unix.F_RDLCK, versionBytes+version) }

func (f *osFile) Release(version uint64) error { return f.lockByte(unix.F_UNLCK, versionBytes+version) }

func (f *osFile) lockByte(kind int16, place uint64) error {
	return f.failure("lock", f.control(setLock, &unix.Flock_t{Type: kind, Start: int64(place), Len: 1}))
}

func (f *osFile) Held(first, last uint64) (bool, error) {
	lock := unix.Flock_t{Type: unix.F_WRLCK, Start: int64(versionBytes + first), Len: int64(last - first + 1)}
	err := f.control(getLock, &lock)
	return lock.Type != unix.F_UNLCK, f.failure("lock", err)
}

func (f *osFile) control(command int, lock *unix.Flock_t) error {
	return untilDone(func() error { return unix.FcntlFlock(f.Fd(), command, lock) })
}

// KnowsReaders says whether Held can tell that nobody reads a version.
const KnowsReaders = true
