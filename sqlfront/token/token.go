// Package token splits SQL text into tokens by SQLite's rules, and quotes names
// and strings so that they read back as one token. It is the engine's inside,
// not an offered API. Any bytes may be scanned: what is not SQL comes back as
// Illegal. A Scanner belongs to one goroutine.
package token

import "strings"

// Kind is the class of a token.
type Kind uint8

// The kinds of token. White space and comments make none.
const (
	EOF        Kind = iota
	Illegal         // a stray byte, a malformed number or an unclosed quote
	Word            // a keyword or an unquoted name
	QuotedName      // "a", `a` or [a]
	String          // 'a'
	Blob            // x'61'
	Integer         // 1 or 0x1
	Float           // 1.0 or 1e0
	Param           // ?, ?1, :a, @a or $a
	Symbol          // an operator or a punctuation mark
)

// Token is a token and its place.
type Token struct {
	Text string // as written
	Pos  int    // byte offset
	Kind Kind
}

// End returns the offset after the token.
func (t Token) End() int { return t.Pos + len(t.Text) }

// Is reports whether the token is the given symbol, or the given upper-case
// word in any letter case.
func (t Token) Is(text string) bool {
	if len(t.Text) != len(text) || (t.Kind != Word && t.Kind != Symbol) {
		return false
	}
	for i := range len(text) {
		if upper(t.Text[i]) != text[i] {
			return false
		}
	}
	return true
}

// Unquoted returns the value of a String or QuotedName, and any other token's text.
func (t Token) Unquoted() string {
	if t.Kind != String && t.Kind != QuotedName {
		return t.Text
	}
	quote, inside := t.Text[:1], t.Text[1:len(t.Text)-1]
	if quote == "[" || !strings.Contains(inside, quote) {
		return inside
	}
	return strings.ReplaceAll(inside, quote+quote, quote)
}

// QuoteName returns name in double quotes.
func QuoteName(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// QuoteString returns s as a string literal.
func QuoteString(s string) string { return "'" + strings.ReplaceAll(s, "'", "''") + "'" }

// QuoteNameIfNeeded returns name bare if it is one word and no keyword, and
// otherwise in double quotes.
func QuoteNameIfNeeded(name string) string {
	t := NewScanner(name, 0).Next()
	if t.Kind == Word && t.Text == name && t.Keyword() == "" {
		return name
	}
	return QuoteName(name)
}

func upper(c byte) byte {
	if 'a' <= c && c <= 'z' {
		return c - 'a' + 'A'
	}
	return c
}
