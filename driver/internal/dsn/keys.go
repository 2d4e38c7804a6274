package dsn

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/fault"
)

// parser applies the keys of a data source name to a Config.
type parser struct {
	*Config
	memdb bool
	// late holds the keys that take effect after those of _pragma, with their values.
	late map[string]string
}

// aliases are go-sqlite3's short keys.
var aliases = map[string]string{
	"_fk": "_foreign_keys", "_timeout": "_busy_timeout", "_journal": "_journal_mode", "_sync": "_synchronous",
	"_cslike": "_case_sensitive_like", "_defer_fk": "_defer_foreign_keys", "_rt": "_recursive_triggers",
	"_vacuum": "_auto_vacuum", "_locking": "_locking_mode",
}

// encryptionNames are the keys and PRAGMAs by which builds of SQLite are told to encrypt.
var encryptionNames = []string{"key", "hexkey", "textkey", "rekey", "hexrekey", "textrekey", "cipher", "pragma_key"}

var errEncryption = fault.Errorf("aplus has no encryption")

// systemVFSes are SQLite's names for the operating system's files, with one way of locking or another.
var systemVFSes = []string{
	"", "os", "unix", "unix-dotfile", "unix-excl", "unix-none", "unix-namedsem", "unix-posix", "unix-flock",
	"win32", "win32-longpath", "win32-none", "win32-longpath-none",
}

func (p *parser) set(key, text string) error {
	name, ofDriver := strings.CutPrefix(cmp.Or(aliases[key], key), "_")
	switch {
	case slices.Contains(encryptionNames, name):
		return errEncryption
	case !ofDriver:
		return p.setURIKey(name, text)
	case name == "auth" || strings.HasPrefix(name, "auth_"):
		return fault.Errorf("aplus has no authentication")
	}
	set := p.setterOf(name)
	if set == nil {
		return fault.Errorf("unknown key")
	}
	// The drivers take an empty value for none. But an empty _loc is Go's name for UTC.
	if text == "" && name != "loc" {
		return nil
	}
	return set(text)
}

// setURIKey applies one of SQLite's own keys. Like SQLite, it ignores any other.
func (p *parser) setURIKey(key, text string) error {
	switch key {
	case "mode":
		n, err := choose(text, append(slices.Clip(modeNames), "memory")...)
		if n < len(modeNames) {
			p.Mode = Mode(n)
		} else {
			p.Memory = true
		}
		return err
	case "cache":
		n, err := choose(text, "private", "shared")
		p.Shared = n == 1
		return err
	case "immutable":
		on, err := parseBool(text)
		if on {
			p.Mode = ReadOnly
		}
		return err
	case "modeof":
		p.ModeOf = text
	case "vfs":
		if text == "memdb" {
			p.memdb, p.Memory = true, true
		} else if !slices.Contains(systemVFSes, text) {
			return fault.Errorf("no such vfs: %s", text)
		}
	}
	return nil
}

// setterOf returns what applies the key _name, or nil if there is no such key.
func (p *parser) setterOf(name string) func(text string) error {
	if setting, ok := Lookup(name); ok {
		return func(text string) error { return p.applySetting(name, setting, text) }
	}
	if set, ok := driverKeys[name]; ok {
		return func(text string) error { return set(p.Config, text) }
	}
	return nil
}

// driverKeys are the keys with a leading underscore, which is left out here, other than those of the settings.
var driverKeys = map[string]func(c *Config, text string) error{
	"pragma":              addPragma,
	"loc":                 setLocation,
	"timezone":            setTimezone,
	"time_format":         setTimeFormat,
	"time_integer_format": setIntegerFormat,
	"timefmt":             setTimeFmt,
	"inttotime":           setIntToTime,
	"texttotime":          setTextToTime,
	"txlock":              setTxLock,
	"dqs":                 checkDoubleQuotes,
	"defensive":           checkToggle, // no statement can damage a file in the first place
	"error_rc":            checkToggle, // a message always belongs to its code
	"mutex": func(_ *Config, text string) error {
		_, err := choose(text, "no", "full")
		return err
	},
	"stmt_cache_size": func(c *Config, text string) (err error) {
		c.PlanCacheSize, err = parseInt(text, 0)
		return err
	},
	"file_access": func(c *Config, text string) (err error) {
		c.FileAccess, err = parseBool(text)
		return err
	},
}

func setTxLock(c *Config, text string) error {
	n, err := choose(text, "deferred", "concurrent", "immediate", "exclusive")
	c.Immediate = n >= 2
	return err
}

func checkDoubleQuotes(_ *Config, text string) error {
	on, err := parseToggle(text)
	if err == nil && !on {
		return fault.Errorf("aplus always reads a double-quoted word that names no column as a string")
	}
	return err
}

func checkToggle(_ *Config, text string) error {
	_, err := parseToggle(text)
	return err
}

// parseToggle also takes Go's spellings, such as "t", as modernc.org/sqlite does for its own keys.
func parseToggle(text string) (bool, error) {
	if on, err := strconv.ParseBool(text); err == nil {
		return on, nil
	}
	return parseBool(text)
}
