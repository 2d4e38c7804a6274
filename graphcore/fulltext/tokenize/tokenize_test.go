package tokenize

import (
	"fmt"
	"strings"
	"testing"
)

func TestTermsAndOffsetsWithoutAllocation(t *testing.T) {
	for _, test := range [][3]string{
		{"unicode61", "Été, ộ!", "ete:0-5 ộ:7-10"},
		{"unicode61 remove_diacritics 2", "ộ", "o:0-3"},
		{"ascii separators x", "ÉAxb", "Éa:0-3 b:4-5"},
		{"porter", "Hopping relational", "hop:0-7 relat:8-18"},
		{"trigram", "ABéd", "abé:0-4 béd:1-5"},
	} {
		tokenizer, err := New(strings.Fields(test[0]))
		if err != nil {
			t.Fatal(err)
		}
		var tokens Tokens
		allocations := testing.AllocsPerRun(3, func() { tokenizer.Tokenize(test[1], &tokens) })
		var got []string
		for i, token := range tokens.List {
			got = append(got, fmt.Sprintf("%s:%d-%d", tokens.Term(i), token.Start, token.End))
		}
		if strings.Join(got, " ") != test[2] || allocations > 0 {
			t.Errorf("%s: got %v with %v allocations, want %s", test[0], got, allocations, test[2])
		}
	}
}
