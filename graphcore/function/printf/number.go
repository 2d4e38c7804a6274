package printf

import (
	"math"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/value/decimal"
)

const (
	defaultPrecision = 6
	maxPrecision     = 100_000_000
)

func (p *printer) integer(s spec, n int64) {
	signed := s.verb == 'd' || s.verb == 'i' || s.verb == 'r'
	magnitude, prefix := uint64(n), ""
	if signed {
		prefix = s.sign
		if n < 0 {
			magnitude, prefix = -magnitude, "-"
		}
	}
	if s.zero {
		s.precision = max(s.precision, s.width-len(prefix))
	}
	digits, radix := integerDigits(s.verb, magnitude)
	digits = p.repeat("0", s.precision-len(digits)) + digits
	if s.commas && radix == "" && s.verb != 'r' {
		digits = groupThousands(digits)
	}
	if s.sharp && n != 0 {
		prefix += radix
	}
	p.pad(s, prefix+digits)
}

// integerDigits spells n for the verb. The radix is the prefix that the flag # adds.
func integerDigits(verb byte, n uint64) (digits, radix string) {
	switch verb {
	case 'x':
		return strconv.FormatUint(n, 16), "0x"
	case 'X':
		return strings.ToUpper(strconv.FormatUint(n, 16)), "0X"
	case 'p':
		return strings.ToUpper(strconv.FormatUint(n, 16)), "0x"
	case 'o':
		return strconv.FormatUint(n, 8), "0"
	case 'r':
		suffix := "th"
		if n%10 < 4 && n/10%10 != 1 {
			suffix = [...]string{"th", "st", "nd", "rd"}[n%10]
		}
		return strconv.FormatUint(n, 10) + suffix, ""
	}
	return strconv.FormatUint(n, 10), ""
}

func groupThousands(digits string) string {
	var out strings.Builder
	for i := range len(digits) {
		if i > 0 && (len(digits)-i)%3 == 0 {
			out.WriteByte(',')
		}
		out.WriteByte(digits[i])
	}
	return out.String()
}

func (p *printer) float(s spec, f float64) {
	if s.precision < 0 {
		s.precision = defaultPrecision
	}
	s.precision = min(s.precision, maxPrecision)
	if s.verb|0x20 == 'g' {
		s.precision = max(s.precision, 1)
	}
	sign := s.sign
	if f < 0 {
		sign = "-"
	}
	if math.IsInf(f, 0) && !s.zero {
		p.pad(s, sign+"Inf")
		return
	}
	digits, point := s.round(f)
	if s.verb == 'f' && s.sharp && s.sign == "" && point <= -s.precision {
		sign = "" // the flag # drops the sign of what rounds to zero
	}
	body := p.floatBody(s, digits, point)
	if s.zero && !s.left {
		sign += p.repeat("0", s.width-len(sign)-len(body))
	}
	p.pad(s, sign+body)
}

// round returns the digits of f that the conversion shows, as 0.digits × 10^point.
func (s spec) round(f float64) (digits string, point int) {
	limit := 16
	if s.bang {
		limit = 20
	}
	var d decimal.Number
	switch {
	case math.IsInf(f, 0):
		return "9", 1000 // reads back as infinity
	case s.verb == 'f':
		d = decimal.Fixed(f, s.precision, limit)
	case s.verb|0x20 == 'e':
		d = decimal.Significant(f, s.precision+1, limit)
	default:
		d = decimal.Significant(f, s.precision, limit)
	}
	return string(d.Digits()), d.Point
}

func (p *printer) floatBody(s spec, digits string, point int) string {
	scientific, trim := s.verb|0x20 == 'e', s.bang
	if s.verb|0x20 == 'g' {
		scientific, trim = point < -3 || point > s.precision, !s.sharp
		if scientific {
			s.precision--
		} else {
			s.precision -= point
		}
	}
	if !scientific {
		return p.positional(s, digits, point, trim)
	}
	letter := 'E' | s.verb&0x20
	return p.positional(s, digits, 1, trim) + string(decimal.AppendExponent([]byte{letter}, point-1))
}

// positional spells 0.digits × 10^point to the precision, without trailing zeros if trim is set.
func (p *printer) positional(s spec, digits string, point int, trim bool) string {
	digits = p.repeat("0", 1-point) + digits + p.repeat("0", point-len(digits))
	whole, fraction := digits[:max(point, 1)], digits[max(point, 1):]
	if s.commas {
		whole = groupThousands(whole)
	}
	fraction = fraction[:min(len(fraction), s.precision)]
	if trim {
		fraction = strings.TrimRight(fraction, "0")
	} else {
		fraction += p.repeat("0", s.precision-len(fraction))
	}
	if trim && fraction == "" && s.bang {
		fraction = "0"
	}
	if fraction == "" && (trim || !s.sharp && !s.bang) {
		return whole
	}
	return whole + "." + fraction
}
