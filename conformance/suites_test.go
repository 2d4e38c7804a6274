package conformance_test

import (
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/conformance/internal/suite"
)

var update = flag.Bool("update", false, "write the rows that aplus and SQLite agree on into the suites")

func TestSuites(t *testing.T) {
	err := fs.WalkDir(os.DirFS("testdata"), ".", func(path string, _ fs.DirEntry, err error) error {
		if name, ok := strings.CutSuffix(path, ".sql"); ok {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				runSuite(t, filepath.Join("testdata", path))
			})
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func runSuite(t *testing.T, path string) {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	file, err := suite.Parse(path, string(text))
	if err != nil {
		t.Fatal(err)
	}
	if err := file.Run(t.Context(), *update); err != nil {
		t.Error(err)
	}
	if *update && file.String() != string(text) {
		if err := os.WriteFile(path, []byte(file.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}
