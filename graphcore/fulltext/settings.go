package fulltext

import (
	"math"
	"regexp"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/value"
)

const (
	defaultRank = "bm25()"
	literal     = `(?:(?i:null|x'(?:[0-9a-f]{2})*')|'(?:[^']|'')*'|[+-]?\d+(?:\.\d+)?|[+-]?\.\d+)`
)

var rankSyntax = regexp.MustCompile(`^ *(\w+) *\( *(` + literal + `(?: *, *` + literal + `)*)? *\)`)

// ParseRank splits a rank such as "bm25(2.0, 1)" into the function's name and the SQL text of its arguments.
func ParseRank(text string) (function, args string, err error) {
	parts := rankSyntax.FindStringSubmatch(text)
	if parts == nil {
		return "", "", fault.Errorf("parse error in rank function: %s", text)
	}
	return parts[1], parts[2], nil
}

// integerSettings holds the least and the greatest value of each. All but secure-delete have no effect here.
var integerSettings = map[string][2]int64{
	"automerge": {0, 64}, "crisismerge": {0, math.MaxInt32}, "deletemerge": {math.MinInt64, math.MaxInt64},
	"hashsize": {1, math.MaxInt32}, "insttoken": {0, math.MaxInt32}, "pgsz": {32, 64 << 10},
	"secure-delete": {0, math.MaxInt32}, "usermerge": {2, 16},
}

// Set changes a setting, as INSERT INTO t (t, rank) VALUES (name, v) does.
func (w *Writer) Set(name string, v value.Value) error {
	name = value.LowerASCII(name)
	if name == "rank" && rankSyntax.MatchString(v.AsText()) {
		w.rank, w.changed = v.AsText(), true
		return nil
	}
	bounds, known := integerSettings[name]
	v = v.NumberIfSpelled()
	if !known || !v.IsInt() || v.Int() < bounds[0] || v.Int() > bounds[1] {
		return fault.Errorf("SQL logic error")
	}
	if name == "secure-delete" {
		w.secureDelete, w.changed = v.Int() != 0, true
	}
	return nil
}

// Rank returns the stored rank setting, for ParseRank.
func (r *Reader) Rank() string {
	if r.rank == "" {
		return defaultRank
	}
	return r.rank
}

// Setting is the arguments of Writer.Set.
type Setting struct {
	Name  string
	Value value.Value
}

// Settings returns the settings that have an effect and differ from those of a new index.
func (r *Reader) Settings() (settings []Setting) {
	if r.rank != "" {
		settings = append(settings, Setting{"rank", value.NewText(r.rank).Clone()})
	}
	if r.secureDelete {
		settings = append(settings, Setting{"secure-delete", value.NewInt(1)})
	}
	return settings
}
