package mention

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// scope is the names that one level of a query brings.
type scope struct {
	outer   *scope
	sources []source
	ctes    map[string]bool // whether each has the column
	aliased bool            // a result column is given the column's name
}

// source is an item of FROM.
type source struct {
	name    string
	aliased bool
	target  bool // it is the table
	has     bool // a column of the wanted name
}

// only returns a scope of just the table.
func (f *finder) only(alias ast.Ident) *scope {
	return &scope{
		sources: []source{{name: cmp.Or(alias.Name, f.table.Name), aliased: !alias.IsZero(), target: true, has: true}},
	}
}

// query finds the mentions in a query, and reports whether its result has a column of the wanted name.
func (f *finder) query(sel *ast.Select, outer *scope) (has bool) {
	if sel.With != nil {
		outer = &scope{outer: outer, ctes: map[string]bool{}}
		for _, cte := range sel.With.Tables {
			outer.ctes[value.LowerASCII(cte.Name.Name)] = slices.ContainsFunc(cte.Columns, f.isColumn)
		}
		for _, cte := range sel.With.Tables {
			if f.query(cte.Select, outer) && cte.Columns == nil {
				outer.ctes[value.LowerASCII(cte.Name.Name)] = true
			}
		}
	}
	for i, core := range sel.Cores {
		s := &scope{outer: outer}
		f.from(core.From, s)
		yields := f.results(core.Columns, s)
		f.expr(core, s)
		if i > 0 {
			continue
		}
		has = yields
		for _, term := range sel.OrderBy {
			if ref, ok := term.Expr.(*ast.ColumnRef); !ok || !ref.Table.IsZero() || !s.aliased {
				f.expr(term.Expr, s)
			}
		}
	}
	f.expr(sel.Limit, outer)
	f.expr(sel.Offset, outer)
	return has
}

func (f *finder) from(items []ast.FromItem, s *scope) {
	for _, item := range items {
		var added source
		switch t := item.Table.(type) {
		case *ast.JoinGroup:
			f.from(t.Items, s)
		case *ast.DerivedTable:
			added.has = f.query(t.Select, s.outer)
		case *ast.TableRef:
			added = f.named(t.Name, s)
		}
		if !item.Alias.IsZero() {
			added.name, added.aliased = item.Alias.Name, true
		}
		s.sources = append(s.sources, added)
	}
}

func (f *finder) named(name ast.ObjectName, s *scope) source {
	named := source{name: name.Name.Name}
	for ; s != nil && name.Schema.IsZero(); s = s.outer {
		if has, ok := s.ctes[value.LowerASCII(named.name)]; ok {
			named.has = has
			return named
		}
	}
	switch db, object := f.names.FindTable(name); object := object.(type) {
	case *catalog.Table:
		named.target, named.has = object == f.table, object.Column(f.column) >= 0
	case *catalog.FullText:
		named.has = object.Row.Column(f.column) >= 0
	case *catalog.View:
		named.has = !f.wantsTable && f.viewHas(db.Name, object)
	}
	if named.target {
		f.noteTable(name.Name)
	}
	return named
}

func (f *finder) viewHas(database string, view *catalog.View) bool {
	if view.Def.Columns != nil {
		return slices.ContainsFunc(view.Def.Columns, f.isColumn)
	}
	if f.views == nil {
		f.views = map[*catalog.View]bool{}
	}
	if _, seen := f.views[view]; !seen {
		f.views[view] = false // for a view that reads itself
		inner := finder{names: f.names.Inside(database), table: f.table, column: f.column, views: f.views}
		f.views[view] = inner.query(view.Def.Select, nil)
	}
	return f.views[view]
}

// results notes the qualifiers of stars, and reports whether a result column has the wanted name.
func (f *finder) results(columns []ast.ResultColumn, s *scope) (has bool) {
	for _, c := range columns {
		ref, plain := c.Expr.(*ast.ColumnRef)
		s.aliased = s.aliased || f.isColumn(c.Alias)
		has = has || s.aliased || plain && c.Alias.IsZero() && f.isColumn(ref.Column)
		for _, from := range s.sources {
			if !c.Star || !c.Table.IsZero() && !catalog.SameName(c.Table.Name, from.name) {
				continue
			}
			has = has || from.has
			if from.target && !from.aliased {
				f.noteTable(c.Table)
			}
		}
	}
	return has
}

// expr finds the mentions in the expressions inside a node.
func (f *finder) expr(node ast.Node, s *scope) {
	ast.Inspect(node, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.ColumnRef:
			f.resolve(n, s)
		case *ast.Select:
			f.query(n, s)
			return false
		case *ast.DerivedTable, *ast.GraphTable:
			return false
		}
		return true
	})
}

func (f *finder) resolve(ref *ast.ColumnRef, s *scope) {
	for ; s != nil; s = s.outer {
		for _, from := range s.sources {
			if ref.Table.IsZero() && !from.has || !ref.Table.IsZero() && !catalog.SameName(ref.Table.Name, from.name) {
				continue
			}
			if from.target && f.isColumn(ref.Column) {
				f.found = append(f.found, Mention{Ident: ref.Column, Spelled: spelled(ref)})
			}
			if from.target && !from.aliased {
				f.noteTable(ref.Table)
			}
			return
		}
	}
}

func spelled(ref *ast.ColumnRef) string {
	if ref.Table.IsZero() {
		return ""
	}
	return ref.Table.Name + "." + ref.Column.Name
}
