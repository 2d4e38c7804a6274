package json

import "strings"

const (
	noFault       = -1
	decimalDigits = "0123456789"
	hexDigits     = "0123456789abcdefABCDEF"
)

// firstFault checks all of e, which lies at the given depth. It returns the offset in e that json_error_position
// reports, or noFault.
func (e element) firstFault(depth int) int {
	switch c := e.code(); {
	case depth > maxDepth || c > objectCode:
		return 0
	case c <= falseCode:
		if len(e.bytes) > 1 {
			return 0
		}
		return noFault
	case c <= hexCode:
		return e.integerFault()
	case c <= real5Code:
		return e.realFault()
	case c < rawCode:
		return e.stringFault()
	case c == rawCode:
		return noFault
	}
	return e.containerFault(depth)
}

// faultAt returns the offset of rest, the part of e that could not be read, or noFault if it is empty.
func (e element) faultAt(rest string) int {
	if rest == "" {
		return noFault
	}
	return len(e.bytes) - len(rest)
}

func (e element) integerFault() int {
	s := strings.TrimPrefix(e.payload(), "-")
	switch {
	case s == "":
		return 0
	case e.code() == integerCode:
		return e.faultAt(strings.TrimLeft(s, decimalDigits))
	case len(s) <= len("0x") || s[0] != '0':
		return 0
	case s[1]|0x20 != 'x':
		return e.faultAt(s[1:])
	}
	return e.faultAt(strings.TrimLeft(s[2:], hexDigits))
}

func (e element) realFault() int {
	s := strings.TrimPrefix(e.payload(), "-")
	standard := e.code() == realCode
	switch {
	case len(s) < 2:
		return 0
	case s[0] == '.' && (standard || !isDigit(s[1])):
		return e.faultAt(s)
	case s[0] == '0' && standard && (len(s) < 3 || s[1] != '.' && s[1]|0x20 != 'e'):
		return e.faultAt(s)
	}
	s = strings.TrimLeft(s, decimalDigits)
	if s == "" {
		return 0
	}
	if s[0] == '.' {
		rest := strings.TrimLeft(s[1:], decimalDigits)
		if standard && rest == s[1:] {
			return e.faultAt(s)
		}
		s = rest
	}
	if len(s) > 1 && s[0]|0x20 == 'e' {
		s = s[1:]
		if len(s) > 1 && (s[0] == '+' || s[0] == '-') {
			s = s[1:]
		}
		s = strings.TrimLeft(s, decimalDigits)
	}
	return e.faultAt(s)
}

func (e element) stringFault() int {
	s, c := e.payload(), e.code()
	for s != "" {
		size := 0
		switch {
		case s[0] == '\\' && c == escapedCode:
			size = standardEscape(s[1:])
		case strings.HasPrefix(s, `\x`) && len(s) >= len(`\x00`) && c == string5Code:
			size = len("x00") // SQLite does not look at the digits
		case s[0] == '\\' && c == string5Code:
			size, _, _ = scanEscape(s[1:])
		case (s[0] < ' ' || s[0] == '"') && c != string5Code:
			return e.faultAt(s)
		}
		if s[0] == '\\' && size == 0 {
			break
		}
		s = s[1+size:]
	}
	return e.faultAt(s)
}

func (e element) containerFault(depth int) int {
	wantsKey := e.code() == objectCode
	for s := e.payload(); s != ""; {
		child, rest, ok := cut(s)
		if !ok || wantsKey && !child.code().isString() {
			return e.faultAt(s)
		}
		if at := child.firstFault(depth + 1); at != noFault {
			return e.faultAt(s) + at
		}
		wantsKey = e.code() == objectCode && !wantsKey
		s = rest
	}
	if e.code() == objectCode && !wantsKey {
		return len(e.bytes)
	}
	return noFault
}
