package convert

import (
	"cmp"
	"database/sql/driver"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/aplusdb/aplus/graphcore/value"
)

const (
	// DefaultLayout is the one that go-sqlite3 stores.
	DefaultLayout = "2006-01-02 15:04:05.999999999-07:00"
	// StringLayout is that of time.Time.String, which modernc.org/sqlite stores by default.
	StringLayout = "2006-01-02 15:04:05.999999999 -0700 MST"
)

// Times says how a connection stores and reads times. The zero value does as go-sqlite3 does.
type Times struct {
	// Layout is that of stored text, if it is not DefaultLayout. Unit, if set, stores a number instead.
	Layout string
	Unit   Unit
	// Stored, if set, is the zone that times are stored in, and that of text without an offset.
	Stored *time.Location
	// Results, if set, is the zone of the times that queries return.
	Results *time.Location

	KeepNumbers bool // a number is never read as a time
	GuessUnit   bool // a number is in the unit that its size suggests, Julian days included
	MoreLayouts bool // the spellings of other drivers are read too
	TimeColumns bool // a column declared TIME holds times
	Untyped     Recognition
}

// Recognition says which text is read as a time where no declared type asks for one.
type Recognition uint8

// The recognitions.
const (
	NoLayout  Recognition = iota
	OwnLayout             // only text that the connection would store for that time
	AnyLayout             // any text that starts with a date
)

// Unit is what a number counts that stands for a time. All but Julian days count from 1970.
type Unit uint8

// The units. The zero Unit is none.
const (
	Seconds Unit = iota + 1
	Milliseconds
	Microseconds
	Nanoseconds
	FractionalSeconds
	JulianDays
)

const (
	secondsPerDay = 24 * 60 * 60
	julian1970    = 2440587.5
	// The year 10000, where SQLite's calendar ends, begins at these numbers.
	julianEnd  = 5373484.5
	secondsEnd = 253402300800
)

// EncodeAll returns the arguments with each time in its stored form. It leaves the default form to FromGo.
func (t *Times) EncodeAll(args []driver.NamedValue) []driver.NamedValue {
	if t.Layout == "" && t.Unit == 0 && t.Stored == nil {
		return args
	}
	args = slices.Clone(args)
	for i := range args {
		args[i].Value = t.Encode(args[i].Value)
	}
	return args
}

// Encode returns the stored form of a time, and any other argument as it is.
func (t *Times) Encode(arg driver.Value) driver.Value {
	moment, ok := arg.(time.Time)
	if !ok {
		return arg
	}
	seconds := float64(moment.Unix()) + float64(moment.Nanosecond())/1e9
	switch t.Unit {
	case Seconds:
		return moment.Unix()
	case Milliseconds:
		return moment.UnixMilli()
	case Microseconds:
		return moment.UnixMicro()
	case Nanoseconds:
		return moment.UnixNano()
	case FractionalSeconds:
		return seconds
	case JulianDays:
		return julian1970 + seconds/secondsPerDay
	}
	if t.Stored != nil {
		moment = moment.In(t.Stored)
	}
	return moment.Format(cmp.Or(t.Layout, DefaultLayout))
}

// decode reads a value of a column that holds times.
func (t *Times) decode(v value.Value) (time.Time, bool) {
	switch v.Kind() {
	case value.Text:
		return t.parse(v.Str())
	case value.Int, value.Float:
		return t.unitOf(v).decode(v)
	}
	return time.Time{}, false
}

// recognize reads a value that need not be a time.
func (t *Times) recognize(v value.Value) (time.Time, bool) {
	if v.Kind() != value.Text || !startsWithYear(v.Str()) {
		return time.Time{}, false
	}
	moment, ok := t.parse(v.Str())
	return moment, ok && (t.Untyped == AnyLayout || moment.Format(t.Layout) == v.Str())
}

func startsWithYear(text string) bool {
	if len(text) < len(time.DateOnly) || text[4] != '-' {
		return false
	}
	_, err := strconv.Atoi(text[:4])
	return err == nil
}

