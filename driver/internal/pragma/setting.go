package pragma

import (
	"slices"

	"github.com/aplusdb/aplus/driver/internal/dsn"
	"github.com/aplusdb/aplus/driver/internal/statement"
)

// These lists say how SQLite treats the PRAGMA of a setting.
var (
	// echoed return the new value.
	echoed = []string{
		"journal_mode", "locking_mode", "busy_timeout", "mmap_size", "journal_size_limit", "wal_autocheckpoint",
		"analysis_limit", "hard_heap_limit", "soft_heap_limit", "max_page_count", "secure_delete", "threads",
	}
	// spreading belong to each database, and are set in all if the statement names none.
	spreading = []string{"journal_mode", "locking_mode", "mmap_size", "secure_delete"}
	// local belong to each database, and are set in main if the statement names none.
	local = []string{"auto_vacuum", "cache_size", "journal_size_limit", "max_page_count", "page_size", "synchronous"}
)

func fromSetting(name string, setting dsn.Setting) pragma {
	p := pragma{columns: name, echoes: slices.Contains(echoed, name), spreads: slices.Contains(spreading, name)}
	if name == "busy_timeout" {
		p.columns = "timeout"
	}
	p.report = func(s *source, _ string) (rows, error) {
		current := setting.Get(&s.settings)
		if name == "journal_mode" && s.path == "" && current.Str() != "off" {
			current = text("memory") // SQLite has no other mode without a file
		}
		return rows{{current}}, nil
	}
	p.set = func(env *statement.Env, text string) error {
		if p.spreads || slices.Contains(local, name) {
			return change(env, setting, text)
		}
		for _, db := range env.Databases {
			if err := change(db, setting, text); err != nil {
				return err
			}
		}
		return nil
	}
	return p
}

// change sets a setting in one database.
func change(db *statement.Env, setting dsn.Setting, text string) error {
	old, next := *db.Settings, *db.Settings
	if err := setting.Set(&next, text); err != nil {
		return err
	}
	if db.InTransaction { // as in SQLite, whose migration scripts count on it
		next.ForeignKeys = old.ForeignKeys
	}
	if next.MaxPages != old.MaxPages {
		next.MaxPages = max(next.MaxPages, db.Tx.Pages(next.PageSize))
	}
	if next.SecureDelete != old.SecureDelete { // the writes so far fall under the old value
		if err := db.Index(); err != nil {
			return err
		}
	}
	if old.AutomaticIndex && !next.AutomaticIndex {
		if err := db.Tx.DropAutomaticLists(db.Ctx); err != nil {
			return err
		}
	}
	if next != old {
		*db.Settings = next
		db.Epoch++
	}
	return nil
}
