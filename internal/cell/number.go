package cell

import (
	"math"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/value"
)

// spellings is the set of decimal marks with which a text is a number.
type spellings uint8

const (
	withPoint spellings = 1 << iota
	withComma
	either = withPoint | withComma
)

func (s spellings) allow(mark byte) bool {
	return mark == '.' && s&withPoint != 0 || mark == ',' && s&withComma != 0
}

// numeral is a text seen as a number.
type numeral struct {
	text      string // with an ASCII sign, and no separators but points and commas
	spellings spellings
	marked    bool // it has a point or a comma
	plain     bool // SQL would read it as it is
	code      bool // a number would lose something: leading zeros, a phone number's plus, or digits
	huge      bool // it is whole, and beyond 64 bits
	infinite  bool
	unit      string // a currency or a percent sign
	bracketed bool   // its minus was a pair of parentheses
}

// smallInteger reads the commonest field: up to 18 digits, with no leading zero.
func smallInteger(text string) (n int64, ok bool) {
	digits := strings.TrimPrefix(text, "-")
	if len(digits) == 0 || len(digits) > 18 || digits[0] == '0' && len(text) > 1 {
		return 0, false
	}
	for i := range len(digits) {
		d := digits[i] - '0'
		if d > 9 {
			return 0, false
		}
		n = n*10 + int64(d)
	}
	if len(digits) < len(text) {
		n = -n
	}
	return n, true
}

// smallReal reads up to 15 digits with at most one point and no leading zero. Both operands of its division are
// exact, so it rounds right.
func smallReal(text string) (x float64, ok bool) {
	digits := strings.TrimPrefix(text, "-")
	if len(digits) == 0 || len(digits) > 15 || digits[0] == '.' ||
		digits[0] == '0' && len(digits) > 1 && digits[1] != '.' {
		return 0, false
	}
	n, places := int64(0), -1
	for i := range len(digits) {
		if d := digits[i] - '0'; d <= 9 {
			n = n*10 + int64(d)
		} else if digits[i] == '.' && places < 0 {
			places = len(digits) - i - 1
		} else {
			return 0, false
		}
	}
	x = float64(n) / math.Pow10(max(places, 0))
	if len(digits) < len(text) {
		x = -x
	}
	return x, true
}

// typography maps the minus sign, and the separators that only ever stand between thousands.
var typography = strings.NewReplacer("\u2212", "-", "\u00a0", "'", "\u202f", "'", "\u2009", "'", "\u2019", "'")

func scanNumber(text string) (n numeral) {
	if text == "" || text[0] > '9' && text[0]|0x20 != 'i' && text[0] != "\u2212"[0] {
		return n
	}
	given := text
	if strings.ContainsFunc(text, func(r rune) bool { return r > '~' }) {
		text = typography.Replace(text)
	}
	body := text
	if text[0] == '-' || text[0] == '+' {
		body = text[1:]
	}
	if strings.EqualFold(body, "inf") || strings.EqualFold(body, "infinity") {
		return numeral{text: text, spellings: either, infinite: true}
	}
	mantissa := body
	if e := strings.IndexAny(body, "eE"); e >= 0 {
		if exponent, err := strconv.Atoi(body[e+1:]); err != nil || exponent > 308 || exponent < -324 {
			return n
		}
		mantissa = body[:e]
	}
	if wellFormed(mantissa, '.', ',') {
		n.spellings |= withPoint
	}
	if wellFormed(mantissa, ',', '.') {
		n.spellings |= withComma
	}
	if n.spellings == 0 {
		return n
	}
	n.text, n.marked = strings.ReplaceAll(text, "'", ""), strings.ContainsAny(mantissa, ".,")
	n.plain = n.text == given && n.spellings&withPoint != 0 && !strings.Contains(mantissa, ",")
	if whole := allDigits(body); whole && len(body) > 18 {
		_, err := strconv.ParseInt(text, 10, 64)
		n.huge = err != nil
	}
	n.code = n.huge || len(body) > 1 && body[0] == '0' && body[1]-'0' <= 9 ||
		text[0] == '+' && len(body) >= 7 && allDigits(body)
	return n
}

// wellFormed reports whether text is digits with an optional decimal mark, and groups of three before that.
func wellFormed(text string, mark, separator byte) bool {
	whole, fraction := text, ""
	if i := strings.IndexByte(text, mark); i >= 0 {
		whole, fraction = text[:i], text[i+1:]
		if mark == ',' && (whole == "" || fraction == "") {
			return false
		}
	}
	if !allDigits(fraction) || whole == "" && fraction == "" {
		return false
	}
	if allDigits(whole) {
		return true
	}
	if len(whole)%4 == 0 || whole[0] == '0' {
		return false
	}
	for i := range len(whole) {
		c, between := whole[i], (len(whole)-i)%4 == 0
		if between && c != separator && c != '\'' || !between && c-'0' > 9 {
			return false
		}
	}
	return true
}

func allDigits(text string) bool {
	for i := range len(text) {
		if text[i]-'0' > 9 {
			return false
		}
	}
	return true
}

// value returns the number under a decimal mark that its spellings allow. A whole number is an
// integer if it is written without a fraction, or if a float would not hold it.
func (n numeral) value(mark byte) value.Value {
	text := n.text
	if mark == ',' {
		text = strings.Replace(strings.ReplaceAll(text, ".", ""), ",", ".", 1)
	} else {
		text = strings.ReplaceAll(text, ",", "")
	}
	whole, fraction, pointed := strings.Cut(text, ".")
	if strings.Trim(fraction, "0") == "" && allDigits(strings.TrimLeft(whole, "+-")) {
		if i, err := strconv.ParseInt(whole, 10, 64); err == nil && (!pointed || !fitsReal(i)) {
			return value.NewInt(i)
		}
	}
	f, _ := strconv.ParseFloat(text, 64) // it is well formed, and out of range it is infinite
	return value.NewFloat(f)
}

func fitsReal(n int64) bool { return n >= -1<<53 && n <= 1<<53 }

func isWhole(v value.Value) bool {
	return v.IsInt() || math.Abs(v.Float()) <= 1<<53 && v.Float() == math.Trunc(v.Float())
}

// IsNumber reports whether a text is a number with a decimal point or none, as programs write them.
func IsNumber(text string) bool {
	if _, ok := smallInteger(text); ok {
		return true
	}
	n := scanNumber(text)
	return n.plain || n.infinite
}

// FormatReal returns the shortest spelling that reads back as the same REAL.
func FormatReal(f float64) string {
	format := byte('f')
	switch size := math.Abs(f); {
	case math.IsInf(f, 0):
		return value.NewFloat(f).AsText()
	case size >= 1e15 || size < 1e-6 && f != 0:
		format = 'e'
	}
	text := strconv.FormatFloat(f, format, -1, 64)
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text
}
