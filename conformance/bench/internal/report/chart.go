package report

import (
	"fmt"
	"html"
	"math"
	"strings"
	"time"
)

// Chart has a row for each query, with a dot for each series on a logarithmic axis of time.
type Chart struct {
	Series []string // at most four
	Rows   []ChartRow
}

// ChartRow holds a point for each series.
type ChartRow struct {
	Name   string
	Points []Point
}

// Point is a time, or a lower bound on one.
type Point struct {
	Time    time.Duration
	AtLeast bool
}

// The layout, in pixels.
const (
	width, left, right = 820, 150, 30
	top, pitch         = 64, 20
)

// colours are told apart by most colour-blind readers too.
var colours = []string{"#0072b2", "#009e73", "#e69f00", "#cc79a7"}

type drawing struct {
	strings.Builder
	low, high float64 // the axis, in powers of ten of a nanosecond
}

func (d *drawing) x(t time.Duration) float64 {
	return left + (math.Log10(float64(max(t, 1)))-d.low)/(d.high-d.low)*(width-left-right)
}

func (d *drawing) text(x, y float64, anchor, text string) {
	fmt.Fprintf(d, `<text x="%.0f" y="%.0f" text-anchor="%s" fill="#222">%s</text>`+"\n", x, y, anchor,
		html.EscapeString(text))
}

func (d *drawing) line(x1, y1, x2, y2 float64) {
	fmt.Fprintf(d, `<line x1="%.1f" y1="%.0f" x2="%.1f" y2="%.0f" stroke="#e2e2e2"/>`+"\n", x1, y1, x2, y2)
}

// dot draws the series from large to small, so that dots at the same place all show.
func (d *drawing) dot(x, y float64, series int, hollow bool) {
	fill := colours[series]
	if hollow {
		fill = "white"
	}
	fmt.Fprintf(d, `<circle cx="%.1f" cy="%.0f" r="%.1f" fill="%s" stroke="%s" stroke-width="1.5"/>`+"\n",
		x, y, 5.5-2.5*float64(series%2), fill, colours[series])
}

// SVG draws the chart.
func (c *Chart) SVG() string {
	d := &drawing{low: 9, high: 9}
	for _, row := range c.Rows {
		for _, p := range row.Points {
			power := math.Log10(float64(max(p.Time, 1)))
			d.low, d.high = min(d.low, math.Floor(power)), max(d.high, math.Floor(power)+1)
		}
	}
	bottom := float64(top + pitch*len(c.Rows))
	fmt.Fprintf(d, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%.0f" font-family="sans-serif" font-size="12">`+"\n", width, bottom+28)
	d.WriteString(`<rect width="100%" height="100%" fill="white"/>` + "\n")
	d.text(left, 18, "start", "Time of one run; further left is faster. A hollow dot is a run that was stopped.")
	for i, name := range c.Series {
		d.dot(float64(left+6+150*i), 38, i, false)
		d.text(float64(left+18+150*i), 42, "start", name)
	}
	for power := d.low; power <= d.high; power++ {
		tick := time.Duration(math.Pow10(int(power)))
		d.line(d.x(tick), top-pitch/2, d.x(tick), bottom)
		d.text(d.x(tick), bottom+16, "middle", tick.String())
	}
	for i, row := range c.Rows {
		y := float64(top + pitch*i)
		d.line(left, y, width-right, y)
		d.text(left-10, y+4, "end", row.Name)
		for series, p := range row.Points {
			d.dot(d.x(p.Time), y, series, p.AtLeast)
		}
	}
	return d.String() + "</svg>\n"
}
