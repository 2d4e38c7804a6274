package dsn

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/vfs"
	"github.com/aplusdb/aplus/graphcore/value"
)

// The levels of Settings.Synchronous, as in SQLite.
const (
	SyncOff = iota
	SyncNormal
	SyncFull
	SyncExtra
)

// Settings are the options of a connection.
type Settings struct {
	ForeignKeys       bool
	DeferForeignKeys  bool // until the transaction ends
	RecursiveTriggers bool
	IgnoreChecks      bool
	QueryOnly         bool
	CaseSensitiveLike bool
	AutomaticIndex    bool  // the connection's queries may have lists built for them
	AdviceTrials      bool  // ADVISE builds what it proposes, and times the statements on it
	BusyTimeout       int   // milliseconds
	MemoryLimit       int64 // bytes for one statement; 0 is no limit
	TempLimit         int64 // bytes of temporary files for one statement; 0 leaves it to TemporaryBytes
	AdviceMemory      int64 // bytes for all that ADVISE names; 0 is the size of the tables
	Synchronous       int
	PlanCacheSize     int // statements
	Off               exec.Switches

	LegacyAlterTable bool
	TrustedSchema    bool
	SecureDelete     int // 0 is off, 1 is on, and 2 is fast, which erases as much
	PageSize         int // the unit of page_count and MaxPages
	MaxPages         int64

	// These tune parts of SQLite that aplus does not have. They are remembered, and change nothing.
	cacheSize, mmapSize, journalLimit, walPages       int
	journalMode, lockingMode, autoVacuum, tempStorage int
	inert
}

func defaults() Settings {
	return Settings{
		AutomaticIndex: true, BusyTimeout: 5000, MemoryLimit: defaultMemoryLimit(), Synchronous: SyncFull, PlanCacheSize: 256,
		TrustedSchema: true, AdviceTrials: true, PageSize: 4096, MaxPages: MostPages,
		cacheSize: -2000, journalLimit: -1, walPages: 1000, inert: inert{shortNames: true, spills: true},
	}
}

// MostPages is SQLite's greatest max_page_count. Here it stands for no limit.
const MostPages int64 = 1<<32 - 2

// ForAttached returns the settings that a further database of the connection starts with.
func (s *Settings) ForAttached() Settings {
	own, fresh := *s, defaults()
	own.MaxPages, own.cacheSize, own.autoVacuum = fresh.MaxPages, fresh.cacheSize, fresh.autoVacuum
	return own
}

// TemporaryBytes returns how much a statement may put in temporary files. There is a bound by default, so that a query
// that never ends does not fill the disk.
func (s *Settings) TemporaryBytes() int64 {
	const timesMemory, least = 64, 4 << 30
	return cmp.Or(s.TempLimit, max(least, timesMemory*min(s.MemoryLimit, math.MaxInt64/timesMemory)))
}

// Setting is an option that is both the key _name and PRAGMA name.
type Setting struct {
	Get func(*Settings) value.Value
	// Set changes nothing if it fails.
	Set func(s *Settings, text string) error
}

var settings = map[string]Setting{
	"automatic_index":          flag(func(s *Settings) *bool { return &s.AutomaticIndex }),
	"advice_trials":            flag(func(s *Settings) *bool { return &s.AdviceTrials }),
	"foreign_keys":             flag(func(s *Settings) *bool { return &s.ForeignKeys }),
	"defer_foreign_keys":       flag(func(s *Settings) *bool { return &s.DeferForeignKeys }),
	"ignore_check_constraints": flag(func(s *Settings) *bool { return &s.IgnoreChecks }),
	"query_only":               flag(func(s *Settings) *bool { return &s.QueryOnly }),
	"case_sensitive_like":      flag(func(s *Settings) *bool { return &s.CaseSensitiveLike }),
	"recursive_triggers":       flag(func(s *Settings) *bool { return &s.RecursiveTriggers }),
	"busy_timeout":             number(func(s *Settings) *int { return &s.BusyTimeout }, 0),
	"cache_size":               number(func(s *Settings) *int { return &s.cacheSize }, math.MinInt32),
	"mmap_size":                number(func(s *Settings) *int { return &s.mmapSize }, math.MinInt32),
	"page_size":                {Get: func(s *Settings) value.Value { return showInt(s.PageSize) }, Set: setPageSize},
	"legacy_alter_table":       flag(func(s *Settings) *bool { return &s.LegacyAlterTable }),
	"trusted_schema":           flag(func(s *Settings) *bool { return &s.TrustedSchema }),
	"secure_delete":            setting(func(s *Settings) *int { return &s.SecureDelete }, parseSecureDelete, showInt),
	"max_page_count":           {Get: func(s *Settings) value.Value { return value.NewInt(s.MaxPages) }, Set: setMaxPages},
	"hard_heap_limit":          {Get: func(*Settings) value.Value { return showInt(0) }, Set: refuseHeapLimit},
	"journal_size_limit":       number(func(s *Settings) *int { return &s.journalLimit }, math.MinInt32),
	"wal_autocheckpoint":       number(func(s *Settings) *int { return &s.walPages }, math.MinInt32),
	"synchronous":              level(func(s *Settings) *int { return &s.Synchronous }, "off", "normal", "full", "extra"),
	"auto_vacuum":              level(func(s *Settings) *int { return &s.autoVacuum }, "none", "full", "incremental"),
	"temp_store":               level(func(s *Settings) *int { return &s.tempStorage }, "default", "file", "memory"),
	"journal_mode": word(func(s *Settings) *int { return &s.journalMode }, "wal", "delete",
		"truncate", "persist", "memory", "off"),
	"locking_mode":  word(func(s *Settings) *int { return &s.lockingMode }, "normal", "exclusive"),
	"memory_limit":  setting(func(s *Settings) *int64 { return &s.MemoryLimit }, parseSize, value.NewInt),
	"temp_limit":    setting(func(s *Settings) *int64 { return &s.TempLimit }, parseSize, value.NewInt),
	"advice_memory": setting(func(s *Settings) *int64 { return &s.AdviceMemory }, parseSize, value.NewInt),
	"optimizations_off": setting(func(s *Settings) *exec.Switches { return &s.Off }, exec.ParseSwitches,
		showSwitches),
}

