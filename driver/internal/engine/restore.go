package engine

import (
	"context"
	"math"
	"slices"

	"github.com/aplusdb/aplus/driver/internal/rules"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/sqlfront/ast"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/layout"
	"github.com/aplusdb/aplus/views"
)

// encodeSchema returns the stored form of a state's header and catalog.
func encodeSchema(s *State) (data []byte) {
	for _, n := range []int32{s.Header.SchemaVersion, s.Header.UserVersion, s.Header.ApplicationID} {
		data = wire.AppendInt(data, int64(n))
	}
	entries := s.Catalog.Entries()
	data = wire.AppendCount(wire.AppendCount(data, s.Catalog.NextID()), len(entries))
	for _, e := range entries {
		data = wire.AppendString(wire.AppendString(wire.AppendCount(append(data, byte(e.Kind)), e.ID), e.Name), e.SQL)
	}
	return data
}

// decodeSchema returns a state without a Store. It keeps the known catalog if that is the same, and with it all plans.
func decodeSchema(data []byte, known *catalog.Catalog) (s *State, err error) {
	s = &State{Catalog: catalog.EmptyOn(known.Shelf())}
	if len(data) == 0 {
		return s, nil
	}
	r := wire.NewReader(data)
	s.Header = Header{SchemaVersion: int32(r.Int()), UserVersion: int32(r.Int()), ApplicationID: int32(r.Int())}
	nextID := store.TableID(r.Count(math.MaxInt32))
	var entries []catalog.Entry
	for n := r.Items(); n > 0 && r.Err() == nil; n-- {
		entries = append(entries, catalog.Entry{
			Kind: catalog.Kind(r.Byte()), ID: store.TableID(r.Count(store.MaxStoredID)), Name: r.Text(), SQL: r.Text(),
		})
	}
	if err := r.Finish(); err != nil {
		return nil, fault.Damaged("the schema: %v", err)
	}
	s.Catalog = known
	if nextID != known.NextID() || !slices.Equal(entries, known.Entries()) {
		s.Catalog, err = catalog.Load(entries, nextID, known.Shelf())
	}
	return s, err
}

// reshape returns the state that has a stored schema and some tables, which descend from those of old. They may lack
// ordered indexes, and have the schemas of store.DecodeShape. It builds the indexes that old lacks.
func reshape(ctx context.Context, old *State, schema []byte, tables *store.Snapshot, limits views.Limits) (*State, error) {
	next, err := decodeSchema(schema, old.Catalog)
	if err != nil {
		return nil, err
	}
	tables, err = conform(ctx, tables, next.Catalog)
	if err != nil {
		return nil, err
	}
	base := views.Empty()
	if old.Store.Design != nil {
		base = accepting(*old.Store, next.Catalog)
	}
	next.version = old.version
	next.Store, err = layout.Apply(ctx, next.Catalog, base, tables, limits)
	return next, err
}

// accepting returns a store to which all of a catalog's definitions are old: the file's writer has
// accepted them, and one that fits its tables no more must lie dormant here as it does there.
func accepting(s views.Store, c *catalog.Catalog) *views.Store {
	s.Design = new(*s.Design)
	s.Design.Statements = map[string]bool{}
	for _, e := range c.Entries() {
		s.Design.Statements[e.SQL] = true
	}
	return &s
}

// conform gives tables the schemas and the ordered indexes that a catalog defines.
func conform(ctx context.Context, tables *store.Snapshot, c *catalog.Catalog) (*store.Snapshot, error) {
	w, defined := tables.Edit(), c.Tables()
	if stored := len(tables.Tables()); stored != len(defined) {
		return nil, fault.Damaged("the schema has %d tables, but %d are stored", len(defined), stored)
	}
	for _, t := range defined {
		stored := tables.Table(t.ID)
		if stored == nil || len(stored.Schema.Columns) != t.Width() || stored.Schema.RowID != t.RowID {
			return nil, fault.Damaged("table %s is not stored as it is defined", t.Name)
		}
		if sequences := c.Table(SequenceTable); t.AutoIncrement &&
			(sequences == nil || sequences.Width() != 3 || sequences.RowID != 2) {
			return nil, fault.Damaged("table %s has no proper %s", t.Name, SequenceTable)
		}
		w.Rename(t.ID, t.Schema())
		if err := conformIndexes(w, t, c); err != nil {
			return nil, catalog.Unreadable(t.Name, err)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return w.Snapshot(), nil
}

func conformIndexes(w *store.Writer, t *catalog.Table, c *catalog.Catalog) error {
	// The indexes of views belong to the design.
	stale := slices.DeleteFunc(slices.Clone(w.Table(t.ID).Indexes()[1:]), func(ix store.Index) bool { return c.OnView(ix.Name) })
	for _, index := range c.IndexesOn(t.Name) {
		if index.Method != ast.Ordered {
			continue
		}
		def, err := rules.BindIndex(t, index)
		if err != nil {
			return err
		}
		stale = slices.DeleteFunc(stale, func(ix store.Index) bool { return ix.Name == def.Name })
		if present := w.Table(t.ID).Index(def.Name); present != nil && present.Equal(&def) {
			continue
		}
		if w.BindIndex(t.ID, def) {
			continue
		}
		w.DropIndex(t.ID, def.Name)
		if duplicate, err := w.CreateIndex(t.ID, def); duplicate {
			return rules.DuplicateError(t, index)
		} else if err != nil {
			return err
		}
	}
	for _, ix := range stale {
		w.DropIndex(t.ID, ix.Name)
	}
	return nil
}
