package render

import (
	"bufio"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/cell"
)

const (
	// measuredRows decide the widths of the columns. Later rows stream, and a longer value shifts its line.
	measuredRows = 1000
	// maxPadding keeps one long value from widening every line.
	maxPadding = 60
)

type table struct {
	out    *bufio.Writer
	header bool
	names  []string
	widths []int
	texts  []bool     // the column holds more than numbers, and so is aligned left
	held   [][]string // nil once the widths are fixed
}

func (t *table) Columns(names []string) error {
	t.widths, t.texts, t.held = make([]int, len(names)), make([]bool, len(names)), [][]string{}
	for _, name := range names {
		t.names = append(t.names, Visible(name, ""))
	}
	return nil
}

// display returns a value as people should read it.
func display(v value.Value) string {
	if v.IsNull() || v.Kind() == value.Blob {
		return v.Literal()
	}
	if v.Kind() == value.Float {
		return cell.FormatReal(v.Float())
	}
	return v.AsText()
}

func (t *table) Row(row []value.Value) error {
	cells := make([]string, len(row))
	for i, v := range row {
		cells[i] = strings.Clone(Visible(display(v), ""))
		t.texts[i] = t.texts[i] || t.held != nil && v.Kind() >= value.Text
	}
	if t.held == nil {
		return t.line(cells)
	}
	t.held = append(t.held, cells)
	if len(t.held) < measuredRows {
		return nil
	}
	return t.End()
}

// End writes the rows that were held back.
func (t *table) End() error {
	lines := t.held
	t.held = nil
	if lines == nil {
		return nil
	}
	rule := make([]string, len(t.names))
	if t.header {
		lines = append([][]string{t.names, rule}, lines...)
	}
	for _, cells := range lines {
		for i, text := range cells {
			t.widths[i] = max(t.widths[i], min(runewidth.StringWidth(text), maxPadding))
		}
	}
	for i := range rule {
		rule[i] = strings.Repeat("-", t.widths[i])
	}
	for _, cells := range lines {
		if err := t.line(cells); err != nil {
			return err
		}
	}
	return nil
}

func (t *table) line(cells []string) error {
	var b strings.Builder
	for i, text := range cells {
		if i > 0 {
			b.WriteString("  ")
		}
		switch {
		case !t.texts[i] && len(cells) > 1:
			text = runewidth.FillLeft(text, t.widths[i])
		case i < len(cells)-1:
			text = runewidth.FillRight(text, t.widths[i])
		}
		b.WriteString(text)
	}
	return put(t.out, b.String(), "\n")
}
