package fault

import (
	"runtime/debug"
)

// Raise stops the goroutine's work with an error, which Catch returns. It is for the places that read mapped memory or
// allocate an array, and are too many and too hot to return errors.
func Raise(err error) { panic(raised{err}) }

type raised struct{ error }

// Trap makes a memory fault on this goroutine a panic, where it would end the process. It returns what Catch restores.
// Every goroutine that reads a database begins with
//
//	defer fault.Catch(fault.Trap(), &err)
func Trap() (before bool) { return debug.SetPanicOnFault(true) }

// Catch is deferred, and turns a panic into an error.
func Catch(before bool, err *error) {
	debug.SetPanicOnFault(before)
	if cause := recover(); cause != nil {
		*err = FromPanic(cause)
	}
}

// FromPanic returns the error for what recover has returned.
func FromPanic(cause any) error {
	switch cause := cause.(type) {
	case raised:
		return cause.error
	case interface{ Addr() uintptr }:
		return New(IO, "disk I/O error: a mapped file could not be read or written; it may have been cut short")
	}
	return New(Internal, "internal error: %v\n%s", cause, debug.Stack())
}
