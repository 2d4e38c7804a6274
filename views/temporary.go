package views

import (
	"context"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Temporary is rows that one query wants as a table, so that it can have lists on them.
type Temporary struct {
	Schema store.Schema // its last column is the rowid, which Rows lacks
	Rows   exec.Batch
	// A table that has two links is an edge table, unless Vertices is set.
	Links    []store.LinkDef
	Vertices bool
}

// AffinityOf returns an affinity that would leave the values of a vector as they are, and tells the most about them.
func AffinityOf(v *column.Vector) value.Affinity {
	strings := func(item value.Value) bool { return item.IsNull() || item.Kind() >= value.Text }
	switch {
	case v.Encoding == column.Ints || (v.Encoding == column.Codes && v.Dict.OnlyInts()):
		return value.AffinityInteger
	case v.Encoding == column.Times || (v.Encoding == column.Codes && v.Dict.OnlyStrings()):
		return value.AffinityText
	case v.Encoding == column.Mixed &&
		!slices.ContainsFunc(v.Values, func(item value.Value) bool { return !strings(item) }):
		return value.AffinityText
	}
	return value.AffinityBlob
}

// WithTemporary returns a store that also has some temporary tables and their lists. Their IDs follow each other from
// s.Tables.NextID on. Anybody may call it, and s stays as it is.
func (s *Store) WithTemporary(ctx context.Context, mem *spill.Arena, tables []Temporary) (*Store, error) {
	w := s.Tables.In(mem).Fork()
	design := new(Design)
	links := map[store.TableID][]store.LinkDef{}
	if s.Design != nil {
		*design = *s.Design
	}
	for _, t := range s.Tables.Tables() {
		for _, link := range t.Links() {
			links[t.ID] = append(links[t.ID], link.LinkDef)
		}
	}
	first := s.Tables.NextID()
	design.Tables = slices.Clone(design.Tables)
	design.Tables = column.Extend(design.Tables, int(first)+len(tables))
	for i, t := range tables {
		id := first + store.TableID(i)
		w.Install(id, t.Schema, t.columns(mem))
		links[id], design.Tables[id] = t.Links, t.design(id)
	}
	w.Relink(links)
	derived, err := s.Derive(ctx, design, w.Snapshot(), Limits{})
	if err != nil {
		return nil, err
	}
	// Readers leave sketches on the stored indexes, which outlast the arena.
	derived.Tables = derived.Tables.In(nil)
	return derived, nil
}

func (t *Temporary) columns(mem *spill.Arena) []column.Column {
	columns := make([]column.Column, len(t.Schema.Columns))
	parallel.For(len(columns), func(i int) {
		var v column.Vector
		switch {
		case i == t.Schema.RowID:
			v.Words = column.ResizeIn(mem, v.Words, t.Rows.Len())
			v.SetIDs(column.Ascend(spill.Make[uint32](mem, t.Rows.Len()), 0), nil)
		case t.Rows.Len() > 0:
			v = t.Rows[i]
		}
		columns[i] = column.FromVector(mem, &v)
		// Codes can serve as IDs, unless the lists of all the dictionary's values would cost more than the rows.
		const valuesPerRow = 4
		linked := slices.ContainsFunc(t.Links, func(link store.LinkDef) bool { return link.Columns[0] == i })
		if linked && v.Encoding == column.Codes && v.Dict.Len() <= valuesPerRow*v.Len() {
			columns[i].AsKeyed()
		}
	})
	return columns
}

func (t *Temporary) design(id store.TableID) *TableDesign {
	d := &TableDesign{ID: id, AutomaticEdge: len(t.Links) == 2 && !t.Vertices}
	for link := range t.Links {
		def := adjacency.Def{Member: adjacency.Member{Table: id, Link: link}, Far: adjacency.NoLink}
		if d.AutomaticEdge {
			def.Far = 1 - link
		}
		d.Lists = append(d.Lists, def)
	}
	return d
}
