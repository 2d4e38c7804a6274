package parquetfile

import (
	"fmt"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/internal/textfile"
)

const (
	clockLayout = "15:04:05.999999999"
	stampLayout = time.DateOnly + " " + clockLayout
	// unixJulianDay is the Julian day number of 1 January 1970.
	unixJulianDay = 2440588
	day           = 24 * time.Hour
)

// since1970 returns the time after so many units.
func since1970(n int64, unit time.Duration) time.Time {
	if perSecond := int64(time.Second / unit); perSecond > 0 {
		return time.Unix(n/perSecond, n%perSecond*int64(unit)).UTC()
	}
	return time.Unix(n*int64(unit/time.Second), 0).UTC()
}

func (c *Column) moment(layout string, unit time.Duration) converter {
	return func(v parquet.Value) (value.Value, error) { return c.dated(since1970(signed(v), unit), layout) }
}

// int96 converts the timestamp of Spark and Impala: nanoseconds, then a Julian day.
func (c *Column) int96(v parquet.Value) (value.Value, error) {
	parts := v.Int96()
	midnight := since1970(int64(int32(parts[2]))-unixJulianDay, day)
	return c.dated(midnight.Add(time.Duration(parts[1])<<32|time.Duration(parts[0])), stampLayout)
}

// dated refuses a year that has no four digits, since as a date it would sort wrongly and no function would read it.
func (c *Column) dated(t time.Time, layout string) (value.Value, error) {
	if (t.Year() < 0 || t.Year() > 9999) && !c.AsText {
		return value.Value{}, fmt.Errorf("%s is outside the years 0000 to 9999; use --type %s to keep it as text",
			t.Format(layout), textfile.ShellWord(c.Name+"=TEXT"))
	}
	return value.NewText(t.Format(layout)), nil
}

// clock converts a time of day, of which 24:00:00 is the last.
func clock(unit time.Duration) converter {
	return func(v parquet.Value) (value.Value, error) {
		switch n, perDay := signed(v), int64(day/unit); {
		case n == perDay:
			return value.NewText("24:00:00"), nil
		case n < 0 || n > perDay:
			return value.Value{}, fmt.Errorf("%d times %v is no time of day; leave the column out with --ignore", n, unit)
		default:
			return value.NewText(since1970(n, unit).Format(clockLayout)), nil
		}
	}
}
