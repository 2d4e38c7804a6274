package value

import (
	"math"
	"strconv"
	"strings"
)

// numeral is the longest prefix of a text that spells a decimal number.
type numeral struct {
	text    string // without surrounding space; empty if there is no such prefix
	integer bool   // it has no point and no exponent
	whole   bool   // only space follows it
}

func isSpace(c byte) bool { return c == ' ' || c-'\t' < 5 }

func skipSpace(s string, i int) int {
	for i < len(s) && isSpace(s[i]) {
		i++
	}
	return i
}

func skipDigits(s string, i int) int {
	for i < len(s) && s[i]-'0' < 10 {
		i++
	}
	return i
}

func skipSign(s string, i int) int {
	if i < len(s) && (s[i] == '-' || s[i] == '+') {
		i++
	}
	return i
}

func scanNumeral(s string) numeral {
	start := skipSpace(s, 0)
	first := skipSign(s, start)
	end := skipDigits(s, first)
	digits, integerEnd := end-first, end
	if end < len(s) && s[end] == '.' {
		end = skipDigits(s, end+1)
		digits += end - integerEnd - 1
	}
	if digits == 0 {
		return numeral{integer: true}
	}
	if end < len(s) && s[end]|0x20 == 'e' {
		exp := skipSign(s, end+1)
		if after := skipDigits(s, exp); after > exp {
			end = after
		}
	}
	rest := skipSpace(s, end)
	return numeral{text: s[start:end], integer: end == integerEnd, whole: rest == len(s) || s[rest] == 0}
}

func (n numeral) float() float64 {
	if n.text == "" {
		return 0
	}
	f, _ := strconv.ParseFloat(n.text, 64) // out of range gives the infinity that SQLite gives
	return f
}

// value returns an INTEGER if the numeral is spelled as one and fits, or else a REAL.
func (n numeral) value() Value {
	if n.integer {
		if i, fits := leadingInt(n.text); fits {
			return NewInt(i)
		}
	}
	return NewFloat(n.float())
}

// leadingInt reads the integer that s starts with, clamped to the range of int64.
func leadingInt(s string) (n int64, fits bool) {
	start := skipSpace(s, 0)
	first := skipSign(s, start)
	negative := first > start && s[start] == '-'
	limit := uint64(math.MaxInt64)
	if negative {
		limit++
	}
	var u uint64
	fits = true
	for i := first; fits && i < len(s) && s[i]-'0' < 10; i++ {
		fits = u <= limit/10
		if fits {
			u = u*10 + uint64(s[i]-'0')
			fits = u <= limit
		}
	}
	if !fits {
		u = limit
	}
	if negative {
		u = -u
	}
	return int64(u), fits
}

// ParseNumber reads a numeric literal with an optional sign: decimal or 0x hexadecimal, with _ between digits.
// A decimal integer that does not fit is a REAL. It reports false for anything else, such as hexadecimal over 64 bits.
func ParseNumber(s string) (Value, bool) {
	s = strings.ReplaceAll(s, "_", "")
	if body := s[skipSign(s, 0):]; len(body) > 2 && body[0] == '0' && body[1]|0x20 == 'x' {
		u, err := strconv.ParseUint(body[2:], 16, 64)
		if err != nil || s[0] == '-' && u == 1<<63 {
			return Value{}, false
		}
		if s[0] == '-' {
			u = -u
		}
		return NewInt(int64(u)), true
	}
	if n := scanNumeral(s); n.whole {
		return n.value(), true
	}
	return Value{}, false
}

// truncate rounds f toward zero, clamped to the range of int64.
func truncate(f float64) int64 {
	switch {
	case f >= 1<<63:
		return math.MaxInt64
	case f <= -(1 << 63):
		return math.MinInt64
	}
	return int64(f)
}
