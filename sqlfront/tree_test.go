package sqlfront_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/sqlfront"
)

var update = flag.Bool("update", false, "rewrite the results in testdata")

// example is a paragraph of a file in testdata: SQL, then a line that starts
// with "=> " and holds its tree or its error.
type example struct{ sql, want string }

func readExamples(t testing.TB, path string) (examples []example) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	text := strings.TrimSpace(strings.ReplaceAll(string(data), "\r\n", "\n"))
	for paragraph := range strings.SplitSeq(text, "\n\n") {
		sql, want, _ := strings.Cut(paragraph, "\n=> ")
		examples = append(examples, example{sql, want})
	}
	return examples
}

func exampleFiles(t testing.TB) []string {
	t.Helper()
	paths, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no examples: %v", err)
	}
	return paths
}

func describe(sql string, expression bool) string {
	var tree any
	var err error
	if expression {
		tree, err = sqlfront.ParseExpr(sql)
	} else {
		tree, err = sqlfront.Parse(sql)
	}
	if fault, ok := errors.AsType[*sqlfront.Error](err); ok {
		return fmt.Sprintf("error at %d: %s", fault.Offset, fault.Message)
	}
	if stmt, ok := tree.(*sqlfront.Statement); ok {
		if stmt.Params != nil {
			return dump(stmt.Stmt) + " with " + dump(stmt.Params)
		}
		return dump(stmt.Stmt)
	}
	return dump(tree)
}

func TestTrees(t *testing.T) {
	for _, path := range exampleFiles(t) {
		var paragraphs []string
		for _, e := range readExamples(t, path) {
			got := describe(e.sql, filepath.Base(path) == "expressions.txt")
			if got != e.want && !*update {
				t.Errorf("%s: %s\n got %s\nwant %s", path, e.sql, got, e.want)
			}
			paragraphs = append(paragraphs, e.sql+"\n=> "+got+"\n")
		}
		if *update {
			if err := os.WriteFile(path, []byte(strings.Join(paragraphs, "\n")), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
}
