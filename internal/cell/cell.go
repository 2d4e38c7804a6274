// Package cell turns the fields of a text file into values, and infers a column's type and spelling from its fields.
//
// It is the engine's inside. A field that can be read in two ways is an error unless the column,
// the file or the user has settled which. Readers and Profiles belong to one goroutine.
package cell

import (
	"encoding/hex"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/textfile"
)

// Field is one field of a record.
type Field struct {
	Text string
	Form Form
}

// Form is what a file's syntax says about a field.
type Form uint8

// The forms. The last two are JSON's.
const (
	Absent  Form = iota // NULL
	Bare                // without quotes
	Quoted              // in quotes, which many programs put around numbers too
	Literal             // a number with a decimal point, true or false
	String              // no evidence of a number
)

// Type is how a column reads its fields.
type Type uint8

// The types.
const (
	Text    Type = iota
	Integer      // a number, which should be whole
	Real
	Numeric // a number if it is one, and otherwise text
	Untyped // likewise, but only without quotes and leading zeros
	Date
	Boolean
	Blob // \x and hexadecimal digits, and otherwise text
)

// TypeOf returns the type for a column's declared type.
func TypeOf(declared string) Type {
	switch value.LowerASCII(declared) {
	case "date", "datetime", "timestamp":
		return Date
	case "boolean", "bool":
		return Boolean
	case "", "any":
		return Untyped
	}
	return map[value.Affinity]Type{
		value.AffinityInteger: Integer, value.AffinityReal: Real, value.AffinityNumeric: Numeric, value.AffinityBlob: Blob,
	}[value.AffinityOf(declared)]
}

// Style is how numbers and dates are spelled. Its zero parts are not known.
type Style struct {
	Decimal byte // '.' or ','
	Dates   Order
}

// Reader reads the fields of one column.
type Reader struct {
	Name string
	Type Type
	Style
	// Nulls stand for NULL without quotes, and in any column but one of Text with them too.
	Nulls []string
	// Exact refuses what the type would change: it is set where the type is a guess.
	Exact bool
	// Key says that every record must have a value.
	Key bool
	// Tidy, if set, is applied to text that is not ASCII.
	Tidy func(string) string
	// Items, if set, makes a field a list, and reads its items.
	Items *Reader

	unit     string // of the numbers so far
	unitless bool   // some number besides 0 has had none
}

// Read returns a field's value, or a problem that lacks its place.
func (r *Reader) Read(f Field) (value.Value, *textfile.Problem) {
	switch {
	case f.Form == Absent:
		return value.Value{}, nil
	case len(r.Nulls) > 0 && (f.Form == Bare || r.Type != Text) && slices.Contains(r.Nulls, f.Text):
		return value.Value{}, nil
	case r.Items != nil:
		return r.list(f)
	case r.Type == Integer && r.unit != percent:
		if n, ok := smallInteger(f.Text); ok {
			r.unitless = r.unitless || n != 0
			return value.NewInt(n), nil
		}
	case r.Type == Text:
		return r.text(f.Text), nil
	case r.Type == Real && r.Decimal == '.' && r.unit != percent:
		if x, ok := smallReal(f.Text); ok {
			r.unitless = r.unitless || x != 0
			return value.NewFloat(x), nil
		}
	}
	return r.rare(f)
}

func (r *Reader) text(text string) value.Value {
	for i := 0; r.Tidy != nil && i < len(text); i++ {
		if text[i] >= utf8.RuneSelf {
			return value.NewText(r.Tidy(text))
		}
	}
	return value.NewText(text)
}

// rare is Read without its shortcuts.
func (r *Reader) rare(f Field) (value.Value, *textfile.Problem) {
	switch r.Type {
	case Untyped, Blob:
		return r.untyped(f), nil
	case Numeric:
		if !r.Exact && scanAmount(f.Text).spellings == 0 {
			return r.text(f.Text), nil
		}
	}
	f.Text = strings.TrimSpace(f.Text)
	if f.Text == "" || slices.Contains(r.Nulls, f.Text) {
		return value.Value{}, nil
	}
	switch r.Type {
	case Date:
		return r.date(f)
	case Boolean:
		return r.boolean(f)
	}
	return r.number(f)
}

func (r *Reader) untyped(f Field) value.Value {
	if n := scanNumber(f.Text); n.plain && !n.code && (f.Form == Bare || f.Form == Literal) {
		return n.value('.')
	}
	if digits, ok := strings.CutPrefix(f.Text, `\x`); ok && (f.Form == Bare || r.Type == Blob) {
		if data, err := hex.DecodeString(digits); err == nil {
			return value.NewBlob(string(data))
		}
	}
	return r.text(f.Text)
}

