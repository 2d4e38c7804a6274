package bind

import (
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/logical"
)

// orderByKey gives a plain query on a lone WITHOUT ROWID table the order of its primary key. SQLite stores such a table
// in that order, and programs count on it. With another index it may choose that one, so no order is promised.
func (q *query) orderByKey() {
	block, ok := q.Relation.(*logical.Select)
	if !ok || q.scope == nil || len(block.Sources) != 1 || len(q.scope.items) != 1 {
		return
	}
	if block.Grouped || block.Distinct != nil || len(block.OrderBy)+len(block.Windows) > 0 {
		return
	}
	item := q.scope.items[0]
	if item.table == nil || !item.table.WithoutRowID {
		return
	}
	indexes := q.scope.visible(ast.Ident{Name: item.database})[0].Catalog.IndexesOn(item.table.Name)
	if len(indexes) != 1 {
		return
	}
	for _, key := range indexes[0].Keys {
		block.OrderBy = append(block.OrderBy, logical.Key{
			Expr: expr.NewColumn(0, key.Column), Collation: key.Collation,
			Descending: key.Descending, NullsFirst: !key.Descending,
		})
	}
}
