package format1

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// section is the place of a checksummed part of the image.
type section struct {
	offset int64
	length int // of the body
}

// imageReader decodes the image of a file.
type imageReader struct {
	header
	file vfs.File

	schema  []byte
	tables  []storedTable
	columns []storedColumn // of all tables
	uses    []int          // by key space, the rows of all its columns
}

type storedTable struct {
	id     store.TableID
	schema store.Schema
}

type storedColumn struct{ rows, space int }

// Content is what the image of a file holds.
type Content struct {
	Schema []byte
	// Tables have the schemas of store.DecodeShape, and no ordered index but that by rowid.
	Tables *store.Snapshot
}

func readImage(file vfs.File, h header) (Content, error) {
	m := imageReader{header: h, file: file}
	sections, err := m.findSections()
	if err == nil {
		err = m.decode(sections[:1], func(_ int, r *wire.Reader) { m.decodeDirectory(r) })
	}
	if err != nil {
		return Content{}, err
	}
	if want := 1 + len(m.uses) + len(m.columns); len(sections) != want {
		return Content{}, fault.Damaged("the checkpoint has %d sections instead of %d", len(sections), want)
	}
	columns, err := m.decodeColumns(sections[1:])
	if err != nil {
		return Content{}, err
	}
	w := store.Empty().Edit()
	for _, t := range m.tables {
		width := len(t.schema.Columns)
		if err := w.Restore(t.id, t.schema, slices.Clone(columns[:width])); err != nil {
			return Content{}, fault.Damaged("table %d: %v", t.id, err)
		}
		columns = columns[width:]
	}
	return Content{m.schema, w.Snapshot()}, nil
}

func (m *imageReader) findSections() (sections []section, _ error) {
	var data [lengthSize]byte
	for offset := int64(headerSize); offset < m.imageEnd; {
		if _, err := m.file.ReadAt(data[:min(lengthSize, m.imageEnd-offset)], offset); err != nil {
			return nil, vfs.IOError(err)
		}
		length, room := order.Uint64(data[:]), m.imageEnd-offset-lengthSize-checksumSize
		if room < 0 || length > uint64(room) {
			return nil, fault.Damaged("the section at byte %d runs past the end of the checkpoint", offset)
		}
		sections = append(sections, section{offset, int(length)})
		offset += lengthSize + int64(length) + checksumSize
	}
	return sections, nil
}

// decode reads and checks sections in parallel, and hands each to a decoder, which must keep none of the bytes.
func (m *imageReader) decode(sections []section, decoder func(i int, r *wire.Reader)) error {
	errs := make([]error, len(sections))
	parallel.For(len(sections), func(i int) {
		s := sections[i]
		data := make([]byte, s.length+checksumSize)
		if _, err := m.file.ReadAt(data, s.offset+lengthSize); err != nil {
			errs[i] = vfs.IOError(err)
			return
		}
		if order.Uint32(data[s.length:]) != m.checksum(s.offset, data[:s.length]) {
			errs[i] = fault.Damaged("the section at byte %d fails its checksum", s.offset)
			return
		}
		r := wire.NewReader(data[:s.length])
		decoder(i, r)
		if r.Finish() != nil {
			errs[i] = fault.Damaged("the section at byte %d: %v", s.offset, r.Err())
		}
	})
	return cmp.Or(errs...)
}

func (m *imageReader) decodeDirectory(r *wire.Reader) {
	m.schema = []byte(r.Text())
	m.uses = make([]int, r.Items())
	room := int(m.imageEnd) // each row takes at least a byte, to tell its rowid from the others
	for n := r.Items(); n > 0 && r.Err() == nil; n-- {
		id, schema := store.DecodeShape(r)
		if len(m.tables) > 0 && id <= m.tables[len(m.tables)-1].id {
			r.Fail("table %d is out of order", id)
		}
		m.tables = append(m.tables, storedTable{id, schema})
		rows := r.Count(min(room, store.MaxRows))
		room -= rows
		for range schema.Columns {
			space := r.Count(len(m.uses))
			m.columns = append(m.columns, storedColumn{rows, space})
			if space > 0 {
				m.uses[space-1] += rows
			}
		}
	}
}

func (m *imageReader) decodeColumns(sections []section) ([]column.Column, error) {
	spaces := make([]*column.Dictionary, len(m.uses))
	err := m.decode(sections[:len(spaces)], func(i int, r *wire.Reader) {
		spaces[i] = column.DecodeDictionary(r, m.uses[i])
	})
	if err != nil {
		return nil, err
	}
	columns := make([]column.Column, len(m.columns))
	return columns, m.decode(sections[len(spaces):], func(i int, r *wire.Reader) {
		if stored := m.columns[i]; stored.space == 0 {
			columns[i] = column.DecodeColumn(r, stored.rows)
		} else {
			columns[i] = column.NewKeyed(spaces[stored.space-1])
			columns[i].DecodeBlocks(r, stored.rows)
		}
	})
}
