package vfs

import (
	"errors"
	"io"

	"github.com/aplusdb/aplus/graphcore/fault"
)

// IOError gives an error of the file system SQLite's code and words. It passes nil and the engine's own errors through.
func IOError(err error) error {
	if IsFull(err) {
		return wrap(fault.Full, "database or disk is full", err)
	}
	return wrap(fault.IO, "disk I/O error", err)
}

// OpenError is IOError for a file that the file system would not open.
func OpenError(err error) error { return wrap(fault.CantOpen, "unable to open database file", err) }

func wrap(code fault.Code, words string, err error) error {
	if err == nil {
		return nil
	}
	if _, known := errors.AsType[*fault.Error](err); known {
		return err
	}
	return &fault.Error{Code: code, Message: words + ": " + err.Error(), Cause: err}
}

// ReadSome is ReadAt for which the end of the file is no error.
func ReadSome(file File, data []byte, offset int64) (int, error) {
	n, err := file.ReadAt(data, offset)
	if errors.Is(err, io.EOF) {
		return n, nil
	}
	return n, IOError(err)
}
