package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

func TestUINeedsOneDatabaseThatExists(t *testing.T) {
	inFolder(t)
	for _, args := range [][]string{{"ui"}, {"ui", "--demo", "a.db"}, {"ui", "--demo", "--port", "70000"}} {
		if o := piped("", args...); o.status != misused {
			t.Errorf("%q: got %+v", args, o)
		}
	}
	o := piped("", "ui", "missing.db")
	if _, err := os.Stat("missing.db"); o.status != failed || err == nil {
		t.Errorf("got %+v, and the file gives %v", o, err)
	}
}

// Graphviz is set up before any test runs, so this starts the test's program anew.
func TestGraphvizKeepsNoCodeInTheSharedTemporaryFolder(t *testing.T) {
	const marker = "APLUS_TEST_TMPDIR"
	if want := os.Getenv(marker); want != "" {
		same(t, os.TempDir(), want)
		return
	}
	if runtime.GOOS == "windows" {
		t.Skip("each user has a temporary folder of their own")
	}
	shared := t.TempDir()
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	again := exec.Command(program, "-test.run", t.Name())
	again.Env = append(os.Environ(), "TMPDIR="+shared, marker+"="+shared)
	out, err := again.CombinedOutput()
	if left, _ := filepath.Glob(filepath.Join(shared, "*")); err != nil || len(left) > 0 {
		t.Errorf("got %v, %s, and the files %q", err, out, left)
	}
}
