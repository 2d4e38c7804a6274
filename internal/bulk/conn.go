package bulk

import (
	"context"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Receiver takes the result of a statement.
type Receiver interface {
	// Columns is called once, first, unless the statement has no columns.
	Columns(names []string) error
	// Row is given a row that is valid until it returns.
	Row(row []value.Value) error
}

// TypedReceiver is a Receiver that wants the columns' declared types too.
type TypedReceiver interface {
	Receiver
	// Types is called before Columns. An expression's type is empty.
	Types(declared []string)
}

// Conn is the driver's connection, as sql.Conn.Raw gives it.
type Conn interface {
	// Stream runs SQL, and gives its values as they are stored, whatever their columns' declared types.
	Stream(ctx context.Context, sql string, to Receiver) (changes int64, err error)
	// Catalog returns the schema as the connection sees it.
	Catalog() (*catalog.Catalog, error)
}
