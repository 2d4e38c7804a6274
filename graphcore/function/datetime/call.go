package datetime

import (
	"strings"
	"time"

	"github.com/aplusdb/aplus/graphcore/value"
)

// Form is what a date function makes of a time.
type Form uint8

// The forms, each named after its function.
const (
	Date Form = iota
	Time
	DateTime
	JulianDay
	UnixEpoch
	formatted // by strftime
)

// Evaluate is the form's function of a time value and modifiers. Here and below, now is the statement's time, or
// zero to read the clock.
func (f Form) Evaluate(now time.Time, args []value.Value) value.Value {
	m, ok := evaluate(now, args)
	if !ok {
		return value.Value{}
	}
	return f.of(&m)
}

func (f Form) of(m *moment) value.Value {
	switch f {
	case JulianDay:
		return value.NewFloat(float64(m.at) / day)
	case UnixEpoch:
		return m.unix()
	}
	return m.show(f != Time, f != Date)
}

// Call is a call of a date function whose modifiers and format have been read ahead. It is immutable.
type Call struct {
	form      Form
	format    string // of strftime
	modifiers []modifier
	// from and to say which part of isoLayout the result is, as for date() or strftime('%Y-%m'). Otherwise to is 0.
	from, to int
	// onlyShifts says that the modifiers, if there are any, do nothing but add shift.
	onlyShifts bool
	shift      int64
}

// Compile prepares the form's function.
func Compile(form Form, modifiers []value.Value) *Call {
	c := &Call{form: form, onlyShifts: true}
	for _, arg := range modifiers {
		change := readModifier(arg)
		c.modifiers = append(c.modifiers, change)
		c.onlyShifts = c.onlyShifts && change.adds && !change.byMonths
		c.shift += change.span
	}
	switch form {
	case Date:
		c.to = dateEnd
	case Time:
		c.from, c.to = clockStart, isoEnd
	case DateTime:
		c.to = isoEnd
	}
	return c
}

// CompileStrftime prepares strftime.
func CompileStrftime(format string, modifiers []value.Value) *Call {
	c := Compile(formatted, modifiers)
	c.format = format
	c.from, c.to = isoPart(format)
	return c
}

// isoPart returns the part of isoLayout that a format of strftime spells, or 0, 0.
func isoPart(format string) (from, to int) {
	// With %YYY for %Y, each conversion is as long as what it gives.
	const isoFormat = "%YYY-%m-%d %H:%M:%S"
	if !strings.HasPrefix(format, "%") || strings.HasSuffix(format, "%") || len(format) > isoEnd {
		return 0, 0
	}
	format = spellOut.Replace(format)
	from = strings.Index(isoFormat, format)
	if from < 0 {
		return 0, 0
	}
	return from, from + len(format)
}

var spellOut = strings.NewReplacer("%Y", "%YYY", "%F", "%YYY-%m-%d", "%T", "%H:%M:%S", "%R", "%H:%M")

// Apply returns the result for a time value.
func (c *Call) Apply(now time.Time, v value.Value) (value.Value, error) {
	if c.onlyShifts {
		result, ok := c.applyToISO(v.Str())
		if ok {
			return result, nil
		}
	}
	m, ok := read(now, v)
	for i := 0; ok && i < len(c.modifiers); i++ {
		ok = m.modify(&c.modifiers[i], i == 0)
	}
	switch {
	case !ok || !m.finish(len(c.modifiers)):
		return value.Value{}, nil
	case c.to > 0 && !m.subsec && m.at >= yearZero:
		return c.spell(m.civil()), nil
	case c.form == formatted:
		return m.format(c.format)
	}
	return c.form.of(&m), nil
}

// applyToISO is a shortcut for a call that only shifts, and a text that readISO takes.
func (c *Call) applyToISO(text string) (result value.Value, ok bool) {
	reading, ok := readISO(text)
	if !ok {
		return result, false
	}
	if c.shift == 0 && c.isPartOf(text) {
		return value.NewText(text[c.from:c.to]), true
	}
	at := reading.instant() + c.shift
	switch {
	case at < yearZero || at >= endOfTime:
	case c.to > 0:
		return c.spell(civilAt(at)), true
	case c.form != formatted:
		return c.form.of(&moment{at: at}), true
	}
	return result, false
}

// isPartOf reports whether the result can be cut from a text that readISO takes, which saves making a new one.
func (c *Call) isPartOf(text string) bool {
	spansSeparator := c.from <= dateEnd && c.to > dateEnd
	return c.to > 0 && c.to <= len(text) && (!spansSeparator || text[dateEnd] == ' ')
}

// spell returns the call's part of isoLayout.
func (c *Call) spell(reading civil) value.Value {
	var text [isoEnd]byte
	reading.putISO(&text)
	return value.NewText(string(text[c.from:c.to]))
}
