// Package mention finds where the SQL of a schema object names a table or a column, for ALTER TABLE.
//
// It is the engine's inside, and keeps no state. It resolves names only as far as that takes;
// the caller binds what it has edited, and so learns of any mention that was missed.
package mention

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/bind"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/views"
)

// Mention is a name in an object's SQL.
type Mention struct {
	ast.Ident
	// Names says that it also names a label or property of a graph, which must keep its name.
	Names bool
	// Written says that a trigger writes or watches the column there. SQLite lets such a column be dropped.
	Written bool
	// Parent says that it is the table that a foreign key references.
	Parent bool
	// Spelled is the reference with its qualifier, if it has one.
	Spelled string
}

// Place is an object in which mentions are looked for.
type Place struct {
	Object catalog.Object
	// Names is what its SQL is resolved against. Its home is the database of the table that is looked for.
	Names bind.Schema
	// Design tells which tables eadj and vnbr stand for. It is nil if the object lies in another database.
	Design *views.Design
}

// OfTable returns the mentions of a table in an object, in the order of the text.
func OfTable(in Place, t *catalog.Table) []Mention {
	return (&finder{names: in.Names, table: t, wantsTable: true}).object(in.Object)
}

// OfColumn returns the mentions of a table's column in an object, in the order of the text.
func OfColumn(in Place, t *catalog.Table, column string) []Mention {
	return (&finder{names: in.Names, design: in.Design, table: t, column: column}).object(in.Object)
}

type finder struct {
	names      bind.Schema
	design     *views.Design // nil if the table itself is wanted
	table      *catalog.Table
	wantsTable bool
	column     string
	found      []Mention
	views      map[*catalog.View]bool // whether each has the column
}

func (f *finder) object(in catalog.Object) []Mention {
	switch in := in.(type) {
	case *catalog.Table:
		f.tableDef(in)
	case *catalog.Index:
		if f.isTable(in.Def.Table) {
			f.noteTable(in.Def.Table)
			f.expr(in.Def, f.only(ast.Ident{}))
		}
	case *catalog.View:
		f.query(in.Def.Select, nil)
		if view := f.design.View(in.Name); view != nil {
			f.layout(in.Def.Index, view.Lists)
		}
	case *catalog.Trigger:
		f.trigger(in)
	case *catalog.Layout:
		f.noteTable(in.Def.Table.Name)
		if t := f.names.Catalog.Table(in.Name); t != nil && f.design.Table(t.ID) != nil {
			f.layout(in.Def.Layout, f.design.Table(t.ID).Lists)
		}
	case *catalog.Graph:
		for _, element := range slices.Concat(in.Def.Vertices, in.Def.Edges) {
			f.element(in.Def, element)
		}
	}
	slices.SortStableFunc(f.found, func(a, b Mention) int { return a.Span.Start - b.Span.Start })
	return slices.CompactFunc(f.found, func(a, b Mention) bool { return a.Span == b.Span })
}

func (f *finder) isTable(name ast.Ident) bool { return catalog.SameName(name.Name, f.table.Name) }

func (f *finder) isColumn(name ast.Ident) bool {
	return !f.wantsTable && !name.IsZero() && catalog.SameName(name.Name, f.column)
}

func (f *finder) noteTable(name ast.Ident) {
	if f.wantsTable && f.isTable(name) {
		f.found = append(f.found, Mention{Ident: name})
	}
}

func (f *finder) noteParent(name ast.Ident) {
	if f.wantsTable {
		f.found = append(f.found, Mention{Ident: name, Parent: true})
	}
}

// noteColumns notes those of some names of the table's columns that are the one wanted.
func (f *finder) noteColumns(names ...ast.Ident) {
	for _, name := range names {
		if f.isColumn(name) {
			f.found = append(f.found, Mention{Ident: name})
		}
	}
}

func (f *finder) tableDef(t *catalog.Table) {
	own := t == f.table
	if own {
		f.noteTable(t.Def.Name.Name)
		f.expr(t.Def, f.only(ast.Ident{}))
	}
	ast.Inspect(t.Def, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.ColumnDef:
			if own {
				f.noteColumns(n.Name)
			}
		case *ast.Constraint:
			if own {
				f.noteColumns(n.Columns...)
			}
			if to := n.References; to != nil && f.isTable(to.Table) {
				f.noteParent(to.Table)
				f.noteColumns(to.Columns...)
			}
		}
		return true
	})
}

// layout notes the keys that read the table in one of the lists that were built from the layout.
func (f *finder) layout(layout *ast.IndexLayout, lists []adjacency.Def) {
	if layout == nil {
		return
	}
	for _, key := range slices.Concat(layout.PartitionBy, layout.SortBy) {
		if slices.ContainsFunc(lists, func(l adjacency.Def) bool {
			if catalog.SameName(key.Table.Name, "eadj") {
				return l.Table == f.table.ID
			}
			return l.ReadsVertices() && l.Vertices.Table == f.table.ID && !catalog.SameName(key.Column.Name, "id")
		}) {
			f.noteColumns(key.Column)
		}
	}
}

func (f *finder) element(graph *ast.CreateGraph, element *ast.ElementTable) {
	own := f.isTable(element.Table.Name)
	for _, end := range []*ast.Endpoint{element.Source, element.Destination} {
		if end != nil && own {
			f.noteColumns(end.Key...)
		}
		if end != nil && slices.ContainsFunc(graph.Vertices, func(v *ast.ElementTable) bool {
			return f.isTable(v.Table.Name) && catalog.SameName(cmp.Or(v.Alias.Name, v.Table.Name.Name), end.Vertex.Name)
		}) {
			f.noteColumns(end.Columns...)
		}
	}
	if !own {
		return
	}
	if f.wantsTable {
		f.found = append(f.found, Mention{Ident: element.Table.Name, Names: element.Alias.IsZero()})
		return
	}
	f.noteColumns(element.Key...)
	for _, label := range element.Labels {
		f.noteColumns(label.Except...)
		for _, property := range label.Properties {
			if ref, ok := property.Expr.(*ast.ColumnRef); ok && f.isColumn(ref.Column) {
				f.found = append(f.found, Mention{Ident: ref.Column, Names: property.Alias.IsZero()})
			}
			f.expr(property.Expr, f.only(element.Alias))
		}
	}
}
