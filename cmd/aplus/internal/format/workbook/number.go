package workbook

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/aplusdb/aplus/internal/cell"
	"github.com/aplusdb/aplus/internal/textfile"
)

// numberFormat is what a cell's format says about its number. A date is only a number of days with such a format.
type numberFormat struct {
	day, clock bool
	digits     int // to which zeros pad it, as they do a postal code
}

const msPerDay = 24 * 60 * 60 * 1000

var (
	// decoration is what a format shows as it is, and its colours and locales. [h], for elapsed hours, is none.
	decoration = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*[^\]hms][^\]]*\]|general|am/pm`)

	// builtIn has a code like each of the date formats that a workbook refers to by number alone.
	builtIn = []struct {
		first, last int
		code        string
	}{
		{14, 17, "d"}, {18, 21, "h"}, {22, 22, "d h"}, {27, 31, "d"}, {32, 33, "h"}, {34, 36, "d"}, {45, 47, "h"},
		{50, 58, "d"}, {71, 74, "d"}, {75, 76, "h"}, {77, 77, "d h"}, {78, 80, "h"}, {81, 81, "d"},
	}
)

func formatOf(code string) numberFormat {
	code, _, _ = strings.Cut(decoration.ReplaceAllString(strings.ToLower(code), ""), ";")
	if len(code) > 1 && strings.Trim(code, "0") == "" {
		return numberFormat{digits: len(code)}
	}
	clock := strings.ContainsAny(code, "hs")
	return numberFormat{day: strings.ContainsAny(code, "yd") || !clock && strings.Contains(code, "m"), clock: clock}
}

func (s *Sheet) format(style string) (numberFormat, error) {
	index, _ := strconv.Atoi(style) // none is 0
	format, known := s.formats[index]
	if known {
		return format, nil
	}
	definition, err := s.settings.GetStyle(index)
	if err != nil && index == 0 { // the workbook has no styles
		return format, nil
	}
	if err != nil {
		return format, fmt.Errorf("the workbook is damaged: %w", err)
	}
	for _, b := range builtIn {
		if definition.NumFmt >= b.first && definition.NumFmt <= b.last {
			format = formatOf(b.code)
		}
	}
	if definition.CustomNumFmt != nil {
		format = formatOf(*definition.CustomNumFmt)
	}
	s.formats[index] = format
	return format, nil
}

func (s *Sheet) numberField(text, style string) (cell.Field, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return cell.Field{}, fmt.Errorf("the workbook is damaged: %s is no number", textfile.Quote(text))
	}
	format, err := s.format(style)
	whole := x == math.Trunc(x) && math.Abs(x) < 1<<53
	switch {
	case format.day:
		text, err = s.date(x, format.clock)
		return cell.Field{Text: text, Form: cell.String}, err
	case format.clock:
		return cell.Field{Text: elapsed(x), Form: cell.String}, err
	case whole && format.digits > 0:
		text = fmt.Sprintf("%0*d", format.digits, int64(x))
	case whole:
		text = strconv.FormatInt(int64(x), 10)
	}
	return cell.Field{Text: text, Form: cell.Literal}, err
}

// date spells a number of days. The 1900 system counts a 29 February 1900 that never was, as day 60.
func (s *Sheet) date(days float64, clock bool) (string, error) {
	epoch, first := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC), 1.0
	switch {
	case s.from1904:
		epoch, first = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC), 0
	case days < 60:
		epoch = epoch.AddDate(0, 0, 1)
	case days < 61:
		first = 61
	}
	const beyond = 3e6 // the year 9999, and short of any overflow
	t := time.UnixMilli(epoch.UnixMilli() + int64(math.Round(min(days, beyond)*msPerDay))).UTC()
	switch {
	case days < first || t.Year() > 9999:
		return "", fmt.Errorf("the cell is formatted as a date, but %v is no day; correct it or its format", days)
	case clock || days != math.Trunc(days):
		return t.Format(time.DateTime + ".999"), nil
	}
	return t.Format(time.DateOnly), nil
}

// elapsed spells a number of days as a time of day, or as a duration such as 36:00:00.
func elapsed(days float64) string {
	const msPerHour = msPerDay / 24
	ms, sign := int64(math.Round(math.Abs(days)*msPerDay)), ""
	if days < 0 {
		sign = "-"
	}
	return fmt.Sprintf("%s%02d:%s", sign, ms/msPerHour, time.UnixMilli(ms%msPerHour).UTC().Format("04:05.999"))
}
