package generate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/aplusdb/aplus/conformance/internal/result"
)

// keyStyle is a way in which applications identify rows, with the types that they declare for it.
type keyStyle struct {
	declared []string
	of       func(i int) cell
}

var (
	uuidKeys   = keyStyle{[]string{"TEXT", "TEXT", "CHAR(36)", "UUID", "TEXT COLLATE NOCASE"}, uuidOf}
	sparseKeys = keyStyle{[]string{"INTEGER", "BIGINT"}, func(i int) cell { return integer(int64(scrambled(i))) }}
	keyStyles  = []keyStyle{
		uuidKeys, uuidKeys, uuidKeys, sparseKeys, sparseKeys,
		{[]string{"TEXT", "TEXT COLLATE NOCASE"}, emailOf},
		{[]string{"INTEGER", "INT"}, func(i int) cell { return integer(1<<60 + int64(i)<<22) }},
		{[]string{"INTEGER"}, integer[int]},
		{[]string{"TEXT", ""}, func(i int) cell { return text(fmt.Sprint(i)) }},
		{[]string{"", "NUMERIC", "TEXT"}, mixedKey},
		{[]string{"BLOB"}, func(i int) cell { return blob(uuidOf(i).Text[:16]) }},
	}
)

func scrambled(i int) uint64 { return rand.NewPCG(uint64(i), 1).Uint64() }

func uuidOf(i int) cell {
	a, b := scrambled(i), scrambled(^i)
	return text(fmt.Sprintf("%08x-%04x-4%03x-a%03x-%012x", a>>32, a>>16&0xffff, a&0xfff, b>>52, b&(1<<48-1)))
}

func emailOf(i int) cell { return text(fmt.Sprintf("user%d@example.org", i)) }

// mixedKey gives keys of all types, some of which are equal under one affinity and differ under another.
func mixedKey(i int) cell {
	return []cell{integer(i), text(fmt.Sprint(i - 1)), float(float64(i) + 0.5), uuidOf(i), blob(fmt.Sprint(i))}[i%5]
}

// person returns the number of a person, who may not exist. The first few are hubs.
func (e *everyday) person() int {
	const skew = 1.5
	return int(math.Pow(e.Float64(), skew) * float64(e.population+2))
}

// neighbour often picks someone close by, which gives the graph its short cycles.
func (e *everyday) neighbour(person int) int {
	const community = 5
	if e.chance(0.6) {
		return person - person%community + e.IntN(community)
	}
	return e.IntN(e.population + 2)
}

func (e *everyday) anyKey() cell { return e.spelled(e.keyOf(e.person())) }

// key returns a key to compare a column with, as a literal or a parameter.
func (e *everyday) key() string { return e.spell(e.varying(e.anyKey)) }

func (e *everyday) storedKey(person int) cell {
	if e.chance(e.nulls) {
		return cell{}
	}
	return e.spelled(e.keyOf(person))
}

// spelled returns a key as it is or, now and then, as another program might have written it.
func (e *everyday) spelled(key cell) cell {
	g := e.generator
	switch {
	case !g.chance(e.oddKeys):
		return key
	case key.Kind == result.Integer:
		return pick(g, text(literal(key)), float(float64(key.Int%(1<<40))), text(""), cell{})
	case key.Kind == result.Text:
		s := key.Text
		return pick(g, text(strings.ToUpper(s)), text(strings.ToUpper(s)), text(s+" "), text("0"+s), blob(s),
			text(strings.ReplaceAll(s, "-", "")), text(s[:len(s)-1]+"g"), text(""), cell{})
	}
	return key
}

// storedValue is like value, but leaves the odd values to the column.
func (e *everyday) storedValue(c *column) cell {
	if e.chance(e.nulls) {
		return cell{}
	}
	c.stored = append(c.stored, c.draw())
	return c.stored[len(c.stored)-1]
}

// comparand returns a value to compare a column with: mostly one that it holds, or one close to that.
func (e *everyday) comparand(c *column) string {
	g := e.generator
	return e.spell(e.varying(func() cell {
		v := c.draw()
		if len(c.stored) > 0 && g.chance(0.7) {
			v = pick(g, c.stored...)
		}
		if g.chance(0.75) {
			return v
		}
		switch v.Kind {
		case result.Integer:
			return pick(g, integer(v.Int+1), float(float64(v.Int)+0.5), float(float64(v.Int)), text(literal(v)))
		case result.Real:
			whole := int64(min(max(v.Real, -1e9), 1e9))
			return pick(g, float(math.Nextafter(v.Real, 0)), float(v.Real+0.005), integer(whole))
		case result.Text:
			prefix := v.Text[:g.IntN(len(v.Text)+1)]
			return pick(g, text(prefix), text(v.Text+"0"), text(strings.ToUpper(v.Text)), integer(2024))
		}
		return v
	}))
}

// mostly returns a way to draw the usual values, with one of the odd ones now and then.
func (e *everyday) mostly(usual func() cell, odd ...cell) func() cell {
	return func() cell {
		if e.chance(e.odd) {
			return pick(e.generator, odd...)
		}
		return usual()
	}
}

