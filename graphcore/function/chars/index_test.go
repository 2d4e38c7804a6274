package chars

import (
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestIndexAgreesWithTheLibrary(t *testing.T) {
	letters := rapid.SampledFrom([]rune("aaaAb@`"))
	rapid.Check(t, func(t *rapid.T) {
		s, needle := rapid.StringOfN(letters, 0, 200, -1).Draw(t, "s"), rapid.StringOfN(letters, 0, 6, -1).Draw(t, "needle")
		if got, want := Index(s, needle), strings.Index(s, needle); got != want {
			t.Fatalf("got %d, want %d", got, want)
		}
		if got, want := IndexFold(s, needle), strings.Index(strings.ToLower(s), strings.ToLower(needle)); got != want {
			t.Fatalf("without case: got %d, want %d", got, want)
		}
	})
}
