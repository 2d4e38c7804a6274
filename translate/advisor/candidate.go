package advisor

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/sqlfront/token"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

// candidate is an index that may be advised.
type candidate struct {
	definition
	name      string // what to call it, if that is free
	kind      string // as in aplus_indexes; imagine finds that of a view
	table     *store.Table
	proposers []int // statements

	ordered     *store.IndexDef      // of an orderedIndex
	summary     adjacency.SummaryDef // of a summaryIndex, without its lists
	furtherHops int                  // of a view, after its first

	// What imagine finds.
	bytes   int64
	upkeep  upkeep
	standIn *views.StandIn // of a view or a primaryLayout

	merit float64 // gain per byte, when it was last rated
}

// form is the kind of statement that creates a candidate.
type form uint8

const (
	view form = iota
	orderedIndex
	summaryIndex // MINMAX or BITMAP
	// A primaryLayout is a RECONFIGURE. It is costed as the view of all edges with that layout, which shows what it
	// gains. What the loss of the old layout costs shows only in the lab.
	primaryLayout
)

const primaryKind = "primary"

// definition is the text of a candidate, without its name.
type definition struct {
	form      form
	body      string // a view's SELECT, or an index's table and keys
	direction string // set for a 1-hop view only
	layout    string // its PARTITION BY and SORT BY
}

const bothDirections = "FW-BW"

// entry returns what the catalog would hold for the candidate.
func (c *candidate) entry(name string) catalog.Entry {
	switch c.form {
	case view:
		return catalog.Entry{Kind: catalog.ViewKind, Name: name, SQL: c.viewDDL(name)}
	case primaryLayout:
		sql := "RECONFIGURE PRIMARY INDEXES ON " + tableName(c.table) + c.layout
		return catalog.Entry{Kind: catalog.LayoutKind, Name: c.table.Schema.Name, SQL: sql}
	}
	sql := "CREATE INDEX " + token.QuoteNameIfNeeded(name) + " ON " + c.body
	return catalog.Entry{Kind: catalog.IndexKind, Name: name, SQL: sql}
}

func (c *candidate) ddl(name string) string { return c.entry(name).SQL }

func (c *candidate) viewDDL(name string) string {
	ddl := "CREATE MATERIALIZED VIEW " + token.QuoteNameIfNeeded(name) + " AS " + c.body
	if c.direction != "" {
		ddl += " INDEX AS " + c.direction + c.layout
	}
	return ddl
}

// halves returns the two directions of a view that has both, each alone.
func (c *candidate) halves() (halves []*candidate) {
	for i := 0; c.form == view && c.direction == bothDirections && i < 2; i++ {
		half := *c
		half.direction, half.merit = [...]string{"FW", "BW"}[i], 0
		halves = append(halves, &half)
	}
	return halves
}

func (c *candidate) addTo(s *views.Store) *views.Store {
	switch c.form {
	case orderedIndex:
		next := *s
		next.Tables = s.Tables.WithStandIn(c.table.ID, c.ordered)
		return &next
	case summaryIndex:
		return withSummary(s, c)
	}
	return s.With(c.standIn)
}

// concerns reports whether a statement reads the candidate's table.
func (c *candidate) concerns(s Statement) bool {
	return slices.ContainsFunc(s.Blocks, func(q *optimizer.Query) bool {
		return slices.ContainsFunc(q.Sources, func(source optimizer.Source) bool {
			return source.Plan == nil && source.Table == c.table.ID
		})
	})
}

// imagine gives a candidate its stand-in, its size and its upkeep, and reports whether it could be created.
func (a *advisor) imagine(c *candidate) (feasible bool, err error) {
	a.standIns++
	name, rows := "sqlite_advice_"+strconv.Itoa(a.standIns), c.table.Count() // no object can have this name
	switch c.form {
	case orderedIndex:
		c.ordered.Name = name
		c.bytes, c.upkeep = int64(rows*width(rows)), upkeep{c.table.ID: costOrderedEntry}
		return true, nil
	case summaryIndex:
		c.summary.Name = name
		c.bytes, c.upkeep = a.summaryBytes(c), upkeep{c.table.ID: costSummaryEntry}
		return true, nil
	}
	v := a.define(c.viewDDL(name))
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
	c.standIn = a.Store.StandIn(v, matches)
	if c.form == view { // a layout takes the place of another, in memory and in each write
		c.kind, c.bytes = v.Kind.String(), v.EstimateBytes(a.Store.Tables, matches)
		c.upkeep = viewUpkeep(v, a.Store.Tables, matches)
	}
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
