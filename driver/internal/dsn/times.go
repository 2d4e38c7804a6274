package dsn

import (
	"slices"
	"strings"
	"time"

	"github.com/aplusdb/aplus/driver/internal/convert"
)

// setLocation applies go-sqlite3's _loc.
func setLocation(c *Config, text string) (err error) {
	if strings.EqualFold(text, "auto") {
		c.Times.Results = time.Local
		return nil
	}
	c.Times.Results, err = time.LoadLocation(text)
	return err
}

// setTimezone applies modernc.org/sqlite's _timezone.
func setTimezone(c *Config, text string) error {
	zone, err := time.LoadLocation(text)
	c.Times.Stored, c.Times.Results = zone, zone
	c.Times.MoreLayouts = true
	return err
}

// setTimeFormat applies modernc.org/sqlite's _time_format.
func setTimeFormat(c *Config, text string) error {
	n, err := choose(text, "sqlite", "datetime", "string_no_monotonic")
	c.Times.Layout = []string{convert.DefaultLayout, time.DateTime, convert.StringLayout}[n]
	c.Times.MoreLayouts = true
	return err
}

// setIntegerFormat applies modernc.org/sqlite's _time_integer_format.
func setIntegerFormat(c *Config, text string) error {
	n, err := choose(text, "unix", "unix_milli", "unix_micro", "unix_nano")
	c.Times.Unit = []convert.Unit{convert.Seconds, convert.Milliseconds, convert.Microseconds, convert.Nanoseconds}[n]
	c.Times.MoreLayouts = true
	return err
}

// setIntToTime applies modernc.org/sqlite's _inttotime.
func setIntToTime(c *Config, text string) error {
	on, err := parseToggle(text)
	c.Times.KeepNumbers = !on
	c.Times.MoreLayouts = true
	return err
}

// setTextToTime applies modernc.org/sqlite's _texttotime.
func setTextToTime(c *Config, text string) error {
	on, err := parseToggle(text)
	if on {
		c.Times.Untyped = convert.AnyLayout
		c.Times.TimeColumns = true
	}
	c.Times.MoreLayouts = true
	return err
}

// numericFormats are the values of _timefmt that store a number.
var numericFormats = map[string]convert.Unit{
	"julianday": convert.JulianDays, "unixepoch": convert.Seconds, "unixepoch_frac": convert.FractionalSeconds,
	"unixepoch_milli": convert.Milliseconds, "unixepoch_micro": convert.Microseconds,
	"unixepoch_nano": convert.Nanoseconds,
}

// zonelessLayouts are SQLite's forms of a time without an offset, which its functions take for UTC.
var zonelessLayouts = []string{
	"2006-01-02", "2006-01-02 15:04", "2006-01-02 15:04:05", "2006-01-02 15:04:05.000",
	"2006-01-02T15:04", "2006-01-02T15:04:05", "2006-01-02T15:04:05.000", "15:04", "15:04:05", "15:04:05.000",
}

// setTimeFmt applies ncruces/go-sqlite3's _timefmt. A value that names no format is a layout of package time.
func setTimeFmt(c *Config, text string) error {
	t := &c.Times
	t.TimeColumns, t.MoreLayouts = true, true
	if unit, ok := numericFormats[text]; ok {
		t.Unit = unit
		return nil
	}
	t.GuessUnit = text == "auto" || text == "sqlite"
	switch text {
	case "auto", "rfc3339":
		t.Layout, t.Untyped = time.RFC3339Nano, convert.OwnLayout
	case "sqlite":
		t.Layout = time.DateTime
	default:
		t.Layout = text
	}
	if slices.Contains(zonelessLayouts, t.Layout) {
		t.Stored = time.UTC
	}
	return nil
}
