package adopt

import (
	"regexp"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/translate/catalog"
)

// shadowSuffixes end the names of the tables in which each of SQLite's modules keeps its data.
var shadowSuffixes = map[string][]string{
	"fts5":  {"data", "idx", "config", "content", "docsize"},
	"fts4":  {"segments", "segdir", "stat", "content", "docsize"},
	"fts3":  {"segments", "segdir", "stat", "content"},
	"rtree": {"node", "rowid", "parent"}, "rtree_i32": {"node", "rowid", "parent"}, "geopoly": {"node", "rowid", "parent"},
}

var (
	moduleName = regexp.MustCompile(`(?i)\sUSING\s+\W?(\w+)`)
	// Options by which a full-text table does without a shadow, whose name is then free for a user's table.
	otherContent = regexp.MustCompile(`(?i)[(,]\s*content\s*=`)
	noSizes      = regexp.MustCompile(`(?i)[(,]\s*(columnsize\s*=\s*\W?0|matchinfo\s*=)`)
)

func (o object) isVirtual() bool { return strings.HasPrefix(o.sql, "CREATE VIRTUAL") }

// shadows reports whether SQLite keeps a part of a virtual table, which aplus has refused, in the object.
func (o object) shadows(virtual object) bool {
	suffix, ok := strings.CutPrefix(o.name, virtual.name+"_")
	module := moduleName.FindStringSubmatch(virtual.sql)
	switch {
	case !ok || module == nil:
		return false
	case suffix == "content" && otherContent.MatchString(virtual.sql),
		suffix == "docsize" && noSizes.MatchString(virtual.sql):
		return false
	}
	return slices.Contains(shadowSuffixes[strings.ToLower(module[1])], suffix)
}

// shadowsText reports whether SQLite keeps a part of a full-text table in the object.
func (o object) shadowsText(f *catalog.FullText) bool {
	suffix, ok := strings.CutPrefix(o.name, f.Name+"_")
	return ok && (slices.Contains([]string{"data", "idx", "config"}, suffix) ||
		suffix == "docsize" && f.Config.ColumnSize || suffix == "content" && f.Kept != nil)
}
