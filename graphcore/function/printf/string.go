package printf

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/value"
)

// clip cuts text to the precision: in characters with the flag !, or else in bytes.
func (s spec) clip(text string) string {
	switch {
	case s.precision < 0:
		return text
	case s.bang:
		return text[:chars.Offset(text, int64(s.precision))]
	}
	return text[:min(s.precision, len(text))]
}

// character writes the first character of text, as many times as the precision says.
func (p *printer) character(s spec, text string) {
	first := "\x00"
	if _, size := chars.Next(text); size > 0 {
		first = text[:min(size, 4)]
	}
	s.bang = true
	p.pad(s, p.repeat(first, max(s.precision, 1)))
}

// quoted writes v for the inside of an SQL string (q) or name (w), or as a whole literal (Q).
func (p *printer) quoted(s spec, v value.Value) {
	text, quote := chars.Of(v), "'"
	switch {
	case v.IsNull() && s.verb == 'Q':
		p.pad(s, s.clip("NULL"))
		return
	case v.IsNull():
		text = "(NULL)"
	case s.verb == 'w':
		quote = `"`
	}
	text = strings.ReplaceAll(s.clip(text), quote, quote+quote)
	isControl := func(r rune) bool { return r < ' ' }
	escape := s.sharp && (s.verb == 'q' || s.verb == 'Q' && strings.ContainsFunc(text, isControl))
	if escape {
		text = p.escapeControls(text)
	}
	if s.verb == 'Q' {
		text = quote + text + quote
		if escape {
			text = "unistr(" + text + ")"
		}
	}
	p.pad(s, text)
}

func (p *printer) escapeControls(text string) string {
	out := make([]byte, 0, len(text))
	for i := 0; i < len(text) && p.fits(len(out)); i++ {
		switch c := text[i]; {
		case c == '\\':
			out = append(out, c, c)
		case c < ' ':
			out = chars.AppendControl(out, c)
		default:
			out = append(out, c)
		}
	}
	return string(out)
}

// json writes v for the inside of a JSON string (j), or as a whole one (J).
func (p *printer) json(s spec, v value.Value) {
	text := s.clip(chars.Of(v))
	if !p.fits(int(chars.JSONLength(text))) {
		return
	}
	text = string(chars.AppendJSON(nil, text))
	if s.verb == 'J' {
		text = `"` + text + `"`
		if v.IsNull() {
			text = "null"
		}
	}
	p.pad(s, text)
}
