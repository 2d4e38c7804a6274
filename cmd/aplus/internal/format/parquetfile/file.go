// Package parquetfile reads the rows of a Parquet file as SQL values. It is the shell's inside.
//
// Each leaf of the file's schema is a column: the fields of a struct are spread out, and a list is
// a JSON array, with arrays in it for lists within lists. A File belongs to one goroutine.
package parquetfile

import (
	"errors"
	"fmt"
	"io"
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
	Declared string // the SQL type that suits it; empty if it can only be NULL
	// AsText gives text for what a number or a date could not hold, and for all decimals.
	AsText bool

	index   int
	convert converter
	lists   []int // for each list that it is within, the definition level at which that has an item
}

// Open reads a file's schema. name is for messages.
func Open(name string, in io.ReaderAt, size int64) (_ *File, err error) {
	f := &File{name: name}
	defer f.survive(&err)
	f.file, err = parquet.OpenFile(in, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, f.damaged(err)
	}
	w := &walk{file: f, elements: f.file.Metadata().Schema[1:]}
	for _, column := range f.file.Root().Columns() {
		w.addLeaves(column, nil, nil, 0)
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

// Each calls visit with the wanted columns of each row, and its number. The row is valid until it returns; its texts
// stay valid.
func (f *File) Each(wanted []*Column, visit func(row []value.Value, number int) error) (err error) {
	defer f.survive(&err)
	number := 0
	row, spread := make([]value.Value, len(wanted)), make([][]parquet.Value, len(f.Columns))
	convert := func(raw parquet.Row) (err error) {
		number++
		raw.Range(func(column int, values []parquet.Value) bool {
			spread[column] = values
			return true
		})
		for i, c := range wanted {
			row[i], err = c.value(spread[c.index])
			if err != nil {
				return &textfile.Problem{
					File: fmt.Sprintf("%s, row %d", f.name, number), Column: fmt.Sprintf("%d (%s)", c.index+1, c.Name),
					Cause: err.Error(),
				}
			}
		}
		return visit(row, number)
	}
	for _, group := range f.file.RowGroups() {
		if group.NumRows() == 0 { // pyarrow writes these without a page, which the library takes for damage
			continue
		}
		rows := group.Rows()
		if err := errors.Join(f.eachOf(rows, convert), rows.Close()); err != nil {
			return err
		}
	}
	if int64(number) != f.file.NumRows() {
		return f.damaged(fmt.Errorf("it has %d of its %d rows", number, f.file.NumRows()))
	}
	return nil
}

func (f *File) eachOf(rows parquet.Rows, visit func(parquet.Row) error) error {
	batch := make([]parquet.Row, batchRows)
	for {
		n, readErr := rows.ReadRows(batch)
		for _, raw := range batch[:n] {
			if err := visit(raw); err != nil {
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
