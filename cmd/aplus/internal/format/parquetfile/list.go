package parquetfile

import (
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/cell"
)

// value converts what one row has for the column.
func (c *Column) value(values []parquet.Value) (value.Value, error) {
	switch {
	case c.isNull(values[0], 0):
		return value.Value{}, nil
	case c.lists == nil:
		return c.convert(values[0])
	}
	array, err := c.appendJSON(nil, values, 0)
	return value.NewText(string(array)), err
}

// isNull reports whether the list or the item that starts with a value, within so many lists, is NULL.
func (c *Column) isNull(first parquet.Value, depth int) bool {
	if depth == len(c.lists) {
		return first.IsNull()
	}
	return first.DefinitionLevel() < c.lists[depth]-1
}

// appendJSON appends a list or an item that lies within depth lists. A value's repetition level says which list it
// adds an item to, so the next item of this one starts at the next value whose level is depth+1.
func (c *Column) appendJSON(out []byte, values []parquet.Value, depth int) ([]byte, error) {
	switch {
	case c.isNull(values[0], depth):
		return append(out, "null"...), nil
	case depth == len(c.lists):
		v, err := c.convert(values[0])
		return append(out, cell.JSON(v)...), err
	case values[0].DefinitionLevel() < c.lists[depth]:
		return append(out, "[]"...), nil
	}
	for mark := byte('['); len(values) > 0; mark = ',' {
		n := 1 + slices.IndexFunc(values[1:], func(v parquet.Value) bool { return v.RepetitionLevel() <= depth+1 })
		if n == 0 {
			n = len(values)
		}
		var err error
		out, err = c.appendJSON(append(out, mark), values[:n], depth+1)
		if err != nil {
			return nil, err
		}
		values = values[n:]
	}
	return append(out, ']'), nil
}
