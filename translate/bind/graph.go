package bind

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/pgq"
)

// Graph resolves the definition of a property graph, and checks the expressions of its properties.
func Graph(c *catalog.Catalog, def *ast.CreateGraph) (*pgq.Graph, error) {
	g, err := ResolveGraph(c, def)
	if err != nil {
		return nil, err
	}
	for _, e := range slices.Concat(g.Vertices, g.Edges) {
		if _, err := properties(e, 0); err != nil {
			return nil, err
		}
	}
	return g, nil
}

// ResolveGraph finds the tables and columns that the definition of a property graph names.
func ResolveGraph(c *catalog.Catalog, def *ast.CreateGraph) (*pgq.Graph, error) {
	names := Schema{Catalog: c, Within: Main, Library: c.Shelf().Library(), ofGraph: true}
	return pgq.Resolve(c, func(v *catalog.View) (*catalog.Table, error) {
		row, err := RowOf(names, Main, v)
		if err == nil {
			row.Shelf = c.Shelf()
		}
		return row, err
	}, def)
}

// properties binds those of an element whose table is a source.
func properties(e *pgq.Element, source int) ([]typed, error) {
	b := newBinder(Statement{Schema: Schema{Library: e.Table.Shelf.Library()}})
	b.use = InProperty
	s, row := b.newScope(nil), tableItem(e.Name, source, e.Table)
	s.items = []*item{row}
	bound := make([]typed, len(e.Properties))
	for i, p := range e.Properties {
		if p.Expr == nil {
			bound[i] = row.column(p.Column)
			continue
		}
		// A property is like a column of a view: its COLLATE does not outrank that of another column.
		bound[i] = s.expr(p.Expr)
		bound[i].origin = fromColumn
	}
	return bound, b.err
}

// graph returns the property graph with a name, or fails.
func (b *binder) graph(name ast.ObjectName, at int) *pgq.Graph {
	db, object := b.Find(name, catalog.GraphKind)
	stored, _ := object.(*catalog.Graph)
	switch {
	case b.ofGraph:
		b.fail(at, "a view that is part of a property graph cannot read one")
		return nil
	case stored == nil:
		b.fail(at, "no such property graph: %s", dotted(name.Schema, name.Name))
		return nil
	case db.Name != b.home().Name && b.err == nil:
		b.err = WrongHome{db.Name}
		return nil
	}
	b.readsGraph = true
	g, err := Graph(b.Catalog, stored.Def)
	if err != nil {
		b.fail(at, "error in property graph %s: %v", stored.Name, err)
	}
	return g
}

// viewOf binds the view of an element as the only table of a query. numbered adds a column that counts its rows from 0.
func (b *binder) viewOf(e *pgq.Element, at int, numbered bool) logical.Relation {
	name := ast.ObjectName{Schema: ast.Ident{Name: b.home().Name}, Name: e.View.Def.Name.Name}
	core := &ast.Core{
		At: ast.At(at), Columns: []ast.ResultColumn{{Star: true}}, From: []ast.FromItem{{Table: &ast.TableRef{At: ast.At(at), Name: name}}},
	}
	if numbered {
		number := &ast.Call{Name: ast.Ident{Name: "row_number"}, Over: &ast.Window{}}
		one := &ast.Literal{Kind: ast.Integer, Text: "1"}
		core.Columns = append(core.Columns, ast.ResultColumn{Expr: &ast.Binary{Op: ast.Sub, Left: number, Right: one}})
	}
	return b.query(&ast.Select{At: ast.At(at), Cores: []*ast.Core{core}}, nil).asSource()
}

// numberedView returns the rows of an element's view with their numbers, which are the same for the whole statement.
func (b *binder) numberedView(e *pgq.Element, at int) *logical.Shared {
	if b.numberedViews == nil {
		b.numberedViews = map[*catalog.View]*logical.Shared{}
	}
	if b.numberedViews[e.View] == nil {
		b.numberedViews[e.View] = &logical.Shared{Name: e.View.Name, Body: b.viewOf(e, at, true), Forced: true}
	}
	b.numberedViews[e.View].Uses++
	return b.numberedViews[e.View]
}

// touch records that a traversal reads the rows of some elements.
func (b *binder) touch(g *logical.Graph, at int, elements ...*pgq.Element) {
	for _, e := range elements {
		if e.View == nil {
			b.read(e.Table)
			continue
		}
		if g.Views == nil {
			g.Views = map[*pgq.Element]*logical.Shared{}
		}
		g.Views[e] = b.numberedView(e, at)
	}
}

func untypedColumns(f *function.Table) (columns []catalog.Column) {
	for _, name := range f.Columns {
		columns = append(columns, catalog.Column{Name: name, Affinity: value.AffinityBlob})
	}
	return columns
}

// pathCall binds a function of a path. A path is an item whose columns are named after its functions.
func (s *scope) pathCall(call *ast.Call) typed {
	if ref := pgq.PathOf(call); ref != nil {
		if t, ok := s.resolve(&ast.ColumnRef{
			At: ref.At, Table: ast.Ident{Name: pathItemName(ref.Column.Name)}, Column: call.Name,
		}); ok {
			return t
		}
	}
	if catalog.SameName(call.Name.Name, pgq.Cost) {
		return s.fail(call.Pos(), "%s() takes the name of a CHEAPEST path in a GRAPH_TABLE", call.Name.Name)
	}
	return s.fail(call.Pos(), "%s() takes the name of a path in a GRAPH_TABLE, as in MATCH p = (a)->(b)", call.Name.Name)
}

// pathItemName returns a name that no SQL text can spell.
func pathItemName(path string) string { return "\x00" + path }
