package exporter

import (
	"encoding/hex"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/cell"
)

// kind is a type that a file can give a column, or a set of them.
type kind uint8

// The kinds, from the most to the least specific.
const (
	boolean kind = 1 << iota
	integer
	double
	date
	timestamp
	text
	bytes
)

// column sums up the values of a result's column.
type column struct {
	fits   kind // the kinds that keep all values so far
	filled bool
	// Which of numbers, texts and blobs it has.
	numbers, texts, blobs bool
	zoned                 bool // some time has an offset from UTC
	declared              string
}

// newColumn allows truth values and times only where the type says so, since 1 and '2024-01-31' may be just that.
func newColumn(declared string) column {
	c := column{fits: integer | double | text | bytes, declared: declared}
	switch cell.TypeOf(declared) {
	case cell.Boolean:
		c.fits |= boolean
	case cell.Date:
		c.fits |= date | timestamp
	}
	return c
}

func (c *column) add(v value.Value) {
	fits := bytes | text
	switch v.Kind() {
	case value.Null:
		return
	case value.Int:
		c.numbers = true
		fits |= integerKinds(v.Int())
	case value.Float:
		c.numbers = true
		fits |= double
	case value.Blob:
		c.blobs = true
	case value.Text:
		c.texts = true
		fits = c.textKinds(v.Str())
	}
	c.fits &= fits
	c.filled = true
}

func integerKinds(n int64) kind {
	switch {
	case n == 0 || n == 1:
		return boolean | integer | double
	case n >= -1<<53 && n <= 1<<53:
		return integer | double
	}
	return integer
}

func (c *column) textKinds(s string) kind {
	if !utf8.ValidString(s) {
		return bytes
	}
	if c.fits&timestamp == 0 {
		return bytes | text
	}
	t, zoned, ok := parseTime(s)
	c.zoned = c.zoned || zoned
	switch {
	case !ok || t.Nanosecond()%int(time.Microsecond) != 0:
		return bytes | text
	case len(s) == len(time.DateOnly):
		return bytes | text | timestamp | date
	}
	return bytes | text | timestamp
}

// kind returns the most specific kind that keeps all values, or for a column without any the one that its type suggests.
func (c *column) kind() kind {
	switch {
	case !c.filled:
		return map[cell.Type]kind{
			cell.Text: text, cell.Untyped: text, cell.Integer: integer, cell.Real: double, cell.Numeric: double,
			cell.Date: timestamp, cell.Boolean: boolean, cell.Blob: bytes,
		}[cell.TypeOf(c.declared)]
	case c.blobs && !c.texts && !c.numbers:
		return bytes
	}
	return c.fits & -c.fits // the lowest bit
}

// change says how the kind differs from what the values were, or returns "".
func (c *column) change() string {
	switch k := c.kind(); {
	case k == bytes && c.texts:
		return "binary, since some of its text is not UTF-8"
	case k == text && (c.numbers || c.blobs):
		return "text, since no other type holds all its values"
	case k == text && c.filled && cell.TypeOf(c.declared) == cell.Date:
		return "text, since some value is no ISO 8601 time in whole microseconds"
	case k == timestamp && c.zoned:
		return "in UTC"
	}
	return ""
}

// timeLayouts are those of SQL's date functions, with a space before the time. A fraction of a second goes with any.
var timeLayouts = []string{
	time.DateOnly, time.DateTime, time.DateTime + "Z07:00", "2006-01-02 15:04", "2006-01-02 15:04Z07:00",
}

// parseTime takes a time without a zone for UTC, as the date functions do.
func parseTime(s string) (t time.Time, zoned, ok bool) {
	s = strings.Replace(s, "T", " ", 1)
	for _, layout := range timeLayouts {
		if t, err := time.Parse(layout, s); err == nil {
			return t.UTC(), strings.Contains(layout, "Z"), true
		}
	}
	return t, false, false
}

// spell returns a value as text, as CSV has it.
func spell(v value.Value) string {
	switch v.Kind() {
	case value.Float:
		return cell.FormatReal(v.Float())
	case value.Blob:
		return `\x` + hex.EncodeToString([]byte(v.Str()))
	}
	return v.AsText()
}
