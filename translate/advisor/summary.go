package advisor

import (
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// proposeSummaries offers a BITMAP index for each category of an edge that the conditions fix, and a MINMAX index for
// each other column that they fix or bound.
func (p *pattern) proposeSummaries(source int) {
	t, u := p.tables[source], p.usesOf(source)
	if !p.Store.Design.Table(t.ID).IsDeclaredEdge() {
		return
	}
	for _, column := range union(u.fixed, u.ranged) {
		if p.isLink(expr.NewColumn(source, column)) || column == t.Schema.RowID ||
			t.Schema.Columns[column].Collation != value.Binary {
			continue
		}
		bitmap := slices.Contains(u.fixed, column) && p.isCategory(t, column)
		kind, method := "minmax", "MINMAX"
		if bitmap {
			kind, method = "bitmap", "BITMAP"
		}
		body := tableName(t) + " (" + columnName(t, column) + ") USING " + method
		p.offer(&candidate{
			definition: definition{form: summaryIndex, body: body},
			name:       nameOf(t.Schema.Name, t.Schema.Columns[column].Name, kind), kind: kind, table: t,
			summary: adjacency.SummaryDef{Column: column, Bitmap: bitmap}, proposers: []int{p.statement},
		})
	}
}

// summaryBytes returns about the size of a MINMAX or BITMAP index.
func (a *advisor) summaryBytes(c *candidate) (bytes int64) {
	t := a.Store.Tables.Table(c.table.ID)
	for _, lists := range a.Store.Design.Table(t.ID).Lists[:2] {
		vertices := t.IDs(lists.Link).Dictionary().Len()
		if c.summary.Bitmap {
			bytes += int64(a.sampledValues(t, c.summary.Column) * (vertices/8 + 1))
		} else {
			// The least and the greatest entry of a list are each a vertex and a row.
			bytes += int64(2 * min(vertices, t.Count()) * (width(vertices) + width(t.Count())))
		}
	}
	return bytes
}

// width returns the bytes that a number up to n takes.
func width(n int) int { return (bits.Len(uint(n)) + 7) / 8 }

// withSummary returns a store for costing plans, in which both directions of a table have one more summary.
func withSummary(s *views.Store, c *candidate) *views.Store {
	design := *s.Design
	design.Summaries = slices.Clone(design.Summaries)
	for _, lists := range design.Table(c.table.ID).Lists[:2] {
		def := c.summary
		def.Member = lists.Member
		design.Summaries = append(design.Summaries, def)
	}
	return &views.Store{Tables: s.Tables, Indexes: s.Indexes, Design: &design}
}
