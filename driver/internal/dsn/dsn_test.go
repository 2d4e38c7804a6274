package dsn

import (
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/persist/vfs"
)

func TestParse(t *testing.T) {
	for name, edit := range map[string]func(*Config){
		"":                                func(c *Config) { c.Memory = true },
		"a%20b.db?mode=ro":                func(c *Config) { c.Path, c.Mode = "a%20b.db", ReadOnly },
		"file:a%20b.db?cache=shared":      func(c *Config) { c.Path = "a b.db" },
		"file://localhost/a?immutable=1":  func(c *Config) { c.Path, c.Mode = "/a", ReadOnly },
		"file::memory:?cache=shared":      func(c *Config) { c.Path, c.Memory, c.Shared = ":memory:", true, true },
		"file:n?mode=memory":              func(c *Config) { c.Path, c.Memory = "n", true },
		"a?_fk=Yes&_timeout=7&_sync=off":  func(c *Config) { c.Path, c.ForeignKeys, c.BusyTimeout, c.Synchronous = "a", true, 7, SyncOff },
		"a?_txlock=exclusive&mode=rw":     func(c *Config) { c.Path, c.Immediate, c.Mode = "a", true, ReadWrite },
		"a?_journal=WAL&_file_access=on":  func(c *Config) { c.Path, c.FileAccess = "a", true },
		"a?_memory_limit=3GiB":            func(c *Config) { c.Path, c.MemoryLimit = "a", 3<<30 },
		"a?_memory_limit=100&_cslike=off": func(c *Config) { c.Path, c.MemoryLimit = "a", 100 },
	} {
		want := Config{Files: vfs.OS{}, Settings: defaults()}
		edit(&want)
		if got, err := Parse(name); err != nil || got != want {
			t.Errorf("%q: got %+v, %v\nwant %+v", name, got, err, want)
		}
	}
}

func TestParseNamesTheFault(t *testing.T) {
	for name, want := range map[string]string{
		"a?_pragma=x":                   "_pragma: unknown key",
		"a?foreign_keys=1":              "foreign_keys: unknown key",
		"a?_fk=2":                       `"2" is not one of`,
		"a?mode=":                       `mode: "" is not one of`,
		"a?_busy_timeout=-1":            "less than 0",
		"a?_memory_limit=1PB":           "not a size",
		"a?_memory_limit=99999999999TB": "not a size",
		"a?_loc=Nowhere":                "Nowhere",
		"a?_optimizations_off=x":        "no such optimization",
		"a?%zz":                         "escape",
		"file://elsewhere/a":            "authority",
	} {
		if _, err := Parse(name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", name, err, want)
		}
	}
}
