package advise

import (
	"slices"
	"strings"
	"unicode"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/translate/advisor"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/views"
)

// lab implements advisor.Lab on forks of a snapshot.
type lab struct {
	subjects []subject
	kept     *statement.Env // has the indexes that were kept
	tried    *statement.Env // has the last one that was tried, too
}

// newLab returns a lab for some statements. replayed says that they come from the record, and not from the ADVISE.
func newLab(env *statement.Env, subjects []subject, replayed bool) *lab {
	kept := fork(env, env.Tx.Catalog, env.Tx.Store)
	if replayed {
		config := *env.Config
		config.Library = withoutEffects(config.Library)
		kept.Config = &config
	}
	return &lab{subjects: subjects, kept: kept}
}

// Try implements advisor.Lab.
func (l *lab) Try(entry catalog.Entry, statements []int) (advisor.Trial, error) {
	ctx := l.kept.Ctx
	l.tried = nil // its memory is free for the next
	tried, err := forkWith(l.kept, entry)
	if err != nil {
		// What cannot be built, as for lack of memory, is no advice. It is no failure of the ADVISE either.
		return advisor.Trial{}, ctx.Err()
	}
	l.tried = tried
	trial := advisor.Trial{Bytes: growth(l.kept.Tx.Store, tried.Tx.Store, entry)}
	for _, i := range statements {
		before, after := newRunner(l.kept, &l.subjects[i]), newRunner(tried, &l.subjects[i])
		// A new layout changes what a plan does without changing its text.
		if before == nil || after == nil || (before.plan == after.plan && entry.Kind != catalog.LayoutKind) {
			continue
		}
		if race(before, after) {
			trial.Timings = append(trial.Timings, advisor.Timing{Statement: i, Before: before.nanos, After: after.nanos})
		}
	}
	return trial, ctx.Err()
}

// Keep implements advisor.Lab.
func (l *lab) Keep() (*catalog.Catalog, *views.Store) {
	l.kept = l.tried
	return l.kept.Tx.Catalog, l.kept.Tx.Store
}

// Uses implements advisor.Lab.
func (l *lab) Uses(statement int, name string) bool {
	r := newRunner(l.kept, &l.subjects[statement])
	separates := func(c rune) bool { return c != '_' && !unicode.IsLetter(c) && !unicode.IsDigit(c) }
	return r != nil && slices.Contains(strings.FieldsFunc(r.plan, separates), name)
}

// growth returns the size of the index that an entry defines or, for a layout, what it adds to its table's lists.
func growth(old, next *views.Store, entry catalog.Entry) int64 {
	size := func(s *views.Store) (bytes int64) {
		for _, index := range s.Report() {
			name := index.Name
			if index.Kind == "primary" {
				name = index.Table
			}
			if name == entry.Name {
				bytes += index.Bytes
			}
		}
		return bytes
	}
	return max(0, size(next)-size(old))
}
