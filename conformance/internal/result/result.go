// Package result holds the rows of a query in a form that does not depend on the driver, and
// compares two results. It is the inside of conformance. Nothing changes a Table once it is read.
package result

import (
	"cmp"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/aplusdb/aplus/sqlfront/token"
)

// Kind is the Go type that a driver gave a value.
type Kind uint8

// The kinds.
const (
	Null Kind = iota
	Integer
	Real
	Text
	Blob
	Bool
	Time
)

// Cell is one value. Two cells are the same value of the same type if they are ==.
type Cell struct {
	Kind Kind
	Int  int64
	Real float64
	Text string // also of a Blob, Bool or Time
}

// Row is one row.
type Row []Cell

// Table is a whole result.
type Table struct {
	Columns []string
	Rows    []Row
}

// Scan implements sql.Scanner.
func (c *Cell) Scan(src any) error {
	switch v := src.(type) {
	case nil:
		*c = Cell{}
	case int64:
		*c = Cell{Kind: Integer, Int: v}
	case float64:
		if v == 0 {
			v = 0 // SQL does not tell -0 from 0
		}
		*c = Cell{Kind: Real, Real: v}
	case string:
		*c = Cell{Kind: Text, Text: v}
	case []byte:
		*c = Cell{Kind: Blob, Text: string(v)}
	case bool:
		*c = Cell{Kind: Bool, Text: strconv.FormatBool(v)}
	case time.Time:
		*c = Cell{Kind: Time, Text: v.Format(time.RFC3339Nano)}
	default:
		return fmt.Errorf("the driver returned a %T", src)
	}
	return nil
}

// Argument returns a value of SQL's five types as an argument for database/sql.
func (c Cell) Argument() any {
	switch c.Kind {
	case Null:
		return nil
	case Integer:
		return c.Int
	case Real:
		return c.Real
	case Blob:
		return []byte(c.Text)
	default:
		return c.Text
	}
}

// Read drains and closes rows.
func Read(rows *sql.Rows) (*Table, error) {
	columns, err := rows.Columns()
	t := &Table{Columns: columns}
	targets := make([]any, len(columns))
	for err == nil && rows.Next() {
		row := make(Row, len(columns))
		for i := range row {
			targets[i] = &row[i]
		}
		err = rows.Scan(targets...)
		t.Rows = append(t.Rows, row)
	}
	if err = cmp.Or(err, rows.Err()); err != nil {
		return nil, errors.Join(err, rows.Close())
	}
	return t, rows.Close()
}

// String shows the row on one line, as SQL literals, so that types can be told apart.
func (r Row) String() string { return r.Format(-1) }

// Format is String with real numbers cut to so many digits.
func (r Row) Format(digits int) string {
	cells := make([]string, len(r))
	for i, c := range r {
		cells[i] = c.format(digits)
	}
	return strings.Join(cells, ", ")
}

func (c Cell) format(digits int) string {
	switch c.Kind {
	case Null:
		return "NULL"
	case Integer:
		return strconv.FormatInt(c.Int, 10)
	case Real:
		return formatReal(c.Real, digits)
	case Text:
		if !utf8.ValidString(c.Text) || strings.ContainsFunc(c.Text, unicode.IsControl) {
			return strconv.Quote(c.Text)
		}
		return token.QuoteString(c.Text)
	case Blob:
		return fmt.Sprintf("x'%x'", c.Text)
	default:
		return c.Text
	}
}

func formatReal(f float64, digits int) string {
	if math.IsInf(f, 0) {
		return strings.Replace(strings.TrimPrefix(fmt.Sprint(f), "+"), "Inf", "9e999", 1)
	}
	format := byte('g')
	if size := math.Abs(f); digits < 0 && size >= 1e-4 && size < 1e15 {
		format = 'f'
	}
	text := strconv.FormatFloat(f, format, digits, 64)
	if !strings.ContainsAny(text, ".eN") {
		text += ".0"
	}
	return text
}

// Folded returns a copy in which the values that SQL may take for equal are the same:
// whole reals are integers, and text is in lower case without trailing spaces.
func (r Row) Folded() Row {
	folded := slices.Clone(r)
	for i, c := range folded {
		folded[i] = c.whole()
		if c.Kind == Text {
			folded[i].Text = strings.ToLower(strings.TrimRight(c.Text, " "))
		}
	}
	return folded
}

func (c Cell) whole() Cell {
	if c.Kind == Real && c.Real == math.Trunc(c.Real) && c.Real >= -0x1p63 && c.Real < 0x1p63 {
		return Cell{Kind: Integer, Int: int64(c.Real)}
	}
	return c
}

// key returns bytes that are the same for the same rows. Without reals, it leaves their values out.
func (r Row) key(reals bool) string {
	key := make([]byte, 0, 128)
	for _, c := range r {
		key = binary.AppendVarint(append(key, byte(c.Kind)), c.Int+int64(len(c.Text)))
		key = append(key, c.Text...)
		if reals && c.Kind == Real {
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(c.Real))
		}
	}
	return string(key)
}
