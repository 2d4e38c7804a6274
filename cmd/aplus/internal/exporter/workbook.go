package exporter

import (
	"errors"
	"fmt"
	"math"
	"time"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/aplusdb/aplus/graphcore/value"
)

// maxSheetInteger is the largest integer that a spreadsheet shows exactly: it has 15 digits.
const maxSheetInteger = 1e15 - 1

// firstSheetDay is the first day whose number all spreadsheets agree on.
var firstSheetDay = time.Date(1900, 3, 1, 0, 0, 0, 0, time.UTC)

// sheetWriter turns values into cells.
type sheetWriter struct {
	rows   *spool
	styles map[kind]int
	asText []bool // for each column, whether a number or a time in it had to become text
}

func (e *export) writeWorkbook(rows *spool) (err error) {
	if rows.count >= excelize.TotalRows {
		return fmt.Errorf("a sheet holds %d rows below its header, and there are %d; export fewer, or to Parquet",
			excelize.TotalRows-1, rows.count)
	}
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	w := &sheetWriter{rows: rows, styles: map[kind]int{}, asText: make([]bool, len(rows.names))}
	// With the format for text, a cell stays text even when someone edits it.
	formats := map[kind]string{text: "@", date: "yyyy-mm-dd", timestamp: "yyyy-mm-dd hh:mm:ss"}
	for _, k := range []kind{text, date, timestamp} {
		w.styles[k], err = book.NewStyle(&excelize.Style{CustomNumFmt: new(formats[k])})
		if err != nil {
			return err
		}
	}
	if err := e.fillSheet(book, w); err != nil {
		return err
	}
	for i, c := range rows.columns {
		if w.asText[i] {
			e.note("column %s has text for the values that a spreadsheet's numbers and dates would change", rows.names[i])
		}
		if c.kind() == timestamp && c.zoned {
			e.note("column %s is %s", rows.names[i], c.change())
		}
	}
	return book.Write(e.out)
}

func (e *export) fillSheet(book *excelize.File, w *sheetWriter) error {
	sheet, err := book.NewStreamWriter(book.GetSheetName(0))
	if err != nil {
		return err
	}
	const width = 20 // enough for a time, which a narrow column shows as ####
	if err := sheet.SetColWidth(1, len(w.rows.names), width); err != nil {
		return err
	}
	cells := make([]any, len(w.rows.names))
	for i, name := range w.rows.names {
		cells[i], err = w.textCell(name)
		if err != nil {
			return fmt.Errorf("the name of column %d: %w", i+1, err)
		}
	}
	if err := sheet.SetRow("A1", cells); err != nil {
		return err
	}
	err = w.rows.each(e.ctx, func(row []value.Value, number int64) (err error) {
		for i, v := range row {
			cells[i], err = w.cell(v, i)
			if err != nil {
				return refuse(number, w.rows.names[i], err.Error())
			}
		}
		return sheet.SetRow(fmt.Sprint("A", number+1), cells)
	})
	if err != nil {
		return err
	}
	return sheet.Flush()
}

// cell gives each value a type of its own, as a sheet allows. Only truth values and times go by their column.
func (w *sheetWriter) cell(v value.Value, column int) (excelize.Cell, error) {
	switch k := w.rows.columns[column].kind(); {
	case v.IsNull():
		return excelize.Cell{}, nil
	case k == boolean:
		return excelize.Cell{Value: v.Int() == 1}, nil
	case k == date || k == timestamp:
		t, _, _ := parseTime(v.Str())
		if !t.Before(firstSheetDay) && t.Year() <= 9999 && t.Nanosecond()%int(time.Millisecond) == 0 {
			return excelize.Cell{Value: dayNumber(t), StyleID: w.styles[k]}, nil
		}
	case v.Kind() == value.Text || v.Kind() == value.Blob:
		return w.textCell(spell(v))
	case v.IsInt() && math.Abs(v.AsFloat()) <= maxSheetInteger:
		return excelize.Cell{Value: v.Int()}, nil
	case v.Kind() == value.Float && !math.IsInf(v.Float(), 0):
		return excelize.Cell{Value: v.Float()}, nil
	}
	w.asText[column] = true
	return w.textCell(spell(v))
}

func dayNumber(t time.Time) float64 {
	const first = 61 // the number of firstSheetDay
	return first + float64(t.UnixMilli()-firstSheetDay.UnixMilli())/(1000*secondsPerDay)
}

// textCell refuses what the library would cut off or replace without a word.
func (w *sheetWriter) textCell(s string) (excelize.Cell, error) {
	if len(s) > excelize.TotalCellChars && len(utf16.Encode([]rune(s))) > excelize.TotalCellChars {
		return excelize.Cell{}, fmt.Errorf("a cell holds at most %d characters", excelize.TotalCellChars)
	}
	return excelize.Cell{Value: s, StyleID: w.styles[text]}, checkXML(s)
}
