package function

import (
	"strings"
	"unicode"

	"github.com/aplusdb/aplus/graphcore/function/chars"
	"github.com/aplusdb/aplus/graphcore/function/pattern"
	"github.com/aplusdb/aplus/graphcore/value"
)

// MatchesPattern reports whether f is the built-in like or glob, whose arguments are a pattern, a text and perhaps an
// escape.
func (f *Scalar) MatchesPattern() bool { return (f.Name == "like" || f.Name == "glob") && !f.Foreign }

// PrefixBounds returns two functions of the pattern and the escape of f, which MatchesPattern. Every text that matches
// is at least the first and below the second: under NOCASE for like, and BINARY for glob. Both are NULL if the pattern
// does not begin with plain text. SQL cannot call them.
func (f *Scalar) PrefixBounds() (low, high *Scalar) {
	bound := func(name string, step byte) *Scalar {
		return &Scalar{Name: name, MinArgs: 1, MaxArgs: 2, Deterministic: true, Call: func(_ *Context, args []value.Value) (value.Value, error) {
			prefix := []byte(prefixOf(f.Name, args))
			if len(prefix) == 0 {
				return value.Value{}, nil
			}
			prefix[len(prefix)-1] += step
			return value.NewText(string(prefix)), nil
		}}
	}
	return bound("prefix", 0), bound("behind_prefix", 1)
}

// prefixOf returns the plain text that a pattern begins with, or "" if the call is at fault.
func prefixOf(name string, args []value.Value) string {
	escape, err := escapeCharacter(args[1:])
	if err != nil || args[0].Kind() != value.Text || len(args[0].Str()) > pattern.MaxLength {
		return ""
	}
	text, wildcards := chars.Of(args[0]), "*?["
	if name == "like" {
		text, wildcards = value.LowerASCII(text), "%_"
	}
	// SQLite reads some other characters as the replacement character, so those may match with other bytes.
	end := strings.IndexFunc(text, func(c rune) bool {
		return strings.ContainsRune(wildcards, c) || unicode.ToLower(c) == unicode.ToLower(escape) || c&^3 == 0xfffc
	})
	if end < 0 {
		return text
	}
	return text[:end]
}
