// Package pattern matches text against LIKE and GLOB patterns.
//
// A match allocates nothing and takes at most the product of the two lengths in steps. The package is part of the
// engine's inside and keeps no state.
package pattern

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/function/chars"
)

// MaxLength is the most bytes that a pattern may have.
const MaxLength = 50_000

// Syntax says which characters of a pattern are special. Zero marks a role that nobody has.
type Syntax struct {
	many, one, set, escape rune
	foldCase               bool
}

// Glob returns the syntax of GLOB.
func Glob() Syntax { return Syntax{many: '*', one: '?', set: '['} }

// Like returns the syntax of LIKE, with an escape character or 0.
func Like(escape rune, caseSensitive bool) Syntax {
	x := Syntax{many: '%', one: '_', escape: escape, foldCase: !caseSensitive}
	if escape == x.many {
		x.many = 0
	}
	return x
}

// Match reports whether all of s fits the pattern. Neither may hold a NUL.
func (x Syntax) Match(pattern, s string) bool {
	// Only the latest wildcard ever has to take more, so one place to resume at is enough.
	var resumePattern, resumeText string
	for pattern != "" || s != "" {
		if pattern != "" && rune(pattern[0]) == x.many {
			pattern = pattern[1:]
			if pattern == "" {
				return true
			}
			s = x.seek(pattern[0], s)
			resumePattern, resumeText = pattern, s
			continue
		}
		c, size := chars.Next(s)
		if size == 0 {
			return false
		}
		if rest, ok := x.step(pattern, c); ok {
			pattern, s = rest, s[size:]
			continue
		}
		if resumePattern == "" {
			return false
		}
		_, size = chars.Next(resumeText)
		resumeText = x.seek(resumePattern[0], resumeText[size:])
		pattern, s = resumePattern, resumeText
	}
	return true
}

// seek skips the part of s that cannot match a pattern starting with first.
func (x Syntax) seek(first byte, s string) string {
	switch r := rune(first); {
	case r >= 0x80 || r == x.many || r == x.one || r == x.set || r == x.escape:
		return s
	case x.foldCase && isLetter(r):
		for s != "" && s[0]|0x20 != first|0x20 {
			s = s[1:]
		}
		return s
	}
	if i := strings.IndexByte(s, first); i >= 0 {
		return s[i:]
	}
	return ""
}

// step matches c against the first element of the pattern, and returns the others.
func (x Syntax) step(pattern string, c rune) (rest string, ok bool) {
	p, size := chars.Next(pattern)
	rest = pattern[size:]
	switch p {
	case 0:
		return "", false
	case x.escape:
		p, size = chars.Next(rest)
		rest = rest[size:]
	case x.one:
		return rest, true
	case x.set:
		return matchSet(rest, c)
	}
	return rest, p == c || x.foldCase && p^c == 0x20 && isLetter(p)
}

func isLetter(r rune) bool { return r|0x20 >= 'a' && r|0x20 <= 'z' }

// matchSet matches c against what follows an opening bracket. A set that is never closed matches nothing.
func matchSet(set string, c rune) (rest string, ok bool) {
	set, negated := strings.CutPrefix(set, "^")
	set, hasBracket := strings.CutPrefix(set, "]")
	members, rest, closed := strings.Cut(set, "]")
	found := hasBracket && c == ']'
	for members != "" && !found {
		low, size := chars.Next(members)
		high := low
		members = members[size:]
		if len(members) > 1 && members[0] == '-' {
			high, size = chars.Next(members[1:])
			members = members[1+size:]
		}
		found = c == low || low <= c && c <= high
	}
	return rest, closed && found != negated
}