func (e *everyday) kindColumn() *column {
	usual := func() cell { return text(pick(e.generator, "wire", "wire", "card", "cash")) }
	draw := e.mostly(usual, text("WIRE"), text(""), text("wire "), blob("wire"))
	return &column{name: "kind", declared: "TEXT", draw: draw}
}

// amountColumn holds decimals. They are small enough for any sum to come out within the tolerance.
func (e *everyday) amountColumn() *column {
	g := e.generator
	scale, least := pick(g, 100, 100, 100, 10, 1000), pick(g, 0, 0, 0, -20)
	usual := func() cell { return float(float64(least*scale+g.IntN(100*scale)) / float64(scale)) }
	tenth := 0.1 // a variable, since Go adds constants exactly
	draw := e.mostly(usual, float(tenth+0.2), float(0.3), float(math.Copysign(0, -1)), float(0), float(1.0/3),
		float(1e-7), float(1234.56789), integer(50), text("n/a"), text("12.50"), text("12,50"), text(""))
	return &column{name: "amount", declared: pick(g, "REAL", "REAL", "REAL", "DECIMAL(10, 2)", ""), draw: draw}
}

// weightColumn holds floats that are no short decimals.
func (e *everyday) weightColumn() *column {
	g := e.generator
	shift := pick(g, 0, 0.5)
	usual := func() cell { return float(g.Float64() - shift) }
	draw := e.mostly(usual, float(math.Copysign(0, -1)), float(0), float(math.Inf(1)), float(math.Inf(-1)),
		float(5e-324), float(-1e300), float(1<<53), integer(int64(1<<53+1)), text("NaN"), blob("1"))
	return &column{name: "weight", declared: pick(g, "REAL", "DOUBLE", ""), draw: draw}
}

// moment returns a time in the ten weeks around a leap day.
func (e *everyday) moment(step time.Duration) time.Time {
	const span = 70 * 24 * time.Hour
	start := time.Date(2024, time.January, 25, 0, 0, 0, 0, time.UTC)
	return start.Add(time.Duration(e.Int64N(int64(span/step))) * step)
}

func (e *everyday) timeColumn() *column {
	g := e.generator
	layouts := []string{
		time.DateTime, time.DateTime, time.DateTime, time.DateOnly, time.RFC3339, "2006-01-02T15:04:05",
		"2006-01-02T15:04:05.000Z", "2006-01-02 15:04:05.999999999-07:00", "2006-01-02 15:04",
	}
	layout, step := pick(g, layouts...), pick(g, time.Millisecond, time.Second, 12*time.Hour)
	usual := func() cell {
		if g.chance(e.odd) {
			zone := time.FixedZone("", pick(g, 0, 2*3600, -5*3600-1800))
			return text(e.moment(step).In(zone).Format(pick(g, layouts...)))
		}
		return text(e.moment(step).Format(layout))
	}
	draw := e.mostly(usual, text("2024-02-30 10:00:00"), text("2023-02-29"), text("2024-13-01 00:00:00"),
		text("2024-02-29 23:59:60"), text("2024-03-01 25:00:00"), text("1969-12-31 23:59:59"),
		text("2999-12-31 23:59:59"), text("2024-3-1"), text("2024-03-01 10:00:00 "), text("2024"), text("soon"),
		text(""), integer(1_709_251_200))
	declared := pick(g, "TEXT", "TEXT", "TEXT", "DATETIME", "TEXT COLLATE NOCASE", "")
	return &column{name: "at", declared: declared, draw: draw}
}

func (e *everyday) millisColumn() *column {
	g := e.generator
	step := pick(g, time.Millisecond, time.Second, 12*time.Hour)
	usual := func() cell { return integer(e.moment(step).UnixMilli()) }
	draw := e.mostly(usual, integer(0), integer(-1), integer(1_709_251_200), integer(int64(math.MaxInt64)),
		integer(int64(math.MinInt64)), float(1_709_251_200_000.5), text("1709251200000"), text("never"))
	return &column{name: "ms", declared: pick(g, "INTEGER", "INTEGER", "BIGINT", ""), draw: draw}
}

// jsonColumn holds valid JSON only: which rows a condition that can fail is tested on depends on the plan.
func (e *everyday) jsonColumn() *column {
	g := e.generator
	usual := func() cell {
		tier := pick(g, "gold", "basic")
		return text(fmt.Sprintf(`{"tier":%q,"risk":%d,"tags":["t%d"]}`, tier, g.IntN(10), g.IntN(3)))
	}
	draw := e.mostly(usual, text("{}"), text("[]"), text("null"), text(`{ "risk": 3.0, "tier": "gold" }`),
		text(`{"tier":null,"risk":"3"}`), text(`{"tier":1}`), text(`{"tier":"g\u006fld","tier":"basic"}`))
	return &column{name: "props", declared: "TEXT", draw: draw}
}
