// Package parquetfile reads the rows of a Parquet file as SQL values. It is the shell's inside.
//
// Each leaf of the file's schema is a column: the fields of a struct are spread out, and a list is
// a JSON array. A File belongs to one goroutine.
package parquetfile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/textfile"
)

const batchRows = 512

// File is an open Parquet file.
type File struct {
	Columns []*Column

	name  string
	file  *parquet.File
	arena arena
}

// Column is one leaf.
type Column struct {
	Name     string
	Declared string // the SQL type that suits it
	// Skip leaves the column out of the rows. AsText gives decimals and unsigned integers as exact text.
	Skip, AsText bool

	convert converter
	lists   int // how many lists it is within
	listed  int // the definition level at which the list has an element
}

// Open reads a file's schema. name is for messages.
func Open(name string, in io.ReaderAt, size int64) (_ *File, err error) {
	f := &File{name: name}
	defer f.survive(&err)
	f.file, err = parquet.OpenFile(in, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, f.damaged(err)
	}
	for _, column := range f.file.Root().Columns() {
		f.addLeaves(column, nil, 0)
	}
	return f, nil
}

// survive turns the library's panics on damaged files into errors.
func (f *File) survive(err *error) {
	if cause := recover(); cause != nil {
		*err = f.damaged(fmt.Errorf("%v", cause))
	}
}

func (f *File) damaged(err error) error {
	return &textfile.Problem{File: f.name, Cause: "this is not a whole Parquet file: " + err.Error()}
}

func (f *File) addLeaves(node *parquet.Column, path []string, listed int) {
	if node.Repeated() {
		listed = node.MaxDefinitionLevel()
	}
	if wrapper := listed > 0 && slices.Contains([]string{"list", "element", "item", "array", "key_value"},
		node.Name()); !wrapper || path == nil {
		path = append(slices.Clip(path), node.Name())
	}
	for _, child := range node.Columns() {
		f.addLeaves(child, path, listed)
	}
	if node.Leaf() {
		c := &Column{Name: strings.Join(path, "_"), lists: node.MaxRepetitionLevel(), listed: listed}
		c.Declared, c.convert = f.converterOf(c, node.Type())
		if c.lists > 0 {
			c.Declared = "TEXT"
		}
		f.Columns = append(f.Columns, c)
	}
}

// Each calls visit with each row and its number. The row is valid until it returns; its texts stay valid.
func (f *File) Each(visit func(row []value.Value, number int) error) (err error) {
	defer f.survive(&err)
	number := 0
	for _, group := range f.file.RowGroups() {
		rows := group.Rows()
		err := f.eachOf(rows, &number, visit)
		if closing := rows.Close(); err != nil || closing != nil {
			return errors.Join(err, closing)
		}
	}
	if int64(number) != f.file.NumRows() {
		return f.damaged(fmt.Errorf("it has %d of its %d rows", number, f.file.NumRows()))
	}
	return nil
}

func (f *File) eachOf(rows parquet.Rows, number *int, visit func([]value.Value, int) error) error {
	batch, row := make([]parquet.Row, batchRows), make([]value.Value, 0, len(f.Columns))
	for {
		n, readErr := rows.ReadRows(batch)
		for _, raw := range batch[:n] {
			*number++
			row, err := f.convertRow(row, raw, *number)
			if err == nil {
				err = visit(row, *number)
			}
			if err != nil {
				return err
			}
		}
		if errors.Is(readErr, io.EOF) {
			return nil
		} else if readErr != nil {
			return f.damaged(readErr)
		}
	}
}

func (f *File) convertRow(row []value.Value, raw parquet.Row, number int) ([]value.Value, error) {
	for i, c := range f.Columns {
		n := 1
		for n < len(raw) && raw[n].Column() == i {
			n++
		}
		values := raw[:n]
		raw = raw[n:]
		if c.Skip {
			continue
		}
		v, err := c.value(values)
		if err != nil {
			return nil, &textfile.Problem{
				File: f.Locate(number), Column: fmt.Sprintf("%d (%s)", i+1, c.Name), Cause: err.Error(),
			}
		}
		row = append(row, v)
	}
	return row, nil
}

// Locate words the place of a row, or for 0 of the file.
func (f *File) Locate(number int) string {
	if number == 0 {
		return f.name
	}
	return fmt.Sprintf("%s, row %d", f.name, number)
}

// arena keeps many short texts in few allocations. A strings.Builder never changes what it has written.
type arena struct{ strings.Builder }

func (a *arena) keep(data []byte) string {
	if a.Cap()-a.Len() < len(data) {
		a.Reset()
		a.Grow(max(len(data), 64<<10))
	}
	start := a.Len()
	a.Write(data)
	return a.String()[start:]
}
