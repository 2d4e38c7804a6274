// Package isotime turns dates and times that are spelled in ISO 8601 into integers that sort as the texts do, and back.
//
// It is part of the engine's inside, and keeps no state. A text has a word in a Format only if the word gives back
// exactly that text.
package isotime

import "strings"

// Format is one way to spell dates or times in ISO 8601, such as "2024-03-09T07:05:00.120Z". Texts of one format
// sort as the clock runs, so the count of units since 1970 keeps their order. The zone is only a suffix: the count is
// of the clock as it is written.
type Format struct {
	// Separator stands between the date and the time, and is 0 for a date alone.
	Separator byte
	// Digits is how many follow the seconds, or Trimmed.
	Digits uint8
	// Zone is the first byte of the suffix, or 0 for none: 'Z'; '+' or '-' before Hours and Minutes; ' ' for goUTC.
	Zone           byte
	Hours, Minutes uint8
}

// Trimmed, as Digits, stands for up to nine of them without trailing zeros. Go's drivers write times so.
const Trimmed = 10

// goUTC ends the text that time.Time's String method gives in UTC.
const goUTC = " +0000 UTC"

const (
	dateLength     = len("2006-01-02")
	dateTimeLength = len("2006-01-02 15:04:05")
	// MaxLength is the length of the longest text of any format.
	MaxLength = dateTimeLength + len(".999999999") + len(goUTC)
	// SecondsPerDay leaves out leap seconds, as SQLite does.
	SecondsPerDay = 24 * 60 * 60
	nanosPerSec   = 1_000_000_000
)

// The formats of SQLite's date() and datetime().
var (
	Date     = Format{}
	DateTime = Format{Separator: ' '}
)

var powersOfTen = [...]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, nanosPerSec}

// FormatOf guesses the format of a text from its shape. Only Parse tells whether the text is a time.
func FormatOf(s string) (f Format, ok bool) {
	if len(s) < dateLength || s[4] != '-' {
		return f, false
	}
	if len(s) < dateTimeLength {
		return Date, true
	}
	f.Separator = s[dateLength]
	suffix := s[dateTimeLength:]
	if fraction, found := strings.CutPrefix(suffix, "."); found {
		suffix = strings.TrimLeft(fraction, "0123456789")
		f.Digits = uint8(min(len(fraction)-len(suffix), Trimmed))
		// Milliseconds and microseconds are mostly written in full, and other lengths come from trimming.
		if f.Digits != 3 && f.Digits != 6 && !strings.HasSuffix(fraction[:f.Digits], "0") {
			f.Digits = Trimmed
		}
	}
	if suffix != "" {
		f.Zone = suffix[0]
	}
	if (f.Zone == '+' || f.Zone == '-') && len(suffix) == len("+00:00") {
		f.Hours, f.Minutes = uint8(twoDigits(suffix[1:])), uint8(twoDigits(suffix[4:]))
	}
	return f, f.Valid()
}

// Valid reports whether the fields describe a format.
func (f Format) Valid() bool {
	if f.Separator != ' ' && f.Separator != 'T' {
		return f == Date
	}
	if f.Zone == '+' || f.Zone == '-' {
		return f.Digits <= Trimmed && f.Hours < 24 && f.Minutes < 60
	}
	return f.Digits <= Trimmed && f.Hours == 0 && f.Minutes == 0 && (f.Zone == 0 || f.Zone == 'Z' || f.Zone == ' ')
}

// WithTrimming returns the format that differs only in trimming its fractions.
func (f Format) WithTrimming() Format {
	if f != Date {
		f.Digits = Trimmed
	}
	return f
}

// ReadsAsUTC reports whether SQLite's date functions take the texts for the time in UTC that they spell.
func (f Format) ReadsAsUTC() bool { return f.Zone != ' ' && f.Hours == 0 && f.Minutes == 0 }

// Seconds returns the whole seconds since 1970 that a word stands for.
func (f Format) Seconds(word int64) int64 {
	switch {
	case f == Date:
		return word * SecondsPerDay
	case f.Digits == 0:
		return word
	}
	return FloorDivide(word, powersOfTen[f.Digits])
}

// FloorDivide divides by a positive number, and rounds down.
func FloorDivide(n, by int64) int64 {
	if n < 0 {
		n -= by - 1
	}
	return n / by
}

// years returns the first and the last year whose times have words. Nanoseconds overflow sooner.
func (f Format) years() (first, last int) {
	if f.Digits > 7 {
		return 1678, 2261
	}
	return 0, 9999
}

// PerDay returns how many words a day has.
func (f Format) PerDay() int64 {
	if f == Date {
		return 1
	}
	return SecondsPerDay * powersOfTen[f.Digits]
}

// Words returns the least and the greatest word that has a text.
func (f Format) Words() (least, most int64) {
	first, last := f.years()
	return Days(first, 1, 1) * f.PerDay(), Days(last+1, 1, 1)*f.PerDay() - 1
}