// unitOf returns the unit of a stored number, or 0 if that stays a number.
func (t *Times) unitOf(number value.Value) Unit {
	size := asFloat(number)
	switch {
	case t.KeepNumbers:
		return 0
	case t.Unit != 0:
		return t.Unit
	case t.GuessUnit:
		return guessUnit(size)
	case !number.IsInt():
		return 0
	case math.Abs(size) > 1e12:
		return Milliseconds
	}
	return Seconds
}

// guessUnit returns the largest unit in which a number is a time before the year 10000.
func guessUnit(size float64) Unit {
	switch {
	case size >= 0 && size < julianEnd:
		return JulianDays
	case size < secondsEnd:
		return Seconds
	case size < secondsEnd*1e3:
		return Milliseconds
	case size < secondsEnd*1e6:
		return Microseconds
	}
	return Nanoseconds
}

func asFloat(number value.Value) float64 {
	if number.IsInt() {
		return float64(number.Int())
	}
	return number.Float()
}

// decode returns the time that a number of these units stands for.
func (u Unit) decode(number value.Value) (time.Time, bool) {
	size := asFloat(number)
	if u == 0 || math.Abs(size) > math.MaxInt64 {
		return time.Time{}, false
	}
	whole, fraction := number.Int(), 0.0
	if !number.IsInt() {
		whole, fraction = int64(math.Floor(size)), size-math.Floor(size)
	}
	switch u {
	case Milliseconds:
		return time.UnixMilli(whole).UTC(), true
	case Microseconds:
		return time.UnixMicro(whole).UTC(), true
	case Nanoseconds:
		return time.Unix(0, whole).UTC(), true
	case JulianDays:
		// A float holds a Julian day to about 40 microseconds, so it is rounded to milliseconds as in SQLite.
		milliseconds := math.Round((size - julian1970) * secondsPerDay * 1e3)
		return time.UnixMilli(int64(milliseconds)).UTC(), size >= 0 && size < julianEnd
	}
	return time.Unix(whole, int64(math.Round(fraction*1e6))*1e3).UTC(), true
}

var (
	commonLayouts = []string{
		DefaultLayout, "2006-01-02T15:04:05.999999999-07:00", "2006-01-02 15:04:05.999999999",
		"2006-01-02T15:04:05.999999999", "2006-01-02 15:04", "2006-01-02T15:04", "2006-01-02",
	}
	moreLayouts = []string{
		StringLayout, "2006-01-02 15:04:05.999999999 -0700 -0700", "2006-01-02 15:04Z07:00", "2006-01-02T15:04Z07:00",
		"15:04:05.999999999Z07:00", "15:04:05.999999999", "15:04Z07:00", "15:04",
	}
)

// parse reads a time in the connection's own layout, or else in one of the known ones.
func (t *Times) parse(text string) (time.Time, bool) {
	zone := cmp.Or(t.Stored, time.UTC)
	if t.Layout != "" {
		if moment, ok := parseAny([]string{t.Layout}, text, zone); ok {
			return moment, true
		}
	}
	text, inUTC := strings.CutSuffix(text, "Z")
	if inUTC {
		zone = time.UTC
	}
	moment, ok := parseAny(commonLayouts, text, zone)
	if ok || !t.MoreLayouts {
		return moment, ok
	}
	text, _, _ = strings.Cut(text, " m=") // the monotonic clock, which time.Time.String appends
	return parseAny(moreLayouts, text, zone)
}

// parseAny tries some layouts in turn. A time of day alone falls on 1 January 2000, as in SQLite.
func parseAny(layouts []string, text string, zone *time.Location) (time.Time, bool) {
	for _, layout := range layouts {
		moment, err := time.ParseInLocation(layout, text, zone)
		if err != nil {
			continue
		}
		if moment.Year() == 0 && strings.HasPrefix(layout, "15:04") {
			moment = moment.AddDate(2000, 0, 0)
		}
		// The name of a zone may point into the text, and so into a mapped file.
		if strings.Contains(layout, "MST") && moment.Location() != zone && moment.Location() != time.UTC {
			name, offset := moment.Zone()
			moment = moment.In(time.FixedZone(strings.Clone(name), offset))
		}
		return moment, true
	}
	return time.Time{}, false
}
