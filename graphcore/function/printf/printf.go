// Package printf holds SQLite's printf, whose conversions and rounding differ from both C's and Go's.
//
// It is part of the engine's inside and keeps no state between calls.
package printf

import (
	"math"
	"strings"

	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

// spec is one conversion.
type spec struct {
	verb             byte
	sign             string // what stands before a number that is not negative
	left, zero       bool   // the flags - and 0
	sharp, bang      bool   // the flags # and !
	commas           bool
	width, precision int // precision is -1 if not given
}

type printer struct {
	out  strings.Builder
	args []value.Value
	err  error
}

// Format returns the formatted text. Missing arguments count as NULL, and an unknown conversion ends the output.
func Format(format string, args []value.Value) (value.Value, error) {
	p := printer{args: args}
	for p.err == nil {
		plain, rest, found := strings.Cut(format, "%")
		p.write(plain)
		if found && rest == "" {
			p.write("%")
		}
		var s spec
		s, format = p.parse(rest)
		if !p.convert(s) {
			break
		}
	}
	if p.err != nil {
		return value.Value{}, p.err
	}
	return value.NewText(p.out.String()), nil
}

func (p *printer) next() (v value.Value) {
	if len(p.args) > 0 {
		v, p.args = p.args[0], p.args[1:]
	}
	return v
}

// parse reads a conversion after its percent sign. The verb is 0 if the format ends first.
func (p *printer) parse(format string) (s spec, rest string) {
	for format != "" && s.setFlag(format[0]) {
		format = format[1:]
	}
	s.width, format = p.count(format)
	if s.width < 0 {
		s.left, s.width = true, max(-s.width, 0)
	}
	s.precision = -1
	if after, found := strings.CutPrefix(format, "."); found {
		s.precision, format = p.count(after)
		s.precision = max(s.precision, -s.precision)
	}
	format = strings.TrimPrefix(strings.TrimPrefix(format, "l"), "l")
	if format == "" {
		return s, ""
	}
	s.verb = format[0]
	return s, format[1:]
}

func (s *spec) setFlag(c byte) bool {
	switch c {
	case '-':
		s.left = true
	case '+':
		s.sign = "+"
	case ' ':
		s.sign = " "
	case '#':
		s.sharp = true
	case '!':
		s.bang = true
	case '0':
		s.zero = true
	case ',':
		s.commas = true
	default:
		return false
	}
	return true
}

// count reads a width or precision. Like SQLite it keeps 31 bits.
func (p *printer) count(format string) (n int, rest string) {
	if after, found := strings.CutPrefix(format, "*"); found {
		return int(int32(p.next().AsInt())) % (math.MaxInt32 + 1), after
	}
	for ; format != "" && format[0]-'0' < 10; format = format[1:] {
		n = (n*10 + int(format[0]-'0')) & math.MaxInt32
	}
	return n, format
}

// convert writes one conversion and reports whether its verb is known.
func (p *printer) convert(s spec) bool {
	switch s.verb {
	case 'd', 'i', 'u', 'x', 'X', 'o', 'p', 'r':
		p.integer(s, p.next().AsInt())
	case 'f', 'e', 'E', 'g', 'G':
		p.float(s, p.next().AsFloat())
	case 's', 'z':
		p.pad(s, s.clip(chars.Of(p.next())))
	case 'q', 'Q', 'w':
		p.quoted(s, p.next())
	case 'j', 'J':
		p.json(s, p.next())
	case 'c':
		p.character(s, p.next().AsText())
	case '%':
		p.pad(s, "%")
	case 'n':
	default:
		return false
	}
	return true
}

// fits reports whether the output has room for n more bytes, and fails the call if not.
func (p *printer) fits(n int) bool {
	if p.err == nil {
		p.err = chars.CheckLength(int64(p.out.Len() + n))
	}
	return p.err == nil
}

func (p *printer) write(s string) {
	if p.fits(len(s)) {
		p.out.WriteString(s)
	}
}

// repeat returns n times s, or nothing if the output has no room for it.
func (p *printer) repeat(s string, n int) string {
	if n <= 0 || !p.fits(n*len(s)) {
		return ""
	}
	return strings.Repeat(s, n)
}

// pad writes body, filled with spaces to the width: in characters with the flag !, or else in bytes.
func (p *printer) pad(s spec, body string) {
	missing := s.width - len(body)
	for i := 0; s.bang && s.width > 0 && i < len(body); i++ {
		if chars.Continues(body[i]) {
			missing++
		}
	}
	if !p.fits(missing + len(body)) {
		return
	}
	before, after := p.repeat(" ", missing), body
	if s.left {
		before, after = after, before
	}
	p.write(before)
	p.write(after)
}
