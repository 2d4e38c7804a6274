package layout

import (
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/views"
)

// Definer tells what index a materialized view would be, and changes nothing. It serves views whose
// joins declare no new endpoint.
type Definer struct{ designer designer }

// NewDefiner returns the definer for a store, which Apply has made from the catalog.
func NewDefiner(c *catalog.Catalog, s *views.Store) (*Definer, error) {
	d := designer{
		catalog: c, tables: s.Tables, design: &views.Design{Tables: s.Design.Tables, Statements: map[string]bool{}},
	}
	bound, err := d.bindViews()
	d.graph = newGraph(c, bound)
	return &Definer{d}, err
}

// Define returns the view that a statement would create.
func (d *Definer) Define(def *ast.CreateView) (*views.View, error) {
	bound, err := bindView(d.designer.catalog, &catalog.View{Entry: catalog.Entry{Name: def.Name.Name.Name}, Def: def})
	if err != nil {
		return nil, err
	}
	return d.designer.define(bound)
}
