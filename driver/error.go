package driver

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront"
)

// Code is one of SQLite's result codes, primary or extended. It is a target for errors.Is.
type Code int

// The primary codes.
const (
	ErrSQL        = Code(fault.Generic)    // a fault in the statement
	ErrInternal   = Code(fault.Internal)   // a bug in aplus
	ErrBusy       = Code(fault.Busy)       // another connection is writing
	ErrNoMemory   = Code(fault.NoMemory)   // the statement needs more than _memory_limit
	ErrReadOnly   = Code(fault.ReadOnly)   // a write where only reading is allowed
	ErrIO         = Code(fault.IO)         // the file system failed
	ErrCorrupt    = Code(fault.Corrupt)    // the database file is damaged
	ErrFull       = Code(fault.Full)       // the disk or a table is full
	ErrCantOpen   = Code(fault.CantOpen)   // a bad data source name, or a file that cannot be opened
	ErrTooBig     = Code(fault.TooBig)     // a string or blob is too long
	ErrConstraint = Code(fault.Constraint) // any constraint failed
	ErrMismatch   = Code(fault.Mismatch)   // a rowid or a limit is not an integer
	ErrMisuse     = Code(fault.Misuse)     // a call that makes no sense in this state
	ErrAuth       = Code(fault.Auth)       // the statement needs _file_access
	ErrRange      = Code(fault.Range)      // an argument is missing or out of range
	ErrNotADB     = Code(fault.NotADB)     // the file is not an aplus database
)

// The extended codes. Each also matches its primary code, which is its low byte.
const (
	ErrBusySnapshot         = Code(fault.BusySnapshot) // a transaction read, and then another committed
	ErrConstraintCheck      = Code(fault.ConstraintCheck)
	ErrConstraintForeignKey = Code(fault.ConstraintForeignKey)
	ErrConstraintNotNull    = Code(fault.ConstraintNotNull)
	ErrConstraintPrimaryKey = Code(fault.ConstraintPrimaryKey)
	ErrConstraintTrigger    = Code(fault.ConstraintTrigger) // RAISE in a trigger
	ErrConstraintUnique     = Code(fault.ConstraintUnique)
	ErrConstraintRowID      = Code(fault.ConstraintRowID)
	ErrConstraintDataType   = Code(fault.ConstraintDataType)
)

// Error returns the code's number in words.
func (c Code) Error() string { return fmt.Sprintf("aplus result code %d", int(c)) }

// Error is a failure, with the code and message that SQLite gives for it. It is returned as a value.
type Error struct {
	Code         Code
	ExtendedCode Code // the same as Code if there is no finer one
	Message      string
	// Line and Column, which counts characters, give the place of the fault in the SQL text.
	// Both start at 1, and are 0 for a fault that has no place.
	Line, Column int

	cause error
}

// Error returns the message alone, since programs match on it.
func (e Error) Error() string { return e.Message }

// Is reports whether target is the error's Code or ExtendedCode.
func (e Error) Is(target error) bool { return target == e.Code || target == e.ExtendedCode }

// Unwrap returns the underlying error, such as the operating system's, or nil.
func (e Error) Unwrap() error { return e.cause }

// Temporary reports whether the call may succeed if it is tried again, which is so for ErrBusy.
func (e Error) Temporary() bool { return e.Code == ErrBusy }

// As lets errors.As find the methods that other SQLite drivers give their errors. The target may be an interface with
// Code() int, which gives the extended code as in modernc.org/sqlite. For ErrBusy it may be one with Timeout() bool.
//
// Error cannot have these methods itself. It has a field named Code, and with Timeout it would pass for a net.Error.
func (e Error) As(target any) bool {
	place := reflect.ValueOf(target).Elem()
	if place.Kind() != reflect.Interface {
		return false
	}
	views := []error{codedError{e}}
	if e.Code == ErrBusy {
		views = append(views, busyError{e})
	}
	for _, view := range views {
		if reflect.TypeOf(view).Implements(place.Type()) {
			place.Set(reflect.ValueOf(view))
			return true
		}
	}
	return false
}

// codedError is an Error whose code is a method.
type codedError struct{ err Error }

func (c codedError) Error() string { return c.err.Message }
func (c codedError) Unwrap() error { return c.err }
func (c codedError) Code() int     { return int(c.err.ExtendedCode) }

// busyError is an Error that tells a lock that stayed taken from a stale snapshot, which no wait can mend.
type busyError struct{ err Error }

func (b busyError) Error() string { return b.err.Message }
func (b busyError) Unwrap() error { return b.err }
func (b busyError) Timeout() bool { return b.err.ExtendedCode == ErrBusy }

// export turns an error of the engine, met while running sql, into what users get.
func export(err error, sql string) error {
	if err == nil {
		return nil
	}
	for _, ended := range []error{context.Canceled, context.DeadlineExceeded} {
		if errors.Is(err, ended) {
			return ended
		}
	}
	out, offset := Error{ExtendedCode: ErrSQL, Message: err.Error()}, -1
	if f, ok := errors.AsType[*fault.Error](err); ok {
		out.ExtendedCode, out.cause, offset = Code(f.Code), f.Cause, f.Position-1
	} else if syntax, ok := errors.AsType[*sqlfront.Error](err); ok {
		offset = syntax.Offset
	} else {
		out.cause = err
	}
	out.Code = out.ExtendedCode & 0xff
	if offset >= 0 && offset <= len(sql) {
		before := sql[:offset]
		out.Line = strings.Count(before, "\n") + 1
		out.Column = utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
	}
	return out
}
