package render

import (
	"bufio"
	"encoding/hex"
	"fmt"
	"math"
	"strings"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/bulk"
	"github.com/aplusdb/aplus/internal/delimited"
)

// Modes are the names of the formats.
var Modes = []string{"table", "csv", "json", "dot"}

// Options choose a format.
type Options struct {
	Mode     string
	NoHeader bool
	Guard    bool // against formulas, in CSV
}

// Format receives one result. Errors of writing stay in its bufio.Writer, so they show at the next row or the flush.
type Format interface {
	bulk.Receiver
	// End completes a result whose Columns were given.
	End() error
}

// New returns the format for one result.
func New(out *bufio.Writer, o Options) Format {
	switch o.Mode {
	case "csv":
		return &csv{delimited.Writer{Out: out, Delimiter: ",", Guard: o.Guard}, !o.NoHeader}
	case "json":
		return &jsonArray{out: out}
	case "dot":
		return &edges{out: out}
	}
	return &table{out: out, header: !o.NoHeader}
}

// put writes texts in turn.
func put(out *bufio.Writer, texts ...string) (err error) {
	for _, text := range texts {
		_, err = out.WriteString(text)
	}
	return err
}

type csv struct {
	delimited.Writer
	header bool
}

func (c *csv) Columns(names []string) error {
	if !c.header {
		return nil
	}
	return c.Header(names)
}

func (c *csv) End() error { return nil }

// jsonArray writes an array with an object for each row.
type jsonArray struct {
	out  *bufio.Writer
	keys []string
	next string // what comes before the next row
}

// Distinct renames a repeated name to name:1, name:2 and so on, for the formats whose readers would keep only one.
func Distinct(names []string) []string {
	distinct, taken := make([]string, len(names)), map[string]bool{}
	for i, name := range names {
		distinct[i] = name
		for n := 1; taken[distinct[i]]; n++ {
			distinct[i] = fmt.Sprintf("%s:%d", name, n)
		}
		taken[distinct[i]] = true
	}
	return distinct
}

func (j *jsonArray) Columns(names []string) error {
	for _, key := range Distinct(names) {
		j.keys = append(j.keys, ","+jsonString(key)+":")
	}
	j.keys[0] = "{" + j.keys[0][1:]
	return put(j.out, "[")
}

func (j *jsonArray) Row(row []value.Value) error {
	err := put(j.out, j.next)
	for i := 0; i < len(row) && err == nil; i++ {
		err = put(j.out, j.keys[i], jsonValue(row[i]))
	}
	j.next = ",\n"
	return put(j.out, "}")
}

func (j *jsonArray) End() error { return put(j.out, "]\n") }

func jsonValue(v value.Value) string {
	switch kind := v.Kind(); {
	case kind == value.Null:
		return "null"
	case kind == value.Text:
		return jsonString(v.Str())
	case kind == value.Blob:
		return `"\\x` + hex.EncodeToString([]byte(v.Str())) + `"`
	case kind == value.Float && math.IsInf(v.Float(), 0):
		return v.Literal()
	}
	return display(v)
}

// jsonString escapes more than encoding/json does: all that a terminal would act on.
func jsonString(text string) string {
	var b strings.Builder
	b.WriteByte('"')
	for _, r := range text {
		if i := strings.IndexRune("\"\\\n\r\t", r); i >= 0 {
			b.WriteString(`\` + `"\nrt`[i:i+1])
		} else if unsafeRune(r) {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else {
			b.WriteRune(r)
		}
	}
	b.WriteByte('"')
	return b.String()
}
