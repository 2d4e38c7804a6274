package query

import (
	"fmt"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/fulltext/tokenize"
)

func TestErrorsAndLimits(t *testing.T) {
	tokenizer, _ := tokenize.New(nil)
	schema := &Schema{Columns: []string{"a"}, Tokenizer: tokenizer}
	for _, test := range [][2]string{
		{"", `fts5: syntax error near ""`},
		{"x (y)", `fts5: syntax error near "x"`},
		{"b:x", "no such column: b"},
		{"NEAR(x y, z)", `expected integer, got "z"`},
		{strings.Repeat("(", 100_000), "fts5: parser stack overflow"},
		{strings.Repeat("x NOT ", 300) + "x", "fts5 expression tree is too large (maximum depth 256)"},
		{strings.Repeat("x OR ", 10_000) + "x", "<nil>"},
	} {
		if _, err := Parse(schema, test[0], AllColumns); fmt.Sprint(err) != test[1] {
			t.Errorf("%.20s: got %v, want %s", test[0], err, test[1])
		}
	}
}
