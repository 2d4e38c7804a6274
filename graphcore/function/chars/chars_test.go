package chars

import (
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/aplusdb/aplus/graphcore/value"
)

func join(r *rand.Rand, most int, parts ...string) string {
	var s strings.Builder
	for range r.IntN(most + 1) {
		s.WriteString(parts[r.IntN(len(parts))])
	}
	return s.String()
}

func TestIndexFoldFindsWhatLowerCaseWould(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	// Several pairs differ in the case bit without being letters, and others by one, which makes borrows.
	bytes := []string{"a", "A", "z", "Z", "@", "`", "[", "{", "\x01", "!", "\xc1", "\xe1"}
	for range 100_000 {
		s, needle := join(r, 40, bytes...), join(r, 3, bytes...)
		want := strings.Index(value.LowerASCII(s), value.LowerASCII(needle))
		if got := IndexFold(s, needle); got != want {
			t.Fatalf("IndexFold(%q, %q) = %d, want %d", s, needle, got, want)
		}
	}
}

func TestCountAndOffsetAgreeWithUTF8(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		s := join(r, 8, "a", "abcdefg", "abcdefghi", "é", "€", "😀")
		runes := []rune(s)
		if got := Count(s); got != len(runes) {
			t.Fatalf("Count(%q) = %d", s, got)
		}
		n := r.IntN(len(runes) + 3)
		want := len(string(runes[:min(n, len(runes))]))
		if got := Offset(s, int64(n)); got != want {
			t.Fatalf("Offset(%q, %d) = %d, want %d", s, n, got, want)
		}
	}
}

func TestNextReadsMalformedText(t *testing.T) {
	for _, test := range []struct {
		s    string
		r    rune
		size int
	}{
		{"", 0, 0},
		{"\x80a", 0x80, 1},                  // a later byte on its own
		{"\xc3a", utf8.RuneError, 1},        // cut short
		{"\xc1\xa1", utf8.RuneError, 2},     // a long spelling of ASCII
		{"\xed\xa0\x80", utf8.RuneError, 3}, // a surrogate
	} {
		r, size := Next(test.s)
		if r != test.r || size != test.size {
			t.Errorf("Next(%q) = %U, %d", test.s, r, size)
		}
	}
}

func TestJSONLengthIsWhatAppendJSONAdds(t *testing.T) {
	for c := range 256 {
		s := string([]byte{'a', byte(c)})
		if escaped := AppendJSON(nil, s); int64(len(escaped)) != JSONLength(s) {
			t.Errorf("%q gives %q, but JSONLength is %d", s, escaped, JSONLength(s))
		}
	}
}
