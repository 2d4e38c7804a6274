package cell

import (
	"fmt"
	"math"
	"math/bits"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Order is an order of the parts of a date, or a set of them.
type Order uint8

// The orders.
const (
	DayFirst Order = 1 << iota
	MonthFirst
	YearFirst
	Serial // days since the end of 1899, as spreadsheets count them
)

// String returns the word for the order in the flag --dates.
func (o Order) String() string {
	return map[Order]string{DayFirst: "dmy", MonthFirst: "mdy", YearFirst: "ymd", Serial: "serial"}[o]
}

// Spreadsheets disagree about the days before March 1900.
const firstSerial, lastSerial = 61, 2958465

func fromSerial(days float64) string {
	whole, part := math.Modf(days)
	t := time.Date(1899, 12, 30+int(whole), 0, 0, int(math.Round(part*86400)), 0, time.UTC)
	if part == 0 {
		return t.Format(time.DateOnly)
	}
	return t.Format(time.DateTime)
}

// date is a text seen as a date.
type date struct {
	parts  [3]int
	orders Order  // those in which the parts are a date
	fixed  bool   // the spelling shows the order
	short  bool   // the year has two digits
	clock  string // in ISO form, with what parts it from the date
	text   string // the whole in ISO form, if it came in that
}

var (
	looseClock   = regexp.MustCompile(`^,? +(\d\d?):([0-5]\d)(:[0-5]\d(?:\.\d+)?)?[ \x{202f}]?([AaPp][Mm])?$`)
	numberedDate = regexp.MustCompile(`^(\d{1,4})([-/.]) ?(\d\d?)([-/.]) ?(\d{1,4})(.*)$`)
	dayThenName  = regexp.MustCompile(`^(\d\d?)(?:st|nd|rd|th|\.)?[- ]([A-Za-z]{3,9})\.?,?[- ](\d{4}|\d\d)(.*)$`)
	nameThenDay  = regexp.MustCompile(`^([A-Za-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})(.*)$`)
)

func scanDate(text string) (d date) {
	if len(text) < 6 || len(text) > 80 {
		return d
	}
	if len(text) >= 10 && text[4] == '-' && text[7] == '-' && allDigits(text[:4]) && allDigits(text[5:7]) &&
		allDigits(text[8:10]) {
		if iso := scanISO(text); iso.orders != 0 {
			return iso
		}
	}
	if text[0]-'0' > 9 {
		if monthOf(text[:3]) == 0 {
			return d
		}
		if m := nameThenDay.FindStringSubmatch(text); m != nil {
			return date{parts: [3]int{monthOf(m[1]), atoi(m[2]), atoi(m[3])}, fixed: true}.at(m[4]).within(MonthFirst)
		}
		return d
	}
	if m := dayThenName.FindStringSubmatch(text); m != nil {
		return date{
			parts: [3]int{atoi(m[1]), monthOf(m[2]), atoi(m[3])}, fixed: true, short: len(m[3]) == 2,
		}.at(m[4]).within(DayFirst)
	}
	if m := numberedDate.FindStringSubmatch(text); m != nil && m[2] == m[4] {
		return numbered(m[1], m[3], m[5], m[2]).at(m[6]).within(DayFirst | MonthFirst | YearFirst)
	}
	return d
}

// scanISO reads a text that starts like 2024-01-31.
func scanISO(text string) date {
	d := date{parts: [3]int{atoi(text[:4]), atoi(text[5:7]), atoi(text[8:10])}, fixed: true, text: text}
	d = d.within(YearFirst)
	if len(text) == len(time.DateOnly) || d.orders == 0 {
		return d
	}
	day := text[:len(time.DateOnly)]
	clock, nextDay, ok := standardClock(text[len(day):])
	if !ok || day == "9999-12-31" && (nextDay || strings.Contains(clock, "-")) { // that may be the year 10000 in UTC
		return date{}
	}
	if nextDay {
		day = time.Date(d.parts[0], time.Month(d.parts[1]), d.parts[2]+1, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	}
	d.clock = clock
	if clock != text[len(day):] {
		d.text = day + clock
	}
	return d
}

// numbered returns a date of three numbers, whose orders are those that their lengths allow.
func numbered(a, b, c, separator string) date {
	d := date{parts: [3]int{atoi(a), atoi(b), atoi(c)}}
	switch {
	case len(a) == 4 && len(c) <= 2:
		d.orders, d.fixed = YearFirst, true
	case len(a) <= 2 && len(c) == 4 && separator == ".":
		d.orders, d.fixed = DayFirst, true
	case len(a) <= 2 && len(c) == 4:
		d.orders = DayFirst | MonthFirst
	case len(a) <= 2 && len(c) == 2 && separator == "/": // with points or hyphens it is more often a version or a code
		d.orders, d.short = DayFirst|MonthFirst|YearFirst, true
	default:
		return date{}
	}
	return d
}

// at adds the time of day. If that is malformed, the result is no date.
func (d date) at(clock string) date {
	if clock == "" {
		return d
	}
	m := looseClock.FindStringSubmatch(clock)
	if m == nil {
		return date{}
	}
	hour := atoi(m[1])
	if hour > 23 || m[4] != "" && (hour == 0 || hour > 12) {
		return date{}
	}
	if m[4] != "" {
		hour %= 12
	}
	if strings.EqualFold(m[4], "pm") {
		hour += 12
	}
	if m[3] == "" {
		m[3] = ":00"
	}
	d.clock = fmt.Sprintf(" %02d:%s%s", hour, m[2], m[3])
	return d
}

// within keeps those of the orders that the date allows, and in which the calendar has it.
func (d date) within(orders Order) date {
	if d.orders != 0 {
		orders &= d.orders
	}
	d.orders = 0
	for order := DayFirst; order <= YearFirst; order <<= 1 {
		year, month, day := d.in(order)
		if orders&order != 0 && month >= 1 && month <= 12 &&
			time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Day() == day {
			d.orders |= order
		}
	}
	return d
}

func (d date) in(order Order) (year, month, day int) {
	year, month, day = d.parts[0], d.parts[1], d.parts[2]
	switch order {
	case DayFirst:
		year, day = day, year
	case MonthFirst:
		year, month, day = day, year, month
	}
	if d.short {
		year = 1969 + (year+31)%100 // as POSIX has it
	}
	return year, month, day
}

// iso spells the date as SQL's date functions need it. An order counts only where the spelling shows none.
func (d date) iso(order Order) (string, bool) {
	if d.text != "" {
		return d.text, true
	}
	if d.fixed {
		order = d.orders
	}
	if bits.OnesCount8(uint8(d.orders&order)) != 1 {
		return "", false
	}
	year, month, day := d.in(order)
	return fmt.Sprintf("%04d-%02d-%02d%s", year, month, day, d.clock), true
}

func monthOf(name string) int {
	for month := time.January; month <= time.December; month++ {
		if full := month.String(); len(name) <= len(full) && strings.EqualFold(full[:len(name)], name) {
			return int(month)
		}
	}
	return 0
}

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits) // callers pass a few digits
	return n
}
