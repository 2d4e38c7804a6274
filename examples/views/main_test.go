package main

import (
	"regexp"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/conformance"
)

func TestEachPlanUsesItsView(t *testing.T) {
	var out strings.Builder
	if err := run(&out); err != nil {
		t.Fatal(err)
	}
	for _, view := range []string{"cheap", "connection", "tour"} {
		if !regexp.MustCompile(`(Extend|Scan|Seek) .*\b` + view + `\b`).MatchString(out.String()) {
			t.Errorf("no plan uses %s:\n%s", view, &out)
		}
	}
}

func TestAnswersAreSQLites(t *testing.T) {
	var statements []string
	for _, l := range lessons {
		statements = append(statements, l.view, l.query)
	}
	conformance.Verify(t, flights, statements...)
}
