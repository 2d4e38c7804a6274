package dbfile

import (
	"bufio"
	"context"
	"io"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// writeImage fills an empty file with a header and an image, and returns the position of its empty log.
func writeImage(ctx context.Context, file vfs.File, h header, content Content) (position, error) {
	tables := content.Tables.Tables()
	if len(tables) > 0 && tables[len(tables)-1].ID > store.MaxStoredID {
		return position{}, fault.New(fault.Full, "database is full: at most %d tables can ever be created in a file",
			store.MaxStoredID)
	}
	columns := liveColumns(tables)
	numbers, spaces := numberSpaces(columns)
	excerpts := make([]*column.Excerpt, len(spaces)+len(columns))
	parallel.For(len(excerpts), func(i int) {
		if i < len(spaces) {
			excerpts[i] = column.NewExcerpt(spaces[i]...)
		} else if c := columns[i-len(spaces)]; !c.Keyed() {
			excerpts[i] = column.NewExcerpt(c)
		}
	})

	s := sectionWriter{
		position: position{header: h, end: headerSize},
		out:      bufio.NewWriterSize(io.NewOffsetWriter(file, headerSize), 64<<10),
	}
	data := appendDirectory(nil, content.Schema, tables, numbers, len(spaces))
	err := s.write(ctx, data)
	for i := 0; i < len(excerpts) && err == nil; i++ {
		data = data[:0]
		if excerpts[i] != nil {
			data = excerpts[i].Append(data)
		}
		if c := i - len(spaces); c >= 0 && numbers[c] > 0 {
			data = excerpts[numbers[c]-1].AppendColumn(data, columns[c])
		} else if c >= 0 {
			data = excerpts[i].AppendColumn(data, columns[c])
		}
		err = s.write(ctx, data)
	}
	if err == nil {
		err = s.out.Flush()
	}
	s.imageEnd = s.end
	if err == nil {
		_, err = file.WriteAt(s.encode(), 0)
	}
	return s.position, err
}

// liveColumns returns the columns of all tables, without deleted rows.
func liveColumns(tables []*store.Table) (all []*column.Column) {
	for _, t := range tables {
		columns := make([]*column.Column, len(t.Schema.Columns))
		for i := range columns {
			columns[i] = t.Column(i)
		}
		if len(t.Deleted()) > 0 {
			rows := t.LiveRows()
			parallel.For(len(columns), func(i int) { columns[i] = new(columns[i].Permute(rows)) })
		}
		all = append(all, columns...)
	}
	return all
}

// numberSpaces returns each column's key space, counted from 1 with 0 for none, and the columns of each space.
func numberSpaces(columns []*column.Column) (numbers []int, spaces [][]*column.Column) {
	numbers = make([]int, len(columns))
	known := map[*column.Dictionary]int{}
	for i, c := range columns {
		if !c.Keyed() {
			continue
		}
		if known[c.Dictionary()] == 0 {
			spaces = append(spaces, nil)
			known[c.Dictionary()] = len(spaces)
		}
		numbers[i] = known[c.Dictionary()]
		spaces[numbers[i]-1] = append(spaces[numbers[i]-1], c)
	}
	return numbers, spaces
}

func appendDirectory(data, schema []byte, tables []*store.Table, numbers []int, spaces int) []byte {
	data = wire.AppendCount(wire.AppendCount(wire.AppendString(data, schema), spaces), len(tables))
	for _, t := range tables {
		data = wire.AppendCount(store.AppendShape(data, t), t.Count())
		for range t.Schema.Columns {
			data, numbers = wire.AppendCount(data, numbers[0]), numbers[1:]
		}
	}
	return data
}

type sectionWriter struct {
	position
	out *bufio.Writer
}

func (s *sectionWriter) write(ctx context.Context, body []byte) error {
	s.last = s.checksum(s.end, body)
	s.end += int64(lengthSize + len(body) + checksumSize)
	for _, part := range [][]byte{order.AppendUint64(nil, uint64(len(body))), body, order.AppendUint32(nil, s.last)} {
		if _, err := s.out.Write(part); err != nil {
			return err
		}
	}
	return ctx.Err()
}
