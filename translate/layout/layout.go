// Package layout derives the graph from the schema: key spaces, edge tables, and the design of all graph indexes.
//
// It is part of the engine's inside. The design is a function of the catalog and of the workload's wishes, which may be
// forgotten at any time. So a database file stores only those wishes. Only the writer calls Apply, and anybody
// Grant.
package layout

import (
	"context"
	"sync/atomic"

	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/views"
)

// versions numbers the designs.
var versions atomic.Uint64

// Apply returns the store that has the tables of next, and the indexes that a catalog defines or that the old store
// was granted.
//
// A new definition that cannot be an index is an error. An old one lies dormant while its tables
// do not fit it, so that a table can be dropped and made again.
func Apply(
	ctx context.Context, c *catalog.Catalog, s *views.Store, next *store.Snapshot, limits views.Limits,
) (*views.Store, error) {
	var wishes []views.Wish
	if s.Design != nil {
		wishes = s.Design.Wishes
	}
	d := newDesigner(c, s.Design, wishes)
	if err := d.derive(next.Edit()); err != nil {
		return nil, err
	}
	return s.Redesign(ctx, d.design, d.tables, limits)
}

// Grant returns a store with the same rows as s, whose automatic lists are those that some wishes ask for.
func Grant(
	ctx context.Context, c *catalog.Catalog, s *views.Store, wishes []views.Wish, limits views.Limits,
) (*views.Store, error) {
	d := newDesigner(c, nil, wishes)
	if err := d.derive(s.Tables.Fork()); err != nil {
		return nil, err
	}
	return s.Derive(ctx, d.design, d.tables, limits)
}

// Adopt gives its design to a store that was loaded with some wishes. next is its tables with their schemas.
func Adopt(
	ctx context.Context, c *catalog.Catalog, s *views.Store, wishes []views.Wish, next *store.Snapshot, limits views.Limits,
) (*views.Store, error) {
	d := newDesigner(c, nil, wishes)
	if err := d.derive(next.Edit()); err != nil {
		return nil, err
	}
	return s.Adopt(ctx, d.design, d.tables, limits)
}

func newDesigner(c *catalog.Catalog, old *views.Design, wishes []views.Wish) *designer {
	design := &views.Design{Statements: map[string]bool{}, Wishes: wishes, Version: versions.Add(1)}
	return &designer{catalog: c, old: old, design: design}
}

// derive completes the design, and leaves in d.tables the writer's tables with the links that it needs.
func (d *designer) derive(w *store.Writer) error {
	bound, err := d.bindViews()
	if err != nil {
		return err
	}
	d.graph = newGraph(d.catalog, bound)
	d.graph.grant(d.design.Wishes)
	links := map[store.TableID][]store.LinkDef{}
	for _, t := range d.catalog.Tables() {
		links[t.ID] = d.graph.links(t)
	}
	w.Relink(links)
	d.tables = w.Snapshot()
	if err := d.definePrimaries(); err != nil {
		return err
	}
	for _, v := range bound {
		if err := d.judge(v.Entry, d.defineView(v)); err != nil {
			return err
		}
	}
	if err := d.indexViews(w); err != nil {
		return err
	}
	return d.defineSummaries()
}

type designer struct {
	catalog *catalog.Catalog
	graph   *graph
	tables  *store.Snapshot
	old     *views.Design // nil if all definitions are old, as when a file is opened
	design  *views.Design
}

// judge returns the error of a definition if that is new.
func (d *designer) judge(e catalog.Entry, err error) error {
	d.design.Statements[e.SQL] = true
	if d.old == nil || d.old.Statements[e.SQL] {
		return nil
	}
	return err
}
