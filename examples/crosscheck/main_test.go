package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

func Example() {
	fmt.Println(run(context.Background(), nil))
	// Output:
	// aplus and SQLite agree on every statement.
	// <nil>
}

func TestDifferenceFailsTheRun(t *testing.T) {
	path := filepath.Join(t.TempDir(), "random.sql")
	if err := os.WriteFile(path, []byte("SELECT randomblob(16) -- never the same"), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := run(t.Context(), []string{path, path}); err == nil || err.Error() != "statements that differ: 2" {
		t.Errorf("got %v", err)
	}
}
