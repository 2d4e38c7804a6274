package datetime

import (
	"fmt"
	"strconv"
	"time"

	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

// show gives the date, the time of day, or both.
func (m *moment) show(date, clock bool) value.Value {
	c, out := m.civil(), make([]byte, 0, 32)
	if date && c.year < 0 {
		out, c.year = append(out, '-'), -c.year
	}
	if date {
		out = c.appendDate(out)
	}
	if date && clock {
		out = append(out, ' ')
	}
	if clock {
		out = c.appendClock(out, m.subsec)
	}
	return value.NewText(string(out))
}

func (m *moment) unix() value.Value {
	if m.subsec {
		return value.NewFloat(float64(m.at-unixEpoch) / second)
	}
	return value.NewInt(m.at/second - unixEpoch/second)
}

// TimeDiff is timediff(a, b): the modifier that takes b to a.
func TimeDiff(now time.Time, args []value.Value) value.Value {
	a, okA := evaluate(now, args[:1])
	b, okB := evaluate(now, args[1:])
	if !okA || !okB {
		return value.Value{}
	}
	sign, direction := '+', 1
	if a.at < b.at {
		sign, direction = '-', -1
	}
	to, from := a.civil(), b.civil()
	months := direction * (12*(to.year-from.year) + to.month - from.month)
	remainder := func() int64 {
		c := from
		c.month += direction * months
		return int64(direction) * (a.at - c.instant())
	}
	for remainder() < 0 {
		months--
	}
	rest := remainder()
	out := fmt.Appendf(nil, "%c%04d-%02d-%02d ", sign, months/12, months%12, rest/day)
	return value.NewText(string(civil{clock: rest % day}.appendClock(out, true)))
}

// Strftime is strftime(format, time, modifier, ...). An unknown conversion gives NULL.
func Strftime(now time.Time, args []value.Value) (value.Value, error) {
	if len(args) == 0 || args[0].IsNull() {
		return value.Value{}, nil
	}
	m, ok := evaluate(now, args[1:])
	if !ok {
		return value.Value{}, nil
	}
	return m.format(chars.Of(args[0]))
}

func (m *moment) format(format string) (value.Value, error) {
	c, out := m.civil(), make([]byte, 0, 32)
	for i := 0; i < len(format); i++ {
		ok := true
		switch {
		case format[i] != '%':
			out = append(out, format[i])
		case i+1 < len(format):
			i++
			out, ok = m.appendField(out, c, format[i])
		default:
			ok = false
		}
		err := chars.CheckLength(int64(len(out)))
		if err != nil || !ok {
			return value.Value{}, err
		}
	}
	return value.NewText(string(out)), nil
}

func (m *moment) appendField(dst []byte, c civil, verb byte) ([]byte, bool) {
	switch verb {
	case '%':
		return append(dst, '%'), true
	case 'F':
		return c.appendDate(dst), true
	case 'T':
		return c.appendClock(dst, false), true
	case 'R':
		return c.appendClock(dst, false)[:len(dst)+len("HH:MM")], true
	case 'f':
		return c.appendSeconds(dst, true), true
	case 'p':
		return append(dst, "AP"[c.clock/(day/2)], 'M'), true
	case 'P':
		return append(dst, "ap"[c.clock/(day/2)], 'm'), true
	case 'J':
		return strconv.AppendFloat(dst, float64(m.at)/day, 'g', 16, 64), true
	case 's':
		if m.subsec {
			return strconv.AppendFloat(dst, m.unix().Float(), 'f', 3, 64), true
		}
		return strconv.AppendInt(dst, m.unix().Int(), 10), true
	}
	n, width := m.numberField(c, verb)
	if (verb == 'e' || verb == 'k' || verb == 'l') && n < 10 {
		dst, width = append(dst, ' '), 1
	}
	return appendPadded(dst, n, width), width > 0
}

// numberField returns the number that a conversion shows and its width, which is 0 for an unknown one.
func (m *moment) numberField(c civil, verb byte) (n, width int) {
	switch verb {
	case 'Y':
		return c.year, 4
	case 'm':
		return c.month, 2
	case 'd', 'e':
		return c.day, 2
	case 'H', 'k':
		return int(c.clock / hour), 2
	case 'I', 'l':
		return int(c.clock/hour+11)%12 + 1, 2
	case 'M':
		return int(c.clock / minute % 60), 2
	case 'S':
		return int(c.clock / second % 60), 2
	}
	return weekField(goTime(m.at), verb)
}

func weekField(t time.Time, verb byte) (n, width int) {
	sinceSunday, sinceMonday := int(t.Weekday()), int(t.Weekday()+6)%7
	isoYear, isoWeek := t.ISOWeek()
	switch verb {
	case 'j':
		return t.YearDay(), 3
	case 'w':
		return sinceSunday, 1
	case 'u':
		return sinceMonday + 1, 1
	case 'U':
		return (t.YearDay() + 6 - sinceSunday) / 7, 2
	case 'W':
		return (t.YearDay() + 6 - sinceMonday) / 7, 2
	case 'V':
		return isoWeek, 2
	case 'G':
		return isoYear, 4
	case 'g':
		return isoYear % 100, 2
	}
	return 0, 0
}

func (c civil) appendDate(dst []byte) []byte {
	dst = append(appendPadded(dst, c.year, 4), '-')
	dst = append(appendPadded(dst, c.month, 2), '-')
	return appendPadded(dst, c.day, 2)
}

func (c civil) appendClock(dst []byte, subsec bool) []byte {
	dst = append(appendPadded(dst, int(c.clock/hour), 2), ':')
	dst = append(appendPadded(dst, int(c.clock/minute%60), 2), ':')
	return c.appendSeconds(dst, subsec)
}

func (c civil) appendSeconds(dst []byte, subsec bool) []byte {
	dst = appendPadded(dst, int(c.clock/second%60), 2)
	if subsec {
		dst = appendPadded(append(dst, '.'), int(c.clock%second), 3)
	}
	return dst
}

// appendPadded appends n with leading zeros to the width, which counts a minus sign.
func appendPadded(dst []byte, n, width int) []byte {
	if width == 2 && n >= 0 && n < 100 {
		return append(dst, '0'+byte(n/10), '0'+byte(n%10))
	}
	if n < 0 {
		dst, n, width = append(dst, '-'), -n, width-1
	}
	for limit := 10; width > 1; limit, width = limit*10, width-1 {
		if n < limit {
			dst = append(dst, '0')
		}
	}
	return strconv.AppendInt(dst, int64(n), 10)
}
