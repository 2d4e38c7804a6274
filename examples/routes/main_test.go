package main

import (
	"strings"
	"testing"
)

func TestAnswers(t *testing.T) {
	var out strings.Builder
	if err := run(&out, journey{From: "Airport", To: "Docks"}); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"SQL:\n  Airport, Bridge, Centre, Docks, Fair, Hill\n",
		"Fewest stops:\n  [\"Airport\",\"Fair\",\"Docks\"]\nFastest",
		`["Airport","Bridge","Centre","Docks"] in 18 minutes`,
		`["Airport","Bridge","Centre","Fair","Docks"]`,
		"\n  Isle, Jetty\n",
		"PageRank:\n  Docks",
	} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("the output lacks %q:\n%s", want, &out)
		}
	}
}
