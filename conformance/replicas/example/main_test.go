package main

import (
	"strings"
	"testing"
)

func TestExample(t *testing.T) {
	var out strings.Builder
	if err := run(t.Context(), t.TempDir(), &out); err != nil {
		t.Fatalf("%v, after\n%s", err, &out)
	}
	for _, want := range []string{
		"b at position 2 has: rice, tea\n", "A write to c: attempt to write a readonly database: it is a replica",
		"A write to a: attempt to write a readonly database: this database is not the primary",
		"c at position 3 has: rice, salt, tea\n", "c at position 4 has: nothing\n",
		"A restore at position 3 has: rice, salt, tea\n",
	} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%q is missing from\n%s", want, &out)
		}
	}
}
