package datetime

import (
	"math"
	"strings"

	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

// modifier is an argument after the time value.
type modifier struct {
	text string // in lower case
	// For an amount of some unit, such as '+1.5 months', adds is set. It stands for whole months, if its unit is made
	// of them, and a span.
	adds, byMonths bool
	months         int
	span           int64
}

func readModifier(v value.Value) modifier {
	change := modifier{text: value.LowerASCII(chars.Of(v))}
	end := strings.IndexAny(change.text, chars.Space)
	if end <= 0 || !startsAsNumber(change.text) {
		return change
	}
	amount, ok := number(change.text[:end])
	if !ok {
		return change
	}
	unit := units[strings.TrimSuffix(strings.TrimLeft(change.text[end:], chars.Space), "s")]
	if math.Abs(amount) >= unit.limit {
		return modifier{} // which is valid nowhere
	}
	change.adds, change.byMonths = true, unit.months > 0
	if change.byMonths {
		whole, fraction := math.Modf(amount)
		change.months, amount = int(whole)*unit.months, fraction
	}
	change.span = int64(float64(amount*second*unit.seconds) + math.Copysign(0.5, amount))
	return change
}

func startsAsNumber(text string) bool {
	return text != "" && (text[0] == '+' || text[0] == '-' || text[0]-'0' < 10)
}

// modify applies one modifier, and reports whether it is valid here.
func (m *moment) modify(change *modifier, first bool) bool {
	if change.adds {
		return !m.unplaced && m.add(change)
	}
	switch change.text {
	case "subsec", "subsecond":
		m.subsec = true
		return true
	case "auto":
		return first && (!m.unplaced || m.fromUnix() && m.number <= (endOfTime-unixEpoch)/second-1)
	case "unixepoch":
		return first && m.isNumber && m.fromUnix()
	case "julianday":
		return first && m.isNumber && !m.unplaced
	}
	return !m.unplaced && m.move(change.text)
}

func (m *moment) fromUnix() bool {
	at := float64(m.number*second) + unixEpoch
	if at < 0 || at >= endOfTime {
		return false
	}
	m.at, m.unplaced = int64(at+0.5), false
	return true
}

func (m *moment) move(text string) bool {
	switch text {
	case "ceiling":
		m.asWritten, m.overflow = false, 0
		return true
	case "floor":
		m.moveTo(m.at - int64(m.overflow)*day)
		return true
	case "localtime":
		return m.toLocal()
	case "utc":
		return m.toUTC()
	}
	if unit, found := strings.CutPrefix(text, "start of "); found {
		return m.toEdge(unit, false)
	}
	if unit, found := strings.CutPrefix(text, "end of "); found {
		return m.toEdge(unit, true)
	}
	if weekday, found := strings.CutPrefix(text, "weekday "); found {
		return m.toWeekday(weekday)
	}
	return startsAsNumber(text) && m.addSpan(text)
}

// toEdge moves to the first or last millisecond of the day, month or year.
func (m *moment) toEdge(unit string, end bool) bool {
	if !m.valid() {
		return false
	}
	c := m.civil()
	var start, next civil
	switch unit {
	case "day":
		start, next = civil{c.year, c.month, c.day, 0}, civil{c.year, c.month, c.day + 1, 0}
	case "month":
		start, next = civil{c.year, c.month, 1, 0}, civil{c.year, c.month + 1, 1, 0}
	case "year":
		start, next = civil{c.year, 1, 1, 0}, civil{c.year + 1, 1, 1, 0}
	default:
		return false
	}
	m.at = start.instant()
	if end {
		m.at = next.instant() - 1
	}
	m.asWritten = m.asWritten && unit == "day"
	if end && unit == "month" {
		m.overflow = 0
	}
	return true
}

// toWeekday moves forward to a day of the week, or backward if it has a minus sign.
func (m *moment) toWeekday(text string) bool {
	f, ok := number(text)
	f = math.Abs(f)
	if !ok || f > 6 || f != math.Trunc(f) || !m.valid() {
		return false
	}
	days := (int64(f) - int64(goTime(m.at).Weekday()) + 7) % 7
	if days > 0 && strings.Contains(text, "-") {
		days -= 7
	}
	m.moveTo(m.at + days*day)
	return true
}

// units gives each unit's length, which for months and years counts only for a fraction, and the amount from
// which SQLite refuses it.
var units = map[string]struct {
	seconds, limit float64
	months         int
}{
	"second": {1, 4.6427e14, 0},
	"minute": {60, 7.7379e12, 0},
	"hour":   {3600, 1.2897e11, 0},
	"day":    {86400, 5373485, 0},
	"month":  {30 * 86400, 176546, 1},
	"year":   {365 * 86400, 14713, 12},
}

func (m *moment) add(change *modifier) bool {
	if !change.byMonths {
		m.overflow = 0
	} else if !m.addMonths(change.months) {
		return false
	}
	m.moveTo(m.at + change.span)
	return true
}

func (m *moment) addMonths(months int) bool {
	c := m.civil()
	c.month += months
	return m.valid() && m.setCivil(c)
}

// addSpan applies ±HH:MM[:SS[.SSS]] or ±YYYY-MM-DD with an optional time, as timediff writes it.
func (m *moment) addSpan(text string) bool {
	s, sign := scanner{rest: text}, 1
	if s.accept("-") {
		sign = -1
	}
	signed := sign < 0 || s.accept("+")
	var span int64
	if yearDigits := strings.IndexAny(s.rest, "-:"); signed && (yearDigits == 4 || yearDigits == 5) {
		months := 12 * s.field("", yearDigits, 0, 14712)
		months += s.field("-", 2, 0, 11)
		span = int64(s.field("-", 2, 0, 30)) * day
		if s.failed || !m.addMonths(sign*months) {
			return false
		}
		if s.rest != "" {
			s.failed = !strings.Contains(chars.Space, s.rest[:1])
			s.rest = s.rest[1:]
			span += s.clockSpan()
		}
	} else {
		span = s.clockSpan()
	}
	m.moveTo(m.at + int64(sign)*span)
	return s.done()
}

func (s *scanner) clockSpan() int64 {
	clock := s.clock()
	ahead, _ := s.offset()
	return (clock - ahead + day) % day
}

// localOffset returns how far local time is ahead of UTC. Like SQLite, it takes the rules for the years
// before 1970 and after 2037 from a year near 2000.
func localOffset(at int64) int64 {
	const endOfRules = 2147385600*second + unixEpoch // 2038-01-18
	if at < unixEpoch || at > endOfRules {
		c := civilAt(at)
		c.year = 2000 + c.year%4
		at = c.instant()
	}
	_, seconds := goTime(at).Local().Zone()
	return int64(seconds) * second
}

func (m *moment) toLocal() bool {
	if m.zone == localZone {
		return true
	}
	ok := m.valid()
	m.moveTo(m.at + localOffset(m.at))
	m.zone = localZone
	return ok
}

func (m *moment) toUTC() bool {
	if m.zone == utcZone {
		return true
	}
	// The offset depends on the answer, so guess again until it settles; in a skipped hour it never does.
	at := m.at
	for range 3 {
		at = m.at - localOffset(at)
	}
	*m = moment{at: at, zone: utcZone}
	return true
}
