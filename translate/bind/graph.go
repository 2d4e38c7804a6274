package bind

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/pgq"
)

// Graph resolves the definition of a property graph, and checks the expressions of its properties.
func Graph(c *catalog.Catalog, def *ast.CreateGraph) (*pgq.Graph, error) {
	g, err := pgq.Resolve(c, def)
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

// graphAlgorithm returns the call of an algorithm such as pagerank, with the columns that a star selects, or fails.
func (s *scope) graphAlgorithm(call *ast.TableFunc, a *traverse.Algorithm) (*logical.Function, []catalog.Column) {
	var name *ast.Literal
	if len(call.Args) > 0 {
		name, _ = call.Args[0].(*ast.Literal)
	}
	if name == nil || name.Kind != ast.String {
		s.fail(call.Pos(), "the first argument of %s() must be the name of a property graph, in single quotes", a.Name)
		return nil, nil
	}
	g := s.graph(ast.ObjectName{Name: ast.Ident{Name: name.Text}}, name.Pos())
	if g == nil {
		return nil, nil
	}
	for _, e := range slices.Concat(g.Vertices, g.Edges) {
		s.read(e.Table)
	}
	return &logical.Function{Table: &a.Table, Graph: g}, untypedColumns(&a.Table)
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
		return s.fail(call.Pos(), "%s() takes the name of an ANY CHEAPEST path in a GRAPH_TABLE", call.Name.Name)
	}
	return s.fail(call.Pos(), "%s() takes the name of a path in a GRAPH_TABLE, as in MATCH p = (a)->(b)", call.Name.Name)
}

// pathItemName returns a name that no SQL text can spell.
func pathItemName(path string) string { return "\x00" + path }
