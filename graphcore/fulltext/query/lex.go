package query

import (
	"strings"
	"unicode/utf8"

	"github.com/aplusdb/aplus/graphcore/fault"
)

const punctuation = "(){}:,+*-^"

// lexer holds one token. After the first error it is at the end for good, so that the parser unwinds by itself.
type lexer struct {
	token    string // as it is spelt; "" at the end
	isString bool   // the token is a bareword other than an operator, or is in quotes
	rest     string
	err      error
}

// BarewordSize returns the length of the word that s starts with, if it is one that needs no quotes.
func BarewordSize(s string) int {
	const substitute = 0x1a
	for i := range len(s) {
		c := s[i]
		if c < utf8.RuneSelf && c|0x20-'a' >= 26 && c-'0' >= 10 && c != '_' && c != substitute {
			return i
		}
	}
	return len(s)
}

// CutQuoted returns the inside of the quoted word that s starts with, and what follows it.
// A doubled closing quote stands for one.
func CutQuoted(s string) (inside, rest string, closed bool) {
	quote := s[:1]
	if quote == "[" {
		quote = "]"
	}
	for at := 1; at < len(s); at++ {
		if s[at] != quote[0] {
			continue
		}
		if !strings.HasPrefix(s[at+1:], quote) {
			return strings.ReplaceAll(s[1:at], quote+quote, quote), s[at+1:], true
		}
		at++
	}
	return s[1:], "", false
}

func (l *lexer) fail(err error) {
	if l.err == nil {
		*l = lexer{err: err}
	}
}

func (l *lexer) failNear(token string) { l.fail(fault.Errorf(`fts5: syntax error near "%s"`, token)) }

func (l *lexer) advance() {
	s := strings.TrimLeft(l.rest, " \t\n\r")
	size := BarewordSize(s)
	l.isString = size > 0 && s[:size] != "AND" && s[:size] != "OR" && s[:size] != "NOT"
	switch {
	case s == "" || size > 0:
	case s[0] == '"':
		_, rest, closed := CutQuoted(s)
		if !closed {
			l.fail(fault.Errorf("unterminated string"))
			return
		}
		size, l.isString = len(s)-len(rest), true
	case strings.IndexByte(punctuation, s[0]) >= 0:
		size = 1
	default:
		l.failNear(s[:1])
		return
	}
	l.token, l.rest = s[:size], s[size:]
}

func (l *lexer) accept(token string) bool {
	if l.token != token {
		return false
	}
	l.advance()
	return true
}

func (l *lexer) expect(token string) {
	if !l.accept(token) {
		l.failNear(l.token)
	}
}

// spelling consumes a string, and returns it with its quotes.
func (l *lexer) spelling() string {
	token := l.token
	if !l.isString {
		l.failNear(token)
	}
	l.advance()
	return token
}

// text consumes a string, and returns it without quotes.
func (l *lexer) text() string {
	token := l.spelling()
	if strings.HasPrefix(token, `"`) {
		token, _, _ = CutQuoted(token)
	}
	return token
}

// stringBefore reports whether the token is a string and the next one is the given punctuation.
func (l *lexer) stringBefore(next string) bool {
	return l.isString && strings.HasPrefix(strings.TrimLeft(l.rest, " \t\n\r"), next)
}
