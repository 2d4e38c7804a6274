package bridge

import (
	"cmp"
	"strings"

	tidb "github.com/pingcap/tidb/pkg/parser/ast"

	"github.com/aplusdb/aplus/sqlfront/ast"
)

var compoundOperators = map[tidb.SetOprType]ast.CompoundOp{
	tidb.Union: ast.Union, tidb.UnionAll: ast.UnionAll, tidb.Intersect: ast.Intersect, tidb.Except: ast.Except,
}

func (f *fragment) lowerQuery(node tidb.Node) (query *ast.Select) {
	switch n := node.(type) {
	case *tidb.SelectStmt:
		query = f.lowerCore(n)
		query.With, query.OrderBy = f.lowerWith(n.With), f.lowerOrder(n.OrderBy)
	case *tidb.SetOprStmt:
		for _, core := range n.SelectList.Selects {
			query = f.lowerCore(core.(*tidb.SelectStmt))
		}
		query.With, query.OrderBy = f.lowerWith(n.With), f.lowerOrder(n.OrderBy)
	}
	return query
}

// lowerCore adds a core to its query, and returns the query.
func (f *fragment) lowerCore(s *tidb.SelectStmt) *ast.Select {
	placeholder, _ := splitTerm(s.Fields.Fields[0].Expr)
	note := noteOf(f.cores, placeholder)
	core := note.core
	note.query.Cores = append(note.query.Cores, core)
	if s.AfterSetOperator != nil {
		core.Op = compoundOperators[*s.AfterSetOperator]
	}
	if core.Values != nil {
		return note.query
	}
	core.Distinct = s.Distinct
	core.Columns = f.lowerColumns(s.Fields.Fields[1:])
	core.From = f.lowerFrom(s.From)
	core.Where = f.lowerExpr(s.Where)
	if s.GroupBy != nil {
		core.GroupBy = f.lowerKeys(s.GroupBy.Items)
	}
	if s.Having != nil {
		core.Having = f.lowerExpr(s.Having.Expr)
	}
	for i := range s.WindowSpecs {
		spec := &s.WindowSpecs[i]
		core.Windows = append(core.Windows, ast.NamedWindow{Name: noteOf(f.names, spec.Name), Window: f.lowerWindow(spec)})
	}
	return note.query
}

func (f *fragment) lowerWith(clause *tidb.WithClause) *ast.With {
	if clause == nil {
		return nil
	}
	with := &ast.With{Recursive: clause.IsRecursive}
	for _, t := range clause.CTEs {
		cte := noteOf(f.ctes, t.Name)
		for _, column := range t.ColNameList {
			cte.Columns = append(cte.Columns, noteOf(f.names, column))
		}
		cte.Select = f.lowerQuery(t.Query.Query)
		with.Tables = append(with.Tables, cte)
	}
	return with
}

func (f *fragment) lowerColumns(fields []*tidb.SelectField) []ast.ResultColumn {
	columns := make([]ast.ResultColumn, len(fields))
	for i, field := range fields {
		if field.WildCard != nil {
			columns[i] = noteOf(f.stars, field.WildCard.Table)
			continue
		}
		span := f.chainOf(field.Expr).span
		columns[i] = ast.ResultColumn{
			At:   ast.At(span.Start),
			Expr: f.lowerExpr(field.Expr),
			Text: strings.TrimRight(f.c.Src[span.Start:span.End], " \t\n\f\r"),
		}
		if field.AsName.O != "" {
			columns[i].Alias = noteOf(f.names, field.AsName)
		}
	}
	return columns
}

func (f *fragment) lowerColumnNames(columns []*tidb.ColumnName) (names []ast.Ident) {
	for _, column := range columns {
		names = append(names, noteOf(f.names, column.Name))
	}
	return names
}

func (f *fragment) lowerFrom(clause *tidb.TableRefsClause) []ast.FromItem {
	return f.appendJoins(nil, clause.TableRefs)
}

// appendJoins flattens a join tree. However the TiDB parser grouped it, a
// condition belongs to the table written just before it.
func (f *fragment) appendJoins(items []ast.FromItem, node tidb.ResultSetNode) []ast.FromItem {
	switch n := node.(type) {
	case *tidb.Join:
		items = f.appendJoins(f.appendJoins(items, n.Left), n.Right)
		if n.On != nil {
			items[len(items)-1].On = f.lowerExpr(n.On.Expr)
		} else if n.Using != nil {
			items[len(items)-1].Using = f.lowerColumnNames(n.Using)
		}
	case *tidb.TableSource:
		if n.AsName.O != "" { // otherwise it stands in for a missing FROM
			items = f.appendTable(items, noteOf(f.tables, n.AsName), n.Source)
		}
	}
	return items
}

func (f *fragment) appendTable(items []ast.FromItem, item ast.FromItem, source tidb.ResultSetNode) []ast.FromItem {
	switch t := item.Table.(type) {
	case *ast.DerivedTable:
		t.Select = f.lowerQuery(source)
	case *ast.TableFunc:
		for _, field := range source.(*tidb.SelectStmt).Fields.Fields[1:] {
			t.Args = append(t.Args, f.lowerExpr(field.Expr))
		}
	case *ast.JoinGroup:
		t.Items = f.lowerFrom(source.(*tidb.SelectStmt).From)
		if len(items) == 0 && item.Alias.IsZero() {
			return t.Items
		}
		if len(t.Items) == 1 {
			item.Table, item.Alias = t.Items[0].Table, cmp.Or(item.Alias, t.Items[0].Alias)
		}
	}
	return append(items, item)
}
