package workbook

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/aplusdb/aplus/internal/cell"
)

// merges are the merged cells that span rows. Such a cell labels each of its rows, but only the first holds its value.
type merges struct{ waiting, open []merge }

type merge struct {
	column, top, bottom int
	value               cell.Field
}

var mergeTag = regexp.MustCompile(`^(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+):([A-Z]+\d+)`)

// load finds the merged cells. They follow the rows, and looking at tags alone is much faster than parsing those.
func (m *merges) load(part *zip.File) error {
	in, err := part.Open()
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }() // it was only read
	tags := bufio.NewReaderSize(in, 64<<10)
	for {
		tag, err := tags.ReadSlice('<')
		if bytes.Contains(tag, []byte("mergeCell")) {
			m.add(mergeTag.FindSubmatch(tag))
		}
		if err == io.EOF {
			slices.SortFunc(m.waiting, func(a, b merge) int { return cmp.Compare(a.top, b.top) })
			return nil
		}
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return errors.New("the workbook is damaged: " + err.Error())
		}
	}
}

func (m *merges) add(corners [][]byte) {
	if corners == nil {
		return
	}
	column, top, err := excelize.CellNameToCoordinates(string(corners[1]))
	_, bottom, other := excelize.CellNameToCoordinates(string(corners[2]))
	if err == nil && other == nil && bottom > top {
		m.waiting = append(m.waiting, merge{column: column, top: top, bottom: bottom})
	}
}

// fill gives a row the values of the merged cells that reach down into it, and counts them. An empty row stays empty.
func (m *merges) fill(fields *[]cell.Field, row int) (filled int) {
	m.open = slices.DeleteFunc(m.open, func(open merge) bool { return open.bottom < row })
	if slices.ContainsFunc(*fields, func(f cell.Field) bool { return f.Form != cell.Absent }) {
		for _, open := range m.open {
			put(fields, open.column, open.value)
		}
		filled = len(m.open)
	}
	for ; len(m.waiting) > 0 && m.waiting[0].top <= row; m.waiting = m.waiting[1:] {
		if first := m.waiting[0]; first.top == row && first.column <= len(*fields) {
			first.value = (*fields)[first.column-1]
			m.open = append(m.open, first)
		}
	}
	return filled
}