func (r *Reader) number(f Field) (value.Value, *textfile.Problem) {
	n, mark := scanAmount(f.Text), r.Decimal
	if f.Form == Literal {
		if truth, ok := truthOf(f.Text); ok && !r.Exact {
			return value.NewBool(truth), nil
		}
		mark = '.'
	}
	if mark == 0 && n.spellings == either && n.marked {
		return r.refuse(f, "may have a decimal mark or a thousands separator",
			"say which with --decimal . or --decimal ,", "")
	}
	if mark == 0 {
		mark = '.'
	}
	switch {
	case n.spellings == 0:
		return r.unfit(f, "a number")
	case !n.spellings.allow(mark) && mark == '.':
		return r.refuse(f, "may be a number with a decimal comma", "use --decimal , if it is, or "+r.asText(), "")
	case !n.spellings.allow(mark):
		return r.refuse(f, "is not a number with a decimal comma, as others are",
			"correct it, or use --decimal . or "+r.asText(), "")
	case n.huge && r.Type != Real, n.code && r.Exact:
		return r.refuse(f, "would not stay exact as a number", "use "+r.asText(), "declare the column TEXT")
	}
	v := n.value(mark)
	if r.Exact && (r.Type == Integer && !isWhole(v) || r.Type == Real && v.IsInt() && !fitsReal(v.Int())) {
		return r.refuse(f, "does not fit the column's type", "use "+r.asText(), "")
	}
	return v, r.checkUnit(f, n.unit, v.AsFloat() == 0)
}

func (r *Reader) date(f Field) (value.Value, *textfile.Problem) {
	if n := scanNumber(f.Text); n.plain && !r.Exact {
		v := n.value('.')
		switch days := v.AsFloat(); {
		case r.Dates == Serial && days >= firstSerial && days <= lastSerial:
			return value.NewText(fromSerial(days)), nil
		case r.Dates == Serial || days >= 10_000 && days < 100_000:
			return r.refuse(f, "may be a spreadsheet's day number", "use --dates serial if it is, or "+r.asText(), "")
		}
		return v, nil // Unix time or a Julian day
	}
	d := scanDate(f.Text)
	if d.orders == 0 {
		return r.unfit(f, "a date")
	}
	if text, ok := d.iso(r.Dates); ok {
		return value.NewText(text), nil
	}
	if r.Dates == 0 {
		return r.refuse(f, "may be one of several dates", "give the order with --dates dmy, mdy or ymd", "")
	}
	return r.refuse(f, "is not a date in the order "+r.Dates.String(), "correct it, or use --dates or "+r.asText(), "")
}

func (r *Reader) boolean(f Field) (value.Value, *textfile.Problem) {
	if truth, ok := truthOf(f.Text); ok {
		return value.NewBool(truth), nil
	}
	if !r.Exact {
		switch value.LowerASCII(f.Text) {
		case "t", "y", "yes":
			return value.NewInt(1), nil
		case "f", "n", "no":
			return value.NewInt(0), nil
		}
		if n, ok := smallInteger(f.Text); ok {
			return value.NewInt(n), nil
		}
	}
	return r.unfit(f, "true or false")
}

func truthOf(text string) (truth, ok bool) {
	truth = strings.EqualFold(text, "true")
	return truth, truth || strings.EqualFold(text, "false")
}

func (r *Reader) unfit(f Field, wanted string) (value.Value, *textfile.Problem) {
	flags := "use " + r.asText()
	if IsTotal(f.Text) {
		flags = "use --skip-footer 1 if this is a last row of totals, or " + r.asText()
	} else if len(f.Text) <= 20 {
		flags = "use --null " + textfile.ShellWord(f.Text) + " if it means no value, or " + r.asText()
	}
	return r.refuse(f, "is not "+wanted, flags, "correct it, or use the option NULL if it means no value")
}

func (r *Reader) asText() string {
	return "--type " + textfile.ShellWord(r.Name+"=TEXT") + " to keep it as it is"
}

func (r *Reader) refuse(f Field, cause, flags, options string) (value.Value, *textfile.Problem) {
	return value.Value{}, &textfile.Problem{Cause: textfile.Quote(f.Text) + " " + cause, Flags: flags, Options: options}
}

// IsData reports whether a text is a number, a date or a truth value, and so hardly a column's name.
func IsData(text string) bool {
	_, truth := truthOf(text)
	n := scanAmount(text)
	return truth || n.spellings != 0 && !n.infinite || scanDate(text).orders != 0
}

// IsTotal reports whether a text is the usual label of a row of totals.
func IsTotal(text string) bool {
	return slices.Contains([]string{"total", "totals", "grand total", "sum"},
		strings.ToLower(strings.TrimSuffix(text, ":")))
}
