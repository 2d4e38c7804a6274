package pattern

import (
	"slices"
	"unicode/utf8"

	"github.com/aplusdb/aplus/graphcore/function/chars"
)

// maxPieces is how many pieces between wildcards a Pattern holds. A fixed number lets Compile allocate nothing.
const maxPieces = 4

// Pattern is a pattern that is ready to be matched. It is immutable.
//
// Most patterns are pieces of ASCII between the wildcards that match any run of characters, as in 'ab%cd%ef'.
// Those are matched by substring searches. That is right for any text, since no byte of a wider character is ASCII.
type Pattern struct {
	syntax Syntax
	text   string
	shape  shape

	prefix, suffix string
	pieces         [maxPieces]string // those between prefix and suffix; none is empty
	count          int               // of pieces
}

type shape uint8

const (
	general shape = iota // needs Syntax.Match
	literal              // has no wildcard
	pieced               // prefix, pieces and suffix
)

// Compile prepares a pattern, which may not hold a NUL.
func (x Syntax) Compile(text string) Pattern {
	p := Pattern{syntax: x, text: text, shape: literal}
	start := 0 // of the piece being read
	for i := range len(text) {
		switch c := rune(text[i]); {
		case c >= utf8.RuneSelf || c == x.one || c == x.set || c == x.escape || p.count == maxPieces && c == x.many:
			p.shape = general
			return p
		case c != x.many:
			continue
		case p.shape == literal:
			p.shape, p.prefix = pieced, text[:i]
		case i > start:
			p.pieces[p.count] = text[start:i]
			p.count++
		}
		start = i + 1
	}
	p.suffix = text[start:]
	return p
}

// Match reports whether all of s, which may not hold a NUL, fits the pattern.
func (p *Pattern) Match(s string) bool {
	switch p.shape {
	case general:
		return p.syntax.Match(p.text, s)
	case literal:
		return len(s) == len(p.text) && p.startsWith(s, p.text)
	}
	end := len(s) - len(p.suffix)
	if end < len(p.prefix) || !p.startsWith(s, p.prefix) || !p.startsWith(s[end:], p.suffix) {
		return false
	}
	// The leftmost place of each piece leaves the most room for the others.
	s = s[len(p.prefix):end]
	for _, piece := range p.pieces[:p.count] {
		at := p.index(s, piece)
		if at < 0 {
			return false
		}
		s = s[at+len(piece):]
	}
	return true
}

// Pieces returns texts that every match holds somewhere, the longest first.
func (p *Pattern) Pieces() []string {
	if p.shape == general {
		return nil
	}
	pieces := slices.Concat(p.pieces[:p.count], []string{p.prefix, p.suffix})
	pieces = slices.DeleteFunc(pieces, func(piece string) bool { return piece == "" })
	slices.SortStableFunc(pieces, func(a, b string) int { return len(b) - len(a) })
	return pieces
}

// startsWith needs an s that is no shorter than the piece.
func (p *Pattern) startsWith(s, piece string) bool {
	switch {
	case piece == "":
		return true
	case p.syntax.foldCase:
		return chars.HasPrefixFold(s, piece)
	}
	return s[:len(piece)] == piece
}

func (p *Pattern) index(s, piece string) int {
	if p.syntax.foldCase {
		return chars.IndexFold(s, piece)
	}
	return chars.Index(s, piece)
}
