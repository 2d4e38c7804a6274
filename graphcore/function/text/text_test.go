package text

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/value"
)

// word returns text with runs of ASCII that are longer than the eight bytes which are tested at once.
func word(r *rand.Rand, most int) string {
	var s strings.Builder
	for range r.IntN(most + 1) {
		s.WriteString([]string{"a", "b", "Az@[`{ abc", "é", "€"}[r.IntN(5)])
	}
	return s.String()
}

func TestPositionsCountCharacters(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		s, needle := word(r, 8), word(r, 2)
		runes, v := []rune(s), value.NewText(s)
		if got := Length(v).Int(); got != int64(len(runes)) {
			t.Fatalf("length(%q) = %d", s, got)
		}
		want := 0
		if before, _, found := strings.Cut(s, needle); found {
			want = len([]rune(before)) + 1
		}
		got, err := Instr([]value.Value{v, value.NewText(needle)})
		if err != nil || got.Int() != int64(want) {
			t.Fatalf("instr(%q, %q) = %v, %v", s, needle, got, err)
		}
		from, length := r.IntN(len(runes)+1), r.IntN(20)
		part := string(runes[from:min(from+length, len(runes))])
		got, err = Substr([]value.Value{v, value.NewInt(int64(from + 1)), value.NewInt(int64(length))})
		if err != nil || got.Str() != part {
			t.Fatalf("substr(%q, %d, %d) = %v, %v", s, from+1, length, got, err)
		}
	}
}

func TestSpanDoesNotOverflow(t *testing.T) {
	for _, test := range [][4]int64{ // start, length, from, to
		{3, math.MaxInt64, 2, math.MaxInt64},
		{3, math.MinInt64, 0, 2},
		{math.MinInt64, math.MinInt64, 0, 0},
	} {
		from, to := span(test[0], test[1], 10)
		if from != test[2] || to != test[3] {
			t.Errorf("%v: got %d, %d", test, from, to)
		}
	}
}

func TestCaseChangesOnlyASCIILetters(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		s := make([]byte, r.IntN(30))
		for i := range s {
			s[i] = byte(r.IntN(256))
		}
		lower, upper := slices.Clone(s), slices.Clone(s)
		for i, c := range s {
			if 'A' <= c && c <= 'Z' {
				lower[i] += 'a' - 'A'
			} else if 'a' <= c && c <= 'z' {
				upper[i] -= 'a' - 'A'
			}
		}
		v := value.NewText(string(s))
		if Lower(v).Str() != string(lower) || Upper(v).Str() != string(upper) {
			t.Fatalf("%q gives %q and %q", s, Lower(v).Str(), Upper(v).Str())
		}
	}
}
