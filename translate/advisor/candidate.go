package advisor

import (
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

// candidate is a view or an ordered index that may be advised.
type candidate struct {
	definition
	name      string // what to call it, if that is free
	table     *store.Table
	ordered   *store.IndexDef // nil for a view
	proposers []int           // statements

	furtherHops int // of a view, after its first

	// What imagine finds.
	kind    string
	bytes   int64
	standIn *views.StandIn

	merit float64 // gain per byte, when it was last rated
}

// definition is the text of a candidate, without its name.
type definition struct {
	body      string // a view's SELECT, or an index's table and keys
	direction string // set for a 1-hop view only
	layout    string // its PARTITION BY and SORT BY
}

const bothDirections = "FW-BW"

func (c *candidate) ddl(name string) string {
	name = token.QuoteNameIfNeeded(name)
	if c.ordered != nil {
		return "CREATE INDEX " + name + " ON " + c.body
	}
	ddl := "CREATE MATERIALIZED VIEW " + name + " AS " + c.body
	if c.direction != "" {
		ddl += " INDEX AS " + c.direction + c.layout
	}
	return ddl
}

// halves returns the two directions of a view that has both, each alone.
func (c *candidate) halves() (halves []*candidate) {
	for i := 0; c.direction == bothDirections && i < 2; i++ {
		half := *c
		half.direction, half.merit = [...]string{"FW", "BW"}[i], 0
		halves = append(halves, &half)
	}
	return halves
}

func (c *candidate) addTo(s *views.Store) *views.Store {
	if c.ordered == nil {
		return s.With(c.standIn)
	}
	next := *s
	next.Tables = s.Tables.WithStandIn(c.table.ID, c.ordered)
	return &next
}

// concerns reports whether a statement reads the candidate's table.
func (c *candidate) concerns(s Statement) bool {
	return slices.ContainsFunc(s.Blocks, func(q *optimizer.Query) bool {
		return slices.ContainsFunc(q.Sources, func(source optimizer.Source) bool {
			return source.Plan == nil && source.Table == c.table.ID
		})
	})
}

// imagine gives a candidate its stand-in and its size, and reports whether it could be created.
func (a *advisor) imagine(c *candidate) (feasible bool, err error) {
	a.standIns++
	name, rows := "sqlite_advice_"+strconv.Itoa(a.standIns), c.table.Count() // no object can have this name
	if c.ordered != nil {
		c.ordered.Name, c.kind, c.bytes = name, "ordered", int64(rows*((bits.Len(uint(rows))+7)/8))
		return true, nil
	}
	v := a.define(c.ddl(name))
	if v == nil {
		return false, nil
	}
	matches, known := a.matches[c.body]
	if !known {
		matches, err = a.Store.EstimateEntries(a.ctx, v)
		if err != nil {
			return false, err
		}
		a.matches[c.body] = matches
	}
	// A path index that outgrows its table is a stored result, which every write would pay dearly for.
	if (v.Kind == views.Path && matches > float64(rows)) ||
		(a.Limits.Memory > 0 && v.BuildBytes(matches) > float64(a.Limits.Memory)) {
		return false, nil
	}
	c.kind, c.bytes, c.standIn = v.Kind.String(), v.EstimateBytes(a.Store.Tables, matches), a.Store.StandIn(v, matches)
	return true, nil
}

// define returns the view that a statement would create, or nil if it would be refused.
func (a *advisor) define(ddl string) *views.View {
	parsed, err := sqlfront.Parse(ddl)
	if err != nil {
		return nil
	}
	v, err := a.definer.Define(parsed.Stmt.(*ast.CreateView))
	if err != nil {
		return nil
	}
	return v
}

// nameOf joins words into a plain name of moderate length.
func nameOf(words ...string) string {
	const longest = 48
	name := []rune(strings.Join(strings.FieldsFunc(value.LowerASCII(strings.Join(words, " ")), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}), "_"))
	return string(name[:min(len(name), longest)])
}
