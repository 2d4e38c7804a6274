package exporter

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"

	"github.com/aplusdb/aplus/cmd/aplus/internal/database"
	"github.com/aplusdb/aplus/cmd/aplus/internal/render"
	"github.com/aplusdb/aplus/graphcore/value"
)

// spool is a result in a temporary file. Each value is its kind, then eight bytes with a number or with the length of
// the bytes that follow. It implements bulk.TypedReceiver.
type spool struct {
	names   []string // all different
	columns []column
	count   int64

	declared []string
	file     *os.File
	out      *bufio.Writer
	encoded  []byte
}

// run runs a query into a spool, which lasts as long as the export.
func (e *export) run(query string) (*spool, error) {
	if len(database.Split(query)) != 1 {
		return nil, errors.New("export takes one query")
	}
	file, err := os.CreateTemp("", "aplus-export-*")
	if err != nil {
		return nil, err
	}
	s := &spool{file: file, out: bufio.NewWriterSize(file, 64<<10)}
	e.spools = append(e.spools, s)
	if _, err := e.db.Stream(e.ctx, query, s); err != nil {
		return nil, err
	}
	if s.names == nil {
		return nil, errors.New("the statement has no result to export")
	}
	return s, s.out.Flush()
}

func (s *spool) Types(declared []string) { s.declared = declared }

func (s *spool) Columns(names []string) error {
	s.names = render.Distinct(names)
	for i := range names {
		s.columns = append(s.columns, newColumn(s.declared[i]))
	}
	return nil
}

func (s *spool) Row(row []value.Value) error {
	s.count++
	data := s.encoded[:0]
	for i, v := range row {
		s.columns[i].add(v)
		data = append(data, byte(v.Kind()))
		switch v.Kind() {
		case value.Null:
			data = binary.LittleEndian.AppendUint64(data, 0)
		case value.Int:
			data = binary.LittleEndian.AppendUint64(data, uint64(v.Int()))
		case value.Float:
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v.Float()))
		default:
			data = binary.LittleEndian.AppendUint64(data, uint64(len(v.Str())))
			data = append(data, v.Str()...)
		}
	}
	s.encoded = data
	_, err := s.out.Write(data)
	return err
}

// each calls visit with each row, which is valid until it returns, and its number from 1.
func (s *spool) each(ctx context.Context, visit func(row []value.Value, number int64) error) (err error) {
	in := bufio.NewReaderSize(io.NewSectionReader(s.file, 0, math.MaxInt64), 64<<10)
	row := make([]value.Value, len(s.names))
	for number := int64(1); number <= s.count; number++ {
		for i := range row {
			row[i], err = readValue(in)
			if err != nil {
				return err
			}
		}
		if err := errors.Join(visit(row, number), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

func readValue(in *bufio.Reader) (value.Value, error) {
	head, err := in.Peek(9)
	if err != nil {
		return value.Value{}, err
	}
	kind, n := value.Kind(head[0]), binary.LittleEndian.Uint64(head[1:])
	_, _ = in.Discard(len(head)) // they are buffered
	switch kind {
	case value.Null:
		return value.Value{}, nil
	case value.Int:
		return value.NewInt(int64(n)), nil
	case value.Float:
		return value.NewFloat(math.Float64frombits(n)), nil
	}
	data := make([]byte, n)
	_, err = io.ReadFull(in, data)
	if kind == value.Blob {
		return value.NewBlob(string(data)), err
	}
	return value.NewText(string(data)), err
}

func (s *spool) close() error { return errors.Join(s.file.Close(), os.Remove(s.file.Name())) }
