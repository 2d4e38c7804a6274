package delimited

import (
	"encoding/hex"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/cell"
)

// Writer writes records so that a Reader gives the same values. Out should be buffered.
type Writer struct {
	Out       io.Writer
	Delimiter string
	Null      string
	// Guard puts an apostrophe before text that a spreadsheet would run as a formula.
	Guard bool

	line []byte
}

// Header writes the names of the columns.
func (w *Writer) Header(names []string) error {
	row := make([]value.Value, len(names))
	for i, name := range names {
		row[i] = value.NewText(name)
	}
	return w.Row(row)
}

// Row writes a record.
func (w *Writer) Row(row []value.Value) error {
	line := w.line[:0]
	if w.Null == "" && !slices.ContainsFunc(row, func(v value.Value) bool { return !v.IsNull() }) {
		line = append(line, `\N`...) // or it would be a blank row
	}
	for i, v := range row {
		if i > 0 {
			line = append(line, w.Delimiter...)
		}
		switch v.Kind() {
		case value.Null:
			line = append(line, w.Null...)
		case value.Int:
			line = w.protect(strconv.AppendInt(line, v.Int(), 10), len(line))
		case value.Float:
			line = w.protect(append(line, cell.FormatReal(v.Float())...), len(line))
		case value.Blob:
			line = w.protect(hex.AppendEncode(append(line, `\x`...), []byte(v.Str())), len(line))
		default:
			line = w.appendText(line, v.Str())
		}
	}
	w.line = append(line, '\n')
	_, err := w.Out.Write(w.line)
	return err
}

// protect quotes the number or blob that starts at an offset, if an odd delimiter or NULL makes that necessary.
func (w *Writer) protect(line []byte, start int) []byte {
	if string(line[start:]) == w.Null || slices.Contains(line[start:], w.Delimiter[0]) {
		return append(slices.Insert(line, start, '"'), '"')
	}
	return line
}

func (w *Writer) appendText(line []byte, text string) []byte {
	if trimmed := strings.TrimLeft(text, " \t\r\n"); w.Guard && trimmed != "" &&
		(strings.IndexByte("=+-@", trimmed[0]) >= 0 || text[0] == '\t' || text[0] == '\r') {
		text = "'" + text
	}
	if !w.needsQuotes(text) {
		return append(line, text...)
	}
	return append(append(append(line, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}

// needsQuotes also holds for text that a reader would trim, or take for another delimiter, NULL, a blob, a comment or
// a byte-order mark.
func (w *Writer) needsQuotes(text string) bool {
	return text == "" || text == w.Null || strings.IndexByte(" \\#\xef", text[0]) >= 0 || text[len(text)-1] == ' ' ||
		strings.ContainsAny(text, "\"\r\n\t,;|") || strings.IndexByte(text, w.Delimiter[0]) >= 0 ||
		strings.HasPrefix(text, "sep=")
}
