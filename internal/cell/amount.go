package cell

import (
	"regexp"
	"strings"

	"github.com/aplusdb/aplus/internal/textfile"
)

const percent = "%"

// currency matches a sign such as $ or R$, or the code or abbreviation of a common currency. Any three capitals
// would also match flights and parts, such as "ABC 123".
const currency = `[A-Z]{0,3}\p{Sc}|USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|HKD|SGD|INR|KRW|SEK|NOK|DKK|PLN|CZK|HUF|BRL|` +
	`MXN|ZAR|TRY|RUB|kr\.?|zł|Kč`

// amountParts are a sign, a leading unit, another sign, the digits, and a trailing unit.
var amountParts = regexp.MustCompile(`^([-+\x{2212}(]?)(` + currency + `)?\p{Zs}*([-\x{2212}(]?)` +
	`([.,]?\d(?:[\d.,'\x{2019}\p{Zs}]*\d)?)(\)?)\p{Zs}*(%|` + currency + `)?(\)?)$`)

// scanAmount is scanNumber for a text that may also have a unit, or an accountant's minus:
// $1,200.50, ($20.00), 17.25-, 5 € and 12%.
func scanAmount(text string) numeral {
	n := scanNumber(text)
	if digits, ok := strings.CutSuffix(text, "-"); ok && strings.ContainsAny(digits, ".,") {
		n = scanNumber("-" + digits)
		n.plain = false
	}
	if n.spellings != 0 || !mayBeAmount(text) {
		return n
	}
	m := amountParts.FindStringSubmatch(text)
	if m == nil {
		return numeral{}
	}
	sign, digits, closing := m[1]+m[3], m[4], m[5]+m[7]
	unit := m[2] + m[6]
	bracketed := sign == "(" && closing == ")"
	switch {
	case m[1] != "" && m[3] != "", m[2] != "" && m[6] != "":
		return numeral{}
	case bracketed:
		sign = "-"
	case unit == "" || sign == "(" || closing != "":
		return numeral{}
	}
	n = scanNumber(sign + strings.ReplaceAll(digits, " ", "'"))
	n.unit, n.bracketed, n.plain = unit, bracketed, false
	return n
}

// mayBeAmount spares most texts the regular expression.
func mayBeAmount(text string) bool {
	const longest, longestUnit = 48, 8
	first := strings.IndexAny(text, "0123456789")
	return len(text) <= longest && first >= 0 && first <= longestUnit && strings.LastIndexByte(text, '-') <= first
}

// checkUnit refuses a number that could not be added to the column's earlier ones. A bare number goes with any
// currency, but beside 12% it may be a percentage or a fraction.
func (r *Reader) checkUnit(f Field, unit string, zero bool) *textfile.Problem {
	var cause string
	switch {
	case unit == "" && !zero && r.unit == percent:
		cause = "has no unit, but earlier values are in %"
	case unit == "":
		r.unitless = r.unitless || !zero
	case unit == percent && r.unitless:
		cause = "is in %, but earlier values have no unit"
	case r.unit != "" && r.unit != unit:
		cause = "is in " + unit + ", but earlier values are in " + r.unit + ": the column mixes currencies or units"
	default:
		r.unit = unit
	}
	if cause == "" {
		return nil
	}
	_, problem := r.refuse(f, cause, "convert them to one, or use "+r.asText(), "convert them to one")
	return problem
}

// Unit returns the currency or the percent sign that the numbers so far came with, or "".
func (r *Reader) Unit() string { return r.unit }
