package pattern

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func join(r *rand.Rand, most int, parts ...string) string {
	var s strings.Builder
	for range r.IntN(most + 1) {
		s.WriteString(parts[r.IntN(len(parts))])
	}
	return s.String()
}

func TestMatch(t *testing.T) {
	like, escaped := Like(0, false), Like('!', false)
	for _, test := range []struct {
		syntax     Syntax
		pattern, s string
		want       bool
	}{
		{like, "", "", true},
		{like, "%", "", true},
		{like, "abc", "ABC", true},
		{like, "é", "É", false},
		{like, "@", "`", false},
		{like, "a_c", "aéc", true},
		{like, "ab%ba", "aba", false},
		{like, "%ab%ab%", "xaby", false},
		{like, "%ab%ab%", "xABab", true},
		{Like(0, true), "%ab%", "xABy", false},
		{escaped, "100!%", "100%", true},
		{escaped, "100!%", "1000", false},
		{Like('%', false), "a%%", "a%", true},
		{Glob(), "*.[ch]", "main.c", true},
		{Glob(), "*.[^ch]", "main.c", false},
		{Glob(), "a*", "Ab", false},
	} {
		compiled := test.syntax.Compile(test.pattern)
		if compiled.Match(test.s) != test.want || test.syntax.Match(test.pattern, test.s) != test.want {
			t.Errorf("%q against %q: want %v", test.s, test.pattern, test.want)
		}
	}
}

func TestCompiledPatternsMatchAsTheGeneralMatcherDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	syntaxes := []Syntax{Like(0, false), Like(0, true), Like('b', false), Like('%', false), Glob()}
	pieces := 0
	for range 100_000 {
		syntax := syntaxes[r.IntN(len(syntaxes))]
		pattern := join(r, 12, "%", "%", "%", "%", "*", "a", "a", "B", "ab", "@") + join(r, 1, "%", "%", "*", "_", "é")
		s := join(r, 40, "a", "A", "b", "B", "@", "`", "%", "*", "é", "\xc3", "\x81", "\xc1\xa1")
		compiled := syntax.Compile(pattern)
		got := compiled.Match(s)
		if got != syntax.Match(pattern, s) {
			t.Fatalf("%q against %q in %+v: got %v", s, pattern, syntax, got)
		}
		if got {
			pieces += compiled.count
		}
	}
	if pieces < 1000 {
		t.Errorf("only %d pieces were found", pieces)
	}
}
