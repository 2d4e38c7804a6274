package text

import (
	"crypto/rand"
	"strings"
	"unicode/utf8"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/function/printf"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Hex is hex(x), which takes NULL for an empty blob.
func Hex(args []value.Value) (value.Value, error) { return hexBetween("", args[0].AsText(), "") }

func hexBetween(before, s, after string) (value.Value, error) {
	const digits = "0123456789ABCDEF"
	size := 2*len(s) + len(before) + len(after)
	if err := chars.CheckLength(int64(size)); err != nil {
		return value.Value{}, err
	}
	var out strings.Builder
	out.Grow(size)
	out.WriteString(before)
	for i := range len(s) {
		out.WriteByte(digits[s[i]>>4])
		out.WriteByte(digits[s[i]&15])
	}
	out.WriteString(after)
	return value.NewText(out.String()), nil
}

// Unhex is unhex(x[, ignored]).
func Unhex(args []value.Value) (value.Value, error) {
	s, ignored := chars.Of(args[0]), ""
	if len(args) == 2 {
		ignored = args[1].AsText()
	}
	out := make([]byte, 0, len(s)/2)
	for s != "" {
		if b, ok := chars.Hex(s, 2); ok {
			out, s = append(out, byte(b)), s[2:]
			continue
		}
		r, size := chars.Next(s)
		if _, lone := chars.Hex(s, 1); lone || !contains(ignored, r) {
			return value.Value{}, nil
		}
		s = s[size:]
	}
	return value.NewBlob(string(out)), nil
}

func contains(set string, r rune) bool {
	for set != "" {
		c, size := chars.Next(set)
		if c == r {
			return true
		}
		set = set[size:]
	}
	return false
}

// Quote is quote(x), which spells NULL too.
func Quote(args []value.Value) (value.Value, error) { return quote(args, "%Q") }

// UnistrQuote is unistr_quote(x): Quote, with control characters escaped.
func UnistrQuote(args []value.Value) (value.Value, error) { return quote(args, "%#Q") }

func quote(args []value.Value, textFormat string) (value.Value, error) {
	switch args[0].Kind() {
	case value.Text:
		return printf.Format(textFormat, args)
	case value.Float:
		return printf.Format("%!0.17g", args)
	case value.Blob:
		return hexBetween("X'", args[0].Str(), "'")
	}
	return value.NewText(args[0].Literal()), nil
}

// Unicode is unicode(x).
func Unicode(v value.Value) value.Value {
	if r, _ := chars.Next(v.AsText()); r != 0 {
		return value.NewInt(int64(r))
	}
	return value.Value{}
}

// Char is char(code, ...), which takes NULL for 0.
func Char(args []value.Value) (value.Value, error) {
	out := make([]byte, 0, 32)
	for _, v := range args {
		code := v.AsInt()
		if code < 0 || code > utf8.MaxRune {
			code = utf8.RuneError
		}
		out = chars.Append(out, uint32(code))
	}
	return value.NewText(string(out)), nil
}

// Unistr is unistr(x).
func Unistr(args []value.Value) (value.Value, error) {
	whole := args[0].AsText()
	s := chars.BeforeNUL(whole)
	tail := whole[len(s):]
	out := make([]byte, 0, len(whole))
	for {
		plain, rest, escaped := strings.Cut(s, `\`)
		out = append(out, plain...)
		if !escaped {
			return value.NewText(string(out) + tail), nil
		}
		code, size, ok := unicodeEscape(rest)
		if !ok {
			return value.Value{}, fault.Errorf("invalid Unicode escape")
		}
		out, s = chars.Append(out, code), rest[size:]
	}
}

// unicodeEscape reads what follows a backslash.
func unicodeEscape(s string) (code uint32, size int, ok bool) {
	marker, digits := 1, 4
	switch r, _ := chars.Next(s); r {
	case '\\':
		return '\\', 1, true
	case '+':
		digits = 6
	case 'U':
		digits = 8
	case 'u':
	default:
		marker = 0
	}
	code, ok = chars.Hex(s[marker:], digits)
	return code, marker + digits, ok
}

// ZeroBlob is zeroblob(n), which takes NULL for 0.
func ZeroBlob(args []value.Value) (value.Value, error) {
	n := max(args[0].AsInt(), 0)
	if err := chars.CheckLength(n); err != nil {
		return value.Value{}, err
	}
	return value.NewBlob(strings.Repeat("\x00", int(n))), nil
}

// RandomBlob is randomblob(n), which takes NULL for 1.
func RandomBlob(args []value.Value) (value.Value, error) {
	n := max(args[0].AsInt(), 1)
	if err := chars.CheckLength(n); err != nil {
		return value.Value{}, err
	}
	b := make([]byte, n)
	_, err := rand.Read(b)
	return value.NewBlob(string(b)), err
}
