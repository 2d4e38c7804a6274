package dml

import (
	"slices"

	"github.com/aplusdb/aplus/driver/internal/rules"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
)

// upsert is an ON CONFLICT clause.
type upsert struct {
	rank int // negative, and lower for an earlier clause

	change   *change // nil for DO NOTHING
	columns  []int
	exprs    *query // the assigned values, then the condition
	filtered bool
	current  bool // exprs must see the writes to earlier rows
	rows     rowPair
}

// rowPair is the stored row and the excluded one.
type rowPair [2][]value.Value

// Column implements expr.Row.
func (p *rowPair) Column(source, index int) value.Value { return p[source][index] }

func (s *inserter) planUpserts(stmt *ast.Insert) error {
	if stmt.Upserts != nil && s.target.IsRowOfView() {
		return fault.At(stmt.Upserts[0].Pos(), "cannot UPSERT a view")
	}
	for i := range stmt.Upserts {
		clause, u := &stmt.Upserts[i], &upsert{rank: i - len(stmt.Upserts)}
		if err := s.attach(clause, u); err != nil {
			return err
		}
		if clause.Set == nil {
			continue
		}
		if err := s.planDoUpdate(clause, u); err != nil {
			return err
		}
	}
	s.change.sortKeys()
	return nil
}

// attach gives u the keys that the clause targets, unless an earlier clause has them.
func (s *inserter) attach(clause *ast.Upsert, u *upsert) error {
	for i := range s.change.keys {
		key := &s.change.keys[i]
		matches, err := s.targets(clause, key)
		if err != nil {
			return err
		}
		if key.upsert == nil && (matches || clause.Target == nil) {
			key.upsert = u
		}
		if matches {
			return nil
		}
	}
	if clause.Target == nil {
		return nil
	}
	return fault.At(clause.Pos(), "ON CONFLICT clause does not match any PRIMARY KEY or UNIQUE constraint")
}

// targets reports whether a clause's target names all of a key and nothing else.
func (s *inserter) targets(clause *ast.Upsert, key *uniqueKey) (bool, error) {
	def := key.def
	if def == nil {
		def = &store.IndexDef{Keys: []store.IndexKey{{Expr: expr.NewColumn(0, s.target.RowID)}}}
	}
	unnamed := slices.Clone(def.Keys)
	for _, term := range clause.Target {
		named, err := s.targetTerm(term)
		if err != nil {
			return false, err
		}
		_, collated := term.Expr.(*ast.Collate)
		unnamed = slices.DeleteFunc(unnamed, func(k store.IndexKey) bool {
			return expr.Equal(k.Expr, named.Expr) && (!collated || k.Collation == named.Collation)
		})
	}
	if len(unnamed) > 0 || len(clause.Target) != len(def.Keys) {
		return false, nil
	}
	if def.Where == nil || clause.TargetWhere == nil {
		return def.Where == nil, nil
	}
	where, err := bind.Constraint(clause.TargetWhere, s.target, bind.InPartialIndex, s.target.Shelf.Library())
	return err == nil && expr.Equal(where, def.Where), err
}

func (s *inserter) targetTerm(term ast.OrderTerm) (store.IndexKey, error) {
	key, err := s.target.IndexKey(term)
	if err != nil {
		return store.IndexKey{}, err
	}
	if ref, ok := key.Expr.(*ast.ColumnRef); ok && (ref.Table.IsZero() || catalog.SameName(ref.Table.Name, s.alias)) {
		key.Column = s.target.ColumnOrRowID(ref.Column.Name)
	}
	bound, err := rules.BindKey(s.target, key)
	return store.IndexKey{Expr: bound, Collation: key.Collation}, err
}

func (s *inserter) planDoUpdate(clause *ast.Upsert, u *upsert) (err error) {
	u.columns, err = s.assigned(clause.Set)
	if err != nil {
		return err
	}
	u.change, err = s.ownChange(updating, ast.ConflictAbort, u.columns)
	if err != nil {
		return err
	}
	rows := []bind.Row{s.rowNamed(s.alias), {Name: "excluded", Table: s.target, Qualified: true}}
	u.exprs, err = s.add(s.compiler.Exprs(bind.RowExprs{Rows: rows, Set: clause.Set, Where: clause.Where}))
	if err != nil {
		return err
	}
	u.filtered, u.current = clause.Where != nil, s.seesWrites(u.exprs, nil)
	s.removes = s.removes || u.change.children != nil
	return nil
}

// apply deals with the conflict of the excluded row with the stored row at.
func (u *upsert) apply(j *job, at uint32, excluded []value.Value) (err error) {
	if u.change == nil {
		return nil
	}
	both := j.push(2 * len(excluded))
	defer j.pop(both)
	old, row := j.load(u.change, at, both)
	if u.current {
		if err := u.exprs.run.CatchUp(true); err != nil {
			return err
		}
		at, _ = j.table(u.change).Find(old[u.change.RowID].Int())
	}
	u.rows = rowPair{old, excluded}
	if u.filtered {
		if holds, err := u.exprs.run.Eval(len(u.columns), &u.rows); err != nil || !holds.IsTrue() {
			return err
		}
	}
	for i, column := range u.columns {
		row[column], err = u.exprs.run.Eval(i, &u.rows)
		if err != nil {
			return err
		}
	}
	return j.update(u.change, at, old, row)
}
