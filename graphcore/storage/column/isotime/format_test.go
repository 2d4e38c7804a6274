package isotime

import (
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

var layouts = []string{
	time.DateOnly, time.DateTime, time.RFC3339, time.RFC3339Nano, "2006-01-02 15:04:05.000", "2006-01-02T15:04:05.000000Z",
	"2006-01-02 15:04:05.999999999-07:00", "2006-01-02 15:04:05.999999999 -0700 MST",
}

func drawTime(t *rapid.T, layout string) string {
	seconds := rapid.OneOf(rapid.Int64Range(-9e9, 9e9), rapid.Int64Range(0, 2)).Draw(t, "seconds")
	nanos := rapid.Int64Range(0, 999).Draw(t, "fraction") * rapid.SampledFrom([]int64{0, 1, 1e3, 1e6}).Draw(t, "unit")
	return time.Unix(seconds, nanos).UTC().Format(layout)
}

func formatOf(layout string) Format {
	f, _ := FormatOf(time.Unix(0, 123456789).UTC().Format(layout))
	return f
}

func TestWordsSortAsTheirTextsAndGiveThemBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		layout := rapid.SampledFrom(layouts).Draw(t, "layout")
		f, a, b := formatOf(layout), drawTime(t, layout), drawTime(t, layout)
		x, okA := f.Parse(a)
		y, okB := f.Parse(b)
		if !okA || !okB || string(f.Append(nil, x)) != a || (x < y) != (a < b) {
			t.Fatalf("%q is %d and %q is %d", a, x, b, y)
		}
	})
}

func TestFloorFindsThePlaceOfAnyText(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := formatOf(rapid.SampledFrom(layouts).Draw(t, "layout"))
		s := drawTime(t, rapid.SampledFrom(layouts).Draw(t, "other"))
		s = s[:rapid.IntRange(0, len(s)).Draw(t, "length")] + rapid.SampledFrom([]string{"", "", "9", "~", " "}).Draw(t, "tail")
		word, exact := f.Floor(s)
		least, most := f.Words()
		if word >= least && strings.Compare(string(f.Append(nil, word)), s) != map[bool]int{false: -1}[exact] {
			t.Fatalf("the floor of %q is %q", s, f.Append(nil, word))
		}
		if word < most && string(f.Append(nil, word+1)) <= s {
			t.Fatalf("%q is not above %q", f.Append(nil, word+1), s)
		}
	})
}

func TestTextsThatAreNoTimes(t *testing.T) {
	for _, s := range []string{"2023-02-29 00:00:00", "2024-01-01 24:00:00", "2024-01-01T00:00:00", "2024-1-01 00:00:000", "2024-01-01"} {
		if _, ok := DateTime.Parse(s); ok {
			t.Errorf("%q has a word", s)
		}
	}
}
