package workbook

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/aplusdb/aplus/cmd/aplus/internal/format/xmlstream"
	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
)

// Sheet is an open sheet.
type Sheet struct {
	// Name is the sheet's, and Others are those of the rest.
	Name   string
	Others []string
	// Formulas counts the cells so far whose value is a formula's saved result, and Filled those that got the value of
	// the merged cell above them.
	Formulas, Filled int

	file     string
	settings *excelize.File
	from1904 bool
	formats  map[int]numberFormat // by style
	strings  sharedStrings
	merged   merges
	part     io.ReadCloser
	xml      *xmlstream.Decoder
	ended    bool
	number   int // of the last row
	fields   []cell.Field
}

// start reads up to the first row.
func (s *Sheet) start(part *zip.File) (err error) {
	if err := s.merged.load(part); err != nil {
		return err
	}
	s.part, err = part.Open()
	if err != nil {
		return err
	}
	s.xml, s.fields = xmlstream.New(s.part), []cell.Field{}
	_, _, err = s.xml.Child() // the root
	for err == nil {
		var child xml.StartElement
		var found bool
		child, found, err = s.xml.Child()
		if !found || child.Name.Local == "sheetData" {
			s.ended = !found
			break
		}
		err = s.xml.Skip()
	}
	return err
}

// Close frees the sheet's temporary files.
func (s *Sheet) Close() error {
	err := s.strings.close()
	if s.part != nil {
		err = errors.Join(err, s.part.Close())
	}
	if s.settings != nil {
		err = errors.Join(err, s.settings.Close())
	}
	return err
}

func (s *Sheet) problem(row int, column string, cause error) error {
	return &textfile.Problem{File: s.file, Line: row, Column: column, Cause: cause.Error()}
}

// Next is a delimited.Grid.
func (s *Sheet) Next() (fields []cell.Field, number int, err error) {
	if s.ended {
		return nil, 0, nil
	}
	row, found, err := s.xml.Child()
	if err == nil && !found {
		s.ended = true
		return nil, 0, nil
	}
	s.number++
	if given, err := strconv.Atoi(xmlstream.Attribute(row, "r")); err == nil {
		s.number = given
	}
	s.fields = s.fields[:0]
	var letters string // of the cell being read
	if err == nil {
		err = s.xml.Children(func(c xml.StartElement) error {
			letters = strings.TrimRight(xmlstream.Attribute(c, "r"), "0123456789")
			return s.readCell(c, letters)
		})
	}
	if err != nil {
		return nil, 0, s.problem(s.number, letters, err)
	}
	s.Filled += s.merged.fill(&s.fields, s.number)
	return s.fields, s.number, nil
}

func (s *Sheet) readCell(c xml.StartElement, letters string) (err error) {
	if c.Name.Local != "c" {
		return s.xml.Skip()
	}
	column := len(s.fields) + 1
	if letters != "" {
		column, err = excelize.ColumnNameToNumber(letters)
	}
	if err != nil || column > excelize.MaxColumns {
		return errors.New("the cell lies beyond a sheet's last column")
	}
	var text string
	var formula, saved bool
	err = s.xml.Children(func(child xml.StartElement) (err error) {
		switch child.Name.Local {
		case "v":
			saved = true
			text, err = s.xml.OwnText()
		case "is":
			text, err = richText(s.xml)
		default:
			formula = formula || child.Name.Local == "f"
			err = s.xml.Skip()
		}
		return err
	})
	kind := xmlstream.Attribute(c, "t")
	switch {
	case err != nil:
		return err
	case formula && text == "" && (kind != "str" || !saved):
		return errors.New("the formula has no saved result; open the workbook in a spreadsheet and save it")
	case formula:
		s.Formulas++
	}
	field, err := s.field(kind, text, xmlstream.Attribute(c, "s"))
	put(&s.fields, column, field)
	return err
}

// put sets the field of a column, which counts from 1.
func put(fields *[]cell.Field, column int, field cell.Field) {
	for len(*fields) < column {
		*fields = append(*fields, cell.Field{})
	}
	(*fields)[column-1] = field
}

func (s *Sheet) field(kind, text, style string) (field cell.Field, err error) {
	switch {
	case text == "":
		return field, nil
	case kind == "" || kind == "n":
		return s.numberField(text, style)
	case kind == "b":
		return cell.Field{Text: strconv.FormatBool(text == "1" || text == "true"), Form: cell.Literal}, nil
	case kind == "e": // such as #N/A
		return cell.Field{Text: text, Form: cell.Bare}, nil
	case kind == "s":
		text, err = s.strings.at(text)
	}
	if text == "" {
		return field, err
	}
	return cell.Field{Text: unescaped(text), Form: cell.String}, err
}
