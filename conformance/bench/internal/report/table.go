// Package report writes the benchmark's figures as Markdown tables and as an SVG chart.
// It is the inside of the benchmark, and keeps no state.
package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// Table is a Markdown table under a heading.
type Table struct {
	Title, Note string
	Head        []string
	Rows        [][]string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// String returns the table, or nothing if it has no rows.
func (t *Table) String() string {
	if len(t.Rows) == 0 {
		return ""
	}
	lines := []string{"## " + t.Title, "", t.Note, "", line(t.Head), "|" + strings.Repeat(" --- |", len(t.Head))}
	for _, row := range t.Rows {
		lines = append(lines, line(append(row, make([]string, len(t.Head)-len(row))...)))
	}
	return strings.Join(lines, "\n") + "\n\n"
}

func line(cells []string) string {
	text := "|"
	for _, cell := range cells {
		text += " " + strings.NewReplacer("|", `\|`, "\n", " ").Replace(cell) + " |"
	}
	return text
}

// Number returns a positive number with three significant digits, or all those before its point.
func Number(x float64) string {
	if x <= 0 {
		return "0"
	}
	return strconv.FormatFloat(x, 'f', max(0, 2-int(math.Floor(math.Log10(x)))), 64)
}

// Duration returns a time in the unit that suits it.
func Duration(d time.Duration) string {
	switch {
	case d < time.Millisecond:
		return Number(d.Seconds()*1e6) + " µs"
	case d < time.Second:
		return Number(d.Seconds()*1e3) + " ms"
	}
	return Number(d.Seconds()) + " s"
}

// Bytes returns a size in kilobytes or megabytes of 1,024.
func Bytes(n int64) string {
	if n < 1<<20 {
		return Number(float64(n)/(1<<10)) + " KB"
	}
	return Number(float64(n)/(1<<20)) + " MB"
}

// Ratio is a quotient of two times. It is a lower bound if the dividend is one.
type Ratio struct {
	Value   float64
	AtLeast bool
}

func (r Ratio) String() string { return fmt.Sprint(Above(r.AtLeast), Number(r.Value), "×") }

// Above returns the mark of a lower bound, if the figure is one.
func Above(bound bool) string {
	if bound {
		return "> "
	}
	return ""
}

// Mean returns the geometric mean of some ratios.
func Mean(ratios []Ratio) (mean Ratio) {
	for _, r := range ratios {
		mean.Value, mean.AtLeast = mean.Value+math.Log(r.Value)/float64(len(ratios)), mean.AtLeast || r.AtLeast
	}
	mean.Value = math.Exp(mean.Value)
	return mean
}
