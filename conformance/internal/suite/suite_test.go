package suite

import (
	"strings"
	"testing"
)

func TestFaultsAreReported(t *testing.T) {
	for text, want := range map[string]string{
		"SELECT 1;\n--> 2\n":                     "f:1: got",
		"\n-- note\nSELECT\n1;\n":                "f:3: got",
		"SELECT 1;\n--! error boom\n":            `want one with "boom"`,
		"SELECT 1;\n--! holds 2\n":               "result has no line",
		"SELECT x;\n":                            "no such column",
		"SELECT 1 AS a;\n--! columns b\n--> 1\n": "got columns a",
		"SELECT 1;\n--! plan Teleport\n--> 1\n":  "no line with",
		"SELECT randomblob(9);\n":                "1 extra, 1 missing",
		"CREATE TABLE t (a);\n--> 1\n":           "got",
		"SELECT 1;\n--! plans Scan\n":            "bad directive",
		"SELECT 1;\n\n--> 1\n":                   "must follow",
		"SELECT 1; SELECT 2;\n":                  "lines of its own",
		"SELECT 1\n":                             "no semicolon",
		"SELECT ?;\n--! args one\n":              "not a literal",
		"CREATE TABLE t (a);\nSELECT * FROM t;\n--! no-plan Scan\n--> no rows\n": "has a line with",
		"VALUES (1) UNION SELECT 2 ORDER BY 1;\n--! aplus-only\n--> 2\n--> 1\n":  "got",
	} {
		f, err := Parse("f", text)
		if err == nil {
			err = f.Run(t.Context(), false)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestUpdateWritesOnlyRows(t *testing.T) {
	const head = "-- Title\n\nSELECT ?, ?, ?, ?, ?; -- why\n--! args -1, 2.0, 'it''s', x'00', NULL\n"
	f, err := Parse("f", head+"--> stale\n\nSELECT 1 WHERE 0;\n-- end\n")
	if err == nil {
		err = f.Run(t.Context(), true)
	}
	if err != nil {
		t.Fatal(err)
	}
	if want := head + "--> -1, 2.0, 'it''s', x'00', NULL\n\nSELECT 1 WHERE 0;\n--> no rows\n-- end\n"; f.String() != want {
		t.Errorf("got\n%s\nwant\n%s", f, want)
	}
}
