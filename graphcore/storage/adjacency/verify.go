package adjacency

import (
	"errors"
	"fmt"
	"slices"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// AppendRows appends the rows of a bound ID's whole list.
func (r *Reader) AppendRows(rows []uint32, bound uint32) []uint32 {
	if p := r.index.patches.Get(bound); p != nil {
		return append(rows, r.apply(bound, p).unpack().rows...)
	}
	return append(rows, r.storedContent(bound).rows...)
}

// Verify reports the first way in which the index differs from the entries that it should hold. It overwrites them.
func (ix *Index) Verify(tables *store.Snapshot, indexes *Set, want Entries) error {
	var r Reader
	r.Open(ix, tables, indexes)
	bounds := ix.bounds()
	for _, bound := range want.Bounds {
		bounds = max(bounds, int(bound+1))
	}
	scratch := tables.Memory().Scratch()
	defer scratch.Release()
	rows, starts := groupBy(scratch, want.Bounds, want.Rows, bounds)
	if int(starts[bounds]) != ix.entries {
		return fmt.Errorf("counts %d entries instead of %d", ix.entries, starts[bounds])
	}
	runs := ix.runs()[:len(ix.partitions)]
	var lists []List
	var got []uint32
	for bound := range uint32(bounds) {
		lists = r.Resolve([]uint32{bound}, runs, lists)
		got = got[:0]
		for number := range lists {
			var err error
			got, err = r.verifyList(&lists[number], ix.partitions[number], got)
			if err != nil {
				return err
			}
		}
		expected := rows[starts[bound]:starts[bound+1]]
		slices.Sort(got)
		slices.Sort(expected)
		if !slices.Equal(got, expected) {
			return fmt.Errorf("has a list of %d edges that is not the %d that it should be", len(got), len(expected))
		}
	}
	return nil
}

func (r *Reader) verifyList(list *List, partition []value.Value, rows []uint32) ([]uint32, error) {
	p := &r.properties
	for entry := list.Start; entry < list.End; entry++ {
		row := r.row(list, entry)
		if entry > list.Start && p.compare(r.index.Order, rows[len(rows)-1], row) >= 0 {
			return nil, errors.New("has a list out of order")
		}
		if p.far != nil && r.neighbour(list, entry) != p.far.ID(row) {
			return nil, errors.New("has a wrong neighbour")
		}
		for i, v := range partition {
			if !value.Identical(v, p.value(r.index.Partition[i], row)) {
				return nil, errors.New("has an edge in the wrong partition")
			}
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// Verify reports whether the index finds exactly the live rows of a table.
func (k *KeyIndex) Verify(t *store.Table, link int) error {
	want := BuildKeyIndex(nil, t, link)
	for id := range uint32(t.IDs(link).Dictionary().Len()) {
		if k.Row(id) != want.Row(id) {
			return errors.New("finds a wrong row")
		}
	}
	return nil
}

// Verify reports whether the index holds exactly the given paths. It overwrites them.
func (ix *PathIndex) Verify(want Paths) error {
	want.Sort(nil)
	got := ix.Paths(nil)
	if ix.entries != want.Len() || !slices.EqualFunc(got, want, slices.Equal) {
		return fmt.Errorf("holds %d paths that are not the %d that it should", got.Len(), want.Len())
	}
	return nil
}

// Verify reports whether a scan with the summary would reach every edge of its index.
func (s *Summary) Verify(ix *Index, tables *store.Snapshot, indexes *Set) error {
	want := BuildSummary(s.SummaryDef, ix, tables, indexes)
	sameBits := func(a, b segment.Array[uint64]) bool { return slices.Equal(a.All(), b.All()) }
	same := s.Describes(ix) && slices.EqualFunc(s.bitmaps, want.bitmaps, sameBits) &&
		s.byLeast.rows.Len() == want.byLeast.rows.Len()
	for i := uint32(0); same && int(i) < s.byLeast.rows.Len(); i++ {
		same = s.byLeast.rows.At(i) == want.byLeast.rows.At(i) && s.byMost.rows.At(i) == want.byMost.rows.At(i)
	}
	if !same {
		return errors.New("does not describe its lists")
	}
	return nil
}
