package dml

import (
	"slices"

	"github.com/aplusdb/aplus/driver/internal/statement"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
)

// finder finds the children of parent rows while a statement writes, without bringing any index up
// to date. A query, which adjacency lists serve, finds those among the rows that were last indexed.
// Later rows go into a hash table as they are met, so the work is linear in the rows touched.
type finder struct {
	query *statement.Query
	// recent holds the rows from the first that the query does not see up to hashed, by their keys.
	recent map[string][]uint32
	hashed uint32
	seen   *store.Snapshot // what the query saw when recent was begun
	key    []byte
}

// children returns the rowids of the rows that now reference a parent row, in order.
func (w *writer) children(r *reference, parent []value.Value) (rowids []int64, err error) {
	key := r.scratch
	for i, column := range r.To {
		key[i] = parent[column]
		if key[i].IsNull() {
			return nil, nil
		}
	}
	var indexed uint32
	if r.queryable() {
		indexed = w.env.Tx.Store.Tables.Table(r.Child.ID).Len()
	}
	child := w.env.Tx.Writer.Table(r.Child.ID)
	if indexed > 0 {
		rowids, err = w.queryChildren(r, key, child, indexed)
		if err != nil {
			return nil, err
		}
	}
	if child.Len() > indexed {
		if tables := w.env.Tx.Store.Tables; r.seen != tables {
			r.recent, r.seen = nil, tables // a trigger has brought the indexes up to date
		}
		r.hashRows(child, indexed)
		rowids = r.appendRecent(rowids, child, key)
	}
	slices.Sort(rowids)
	return rowids, nil
}

// queryable reports whether "child's column = ?" compares as the foreign key does.
func (r *reference) queryable() bool {
	for i := range r.From {
		from, to := &r.Child.Columns[r.From[i]], &r.Target.Columns[r.To[i]]
		if from.Collation != to.Collation || from.Affinity != to.Affinity && !from.Affinity.IsNumeric() {
			return false
		}
	}
	return true
}

// queryChildren returns the children among the first rows of child, which the last snapshot with indexes holds.
func (w *writer) queryChildren(
	r *reference, key []value.Value, child *store.Table, rows uint32,
) (rowids []int64, err error) {
	if r.query == nil {
		r.query, err = w.compiler.Inner(len(key)).Change(r.childQuery())
		if err != nil {
			return nil, err
		}
	}
	run, err := r.query.Start(key, false)
	if err != nil {
		return nil, err
	}
	defer run.Close()
	err = statement.Each(run, func(found []value.Value) error {
		if at, ok := child.Find(found[0].Int()); ok && at < rows {
			rowids = append(rowids, found[0].Int())
		}
		return nil
	})
	return rowids, err
}

func (r *reference) childQuery() bind.Change {
	query := bind.Change{Table: &ast.TableRef{Name: ast.ObjectName{Name: ast.Ident{Name: r.Child.Name, Quoted: true}}}}
	for i, column := range r.From {
		name := ast.Ident{Name: r.Child.Columns[column].Name, Quoted: true}
		var equal ast.Expr = &ast.Binary{Op: ast.Eq, Left: &ast.ColumnRef{Column: name}, Right: &ast.Param{Slot: i + 1}}
		if query.Where != nil {
			equal = &ast.Binary{Op: ast.And, Left: query.Where, Right: equal}
		}
		query.Where = equal
	}
	return query
}

func (r *reference) hashRows(child *store.Table, from uint32) {
	if r.recent == nil {
		r.recent, r.hashed = map[string][]uint32{}, from
	}
	for ; r.hashed < child.Len(); r.hashed++ {
		if child.Live(r.hashed) {
			key := string(r.encode(func(i int) value.Value { return child.Value(r.hashed, r.From[i]) }))
			r.recent[key] = append(r.recent[key], r.hashed)
		}
	}
}

func (r *reference) appendRecent(rowids []int64, child *store.Table, key []value.Value) []int64 {
	encoded := r.encode(func(i int) value.Value { return key[i] })
	rows := r.recent[string(encoded)]
	live := child.KeepLive(rows)
	if len(live) < len(rows) {
		r.recent[string(encoded)] = live
	}
	for _, row := range live {
		if r.hasKey(child, row, key) {
			rowids = append(rowids, child.RowID(row))
		}
	}
	return rowids
}

// hasKey compares the parts of a key that its encoding does not tell: those under a foreign collation.
func (r *reference) hasKey(child *store.Table, row uint32, key []value.Value) bool {
	for i, column := range r.From {
		if r.Collation(i).IsForeign() && !r.Equal(i, child.Value(row, column), key[i]) {
			return false
		}
	}
	return true
}

func (r *reference) encode(part func(i int) value.Value) []byte {
	r.key = r.key[:0]
	for i := range r.From {
		r.key = value.AppendKey(r.key, r.Collation(i).Fold(r.Converted(i, part(i))), value.Binary)
	}
	return r.key
}
