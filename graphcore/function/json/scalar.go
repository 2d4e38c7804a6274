package json

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

const (
	infinity = "9e999"
	lineEnds = "\n\r\u2028\u2029"
)

func numberNode(c code, text string) node {
	return node{kind: codeKinds[c], code: c, text: text, payload: int32(len(text))}
}

// word reads true, false, null, or a JSON5 name of infinity or NaN.
func (p *parser) word() (n node, ok bool) {
	size := 0
	for isAlphanumeric(p.peek(size)) {
		size++
	}
	switch word := p.text[p.at : p.at+size]; word {
	case "null":
	case "true":
		n.kind, n.code = trueKind, trueCode
	case "false":
		n.kind, n.code = falseKind, falseCode
	default:
		switch value.LowerASCII(word) {
		case "inf", "infinity":
			n = numberNode(realCode, infinity)
		case "nan", "qnan", "snan":
		default:
			return n, false
		}
		p.extended = true
	}
	p.at += size
	return n, true
}

func (p *parser) acceptFolded(word string) bool {
	if len(p.text)-p.at < len(word) || !strings.EqualFold(p.text[p.at:p.at+len(word)], word) {
		return false
	}
	p.at += len(word)
	return true
}

func (p *parser) digits() bool {
	start := p.at
	for isDigit(p.peek(0)) {
		p.at++
	}
	return p.at > start
}

func (p *parser) number() (node, bool) {
	start := p.at
	plus := p.accept('+')
	from := p.at
	signed := plus || p.accept('-')
	p.extended = p.extended || plus
	sign := p.text[from:p.at]
	switch c := p.peek(0); {
	case c == '0' && p.peek(1)|0x20 == 'x' && isHex(p.text[p.at+2:], 1):
		return p.hexadecimal(sign), true
	case c == '0' && isDigit(p.peek(1)):
		p.at = start + 1
	case isDigit(c) || c == '.' && (signed || isDigit(p.peek(1))):
		return p.decimal(from)
	case p.acceptFolded("infinity") || p.acceptFolded("inf"):
		p.extended = true
		return numberNode(realCode, sign+infinity), true
	default:
		p.at = start
	}
	return node{}, false
}

func (p *parser) hexadecimal(sign string) node {
	p.at += len("0x")
	start := p.at
	for isHex(p.text[p.at:], 1) {
		p.at++
	}
	p.extended = true
	n := numberNode(hexCode, sign+p.text[start-len("0x"):p.at])
	if !p.verbatim {
		n.text = hexToDecimal(n.text)
	}
	return n
}

// decimal reads the rest of a number that starts at from.
func (p *parser) decimal(from int) (node, bool) {
	c := integerCode
	whole := p.digits()
	if p.accept('.') {
		c = realCode
		switch fraction := p.digits(); {
		case !whole && !fraction:
			return node{}, false
		case !whole || !fraction:
			c = real5Code
		}
	}
	if p.peek(0)|0x20 == 'e' {
		c = max(c, realCode)
		p.at++
		if p.peek(0) == '+' || p.peek(0) == '-' {
			p.at++
		}
		if !p.digits() {
			p.at--
			return node{}, false
		}
	}
	n := numberNode(c, p.text[from:p.at])
	p.extended = p.extended || c == real5Code
	if c == real5Code && !p.verbatim {
		n.text = standardReal(n.text)
	}
	return n, true
}

// quoted reads a string in either kind of quotes.
func (p *parser) quoted() (node, bool) {
	quote, standard := p.peek(0), true
	p.at++
	start, form := p.at, plainCode
	for c := p.peek(0); c != quote; c = p.peek(0) {
		switch c {
		case 0:
			return node{}, false
		case '\\':
			form = escapedCode
			p.at++
			if size := standardEscape(p.text[p.at:]); size > 0 {
				p.at += size
				continue
			}
			size, _, ok := scanEscape(p.text[p.at:])
			if !ok {
				return node{}, false
			}
			standard, p.at = false, p.at+size
		default:
			standard = standard && c >= ' ' && c != '"'
			p.at++
		}
	}
	n := node{kind: textKind, code: form, text: p.text[start:p.at], payload: int32(p.at - start)}
	p.at++
	if !standard {
		n.code = string5Code
	}
	if !standard && !p.verbatim {
		n.text = standardize(n.text)
	}
	p.extended = p.extended || !standard || quote != '"'
	return n, true
}

// standardEscape returns the size of what follows a backslash if standard JSON allows it, or else 0.
func standardEscape(s string) int {
	switch {
	case s != "" && strings.IndexByte(`"\/bfnrt`, s[0]) >= 0:
		return 1
	case s != "" && s[0] == 'u' && isHex(s[1:], 4):
		return 5
	}
	return 0
}

// scanEscape reads what follows a backslash, and gives the standard spelling of the whole escape.
func scanEscape(s string) (size int, standard string, ok bool) {
	size = standardEscape(s)
	if size > 0 {
		return size, `\` + s[:size], true
	}
	switch r, width := chars.Next(s); {
	case r == 'x' && isHex(s[1:], 2):
		return 3, `\u00` + s[1:3], true
	case r == '\'':
		return 1, "'", true
	case r == 'v':
		return 1, `\u000b`, true
	case r == '0' && (len(s) == 1 || !isDigit(s[1])):
		return 1, `\u0000`, true
	case strings.HasPrefix(s, "\r\n"):
		return 2, "", true
	case strings.ContainsRune(lineEnds, r):
		return width, "", true
	}
	return 0, "", false
}

// standardize respells the inside of a JSON5 string. A backslash that starts no escape stands for itself.
func standardize(s string) string {
	var out []byte
	for {
		plain, rest, escaped := strings.Cut(s, `\`)
		out = chars.AppendJSON(out, plain)
		if !escaped {
			return string(out)
		}
		size, standard, ok := scanEscape(rest)
		if !ok {
			standard = `\\`
		}
		out, s = append(out, standard...), rest[size:]
	}
}
