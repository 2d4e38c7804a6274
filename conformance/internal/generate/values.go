package generate

import (
	"fmt"
	"math"
	"strings"

	"github.com/aplusdb/aplus/conformance/internal/result"
)

type cell = result.Cell

func integer[N int | int64](n N) cell { return cell{Kind: result.Integer, Int: int64(n)} }
func float(f float64) cell            { return cell{Kind: result.Real, Real: f} }
func text(s string) cell              { return cell{Kind: result.Text, Text: s} }
func blob(s string) cell              { return cell{Kind: result.Blob, Text: s} }

func literal(c cell) string { return result.Row{c}.String() }

// column is a column and the values that go into it.
type column struct {
	name, declared string
	draw           func() cell
	// summable says that any sum of its values is exact and does not overflow.
	summable bool
	stored   []cell // constants come from here too, so that conditions hold for some rows
}

// exact reports whether equal values of the column are also identical.
func (c *column) exact() bool { return c.declared != "" && !strings.Contains(c.declared, "COLLATE") }

// value returns something to store in a column.
func (g *generator) value(c *column) cell {
	switch {
	case g.chance(g.nulls):
		return cell{}
	case g.chance(g.odd):
		return g.oddValue()
	}
	c.stored = append(c.stored, c.draw())
	return c.stored[len(c.stored)-1]
}

// constant returns something to compare a column with.
func (g *generator) constant(c *column) cell {
	v := c.draw()
	if len(c.stored) > 0 && g.chance(0.7) {
		v = pick(g, c.stored...)
	}
	switch n := g.IntN(60); {
	case n == 0:
		return cell{}
	case n < 3:
		return g.oddValue()
	case n < 6 && v.Kind == result.Integer:
		return pick(g, text(literal(v)), float(float64(v.Int)), float(float64(v.Int)+0.5))
	}
	return v
}

func (g *generator) oddValue() cell {
	return pick(g, text(""), text("3"), text("2.5"), text("it's"), text("é"), text("7 up"), blob(""), blob("A"),
		float(2), float(2.5), float(-0.25), integer(3), integer(-1), integer(int64(5_000_000_000)))
}

func (g *generator) labelColumn() *column {
	n := pick(g, 1, 2, 3, 3, 6)
	if g.chance(0.2) {
		return &column{name: "label", declared: "INTEGER", summable: true, draw: func() cell { return integer(g.IntN(n)) }}
	}
	spellings := []string{"A", "B", "a", "C", "A ", "b"}
	declared := pick(g, "TEXT", "TEXT", "TEXT", "TEXT COLLATE NOCASE", "TEXT COLLATE RTRIM", "")
	return &column{name: "label", declared: declared, draw: func() cell { return text(spellings[g.IntN(n)]) }}
}

// textColumn holds few or many distinct values, so that it is stored with a dictionary or without.
func (g *generator) textColumn(name string) *column {
	n := pick(g, 2, 4, 4, 12, int(g.size))
	return &column{
		name: name, declared: pick(g, "TEXT", "TEXT", "TEXT", "VARCHAR(9)", "TEXT COLLATE NOCASE"), draw: func() cell {
			return text(fmt.Sprint(pick(g, "n", "n", "n", "N"), g.IntN(n)))
		},
	}
}

// integerColumn holds a range whose width and place decide how many bytes a value takes.
func (g *generator) integerColumn(name string) *column {
	base, n := pick(g, 0, 0, 0, -5, 250, 65530, math.MaxInt32-5), pick(g, 3, 10, 10, 100, 300, 70000)
	return &column{name: name, declared: pick(g, "INTEGER", "INTEGER", "INTEGER", "NUMERIC", ""), summable: true,
		draw: func() cell { return integer(int64(base) + int64(g.IntN(n))) }}
}

func (g *generator) realColumn(name string) *column {
	return &column{name: name, declared: pick(g, "REAL", "REAL", "NUMERIC", ""), summable: true,
		draw: func() cell { return float(float64(g.IntN(40)-10) / 4) }}
}

func (g *generator) extremeColumn(name string) *column {
	return &column{name: name, declared: pick(g, "INTEGER", "INTEGER", ""), draw: func() cell {
		return pick(g, integer(int64(math.MaxInt64)), integer(int64(math.MinInt64)+1), integer(int64(1<<53+1)),
			integer(int64(1<<53)),
			integer(int64(1<<32)), integer(int64(-1<<31)), integer(0), integer(1), integer(-1), integer(256))
	}}
}

// keyKind is a way to identify rows.
type keyKind struct {
	declared []string
	of       func(i int) result.Row // the key of row i
}

func single(declared string, of func(i int) cell) keyKind {
	return keyKind{[]string{declared}, func(i int) result.Row { return result.Row{of(i)} }}
}

var (
	denseKey = single("INTEGER", integer[int])
	textKey  = single("TEXT", func(i int) cell { return text(fmt.Sprint("k", i)) })
	keyKinds = []keyKind{
		denseKey, denseKey, denseKey, denseKey, textKey,
		single("INT", integer[int]),
		single("INTEGER", func(i int) cell { return integer(int64(i)*1_000_003 - 3_000_009) }),
		single("INTEGER", func(i int) cell { return integer(int64(1-i%2*2) * (math.MaxInt64 - int64(i))) }),
		single("TEXT", func(i int) cell { return text(fmt.Sprint(i)) }),
		single("TEXT COLLATE NOCASE", textKey.first),
		single("REAL", func(i int) cell { return float(float64(i) / 2) }),
		single("", func(i int) cell {
			return []cell{integer(i), text(fmt.Sprint(i - 1)), float(float64(i) + 0.5), blob(fmt.Sprint(i))}[i%4]
		}),
		{[]string{"INTEGER", "TEXT"}, func(i int) result.Row { return result.Row{integer(i / 3), text("xyz"[i%3:][:1])} }},
	}
)

func (k keyKind) first(i int) cell { return k.of(i)[0] }

// respell returns a key as another program might have written it, which may or may not match.
func (g *generator) respell(key cell) cell {
	switch key.Kind {
	case result.Integer:
		return pick(g, float(float64(key.Int%(1<<40))), text(literal(key)))
	case result.Text:
		return text(strings.ToUpper(key.Text))
	default:
		return key
	}
}
