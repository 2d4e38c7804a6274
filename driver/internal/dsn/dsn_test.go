package dsn

import (
	"reflect"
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

		"a?synchronous=normal&parseTime&_fk=":  func(c *Config) { c.Path = "a" },
		"a?nolock=1&psow=0&vfs=unix-excl":      func(c *Config) { c.Path = "a" },
		"a?_defensive=t&_error_rc=1&_dqs=true": func(c *Config) { c.Path = "a" },
		"file:///a%3fb?mode=ro#part":           func(c *Config) { c.Path, c.Mode = "/a?b", ReadOnly },
		"file:/a?vfs=memdb":                    func(c *Config) { c.Path, c.Memory, c.Shared = "/a", true, true },
		"file:a?vfs=memdb":                     func(c *Config) { c.Path, c.Memory = "a", true },
		"a?_pragma=user_version=3&_pragma=main.BUSY_TIMEOUT(9)&_query_only=1": func(c *Config) {
			c.Path, c.BusyTimeout = "a", 9
			c.Pragmas = []string{"PRAGMA user_version=3", "PRAGMA main.BUSY_TIMEOUT(9)", "PRAGMA query_only = '1'"}
		},
	} {
		want := Config{Files: vfs.OS{}, Settings: defaults()}
		edit(&want)
		if got, err := Parse(name); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v, %v\nwant %+v", name, got, err, want)
		}
	}
}

func TestParseNamesTheFault(t *testing.T) {
	for name, want := range map[string]string{
		"a?_pragma=x(":                  "_pragma: ",
		"a?_foreign_key=1":              "_foreign_key: unknown key",
		"a?_auth":                       "no authentication",
		"a?hexkey=00":                   "no encryption",
		"a?_pragma=key('k')":            "no encryption",
		"a?vfs=adiantum":                "no such vfs",
		"a?_dqs=0":                      "double-quoted",
		"a?_secure_delete=slow":         "is not one of",
		"a?_time_format=iso":            "is not one of",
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
