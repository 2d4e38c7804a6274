package printf

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/aplusdb/aplus/graphcore/value"
)

// Package function compares all conversions with SQLite's. These tests need no cgo.

func TestIntegersAgreeWithPackageFmt(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		format := fmt.Sprintf("<%%%s%dd>", []string{"", "-", "+", "0", " ", "+0"}[r.IntN(6)], 1+r.IntN(25))
		n := int64(r.Uint64()) >> r.IntN(64)
		got, err := Format(format, []value.Value{value.NewInt(n)})
		if want := fmt.Sprintf(format, n); err != nil || got.Str() != want {
			t.Fatalf("%s of %d: got %v, %v; want %s", format, n, got, err, want)
		}
	}
}

func TestConversionsOfSQLite(t *testing.T) {
	for _, test := range []struct {
		format string
		arg    value.Value
		want   string
	}{
		{"%,d", value.NewInt(-1234567), "-1,234,567"},
		{"%.1f", value.NewFloat(0.25), "0.3"},
		{"%q", value.NewText("it's"), "it''s"},
		{"%Q", value.Value{}, "NULL"},
		{"%w", value.NewText(`a"b`), `a""b`},
		{"%!.1s", value.NewText("éa"), "é"},
		{"%d and %d", value.NewText("12x"), "12 and 0"},
	} {
		got, err := Format(test.format, []value.Value{test.arg})
		if err != nil || got.Str() != test.want {
			t.Errorf("%s of %v: got %v, %v; want %s", test.format, test.arg, got, err, test.want)
		}
	}
}
