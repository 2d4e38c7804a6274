//go:build unix && !linux && !darwin

package vfs

import (
	"errors"
	"syscall"

	"golang.org/x/sys/unix"
)

// On these systems only a lock on a whole file belongs to an open file. That serves the writer. Readers cannot say
// which version they hold, so any may be held, and the space of old versions is not used again.

func (f *osFile) Lock() error {
	err := unix.Flock(int(f.Fd()), unix.LOCK_EX|unix.LOCK_NB)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return ErrLocked
	}
	return f.failure("lock", err)
}

func (f *osFile) Hold(uint64) error { return nil }

func (f *osFile) Release(uint64) error { return nil }

func (f *osFile) Held(_, _ uint64) (bool, error) { return true, nil }

// KnowsReaders says whether Held can tell that nobody reads a version.
const KnowsReaders = false
