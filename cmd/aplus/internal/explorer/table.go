package explorer

import (
	"errors"
	"slices"

	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/graphcore/value"
)

// A result is cut off after maxRows or once it holds maxBytes, and the page sees maxCell characters of a value.
const (
	maxRows  = 1000
	maxBytes = 32 << 20
	maxCell  = 2000
)

var errFull = errors.New("the result is cut off")

// collector is a bulk.Receiver that keeps the first rows of a result, and then ends the statement with errFull.
type collector struct {
	columns []string
	rows    [][]value.Value
	bytes   int
	cutOff  bool
}

// Columns implements bulk.Receiver.
func (c *collector) Columns(names []string) error {
	c.columns = names
	return nil
}

// Row implements bulk.Receiver.
func (c *collector) Row(row []value.Value) error {
	if len(c.rows) == maxRows || c.bytes > maxBytes {
		c.cutOff = true
		return errFull
	}
	c.rows = append(c.rows, slices.Clone(row))
	for _, v := range row {
		c.bytes += 16
		if v.Kind() >= value.Text {
			c.bytes += len(v.Str())
		}
	}
	return nil
}

// table is rows as the page shows them.
type table struct {
	Columns []string `json:"columns"`
	Rows    [][]cell `json:"rows"`
	CutOff  bool     `json:"cutOff"`
}

// cell is a value as text, since JavaScript's numbers would round a large integer.
type cell struct {
	Kind string `json:"kind"`
	Text string `json:"text"`
}

var kindNames = map[value.Kind]string{
	value.Null: "null", value.Int: "number", value.Float: "number", value.Text: "text", value.Blob: "blob",
}

func newTable(columns []string, rows [][]value.Value, cutOff bool) table {
	t := table{Columns: []string{}, Rows: make([][]cell, len(rows)), CutOff: cutOff}
	for _, name := range columns {
		t.Columns = append(t.Columns, shown(name))
	}
	for i, row := range rows {
		for _, v := range row {
			t.Rows[i] = append(t.Rows[i], cell{kindNames[v.Kind()], render.Excerpt(v, maxCell)})
		}
	}
	return t
}

// shown returns a name without the characters that would hide or reorder the text around it.
func shown(name string) string { return render.Visible(name, "") }
