package advisor

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// orderedKey is a column of an ordered index.
type orderedKey struct {
	column     int
	descending bool
}

func ascending(columns ...int) (keys []orderedKey) {
	for _, column := range columns {
		keys = append(keys, orderedKey{column: column})
	}
	return keys
}

// proposeOrdered offers the ordered indexes for a source: its equalities, then a range or the order that is asked for.
func (p *pattern) proposeOrdered(source int) {
	u := p.usesOf(source)
	for _, column := range slices.Concat(u.fixed, u.joined, u.ranged) {
		p.offerOrdered(source, ascending(column))
	}
	fixed, equal := ascending(u.fixed...), ascending(union(u.fixed, u.joined)...)
	p.offerOrdered(source, fixed)
	p.offerOrdered(source, equal)
	for _, column := range u.ranged {
		p.offerOrdered(source, union(equal, ascending(column)))
	}
	if order := p.wantedOrder(source); order != nil {
		p.offerOrdered(source, order)
		p.offerOrdered(source, union(fixed, order))
	}
}

// wantedOrder returns the keys that would give a source's rows as ORDER BY or a lone min or max wants them, or nil.
func (p *pattern) wantedOrder(source int) (keys []orderedKey) {
	own := func(e *expr.Expr) bool { return e != nil && e.Op == expr.Column && e.Source == source }
	if all := p.query.Aggregates; len(all) == 1 && (all[0].Func == "min" || all[0].Func == "max") && own(all[0].Arg) {
		return ascending(all[0].Arg.Index)
	}
	for _, key := range p.query.Order {
		if !own(key.Expr) {
			return nil
		}
		// An index can be read backwards.
		keys = append(keys, orderedKey{key.Expr.Index, key.Descending != p.query.Order[0].Descending})
	}
	return keys
}

func (p *pattern) offerOrdered(source int, keys []orderedKey) {
	t := p.tables[source]
	// Every index ends with the rowid.
	if i := slices.Index(keys, orderedKey{column: t.Schema.RowID}); i >= 0 {
		keys = keys[:i]
	}
	if len(keys) == 0 || slices.ContainsFunc(keys, func(k orderedKey) bool {
		return k.column >= len(p.Catalog.Table(t.Schema.Name).Columns)
	}) {
		return
	}
	def, terms, words := new(store.IndexDef), make([]string, len(keys)), []string{t.Schema.Name, "by"}
	for i, key := range keys {
		column := t.Schema.Columns[key.column]
		def.Keys = append(def.Keys, store.IndexKey{
			Expr: expr.NewColumn(0, key.column), Collation: column.Collation, Descending: key.descending,
		})
		terms[i], words = columnName(t, key.column), append(words, column.Name)
		if key.descending {
			terms[i] += " DESC"
		}
	}
	body := tableName(t) + " (" + strings.Join(terms, ", ") + ")"
	p.offer(&candidate{
		definition: definition{form: orderedIndex, body: body}, name: nameOf(words...), kind: "ordered", table: t,
		ordered: def, proposers: []int{p.statement},
	})
}
