package datetime

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/aplusdb/aplus/graphcore/value"
)

func pick(r *rand.Rand, choices ...string) string { return choices[r.IntN(len(choices))] }

func TestCalendarAgreesWithPackageTime(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range int64(200_000) {
		at := unixEpoch + (i-100_000)*day // each day of more than four centuries
		if i%4 == 0 {
			at = r.Int64N(3*endOfTime) - endOfTime
		}
		c := civilAt(at)
		year, month, date := goTime(at).Date()
		if c.year != year || c.month != int(month) || c.day != date || c.instant() != at {
			t.Fatalf("%v is %+v, which is %v", goTime(at), c, goTime(c.instant()))
		}
		if last := time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC); daysInMonth(year, c.month) != last.Day() {
			t.Fatalf("the month of %v has %d days", last, daysInMonth(year, c.month))
		}
		c.month, c.day = r.IntN(100)-50, r.IntN(100)-50
		want := time.Date(c.year, time.Month(c.month), c.day, 0, 0, 0, 0, time.UTC).UnixMilli() + unixEpoch + c.clock
		if c.instant() != want {
			t.Fatalf("%+v is %v, want %v", c, goTime(c.instant()), goTime(want))
		}
	}
}

// nearlyISO returns a time in the usual spelling, or with a fault in it.
func nearlyISO(r *rand.Rand) string {
	text := []byte(pick(r, "0000", "1900", "2000", "2023", "2024", "9999") + pick(r, "-01", "-02", "-04", "-12") +
		pick(r, "-01", "-28", "-29", "-30", "-31") + pick(r, "", " 00:00:00", "T12:34:56", " 23:59:59", " 24:00:00"))
	if r.IntN(3) == 0 {
		text[r.IntN(len(text))] = pick(r, "0", "1", "6", "9", ":", "/", "-", " ", "T", "\x00")[0]
	}
	return string(text)
}

func TestReadISOIsAShortcutOfReadCalendar(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 50_000 {
		text := nearlyISO(r)
		c, short := readISO(text)
		m, ok := readCalendar(text)
		if short && (!ok || m.at != c.instant() || m.overflow != 0 || m.zone != unknownZone) {
			t.Fatalf("%q is %+v, want %+v, %v", text, c, m, ok)
		}
	}
}

func TestCompiledCallsGiveTheGeneralResults(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	now := time.Unix(1_700_000_000, 0)
	formats := strings.Split("%Y|%Y-%m|%Y-|%m-%d|%d %H|%d |%F|%F %T|%FT%T|%R|%H:|%M:%S|%YY|Y-%m|%Y-%|%%Y|%|%j|", "|")
	for range 50_000 {
		args := []value.Value{value.NewText(pick(r, nearlyISO(r), nearlyISO(r), nearlyISO(r), "now", "-0044-03-15"))}
		for range r.IntN(3) {
			change := pick(r, "+7 days", "-1 year", "+1.5 Months", "-36 hours", "-1 second", "+0.6 seconds", "0 days",
				"subsec", "floor", "start of month", "1 x")
			args = append(args, value.NewText(change))
		}
		form := Form(r.IntN(int(formatted)))
		got, err := Compile(form, args[1:]).Apply(now, args[0])
		if want := form.Evaluate(now, args); err != nil || !value.Identical(got, want) {
			t.Fatalf("form %d of %v: got %v, %v; want %v", form, args, got, err, want)
		}
		format := pick(r, formats...)
		got, err = CompileStrftime(format, args[1:]).Apply(now, args[0])
		want, _ := Strftime(now, append([]value.Value{value.NewText(format)}, args...))
		if err != nil || !value.Identical(got, want) {
			t.Fatalf("%q of %v: got %v, %v; want %v", format, args, got, err, want)
		}
	}
}
