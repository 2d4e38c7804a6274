// Package datetime holds SQLite's date and time functions.
//
// Dates are Gregorian, from the year -4713 to 9999, to the millisecond. Whatever cannot be read or leaves that
// range gives NULL. The package is part of the engine's inside and keeps no state.
package datetime

import (
	"time"

	"github.com/aplusdb/aplus/graphcore/value"
)

// Spans and instants are in milliseconds; instants count from the start of the Julian period.
const (
	second = 1000
	minute = 60 * second
	hour   = 60 * minute
	day    = 24 * hour

	yearZero  = 1721059*day + 12*hour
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

func goTime(at int64) time.Time { return time.UnixMilli(at - unixEpoch).UTC() }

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
	m, ok = read(now, args[0])
	for i := 1; ok && i < len(args); i++ {
		change := readModifier(args[i])
		ok = m.modify(&change, i == 1)
	}
	ok = ok && m.finish(len(args)-1)
	return m, ok
}

// finish follows the last of so many modifiers, and reports whether the result is in range.
func (m *moment) finish(modifiers int) bool {
	m.asWritten = m.asWritten && modifiers > 0
	return m.valid()
}

func current(now time.Time) moment {
	if now.IsZero() {
		now = time.Now()
	}
	return moment{at: now.UnixMilli() + unixEpoch, zone: utcZone}
}
