package datetime

import (
	"strings"
	"time"

	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

// scanner reads fixed-width fields. After the first mismatch it stays failed.
type scanner struct {
	rest   string
	failed bool
}

func (s *scanner) accept(prefix string) (found bool) {
	s.rest, found = strings.CutPrefix(s.rest, prefix)
	return found
}

func (s *scanner) skip(set string) { s.rest = strings.TrimLeft(s.rest, set) }

func (s *scanner) done() bool { return !s.failed && s.rest == "" }

func (s *scanner) digitAt(i int) bool { return i < len(s.rest) && s.rest[i]-'0' < 10 }

// field reads a separator and then a number of exactly that many digits between low and high.
func (s *scanner) field(separator string, digits, low, high int) int {
	n, ok := 0, s.accept(separator)
	for ; digits > 0 && s.digitAt(0); digits-- {
		n, s.rest = n*10+int(s.rest[0]-'0'), s.rest[1:]
	}
	s.failed = s.failed || !ok || digits > 0 || n < low || n > high
	return n
}

// clock reads HH:MM[:SS[.fraction]] up to 24:00.
func (s *scanner) clock() int64 {
	clock := int64(s.field("", 2, 0, 24)) * hour
	clock += int64(s.field(":", 2, 0, 59)) * minute
	seconds := 0.0
	if s.accept(":") {
		seconds = float64(s.field("", 2, 0, 59))
		start := s.rest
		if s.digitAt(1) && s.accept(".") {
			s.skip("0123456789")
			seconds += min(value.NewText(start[:len(start)-len(s.rest)]).AsFloat(), 0.999)
		}
	}
	s.failed = s.failed || clock > day || clock == day && seconds > 0
	return clock + int64(float64(seconds*second)+0.5)
}

// offset reads an optional time zone and returns how far ahead of UTC it is.
func (s *scanner) offset() (ahead int64, z zone) {
	s.skip(chars.Space)
	negative := s.accept("-")
	switch {
	case negative || s.accept("+"):
		ahead = int64(s.field("", 2, 0, 14)) * hour
		ahead += int64(s.field(":", 2, 0, 59)) * minute
		if negative {
			ahead = -ahead
		}
	case !s.accept("Z") && !s.accept("z"):
		return 0, unknownZone
	}
	s.skip(chars.Space)
	return ahead, utcZone
}

// read returns the moment that a time value names.
func read(now time.Time, v value.Value) (moment, bool) {
	if v.IsInt() || v.Kind() == value.Float {
		return fromNumber(v.AsFloat()), true
	}
	if c, ok := readISO(v.Str()); ok {
		return moment{at: c.instant()}, true
	}
	text := chars.Of(v)
	if m, ok := readCalendar(text); ok {
		return m, true
	}
	if f, ok := number(text); ok {
		return fromNumber(f), true
	}
	switch word := value.LowerASCII(text); word {
	case "now", "subsec", "subsecond":
		m := current(now)
		m.subsec = word != "now"
		return m, true
	}
	return moment{}, false
}

func number(text string) (float64, bool) {
	v := value.NewText(text).NumberIfSpelled()
	return v.AsFloat(), v.Kind() != value.Text
}

func fromNumber(f float64) moment {
	m := moment{number: f, isNumber: true, unplaced: f < 0 || f >= float64(endOfTime)/day}
	if !m.unplaced {
		m.at = int64(float64(f*day) + 0.5)
	}
	return m
}

// readCalendar reads a date, a time of day on 2000-01-01, or both.
func readCalendar(text string) (m moment, ok bool) {
	s, c := scanner{rest: text}, civil{year: 2000, month: 1, day: 1}
	if len(text) < 3 || text[2] != ':' {
		negative := s.accept("-")
		c.year = s.field("", 4, 0, 9999)
		if negative {
			c.year = -c.year
		}
		c.month = s.field("-", 2, 1, 12)
		c.day = s.field("-", 2, 1, 31)
		s.skip(chars.Space + "T")
	}
	var ahead int64
	if s.rest != "" {
		c.clock = s.clock()
		ahead, m.zone = s.offset()
	}
	if !s.done() {
		return m, false
	}
	if c.clock == day {
		c = civilAt(c.instant())
	}
	ok = m.setCivil(c)
	m.at -= ahead
	m.asWritten = ahead == 0
	return m, ok
}
