// Package datetime holds SQLite's date and time functions.
//
// Dates are Gregorian, from the year -4713 to 9999, to the millisecond. Whatever cannot be read or leaves that
// range gives NULL. The package is part of the engine's inside and keeps no state.
package datetime

import (
	"time"

	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Spans and instants are in milliseconds; instants count from the start of the Julian period.
const (
	second = 1000
	minute = 60 * second
	hour   = 60 * minute
	day    = 24 * hour

	unixEpoch = 2440587*day + 12*hour
	endOfTime = 5373484*day + 12*hour // the year 10000
)

type zone uint8

const (
	unknownZone zone = iota
	utcZone
	localZone
)

// moment is a time value on its way through the modifiers.
type moment struct {
	at int64
	// overflow is by how many days the latest change of month ran past that month's end, for 'floor'.
	overflow int
	// asWritten says that the calendar still shows the overflow, as in February 31.
	asWritten bool
	// number is the time value if isNumber, while a modifier may still say what it counts.
	number   float64
	isNumber bool
	// unplaced marks a number that is no Julian day.
	unplaced bool
	zone     zone
	subsec   bool
}

// civil is a reading of calendar and clock. The month and day may lie outside their ranges.
type civil struct {
	year, month, day int
	clock            int64
}

func (c civil) instant() int64 {
	return time.Date(c.year, time.Month(c.month), c.day, 0, 0, 0, 0, time.UTC).UnixMilli() + unixEpoch + c.clock
}

func goTime(at int64) time.Time { return time.UnixMilli(at - unixEpoch).UTC() }

func civilAt(at int64) civil {
	year, month, date := goTime(at).Date()
	return civil{year, int(month), date, (at%day + day + day/2) % day}
}

func (m *moment) valid() bool { return !m.unplaced && m.at >= 0 && m.at < endOfTime }

func (m *moment) civil() civil {
	if !m.asWritten {
		return civilAt(m.at)
	}
	c := civilAt(m.at - int64(m.overflow)*day)
	c.day += m.overflow
	return c
}

// moveTo sets the instant.
func (m *moment) moveTo(at int64) { m.at, m.asWritten = at, false }

// setCivil sets the instant from the calendar, noting any overflow, and reports whether the year is in range.
func (m *moment) setCivil(c civil) bool {
	last := civilAt(civil{year: c.year, month: c.month + 1}.instant())
	m.moveTo(c.instant())
	m.overflow = max(c.day-last.day, 0)
	return last.year >= -4713 && last.year <= 9999
}

// evaluate reads a time value and applies its modifiers. Without arguments it gives now.
func evaluate(now time.Time, args []value.Value) (m moment, ok bool) {
	if len(args) == 0 {
		return current(now), true
	}
	if m, ok = read(now, args[0]); !ok {
		return m, false
	}
	for i, arg := range args[1:] {
		if !m.modify(value.LowerASCII(chars.Of(arg)), i == 0) {
			return m, false
		}
	}
	m.asWritten = m.asWritten && len(args) > 1
	return m, m.valid()
}

func current(now time.Time) moment {
	if now.IsZero() {
		now = time.Now()
	}
	return moment{at: now.UnixMilli() + unixEpoch, zone: utcZone}
}
