package main

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/xuri/excelize/v2"
)

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func parquetOf[Row any](t *testing.T, rows ...Row) string {
	t.Helper()
	var file bytes.Buffer
	check(t, parquet.Write(&file, rows))
	return file.String()
}

// withEmptyGroup adds a row group as pyarrow writes one for an empty batch: its columns have no data page.
func withEmptyGroup(t *testing.T, file string) string {
	t.Helper()
	opened, err := parquet.OpenFile(strings.NewReader(file), int64(len(file)))
	check(t, err)
	metadata := *opened.Metadata()
	empty := metadata.RowGroups[0]
	empty.NumRows, empty.Columns = 0, nil
	for _, chunk := range metadata.RowGroups[0].Columns {
		chunk.MetaData.NumValues, chunk.MetaData.DataPageOffset = 0, 0
		empty.Columns = append(empty.Columns, chunk)
	}
	metadata.RowGroups[0].Ordinal = 1
	metadata.RowGroups = append([]format.RowGroup{empty}, metadata.RowGroups...)
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), &metadata)
	check(t, err)
	return file + string(binary.LittleEndian.AppendUint32(footer, uint32(len(footer)))) + "PAR1"
}

func TestParquetListsAndTimes(t *testing.T) {
	type pair struct {
		Item    int64  `parquet:"item"`
		Element string `parquet:"element"`
	}
	type record struct {
		Pairs []pair             `parquet:"pairs,list"`
		Bare  []pair             `parquet:"list"`
		Grid  [][]int64          `parquet:"grid,list"`
		Map   map[string][]int64 `parquet:"map"`
		Clock int32              `parquet:"clock,time(millisecond)"`
		Day   int32              `parquet:"day,date"`
	}
	pairs := []pair{{1, "x"}, {2, "y"}}
	inFolder(t, "p", withEmptyGroup(t, parquetOf(t,
		record{pairs, pairs[:1], [][]int64{{1, 2}, {}, {3}}, map[string][]int64{"k": {4}}, 86_400_000, 0}, record{Day: 2932897})))
	holds(t, refused(t, "p"), "p, row 2, column 9 (day): 10000-01-01 is outside the years", "--type day=TEXT")
	imported(t, "t", "p", "--type", "day=TEXT")
	same(t, succeed(t, "-csv", "g.db", "SELECT * FROM t"), `pairs_item,pairs_element,list_item,list_element,grid,map_key,map_value,clock,day
"[1,2]","[""x"",""y""]",[1],"[""x""]","[[1,2],[],[3]]","[""k""]",[[4]],24:00:00,1970-01-01
[],[],[],[],[],[],[],00:00:00,10000-01-01
`)
}

func TestSeveralParquetFiles(t *testing.T) {
	type first struct{ ID, X int64 }
	type second struct {
		X  float64
		ID int64
	}
	inFolder(t, "a", parquetOf(t, first{1, 1<<53 + 1}), "b", parquetOf(t, second{0.5, 2}), "c", parquetOf(t, struct{ Y int64 }{1}))
	holds(t, refused(t, "a", "c"), "c: the columns are Y, but those of a are ID, X")
	holds(t, imported(t, "t", "a", "b"), "the files have it as INTEGER, REAL")
	same(t, rowsOf(t, "SELECT * FROM t"), "1,9007199254740993 2,0.5")
	holds(t, piped("", "import", "g.db", "t", "b", "a").err, "b, row 1: UNIQUE")
}

func workbookOf(t *testing.T, fill func(*excelize.File)) string {
	t.Helper()
	book := excelize.NewFile()
	fill(book)
	file, err := book.WriteToBuffer()
	check(t, err, book.Close())
	return file.String()
}

func TestWorkbook(t *testing.T) {
	day := time.Date(2024, 1, 2, 0, 0, 0, 0, time.UTC)
	for _, from1904 := range []bool{false, true} {
		inFolder(t, "b.xlsx", workbookOf(t, func(book *excelize.File) {
			dayFirst, err := book.NewStyle(&excelize.Style{CustomNumFmt: new("dd/mm/yy")})
			_, other := book.NewSheet("Edges")
			check(t, err, other, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}),
				book.SetCellStr("Sheet1", "B1", "Our people"),
				book.SetSheetRow("Sheet1", "B3", &[]any{"team", "zip", "born", "at", "ok", "x"}),
				book.SetSheetRow("Sheet1", "B4", &[]any{"red", "20095", day, day.Add(90 * time.Minute), true, 1234.5}),
				book.SetSheetRow("Sheet1", "B6", &[]any{nil, "12345", day, nil, false, 3}),
				book.MergeCell("Sheet1", "B4", "B6"), book.SetCellStyle("Sheet1", "D4", "D6", dayFirst),
				book.SetSheetRow("Edges", "A1", &[]any{"src", "dst"}), book.SetSheetRow("Edges", "A2", &[]any{1, 2}))
		}))
		holds(t, refused(t, "b.xlsx", "--sheet", "nope"), "give --sheet one of Sheet1, Edges")
		holds(t, imported(t, "t", "b.xlsx"), "Sheet1, and not Edges", "merged")
		same(t, columnsOf(t, "t"), "team TEXT, zip TEXT, born DATE, at DATETIME, ok BOOLEAN, x REAL")
		same(t, rowsOf(t, "SELECT * FROM t"), "red,20095,2024-01-02,2024-01-02 01:30:00,1,1234.5 red,12345,2024-01-02,,0,3.0")
		holds(t, imported(t, "e", "b.xlsx", "--sheet", "edges"), "src → dst")
	}
}

func TestWorkbookWithMoreTextsThanStayInMemory(t *testing.T) {
	inFolder(t, "b.xlsx", workbookOf(t, func(book *excelize.File) {
		for row := 1; row <= 100; row++ {
			check(t, book.SetCellStr("Sheet1", fmt.Sprint("A", row), fmt.Sprint(strings.Repeat("x", 20_000), row)))
		}
	}))
	imported(t, "t", "b.xlsx", "--no-header")
	same(t, rowsOf(t, "SELECT count(*) FROM t WHERE substr(c1, 20001) = '' || rowid"), "100")
}

func TestBadWorkbooks(t *testing.T) {
	archive := func(part string, unpacked uint64) string {
		var file bytes.Buffer
		w := zip.NewWriter(&file)
		_, err := w.CreateRaw(&zip.FileHeader{Name: part, Method: zip.Deflate, UncompressedSize64: unpacked})
		check(t, err, w.Close())
		return file.String()
	}
	for message, file := range map[string]string{
		"unpacks to more than 2 GB": archive("xl/workbook.xml", 3<<30),
		"unpack to more than 32 MB": archive("xl/workbook.xml", 1<<30),
		"this is an .xlsb workbook": archive("xl/workbook.bin", 0),
		"this is a zip archive":     archive("edges.csv", 0),
		"like a cover; give --sheet one of Sheet1, Data": workbookOf(t, func(book *excelize.File) {
			_, err := book.NewSheet("Data")
			check(t, err, book.SetCellStr("Sheet1", "A1", "Report"))
		}),
		"the formula has no saved result": workbookOf(t, func(book *excelize.File) { check(t, book.SetCellFormula("Sheet1", "A1", "1+1")) }),
	} {
		inFolder(t, "b.xlsx", file)
		holds(t, refused(t, "b.xlsx"), message)
	}
}
