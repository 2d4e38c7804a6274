// Package cachedir keeps Graphviz's machine code out of the shared temporary folder.
//
// When a program starts, go-graphviz compiles its WebAssembly, or loads the result of an earlier start from a fixed
// name in os.TempDir. Any user of the machine could put code there. It has no setting for that, so this package points
// the temporary folder at the user's own cache until Restore is called.
//
// That rests on the order of initialization, which the language fixes: of the packages whose imports are ready, the one
// whose path sorts first. This path sorts before go-graphviz's, and this package must import only what that one does.
package cachedir

import (
	"os"
	"path/filepath"
)

// variable is what os.TempDir reads on Unix. On Windows each user has a temporary folder of their own.
const variable = "TMPDIR"

var before, wasSet = os.LookupEnv(variable)

func init() {
	_ = os.Setenv(variable, folder()) // it fails only for a bad name
}

// folder returns a folder of the user's own. If there is none, it returns a path below which nothing can be created,
// and Graphviz is compiled at each start.
func folder() string {
	cache, err := os.UserCacheDir()
	if err != nil {
		return os.DevNull
	}
	own := filepath.Join(cache, "aplus")
	if os.MkdirAll(own, 0o700) != nil {
		return os.DevNull
	}
	return own
}

// Restore gives the program its temporary folder back. The importer of go-graphviz calls it from its own init.
func Restore() {
	if wasSet {
		_ = os.Setenv(variable, before)
	} else {
		_ = os.Unsetenv(variable)
	}
}