// Lookup returns the setting with the name, which is in lower case.
func Lookup(name string) (Setting, bool) {
	s, ok := settings[name]
	if !ok {
		s, ok = inertSettings[name]
	}
	return s, ok
}

// Names returns the names of all settings.
func Names() []string {
	return slices.AppendSeq(slices.Collect(maps.Keys(settings)), maps.Keys(inertSettings))
}

func setting[T bool | int | int64 | exec.Switches](
	field func(*Settings) *T, parse func(string) (T, error), show func(T) value.Value,
) Setting {
	return Setting{
		Get: func(s *Settings) value.Value { return show(*field(s)) },
		Set: func(s *Settings, text string) error {
			v, err := parse(text)
			if err == nil {
				*field(s) = v
			}
			return err
		},
	}
}

func flag(field func(*Settings) *bool) Setting { return setting(field, parseBool, value.NewBool) }

func number(field func(*Settings) *int, least int) Setting {
	return setting(field, func(text string) (int, error) { return parseInt(text, least) }, showInt)
}

// level is set by name or number, and shown as the number.
func level(field func(*Settings) *int, names ...string) Setting {
	return setting(field, func(text string) (int, error) {
		if n, err := parseInt(text, 0); err == nil && n < len(names) {
			return n, nil
		}
		return choose(text, names...)
	}, showInt)
}

// word is set and shown by name.
func word(field func(*Settings) *int, names ...string) Setting {
	return setting(field, func(text string) (int, error) { return choose(text, names...) },
		func(n int) value.Value { return value.NewText(names[n]) })
}

func showInt(n int) value.Value { return value.NewInt(int64(n)) }

func showSwitches(off exec.Switches) value.Value { return value.NewText(off.String()) }

func choose(text string, names ...string) (int, error) {
	if i := slices.Index(names, value.LowerASCII(text)); i >= 0 {
		return i, nil
	}
	return 0, fault.Errorf("%q is not one of %s", text, strings.Join(names, ", "))
}

func parseBool(text string) (bool, error) {
	i, err := choose(text, "0", "1", "no", "yes", "false", "true", "off", "on")
	return i%2 == 1, err
}

func parseSecureDelete(text string) (int, error) {
	fast := value.LowerASCII(text) == "fast"
	on, err := parseBool(text)
	switch {
	case !on && !fast:
		return 0, err
	case !vfs.KnowsReaders:
		return 0, fault.Errorf("on this system old content cannot be erased, since another process may be reading it")
	case fast:
		return 2, nil
	}
	return 1, nil
}

// setPageSize ignores a size that SQLite has no pages of, as that does.
func setPageSize(s *Settings, text string) error {
	n, err := parseInt(text, 0)
	if n >= 512 && n <= 65536 && n&(n-1) == 0 {
		s.PageSize = n
	}
	return err
}

// setMaxPages keeps the present limit for a number below 1, as SQLite does.
func setMaxPages(s *Settings, text string) error {
	n, err := parseInt64(text)
	if n > 0 {
		s.MaxPages = min(n, MostPages)
	}
	return err
}

func refuseHeapLimit(_ *Settings, text string) error {
	n, err := parseInt64(text)
	if n > 0 {
		return fault.Errorf("aplus cannot limit the heap of the process; memory_limit limits each statement")
	}
	return err
}

func parseInt64(text string) (int64, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return 0, fault.Errorf("%q is not an integer", text)
	}
	return n, nil
}

func parseInt(text string, least int) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil {
		return 0, fault.Errorf("%q is not an integer", text)
	}
	if n < least {
		return 0, fault.Errorf("%d is less than %d", n, least)
	}
	return n, nil
}

// parseSize reads a number of bytes. As for memory anywhere, KB and KiB are both 1024.
func parseSize(text string) (int64, error) {
	digits := strings.TrimRight(text, "KMGTBIkmgtbi")
	unit, err := choose(text[len(digits):], "", "k", "m", "g", "t", "b", "kb", "mb", "gb", "tb", "b",
		"kib", "mib", "gib", "tib")
	shift := unit % 5 * 10
	n, bad := strconv.ParseInt(strings.TrimSpace(digits), 10, 64)
	if err != nil || bad != nil || n < 0 || n > math.MaxInt64>>shift {
		return 0, fault.Errorf("%q is not a size such as 512MB", text)
	}
	return n << shift, nil
}
