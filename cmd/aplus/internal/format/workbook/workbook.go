// Package workbook reads the rows of an .xlsx sheet with their types.
//
// It is the shell's inside. Excelize reads the sheets' names, the number formats and the date system. Cells are
// streamed here, since excelize tells text from numbers only once it has a whole sheet in memory. A Sheet belongs
// to one goroutine.
package workbook

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/aplusdb/aplus/internal/textfile"
)

const (
	// maxUnpacked is the most bytes that a workbook may unpack to. A full sheet of 30 columns takes about that.
	maxUnpacked = 2 << 30
	// maxSettings is the most bytes in the parts that are read into memory: the list of sheets and the styles.
	maxSettings = 32 << 20
)

// book is an open workbook.
type book struct {
	archive  *zip.Reader
	settings *excelize.File // without any cells
	folder   string         // of the workbook's part
	links    []link
}

// link is a relationship between two parts.
type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// Open opens the sheet with a name, or for "" the first one that is not hidden. name is for messages.
func Open(name string, in io.ReaderAt, size int64, sheet string) (*Sheet, error) {
	s := &Sheet{file: name, formats: map[int]numberFormat{}}
	err := s.open(in, size, sheet)
	if err != nil {
		return nil, errors.Join(s.problem(0, "", err), s.Close())
	}
	return s, nil
}

func (s *Sheet) open(in io.ReaderAt, size int64, sheet string) error {
	b, err := openBook(in, size)
	if err != nil {
		return err
	}
	s.settings = b.settings
	part, err := b.choose(s, sheet)
	if err != nil {
		return err
	}
	properties, err := b.settings.GetWorkbookProps()
	if err != nil {
		return err
	}
	s.from1904 = properties.Date1904 != nil && *properties.Date1904
	if shared := b.linked(func(l link) bool { return strings.HasSuffix(l.Type, "/sharedStrings") }); shared != nil {
		if err := s.strings.load(shared); err != nil {
			return err
		}
	}
	return s.start(part)
}

func openBook(in io.ReaderAt, size int64) (*book, error) {
	archive, err := zip.NewReader(in, size)
	if err != nil {
		return nil, errors.New("this is not a whole .xlsx workbook or zip archive")
	}
	b := &book{archive: archive}
	main := b.part(func(name string) bool { return strings.HasPrefix(name, "xl/workbook") && path.Ext(name) == ".xml" })
	if main == nil {
		return nil, b.otherKind()
	}
	b.folder = path.Dir(main.Name)
	// The archive's reader fails if a part is larger than it says.
	var unpacked uint64
	for _, part := range archive.File {
		unpacked += min(part.UncompressedSize64, maxUnpacked+1)
	}
	if unpacked > maxUnpacked {
		return nil, fmt.Errorf("the workbook unpacks to more than %d GB, which is the limit", maxUnpacked>>30)
	}
	if err := b.readSettings(); err != nil {
		return nil, err
	}
	return b, b.readLinks("xl/_rels/" + strings.ToLower(path.Base(main.Name)) + ".rels")
}

// part returns the first part whose name in lower case is wanted, or nil.
func (b *book) part(wanted func(name string) bool) *zip.File {
	for _, part := range b.archive.File {
		if wanted(strings.ToLower(part.Name)) {
			return part
		}
	}
	return nil
}

func (b *book) otherKind() error {
	has := func(name string) bool { return b.part(func(other string) bool { return other == name }) != nil }
	switch {
	case has("xl/workbook.bin"):
		return errors.New("this is an .xlsb workbook, which aplus does not read; save it as .xlsx")
	case has("content.xml") && has("mimetype"):
		return errors.New("this is an OpenDocument file (.ods), which aplus does not read; save it as .xlsx")
	case has("index/document.iwa"):
		return errors.New("this is a Numbers document, which aplus does not read; export it as .xlsx")
	case has("word/document.xml"):
		return errors.New("this is a Word document, which aplus does not read")
	}
	return errors.New("this is a zip archive, and no .xlsx workbook; unpack it, and import its files")
}

// readSettings gives excelize a copy of the workbook without its cells and pictures.
func (b *book) readSettings() (err error) {
	var copied bytes.Buffer
	var size uint64
	w := zip.NewWriter(&copied)
	for _, part := range b.archive.File {
		name := strings.ToLower(part.Name)
		if !slices.ContainsFunc([]string{"[content_types]", "_rels/", "xl/_rels/", "xl/workbook", "xl/styles", "xl/theme/"},
			func(prefix string) bool { return strings.HasPrefix(name, prefix) }) {
			continue
		}
		size += max(part.UncompressedSize64, part.CompressedSize64)
		if size > maxSettings {
			return fmt.Errorf("the workbook's styles and settings unpack to more than %d MB, which is the limit",
				maxSettings>>20)
		}
		if err := w.Copy(part); err != nil {
			return err
		}
	}
	if err := w.Close(); err != nil {
		return err
	}
	b.settings, err = excelize.OpenReader(&copied)
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %w", err)
	}
	return nil
}

func (b *book) readLinks(name string) error {
	part := b.part(func(other string) bool { return other == name })
	if part == nil {
		return errors.New("the workbook is damaged: it lacks " + name)
	}
	in, err := part.Open()
	if err != nil {
		return err
	}
	var all struct {
		Links []link `xml:"Relationship"`
	}
	err = xml.NewDecoder(in).Decode(&all)
	b.links = all.Links
	return errors.Join(err, in.Close())
}

// linked returns the part that the first wanted link leads to, or nil.
func (b *book) linked(wanted func(link) bool) *zip.File {
	i := slices.IndexFunc(b.links, wanted)
	if i < 0 {
		return nil
	}
	target, absolute := strings.CutPrefix(b.links[i].Target, "/")
	if !absolute {
		target = path.Join(b.folder, target)
	}
	return b.part(func(name string) bool { return strings.EqualFold(name, target) })
}

// choose names the sheet and the others, and returns its part.
func (b *book) choose(s *Sheet, wanted string) (chosen *zip.File, err error) {
	for i, name := range b.settings.GetSheetList() {
		listed := b.settings.WorkBook.Sheets.Sheet[i]
		part := b.linked(func(l link) bool { return l.ID == listed.ID && strings.HasSuffix(l.Type, "/worksheet") })
		visible := listed.State == "" || listed.State == "visible"
		switch {
		case part == nil: // a chart
		case chosen == nil && (wanted == "" && visible || strings.EqualFold(name, wanted)):
			chosen, s.Name = part, name
		default:
			s.Others = append(s.Others, name)
		}
	}
	switch {
	case chosen == nil && s.Others == nil:
		return nil, errors.New("the workbook has no sheet of cells")
	case chosen == nil:
		return nil, fmt.Errorf("the workbook has no sheet %s; give --sheet one of %s", textfile.Quote(wanted),
			strings.Join(s.Others, ", "))
	}
	return chosen, nil
}
