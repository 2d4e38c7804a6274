package catalog

import (
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
)

// Origin says what made an index, in the words of PRAGMA index_list.
type Origin string

// The origins.
const (
	FromCreate     Origin = "c"
	FromUnique     Origin = "u"
	FromPrimaryKey Origin = "pk"
)

// Index is an ordered, MINMAX or BITMAP index. An implicit one has no SQL and no Def.
type Index struct {
	Entry
	Def        *ast.CreateIndex
	Table      string // or the materialized view, as its own definition spells it
	Method     ast.IndexMethod
	Origin     Origin
	Unique     bool
	OnConflict ast.ConflictAction
	Keys       []IndexKey
	Where      ast.Expr // optional
}

// IndexKey is one key of an index.
type IndexKey struct {
	Expr       ast.Expr // without a COLLATE at its top
	Column     int      // the table's column if Expr is one; -1 if it is not, and on a view
	Collation  value.Collation
	Descending bool
}

func (c *Catalog) newIndex(e Entry, def *ast.CreateIndex) (*Index, error) {
	index := &Index{Entry: e, Def: def, Method: def.Using, Origin: FromCreate, Unique: def.Unique, Where: def.Where}
	t, v := c.Table(def.Table.Name), c.View(def.Table.Name)
	switch {
	case t != nil:
		index.Table = t.Name
	case v == nil:
		return nil, fault.Errorf("no such table: main.%s", def.Table.Name)
	case !v.Def.Materialized:
		return nil, fault.Errorf("views may not be indexed")
	default:
		index.Table, t = v.Name, &Table{Shelf: c.shelf}
	}
	var err error
	index.Keys, err = t.indexKeys(def.Columns)
	return index, err
}

// OnView reports whether the catalog has an ordered index with a name on a materialized view.
func (c *Catalog) OnView(name string) bool {
	index := c.Index(name)
	return index != nil && index.Method == ast.Ordered && c.View(index.Table) != nil
}

func (t *Table) indexKeys(terms []ast.OrderTerm) ([]IndexKey, error) {
	if len(terms) > MaxColumns {
		return nil, fault.Errorf("too many columns in index")
	}
	keys := make([]IndexKey, len(terms))
	for i, term := range terms {
		var err error
		keys[i], err = t.IndexKey(term)
		if err != nil {
			return nil, err
		}
	}
	return keys, nil
}

// IndexKey reads a term of an index, a key or the target of an upsert.
func (t *Table) IndexKey(term ast.OrderTerm) (IndexKey, error) {
	key := IndexKey{Expr: term.Expr, Column: -1, Descending: term.Desc}
	if term.Nulls != ast.NullsDefault {
		return key, fault.Errorf("unsupported use of NULLS %s", [...]string{ast.NullsFirst: "FIRST",
			ast.NullsLast: "LAST"}[term.Nulls])
	}
	for collate, ok := key.Expr.(*ast.Collate); ok; collate, ok = key.Expr.(*ast.Collate) {
		key.Expr = collate.X
	}
	if ref, ok := key.Expr.(*ast.ColumnRef); ok && ref.Table.IsZero() {
		key.Column = t.Column(ref.Column.Name)
		if key.Column >= 0 {
			key.Collation = t.Columns[key.Column].Collation
		}
	}
	var err error
	if collate, ok := term.Expr.(*ast.Collate); ok {
		key.Collation, err = t.collationNamed(collate.Name.Name)
	}
	return key, err
}

func (t *Table) collationNamed(name string) (value.Collation, error) {
	collation, ok := t.Shelf.Library().Collation(name)
	if !ok {
		return collation, function.Unknown("collation sequence", name)
	}
	return collation, nil
}
