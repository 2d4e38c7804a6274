package dsn

import "github.com/aplusdb/aplus/graphcore/value"

// inert holds the settings that exist only for programs to read back what they have set.
type inert struct {
	checksCells, fullSync, fullCheckpointSync, countsChanges, emptyCallbacks bool
	fullNames, shortNames, readsUncommitted, reverses, writableSchema        bool

	spills                                            bool
	spillPages, analysisLimit, softHeapLimit, threads int64
}

var inertSettings = map[string]Setting{
	"cell_size_check":           flag(func(s *Settings) *bool { return &s.checksCells }),
	"fullfsync":                 flag(func(s *Settings) *bool { return &s.fullSync }),
	"checkpoint_fullfsync":      flag(func(s *Settings) *bool { return &s.fullCheckpointSync }),
	"count_changes":             flag(func(s *Settings) *bool { return &s.countsChanges }),
	"empty_result_callbacks":    flag(func(s *Settings) *bool { return &s.emptyCallbacks }),
	"full_column_names":         flag(func(s *Settings) *bool { return &s.fullNames }),
	"short_column_names":        flag(func(s *Settings) *bool { return &s.shortNames }),
	"read_uncommitted":          flag(func(s *Settings) *bool { return &s.readsUncommitted }),
	"reverse_unordered_selects": flag(func(s *Settings) *bool { return &s.reverses }),
	"writable_schema":           setting(func(s *Settings) *bool { return &s.writableSchema }, parseWritable, value.NewBool),
	"analysis_limit":            limit(func(s *Settings) *int64 { return &s.analysisLimit }, 1<<31-1),
	"soft_heap_limit":           limit(func(s *Settings) *int64 { return &s.softHeapLimit }, 1<<63-1),
	"threads":                   limit(func(s *Settings) *int64 { return &s.threads }, 8),
	"cache_spill":               {Get: cacheSpill, Set: setCacheSpill},
}

// limit is a number that is cut to SQLite's bound. A negative one leaves it as it is.
func limit(field func(*Settings) *int64, most int64) Setting {
	return Setting{
		Get: func(s *Settings) value.Value { return value.NewInt(*field(s)) },
		Set: func(s *Settings, text string) error {
			n, err := parseInt64(text)
			if err == nil && n >= 0 {
				*field(s) = min(n, most)
			}
			return err
		},
	}
}

func parseWritable(text string) (bool, error) {
	if value.LowerASCII(text) == "reset" {
		return false, nil
	}
	return parseBool(text)
}

// cacheSpill returns the pages from which SQLite would spill its cache, or 0 if it would not.
func cacheSpill(s *Settings) value.Value {
	if !s.spills {
		return showInt(0)
	}
	return value.NewInt(max(s.cachePages(int64(s.cacheSize)), s.cachePages(s.spillPages)))
}

// cachePages reads a size of the cache, which is in KiB if it is negative.
func (s *Settings) cachePages(size int64) int64 {
	const overhead = 136 // bytes for each page, which make SQLite report 483 pages for 2,000 KiB
	if size >= 0 {
		return size
	}
	return -size * 1024 / int64(s.PageSize+overhead)
}

func setCacheSpill(s *Settings, text string) error {
	if pages, err := parseInt64(text); err == nil && pages != 0 {
		s.spills, s.spillPages = true, pages
		return nil
	}
	on, err := parseBool(text)
	if err == nil {
		s.spills = on
	}
	return err
}