// Floor returns the greatest word whose text sorts no later than s, and whether that text is s.
// It returns one less than the least word if all texts sort later.
func (f Format) Floor(s string) (word int64, exact bool) {
	if word, ok := f.Parse(s); ok {
		return word, true
	}
	var room [MaxLength]byte
	before := func(word int64) bool { return string(f.Append(room[:0], word)) < s }
	low, high := f.Words()
	// A text of another format mostly begins with a date, and then sorts before or after all times of that day.
	if days, ok := f.parseDate(s); ok {
		low, high = days*f.PerDay(), (days+1)*f.PerDay()-1
	}
	if !before(low) {
		return low - 1, false
	}
	if before(high) {
		return high, false
	}
	for uint64(high-low) > 1 {
		middle := low + int64(uint64(high-low)/2)
		if before(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low, false
}

// twoDigits reads the first two bytes as a number. It gives 255 unless both are digits.
func twoDigits(s string) int {
	tens, ones := s[0]-'0', s[1]-'0'
	if tens > 9 || ones > 9 {
		return 255
	}
	return int(10*tens + ones)
}

// Parse returns the word of a text, if Append would give exactly that text for it.
func (f Format) Parse(s string) (word int64, ok bool) {
	days, ok := f.parseDate(s)
	if !ok || f == Date {
		return days, ok && len(s) == dateLength
	}
	if len(s) < dateTimeLength || s[10] != f.Separator || s[13] != ':' || s[16] != ':' {
		return 0, false
	}
	hour := twoDigits(s[11:])
	minute := twoDigits(s[14:])
	second := twoDigits(s[17:])
	if hour > 23 || minute > 59 || second > 59 {
		return 0, false
	}
	seconds := days*SecondsPerDay + int64((hour*60+minute)*60+second)
	if f.Digits == 0 && f.Zone == 0 {
		return seconds, len(s) == dateTimeLength
	}
	var room [len(goUTC)]byte
	fraction, ok := strings.CutSuffix(s[dateTimeLength:], string(f.appendZone(room[:0])))
	units, isFraction := f.parseFraction(fraction)
	return seconds*powersOfTen[f.Digits] + units, ok && isFraction
}

func (f Format) parseDate(s string) (days int64, ok bool) {
	if len(s) < dateLength {
		return 0, false
	}
	century := twoDigits(s)
	inCentury := twoDigits(s[2:])
	month := twoDigits(s[5:])
	day := twoDigits(s[8:])
	year := 100*century + inCentury
	first, last := f.years()
	if s[4] != '-' || s[7] != '-' || inCentury > 99 || year < first || year > last || month < 1 || month > 12 {
		return 0, false
	}
	return Days(year, month, day), day >= 1 && day <= daysIn(year, month)
}

func (f Format) parseFraction(s string) (units int64, ok bool) {
	if s == "" {
		return f.fractionWord(0), f.Digits == 0 || f.Digits == Trimmed
	}
	digits := s[1:]
	fits := len(digits) == int(f.Digits)
	if f.Digits == Trimmed {
		fits = len(digits) <= 9 && !strings.HasSuffix(digits, "0")
	}
	if s[0] != '.' || digits == "" || !fits {
		return 0, false
	}
	for _, c := range []byte(digits) {
		if c-'0' > 9 {
			return 0, false
		}
		units = 10*units + int64(c-'0')
	}
	if f.Digits == Trimmed {
		units = f.fractionWord(units * powersOfTen[9-len(digits)])
	}
	return units, true
}

// Append appends the text of a word.
func (f Format) Append(text []byte, word int64) []byte {
	if f == Date {
		return appendDate(text, word)
	}
	seconds := FloorDivide(word, powersOfTen[f.Digits])
	days := FloorDivide(seconds, SecondsPerDay)
	clock := uint32(seconds - days*SecondsPerDay)
	text = appendField(appendDate(text, days), f.Separator, clock/3600)
	text = appendField(text, ':', clock/60%60)
	text = appendField(text, ':', clock%60)
	text = f.appendFraction(text, word-seconds*powersOfTen[f.Digits])
	return f.appendZone(text)
}

func appendDate(text []byte, days int64) []byte {
	year, month, day := Civil(days)
	text = append(text, byte('0'+year/1000), byte('0'+year/100%10), byte('0'+year/10%10), byte('0'+year%10))
	return appendField(appendField(text, '-', month), '-', day)
}

func appendField(text []byte, separator byte, n uint32) []byte {
	return append(text, separator, byte('0'+n/10), byte('0'+n%10))
}

func (f Format) appendFraction(text []byte, units int64) []byte {
	digits := int(f.Digits)
	if f.Digits == Trimmed {
		units = f.fractionNanos(units)
		for digits = 9; digits > 0 && units%10 == 0; digits-- {
			units /= 10
		}
	}
	if digits == 0 {
		return text
	}
	text = append(text, ".000000000"[:1+digits]...)
	for i := len(text) - 1; units > 0; i-- {
		text[i] += byte(units % 10)
		units /= 10
	}
	return text
}

func (f Format) appendZone(text []byte) []byte {
	switch f.Zone {
	case 0:
		return text
	case 'Z':
		return append(text, 'Z')
	case ' ':
		return append(text, goUTC...)
	}
	return appendField(appendField(text, f.Zone, uint32(f.Hours)), ':', uint32(f.Minutes))
}

// fractionWord returns the place of a trimmed fraction among all of them, in the order of their texts.
//
// That is its nanoseconds, except before a 'Z'. A 'Z' sorts after the digits, so ".55Z" comes before ".5Z", and every
// fraction comes after the longer ones that begin with it.
func (f Format) fractionWord(nanos int64) int64 {
	if f.Digits != Trimmed || f.Zone != 'Z' {
		return nanos
	}
	place, longer := nanos, int64(nanosPerSec-1)
	for unit := int64(nanosPerSec / 10); unit > 0; unit /= 10 {
		if nanos/unit%10 != 0 {
			place-- // the fraction that ends before this digit moves behind
			longer = unit - 1
		}
	}
	return place + longer
}

// fractionNanos is the inverse of fractionWord.
func (f Format) fractionNanos(place int64) (nanos int64) {
	if f.Zone != 'Z' {
		return place
	}
	for unit := int64(nanosPerSec); place != unit-1; {
		unit /= 10
		digit := (place + 1) / unit
		if digit > 0 {
			place -= digit*unit - 1
			nanos += digit * unit
		}
	}
	return nanos
}
