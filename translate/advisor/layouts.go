package advisor

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/views"
)

// listKey is a column to partition or sort lists by.
type listKey struct {
	owner  string // eadj or vnbr
	table  *store.Table
	column int
}

// listKeys is what the conditions on an edge and its far vertex suggest.
type listKeys struct {
	partition []listKey // all of them together
	sorts     []listKey // one at a time
	merges    []listKey // those of sorts that must equal a column of another source
}

func (p *pattern) addKeys(keys *listKeys, owner string, source int) {
	t, u := p.tables[source], p.usesOf(source)
	for _, column := range union(u.fixed, union(u.joined, u.ranged)) {
		key := listKey{owner, t, column}
		switch {
		case p.isLink(expr.NewColumn(source, column)):
		case slices.Contains(u.fixed, column) && p.isCategory(t, column):
			keys.partition = append(keys.partition, key)
		case slices.Contains(u.joined, column):
			keys.sorts, keys.merges = append(keys.sorts, key), append(keys.merges, key)
		default:
			keys.sorts = append(keys.sorts, key)
		}
	}
}

// primaryPartition returns the columns of the edges that a hop's primary index is partitioned by.
func (p *pattern) primaryPartition(h views.Hop) (keys []listKey) {
	t := p.tables[h.Source]
	for _, key := range p.Store.Design.Table(t.ID).Primary(h.From).Partition {
		if key.Owner == adjacency.Edge {
			keys = append(keys, listKey{"eadj", t, key.Column})
		}
	}
	return keys
}

// proposeLayouts offers 1-hop views that partition or sort the edges anew: all of them, or those of a filtered part.
func (p *pattern) proposeLayouts(parts []*part) {
	for i, h := range p.hops {
		var keys listKeys
		p.addKeys(&keys, "eadj", h.Source)
		if vertex, ok := p.vertexRow(far(h)); ok {
			p.addKeys(&keys, "vnbr", vertex.Source)
		}
		all, primary := p.newPart(p.hops[i&^1:][:1], false), p.primaryPartition(h)
		all.conditions = nil
		// Keeping the primary's levels lets a view share them, and serve more queries.
		for _, partition := range [][]listKey{union(primary, keys.partition), keys.partition} {
			if !slices.Equal(partition, primary) {
				p.offerLayout(all, partition, nil)
			}
			for _, sort := range keys.sorts {
				p.offerLayout(all, partition, []listKey{sort})
			}
		}
		for _, filtered := range parts {
			for j := 0; j < len(keys.merges) && filtered.hops == 1 && filtered.first == h.Source &&
				len(filtered.conditions) > 0; j++ {
				p.offerLayout(filtered, nil, keys.merges[j:j+1])
			}
		}
	}
}

func (p *pattern) offerLayout(of *part, partition, sort []listKey) {
	c := of.candidate()
	c.layout = clause(" PARTITION BY ", partition) + clause(" SORT BY ", sort)
	if c.layout == "" {
		c.layout = " SORT BY vnbr.ID" // without any key it would get the primary's
	}
	words := []string{c.name, "by"}
	for _, key := range slices.Concat(partition, sort) {
		words = append(words, key.table.Schema.Columns[key.column].Name)
	}
	if len(partition)+len(sort) == 0 {
		words = append(words, "neighbour")
	}
	c.name = nameOf(words...)
	p.offer(c)
	if len(of.conditions) == 0 && p.mayReconfigure(slices.Concat(partition, sort)) {
		p.offer(&candidate{
			definition: definition{form: primaryLayout, body: c.body, direction: c.direction, layout: c.layout},
			kind:       primaryKind, table: c.table, proposers: c.proposers,
		})
	}
}

// mayReconfigure reports whether a layout may be proposed for the primary indexes. Every query of the table gets it, so
// it must be tried on them all. A key of the neighbour would make each write to a vertex touch all its edges.
func (p *pattern) mayReconfigure(keys []listKey) bool {
	return p.Whole && p.Lab != nil && !slices.ContainsFunc(keys, func(key listKey) bool { return key.owner != "eadj" })
}

func clause(head string, keys []listKey) string {
	if len(keys) == 0 {
		return ""
	}
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = key.owner + "." + columnName(key.table, key.column)
	}
	return head + strings.Join(names, ", ")
}
