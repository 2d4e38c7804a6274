package driver

import (
	"context"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/bulk"
	"github.com/aplusdb/aplus/translate/catalog"
)

// Catalog implements bulk.Conn, for the shell.
func (c *conn) Catalog() (_ *catalog.Catalog, err error) {
	defer c.border(fault.Trap(), &err, "")
	return c.session.Catalog()
}

// Stream implements bulk.Conn, for the shell.
func (c *conn) Stream(ctx context.Context, sql string, to bulk.Receiver) (changes int64, err error) {
	defer c.border(fault.Trap(), &err, sql)
	out, err := c.session.Run(ctx, c.session.Script(sql), nil)
	if err != nil {
		return 0, err
	}
	defer out.Close()
	if len(out.Columns.Names) == 0 {
		return out.Changes, nil
	}
	if typed, ok := to.(bulk.TypedReceiver); ok {
		typed.Types(out.Columns.Types)
	}
	if err := to.Columns(out.Columns.Names); err != nil || out.First == nil {
		return out.Changes, err
	}
	// The receiver may keep the strings, which may lie in a mapped file.
	var copied []value.Value
	send := func(row []value.Value) error {
		copied = copied[:0]
		for _, v := range row {
			copied = append(copied, v.Clone())
		}
		out.Pin.Check()
		return to.Row(copied)
	}
	if err := send(out.First); err != nil {
		return out.Changes, err
	}
	return out.Changes, statement.Each(out.Rows, send)
}
