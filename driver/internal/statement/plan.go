package statement

import (
	"github.com/aplusdb/aplus/driver/internal/convert"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Access is what a statement needs of the transaction.
type Access uint8

// The kinds of access.
const (
	Control Access = iota // it begins or ends one, or attaches or detaches a database, and has no Plan
	None                  // it concerns the connection alone
	Read
	Write
)

// Plan is a statement that is ready to run, any number of times.
type Plan struct {
	Columns Columns
	// Run returns the rows, or nil for none. All writes are done when it returns.
	Run func(*Env) (Rows, error)
	// Explain, if set, returns the lines of EXPLAIN. With analyze it runs the statement.
	Explain func(env *Env, analyze bool) ([]string, error)

	query *Query // set if the statement is a query, whose compiled form other sessions may use
}

// Columns describes a result.
type Columns struct {
	Names    []string
	Types    []string // as declared; empty for an expression
	Readings []convert.Reading
}

// Add appends a column.
func (c *Columns) Add(name, declared string) {
	c.Names, c.Types, c.Readings = append(c.Names, name), append(c.Types, declared),
		append(c.Readings, convert.ReadingOf(declared))
}

// Untyped returns columns without declared types.
func Untyped(names ...string) (c Columns) {
	for _, name := range names {
		c.Add(name, "")
	}
	return c
}

// Rows is a stream of rows.
type Rows interface {
	// Next returns a row, which is valid until the next call, or nil after the last.
	Next() ([]value.Value, error)
	// Close is called exactly once.
	Close()
}

// Buffered is Rows that were collected beforehand.
type Buffered struct {
	exec.Buffer
	next int
}

// Next implements Rows.
func (b *Buffered) Next() ([]value.Value, error) {
	if b.next == b.Len() {
		return nil, nil
	}
	b.next++
	return b.Row(b.next - 1), nil
}

// Close implements Rows.
func (b *Buffered) Close() { b.Reset() }

// Listed returns the rows of a short list.
func Listed(list [][]value.Value) (Rows, error) {
	rows := new(Buffered)
	for _, row := range list {
		if err := rows.Append(nil, row); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

// Each calls visit for each row, until there is an error.
func Each(rows Rows, visit func([]value.Value) error) error {
	for {
		row, err := rows.Next()
		if row == nil || err != nil {
			return err
		}
		if err := visit(row); err != nil {
			return err
		}
	}
}
