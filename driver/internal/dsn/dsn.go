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
	"time"

	"github.com/aplusdb/aplus/graphcore/fault"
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
	// Location, if set, is the zone of the times that queries return.
	Location *time.Location
	// Files is where database files are. Only tests change it.
	Files vfs.FS
	// LogLimit, if set, is the size of the log from which a checkpoint is due. Only tests set it.
	LogLimit int64
	Settings
}

// Parse reads "path", "file:path" or ":memory:", each with optional "?key=value&...".
// The empty name is a private database in memory.
func Parse(name string) (Config, error) {
	c := Config{Files: vfs.OS{}, Settings: defaults()}
	path, query, _ := strings.Cut(name, "?")
	var err error
	c.Path, err = filePath(path)
	if err != nil {
		return c, err
	}
	keys, err := url.ParseQuery(query)
	if err != nil {
		return c, fault.New(fault.CantOpen, "invalid data source name: %v", err)
	}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		for _, text := range keys[key] {
			if err := c.set(key, text); err != nil {
				return c, fault.New(fault.CantOpen, "invalid data source name: %s: %v", key, err)
			}
		}
	}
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

// aliases are go-sqlite3's short keys.
var aliases = map[string]string{
	"_fk": "_foreign_keys", "_timeout": "_busy_timeout", "_journal": "_journal_mode", "_sync": "_synchronous",
	"_cslike": "_case_sensitive_like", "_defer_fk": "_defer_foreign_keys", "_rt": "_recursive_triggers",
	"_vacuum": "_auto_vacuum", "_locking": "_locking_mode",
}

func (c *Config) set(key, text string) (err error) {
	if long, ok := aliases[key]; ok {
		key = long
	}
	var n int
	switch key {
	case "mode":
		n, err = choose(text, append(slices.Clip(modeNames), "memory")...)
		if n < len(modeNames) {
			c.Mode = Mode(n)
		} else {
			c.Memory = true
		}
	case "cache":
		n, err = choose(text, "private", "shared")
		c.Shared = n == 1
	case "immutable":
		var on bool
		on, err = parseBool(text)
		if on {
			c.Mode = ReadOnly
		}
	case "_txlock":
		n, err = choose(text, "deferred", "immediate", "exclusive")
		c.Immediate = n > 0
	case "_mutex":
		_, err = choose(text, "no", "full")
	case "_stmt_cache_size":
		c.PlanCacheSize, err = parseInt(text, 0)
	case "_file_access":
		c.FileAccess, err = parseBool(text)
	case "_loc":
		c.Location = time.Local
		if !strings.EqualFold(text, "auto") {
			c.Location, err = time.LoadLocation(text)
		}
	default:
		name, underscore := strings.CutPrefix(key, "_")
		setting, ok := Lookup(name)
		if !ok || !underscore {
			return fault.Errorf("unknown key")
		}
		err = setting.Set(&c.Settings, text)
	}
	return err
}

// hasDrive recognizes the /C:/ of a file URI on Windows.
func hasDrive(path string) bool { return runtime.GOOS == "windows" && len(path) > 2 && path[2] == ':' }
