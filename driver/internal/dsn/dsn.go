// Package dsn reads data source names, and the settings that PRAGMAs share with them.
//
// It is the engine's inside. A Config is a plain value: each connection changes its own copy of the Settings.
package dsn

import (
	"maps"
	"net/url"
	"runtime"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/driver/internal/convert"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

// Mode says how a database is opened.
type Mode uint8

// The modes, in the order of modeNames.
const (
	Create Mode = iota
	ReadWrite
	ReadOnly
)

var modeNames = []string{"rwc", "rw", "ro"}

// Config is a parsed data source name.
type Config struct {
	// Path is the file, or the name of a database in memory.
	Path   string
	Memory bool
	// Shared makes a database in memory common to all handles that give its name.
	Shared bool
	Mode   Mode
	// Immediate makes a transaction of database/sql the writer from its start.
	Immediate bool
	// FileAccess lets SQL statements read and write files.
	FileAccess bool
	// ModeOf, if set, is a file whose access rights a new database file gets.
	ModeOf string
	// Times says how times are stored and read.
	Times convert.Times
	// Pragmas are the statements that each new connection runs, in this order.
	Pragmas []string
	// Library holds the functions and collations that the program has registered. No name can give it.
	Library *function.Library
	// Files is where database files are. Only tests change it.
	Files vfs.FS
	// LogLimit, if set, is the size of the log from which a checkpoint is due. Only tests set it.
	LogLimit int64
	// TrialClock, if set, tells ADVISE the nanoseconds of a run from its plan and estimated cost. Only tests set it.
	TrialClock func(plan string, cost float64) float64
	Settings
}

// Parse reads "path", "file:path" or ":memory:", each with optional "?key=value&...".
// The empty name is a private database in memory. The keys are those of SQLite and of its three common Go drivers.
func Parse(name string) (Config, error) {
	c := Config{Files: vfs.OS{}, Settings: defaults()}
	path, query, _ := strings.Cut(name, "?")
	var err error
	c.Path, err = filePath(path)
	if err != nil {
		return c, err
	}
	if strings.HasPrefix(name, "file:") {
		query, _, _ = strings.Cut(query, "#")
	}
	keys, err := url.ParseQuery(query)
	if err != nil {
		return c, fault.New(fault.CantOpen, "invalid data source name: %v", err)
	}
	p := parser{Config: &c}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		for _, text := range keys[key] {
			if err := p.set(key, text); err != nil {
				return c, fault.New(fault.CantOpen, "invalid data source name: %s: %v", key, err)
			}
		}
	}
	p.orderPragmas()
	// SQLite's memdb shares the databases whose names start with a slash.
	c.Shared = c.Shared || (p.memdb && strings.HasPrefix(c.Path, "/"))
	c.Memory = c.Memory || c.Path == "" || c.Path == ":memory:"
	c.Shared = c.Shared && c.Memory && c.Path != ""
	return c, nil
}

func filePath(text string) (string, error) {
	path, isURI := strings.CutPrefix(text, "file:")
	if !isURI {
		return text, nil
	}
	if rest, ok := strings.CutPrefix(path, "//"); ok {
		host, _, _ := strings.Cut(rest, "/")
		if host != "" && host != "localhost" {
			return "", fault.New(fault.CantOpen, "invalid uri authority: %s", host)
		}
		path = rest[len(host):]
		if hasDrive(path) {
			path = path[1:]
		}
	}
	path, err := url.PathUnescape(path)
	if err != nil {
		return "", fault.New(fault.CantOpen, "invalid data source name: %v", err)
	}
	return path, nil
}

// hasDrive recognizes the /C:/ of a file URI on Windows.
func hasDrive(path string) bool { return runtime.GOOS == "windows" && len(path) > 2 && path[2] == ':' }
