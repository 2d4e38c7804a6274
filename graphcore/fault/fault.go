// Package fault holds the one error type of the engine, with SQLite's result codes.
//
// It is part of the engine's inside; the driver package offers it to users. Errors are immutable values.
package fault

import (
	"errors"
	"fmt"
)

// Code is an SQLite result code. The low byte of an extended code is its primary code.
type Code int

// The result codes in use.
const (
	Generic    Code = 1
	Internal   Code = 2
	Busy       Code = 5
	NoMemory   Code = 7
	ReadOnly   Code = 8
	IO         Code = 10
	Corrupt    Code = 11
	Full       Code = 13
	CantOpen   Code = 14
	TooBig     Code = 18
	Constraint Code = 19
	Mismatch   Code = 20
	Misuse     Code = 21
	Auth       Code = 23
	Range      Code = 25
	NotADB     Code = 26

	BusySnapshot         = Busy | 2<<8
	ConstraintCheck      = Constraint | 1<<8
	ConstraintForeignKey = Constraint | 3<<8
	ConstraintNotNull    = Constraint | 5<<8
	ConstraintPrimaryKey = Constraint | 6<<8
	ConstraintTrigger    = Constraint | 7<<8
	ConstraintUnique     = Constraint | 8<<8
	ConstraintRowID      = Constraint | 10<<8
	ConstraintDataType   = Constraint | 12<<8
)

// Error is a failure with SQLite's code and message.
type Error struct {
	Code    Code
	Message string
	// Position is one more than the byte offset in the SQL text that the error points at, or 0.
	Position int
	// Cause is the underlying error, if there is one.
	Cause error
}

func (e *Error) Error() string { return e.Message }

func (e *Error) Unwrap() error { return e.Cause }

// New returns an error with the given code.
func New(code Code, format string, args ...any) error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// Errorf returns an error with the code Generic.
func Errorf(format string, args ...any) error { return New(Generic, format, args...) }

// At returns an error with the code Generic that points at a byte offset in the SQL text.
func At(offset int, format string, args ...any) error {
	return &Error{Code: Generic, Message: fmt.Sprintf(format, args...), Position: offset + 1}
}

// Damaged returns the error for a file whose content is wrong in the way described.
func Damaged(format string, args ...any) error {
	return New(Corrupt, "database disk image is malformed: %s", fmt.Sprintf(format, args...))
}

// Moved returns an error whose position, if it has one, is changed by move.
func Moved(err error, move func(position int) int) error {
	f, ok := errors.AsType[*Error](err)
	if !ok || f.Position == 0 {
		return err
	}
	copied := *f
	copied.Position = move(f.Position)
	return &copied
}

// Unplaced drops a position that points into stored SQL, not into the statement.
func Unplaced(err error) error { return Moved(err, func(int) int { return 0 }) }
