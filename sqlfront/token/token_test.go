package token_test

import (
	"slices"
	"testing"

	"github.com/aplusdb/aplus/sqlfront/token"
)

func TestScanner(t *testing.T) {
	for src, want := range map[string][]string{
		"\xef\xbb\xbfa$1 é":   {"a$1", "é"},
		"1--2\n-/* */3/* 4":   {"1", "-", "3"},
		"a->>b<=>c||d":        {"a", "->>", "b", "<=", ">", "c", "||", "d"},
		"1.e+2.5 1e 0x 1_0.a": {"1.e+2", ".5", "1e", "0x", "1_0.a"},
		`'a''' "" [']x'' 'b`:  {"'a'''", `""`, "[']", "x''", "'b"},
		"?12a :b$ @":          {"?12", "a", ":b$", "@"},
	} {
		var got []string
		scanner := token.NewScanner(src, 0)
		for tok := scanner.Next(); tok.Kind != token.EOF; tok = scanner.Next() {
			got = append(got, src[tok.Pos:tok.End()])
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", src, got, want)
		}
	}
}

func FuzzQuotedTextReadsBack(f *testing.F) {
	for _, s := range []string{"", "plain", "Select", `a"b'c`, "1a", "a b", "x'00'", "a--", "\x00\xff"} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		for _, quoted := range []string{token.QuoteName(s), token.QuoteNameIfNeeded(s), token.QuoteString(s)} {
			if tok := token.NewScanner(quoted, 0).Next(); tok.Text != quoted || tok.Unquoted() != s || tok.Keyword() != "" {
				t.Errorf("%s reads back as %+v", quoted, tok)
			}
		}
	})
}
