package json

import "strings"

// scanner checks that a text is standard JSON, and finds the value at a path on the way. Each of its methods takes
// the offset at which something starts, and returns the offset after it or notStandard.
type scanner struct {
	text   string
	found  string // the text of the value at the path, or "" if there is none
	spaced bool   // there was white space between tokens
}

const notStandard = -1

// document scans the whole text, and reports whether it is standard JSON.
func (s *scanner) document(path []step) bool {
	end := s.value(s.skipSpace(0), 0, path, true)
	return end != notStandard && s.skipSpace(end) == len(s.text)
}

// byteAt returns 0, which fits nowhere in JSON, beyond the end.
func (s *scanner) byteAt(at int) byte {
	if uint(at) < uint(len(s.text)) {
		return s.text[at]
	}
	return 0
}

func (s *scanner) skipSpace(at int) int {
	for ; at < len(s.text); at++ {
		c := s.text[at]
		if c > ' ' || c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			break
		}
		s.spaced = true
	}
	return at
}

// value scans any value. If the path leads to or through it, onPath is set and rest holds the steps from here on.
func (s *scanner) value(at, depth int, rest []step, onPath bool) (end int) {
	var below []step
	if onPath {
		below = rest
	}
	switch s.byteAt(at) {
	case '"':
		end, _ = s.string(at)
	case '{':
		end = s.object(at, depth+1, below)
	case '[':
		end = s.array(at, depth+1, below)
	case 't':
		end = s.word(at, "true")
	case 'f':
		end = s.word(at, "false")
	case 'n':
		end = s.word(at, "null")
	default:
		end = s.number(at)
	}
	if onPath && len(rest) == 0 && end != notStandard {
		s.found = s.text[at:end]
	}
	return end
}

// object follows the first of the steps, if there are any. Of members with one name, only the first counts.
func (s *scanner) object(at, depth int, steps []step) int {
	at = s.skipSpace(at + 1)
	if s.byteAt(at) == '}' {
		return at + 1
	}
	seeking := len(steps) > 0 && steps[0].index < 0
	for depth <= maxScanDepth && s.byteAt(at) == '"' {
		end, escaped := s.string(at)
		if end == notStandard {
			break
		}
		name := s.text[at+1 : end-1]
		at = s.skipSpace(end)
		if s.byteAt(at) != ':' {
			break
		}
		if seeking && escaped {
			name = unescape(name)
		}
		if seeking && name == steps[0].name {
			end, seeking = s.value(s.skipSpace(at+1), depth, steps[1:], true), false
		} else {
			end = s.value(s.skipSpace(at+1), depth, nil, false)
		}
		if end == notStandard {
			break
		}
		at = s.skipSpace(end)
		if s.byteAt(at) != ',' {
			return s.closer(at, '}')
		}
		at = s.skipSpace(at + 1)
	}
	return notStandard
}

// array follows the first of the steps, if there are any.
func (s *scanner) array(at, depth int, steps []step) int {
	at = s.skipSpace(at + 1)
	if s.byteAt(at) == ']' {
		return at + 1
	}
	for index := 0; depth <= maxScanDepth; index++ {
		if len(steps) > 0 && steps[0].index == index {
			at = s.value(at, depth, steps[1:], true)
		} else {
			at = s.value(at, depth, nil, false)
		}
		if at == notStandard {
			break
		}
		at = s.skipSpace(at)
		if s.byteAt(at) != ',' {
			return s.closer(at, ']')
		}
		at = s.skipSpace(at + 1)
	}
	return notStandard
}

func (s *scanner) closer(at int, c byte) int {
	if s.byteAt(at) != c {
		return notStandard
	}
	return at + 1
}

// string also reports whether the string has an escape.
func (s *scanner) string(at int) (end int, escaped bool) {
	text := s.text
	for at++; at < len(text); at++ {
		switch c := text[at]; {
		case c == '"':
			return at + 1, escaped
		case c < ' ':
			return notStandard, false
		case c == '\\':
			size := standardEscape(text[at+1:])
			if size == 0 {
				return notStandard, false
			}
			at, escaped = at+size, true
		}
	}
	return notStandard, false
}

func (s *scanner) word(at int, word string) int {
	if !strings.HasPrefix(s.text[at:], word) {
		return notStandard
	}
	return at + len(word)
}

func (s *scanner) number(at int) int {
	if s.byteAt(at) == '-' {
		at++
	}
	if s.byteAt(at) == '0' {
		at++ // a digit after it fails as the next token
	} else {
		at = s.digits(at)
	}
	if s.byteAt(at) == '.' {
		at = s.digits(at + 1)
	}
	if s.byteAt(at) != 'e' && s.byteAt(at) != 'E' {
		return at
	}
	at++
	if s.byteAt(at) == '+' || s.byteAt(at) == '-' {
		at++
	}
	return s.digits(at)
}

// digits scans one or more.
func (s *scanner) digits(at int) int {
	if !isDigit(s.byteAt(at)) {
		return notStandard
	}
	for isDigit(s.byteAt(at)) {
		at++
	}
	return at
}
