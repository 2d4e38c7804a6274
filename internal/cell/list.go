package cell

import (
	"encoding/json"
	"math"
	"strings"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/textfile"
)

// list reads items that semicolons part, as graph databases write arrays, and returns them as a JSON array.
// "\;" is a semicolon within an item.
func (r *Reader) list(f Field) (value.Value, *textfile.Problem) {
	var items []string
	if f.Text != "" {
		items = strings.Split(strings.ReplaceAll(f.Text, `\;`, "\x00"), ";")
	}
	for i, item := range items {
		v, problem := r.Items.Read(Field{Text: strings.ReplaceAll(item, "\x00", ";"), Form: Quoted})
		if problem != nil {
			return v, problem
		}
		items[i] = JSON(v)
	}
	return value.NewText("[" + strings.Join(items, ",") + "]"), nil
}

// JSON spells a value as an item of a JSON array. A blob is a string such as "\\x00ff".
func JSON(v value.Value) string {
	switch kind := v.Kind(); {
	case kind == value.Null:
		return "null"
	case kind == value.Blob:
		return `"\\x` + strings.ToLower(strings.Trim(v.Literal(), "X'")) + `"`
	case kind == value.Text:
		quoted, _ := json.Marshal(v.Str()) // a string cannot fail
		return string(quoted)
	case kind == value.Float && !math.IsInf(v.Float(), 0):
		return FormatReal(v.Float())
	}
	return v.Literal()
}
