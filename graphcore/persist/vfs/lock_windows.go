package vfs

import (
	"errors"

	"golang.org/x/sys/windows"
)

func (f *osFile) Lock() error { return f.lockBytes(windows.LOCKFILE_EXCLUSIVE_LOCK, writerByte, 1) }

// Hold waits, since Held takes the lock for a moment.
func (f *osFile) Hold(version uint64) error {
	return f.failure("lock", windows.LockFileEx(windows.Handle(f.Fd()), 0, 0, 1, 0, at(versionBytes+version)))
}

func (f *osFile) Release(version uint64) error { return f.unlockBytes(versionBytes+version, 1) }

func (f *osFile) Held(first, last uint64) (bool, error) {
	err := f.lockBytes(windows.LOCKFILE_EXCLUSIVE_LOCK, versionBytes+first, last-first+1)
	if errors.Is(err, ErrLocked) {
		return true, nil
	} else if err != nil {
		return true, err
	}
	return false, f.unlockBytes(versionBytes+first, last-first+1)
}

func (f *osFile) lockBytes(flags uint32, place, n uint64) error {
	flags |= windows.LOCKFILE_FAIL_IMMEDIATELY
	err := windows.LockFileEx(windows.Handle(f.Fd()), flags, 0, uint32(n), uint32(n>>32), at(place))
	if errors.Is(err, windows.ERROR_LOCK_VIOLATION) {
		return ErrLocked
	}
	return f.failure("lock", err)
}

func (f *osFile) unlockBytes(place, n uint64) error {
	return f.failure("unlock", windows.UnlockFileEx(windows.Handle(f.Fd()), 0, uint32(n), uint32(n>>32), at(place)))
}

func at(place uint64) *windows.Overlapped {
	return &windows.Overlapped{Offset: uint32(place), OffsetHigh: uint32(place >> 32)}
}

// KnowsReaders says whether Held can tell that nobody reads a version.
const KnowsReaders = true
