// Package layout derives the graph from the schema: key spaces, edge tables, and the design of all graph indexes.
//
// It is part of the engine's inside. The design is a function of the catalog alone, so a database file needs
// to store nothing of it. It keeps no state; only the writer calls Apply.
package layout

import (
	"context"

	"github.com/aplusdb/aplus/graphcore/store"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/views"
)

// Apply returns the store that has the tables of next and the indexes that a catalog defines.
//
// A new definition that cannot be an index is an error. An old one lies dormant while its tables
// do not fit it, so that a table can be dropped and made again.
func Apply(ctx context.Context, c *catalog.Catalog, s *views.Store, next *store.Snapshot, limits views.Limits) (*views.Store, error) {
	d := &designer{catalog: c, old: s.Design, design: &views.Design{Statements: map[string]bool{}}}
	bound, err := d.bindViews()
	if err != nil {
		return nil, err
	}
	d.graph = newGraph(c, bound)
	w, links := next.Edit(), map[store.TableID][]store.LinkDef{}
	for _, t := range c.Tables() {
		links[t.ID] = d.graph.links(t)
	}
	w.Relink(links)
	d.tables = w.Snapshot()
	if err := d.definePrimaries(); err != nil {
		return nil, err
	}
	for _, v := range bound {
		if err := d.judge(v.Entry, d.defineView(v)); err != nil {
			return nil, err
		}
	}
	if err := d.defineSummaries(); err != nil {
		return nil, err
	}
	return s.Redesign(ctx, d.design, d.tables, limits)
}

type designer struct {
	catalog *catalog.Catalog
	graph   *graph
	tables  *store.Snapshot
	old     *views.Design // nil when a file is opened: all its definitions are old
	design  *views.Design
}

// judge returns the error of a definition if that is new.
func (d *designer) judge(e catalog.Entry, err error) error {
	if d.design.Statements[e.SQL] = true; d.old == nil || d.old.Statements[e.SQL] {
		return nil
	}
	return err
}
