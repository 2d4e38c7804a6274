package conformance_test

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/aplusdb/aplus/"

// goList returns the words that go list prints for each package, without the module's prefix.
func goList(t *testing.T, format string, args ...string) (packages [][]string) {
	t.Helper()
	list := exec.CommandContext(t.Context(), "go", append([]string{"list", "-f", format}, args...)...)
	// With cgo off, go list would leave out the very files that need it.
	list.Env, list.Stderr = append(os.Environ(), "CGO_ENABLED=1"), t.Output()
	out := must(list.Output())(t)
	for line := range strings.Lines(strings.ReplaceAll(string(out), module, "aplus/")) {
		packages = append(packages, strings.Fields(line))
	}
	if len(packages) == 0 {
		t.Fatal("go list found nothing")
	}
	return packages
}

// layer returns the top directory of one of our packages, or "".
func layer(path string) string {
	if parts := strings.Split(path, "/"); parts[0] == "aplus" {
		return parts[1]
	}
	return ""
}

func TestImportsRunOneWay(t *testing.T) {
	below := map[string][]string{
		"driver":    {"internal", "translate", "views", "graphcore", "sqlfront"},
		"internal":  {"translate", "views", "graphcore", "sqlfront"},
		"translate": {"views", "graphcore", "sqlfront"},
		"views":     {"graphcore", "sqlfront"},
		"graphcore": {},
		"sqlfront":  {},
		"examples":  {"driver", "conformance"},
	}
	for _, words := range goList(t, `{{.ImportPath}} {{join .Imports " "}}`, module+"...") {
		from := layer(words[0])
		allowed, bound := below[from]
		for _, imported := range words[1:] {
			if to := layer(imported); bound && to != "" && to != from && !slices.Contains(allowed, to) {
				t.Errorf("%s imports %s", words[0], imported)
			}
			if strings.HasPrefix(imported, "github.com/pingcap/") && from != "sqlfront" {
				t.Errorf("%s imports %s, which only sqlfront may", words[0], imported)
			}
		}
	}
}

func TestOnlyThePackageReplicaBringsInNATS(t *testing.T) {
	for root, want := range map[string]bool{"driver": false, "conformance": false, "driver/replica": true} {
		packages := slices.Concat(goList(t, "{{.ImportPath}}", "-deps", module+root)...)
		uses := func(prefix string) bool {
			return slices.ContainsFunc(packages, func(path string) bool { return strings.HasPrefix(path, prefix) })
		}
		if uses("github.com/nats-io/") != want || uses("github.com/nats-io/nats-server") {
			t.Errorf("%s depends on %v", root, packages)
		}
	}
}

func TestDriverNeedsNeitherSQLiteNorCgo(t *testing.T) {
	for _, words := range goList(t, `{{if not .Standard}}{{.ImportPath}} {{join .CgoFiles " "}}{{end}}`, "-deps", module+"driver") {
		unwanted := slices.ContainsFunc([]string{"sqlite", "graphviz", "excelize", "parquet"}, func(name string) bool {
			return strings.Contains(words[0], name)
		})
		if len(words) > 1 || unwanted {
			t.Errorf("the driver depends on %s", words)
		}
	}
}
