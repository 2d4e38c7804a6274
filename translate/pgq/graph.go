package pgq

import (
	"cmp"
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
)

// MaxElements is the most vertex tables that a graph may have, and the most edge tables.
const MaxElements = 1000

// Graph is a property graph whose tables exist.
type Graph struct {
	Name            string
	Vertices, Edges []*Element
}

// Element is a vertex or edge table.
type Element struct {
	Name       string         // its alias, or else the table's
	Number     int            // in Vertices or in Edges
	Table      *catalog.Table // of a view, only the shape of its rows
	View       *catalog.View  // nil for a stored table
	Key        []int
	Labels     []string
	Properties []Property  // of all its labels
	Ends       [2]Endpoint // of an edge table: the source and the destination
}

// Property is a column, or an expression over the columns.
type Property struct {
	Name   string
	Column int
	Expr   ast.Expr // nil for a column
	text   string
}

// Shaper returns the shape of the rows of a view.
type Shaper func(*catalog.View) (*catalog.Table, error)

// Resolve checks the definition of a graph against a catalog. Errors have positions in the definition.
func Resolve(c *catalog.Catalog, shape Shaper, def *ast.CreateGraph) (*Graph, error) {
	g := &Graph{Name: def.Name.Name.Name}
	var err error
	g.Vertices, err = elements(c, shape, def.Vertices, "vertex")
	if err != nil {
		return nil, err
	}
	g.Edges, err = elements(c, shape, def.Edges, "edge")
	if err != nil {
		return nil, err
	}
	for i, edge := range g.Edges {
		edge.Ends, err = g.endpoints(c, edge, def.Edges[i])
		if err != nil {
			return nil, err
		}
	}
	return g, nil
}

func elements(c *catalog.Catalog, shape Shaper, defs []*ast.ElementTable, kind string) ([]*Element, error) {
	if len(defs) > MaxElements {
		return nil, fault.At(defs[MaxElements].Pos(), "a property graph may have at most %d %s tables", MaxElements, kind)
	}
	var list []*Element
	for i, def := range defs {
		e, err := element(c, shape, def)
		if err != nil {
			return nil, err
		}
		if e.View != nil && len(def.Key) == 0 && kind == "vertex" {
			return nil, fault.At(def.Pos(), "%s is a view, and has no primary key: write KEY (...)", e.View.Name)
		}
		if named(list, e.Name) != nil {
			return nil, fault.At(def.Pos(), "two %s tables are named %s: give one another name with AS", kind, e.Name)
		}
		e.Number, list = i, append(list, e)
	}
	return list, nil
}

func named(list []*Element, name string) *Element {
	for _, e := range list {
		if catalog.SameName(e.Name, name) {
			return e
		}
	}
	return nil
}

func element(c *catalog.Catalog, shape Shaper, def *ast.ElementTable) (*Element, error) {
	schema, name := def.Table.Schema, def.Table.Name.Name
	t, view := c.Table(name), c.View(name)
	var err error
	switch {
	case !schema.IsZero() && !catalog.SameName(schema.Name, "main"):
		return nil, fault.At(def.Pos(), "no such table: %s.%s", schema.Name, name)
	case view != nil:
		t, err = shape(view)
		if err != nil {
			return nil, fault.At(def.Pos(), "error in view %s: %v", view.Name, err)
		}
	case t == nil:
		return nil, fault.At(def.Pos(), "no such table: %s", name)
	}
	e := &Element{Name: cmp.Or(def.Alias.Name, t.Name), Table: t, View: view}
	e.Key, err = columnsOr(t, def.Key, t.PrimaryKey)
	if err != nil {
		return nil, err
	}
	if len(e.Key) == 0 {
		e.Key = []int{t.RowID}
	}
	for _, label := range def.Labels {
		if err := e.addLabel(label, def.Pos()); err != nil {
			return nil, err
		}
	}
	return e, nil
}

// columnsOr returns the positions of some columns, or otherwise if none is named.
func columnsOr(t *catalog.Table, names []ast.Ident, otherwise []int) ([]int, error) {
	if len(names) == 0 {
		return otherwise, nil
	}
	var columns []int
	for _, name := range names {
		switch i := t.ColumnOrRowID(name.Name); {
		case i < 0:
			return nil, fault.At(name.Span.Start, "no such column: %s.%s", t.Name, name.Name)
		case slices.Contains(columns, i):
			return nil, fault.At(name.Span.Start, "column %s is named twice", name.Name)
		default:
			columns = append(columns, i)
		}
	}
	return columns, nil
}

// HasLabel reports whether the element has a label.
func (e *Element) HasLabel(name string) bool {
	return slices.ContainsFunc(e.Labels, func(label string) bool { return catalog.SameName(label, name) })
}

// property returns the position of the property with a name, or -1.
func (e *Element) property(name string) int {
	return slices.IndexFunc(e.Properties, func(p Property) bool { return catalog.SameName(p.Name, name) })
}

func (e *Element) addLabel(label ast.ElementLabel, at int) error {
	name := cmp.Or(label.Name.Name, e.Name)
	if e.HasLabel(name) {
		return fault.At(at, "%s has the label %s twice", e.Name, name)
	}
	e.Labels = append(e.Labels, name)
	properties, err := e.propertiesOf(label)
	if err != nil {
		return err
	}
	before := len(e.Properties)
	for _, p := range properties {
		switch i := e.property(p.Name); {
		case i < 0:
			e.Properties = append(e.Properties, p)
		case i >= before || e.Properties[i].Column != p.Column || e.Properties[i].text != p.text:
			return fault.At(at, "%s has two properties named %s", e.Name, p.Name)
		}
	}
	return nil
}

func (e *Element) propertiesOf(label ast.ElementLabel) (properties []Property, err error) {
	except, err := columnsOr(e.Table, label.Except, nil)
	if err != nil {
		return nil, err
	}
	for i, column := range e.Table.Columns {
		if label.AllColumns && !slices.Contains(except, i) {
			properties = append(properties, Property{Name: column.Name, Column: i})
		}
	}
	for _, item := range label.Properties {
		ref, isName := item.Expr.(*ast.ColumnRef)
		switch {
		case isName && ref.Table.IsZero() && e.Table.ColumnOrRowID(ref.Column.Name) >= 0:
			properties = append(properties, Property{
				Name: cmp.Or(item.Alias.Name, ref.Column.Name), Column: e.Table.ColumnOrRowID(ref.Column.Name),
			})
		case isName:
			properties = append(properties, Property{Name: cmp.Or(item.Alias.Name, ref.Column.Name), Expr: ref, text: item.Text})
		case item.Alias.IsZero():
			return nil, fault.At(item.Pos(), "a property that is not a column needs a name: add AS")
		default:
			properties = append(properties, Property{Name: item.Alias.Name, Expr: item.Expr, text: item.Text})
		}
	}
	return properties, nil
}
