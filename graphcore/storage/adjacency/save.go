package adjacency

import (
	"math"
	"slices"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/cow"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// Save writes the indexes of all tables. It may be called beside the writer.
func (s *Set) Save(w *segment.Writer, tables *store.Snapshot) {
	for _, t := range tables.Tables() {
		f := s.Family(t.ID)
		saveAll(w, f.Keys, func(k *KeyIndex) { k.save(w) })
		saveAll(w, f.Primary, func(ix *Index) { ix.save(w, tables, s) })
		saveAll(w, f.Secondary, func(ix *Index) { ix.save(w, tables, s) })
		saveAll(w, f.Paths, func(ix *PathIndex) { ix.save(w) })
		saveAll(w, f.Summaries, func(m *Summary) { m.save(w) })
	}
}

// Load reads what Save wrote.
func Load(r *segment.Reader, tables *store.Snapshot) *Set {
	s := new(Set)
	for _, t := range tables.Tables() {
		f := new(Family)
		s.Put(t.ID, f)
		f.Keys = loadAll(r, func() *KeyIndex { return loadKeyIndex(r) })
		f.Primary = loadAll(r, func() *Index { return loadIndex(r, s) })
		f.Secondary = loadAll(r, func() *Index { return loadIndex(r, s) })
		f.Paths = loadAll(r, func() *PathIndex { return loadPathIndex(r) })
		f.Summaries = loadAll(r, func() *Summary { return loadSummary(r, s) })
		r.Require(!slices.Contains(f.Secondary, nil) && !slices.Contains(f.Paths, nil) && !slices.Contains(f.Summaries, nil),
			"an index is missing")
	}
	return s
}

// saveAll writes some items, of which any may be nil.
func saveAll[T any](w *segment.Writer, items []*T, save func(*T)) {
	w.Count(len(items))
	for _, item := range items {
		w.Bool(item != nil)
		if item != nil {
			save(item)
		}
	}
}

func loadAll[T any](r *segment.Reader, load func() *T) (items []*T) {
	for n := r.Items(); n > 0 && r.Err() == nil; n-- {
		var item *T
		if r.Bool() {
			item = load()
		}
		items = append(items, item)
	}
	return items
}

// Inherit takes over what readers have worked out. The set was loaded, with its tables, from the saved ones, which
// descend from ancestors by merges alone.
func (s *Set) Inherit(tables *store.Snapshot, saved *Set, savedTables *store.Snapshot, ancestors *Set) {
	for _, t := range tables.Tables() {
		f := s.Family(t.ID)
		for _, ix := range slices.Concat(f.Primary, f.Secondary) {
			if ix == nil || saved.Lists(ix.Member, ix.View) == nil || ancestors.Lists(ix.Member, ix.View) == nil {
				continue
			}
			var loaded, before Reader
			loaded.Open(ix, tables, s)
			before.Open(saved.Lists(ix.Member, ix.View), savedTables, saved)
			loaded.inheritSketches(&before, ancestors.Lists(ix.Member, ix.View))
		}
	}
}

// changedKey is an ID whose row is no longer that of the bulk build.
type changedKey struct{ ID, Row uint32 }

func (k *KeyIndex) save(w *segment.Writer) {
	w.Uint32(k.identity)
	k.rows.Save(w)
	if k.stored != nil {
		w.Keep(k.stored)
		return
	}
	var changed []changedKey
	for id, c := range k.changed.All() {
		if c.set {
			changed = append(changed, changedKey{id, c.row})
		}
	}
	w.Put(segment.AsBytes(changed))
}

func loadKeyIndex(r *segment.Reader) *KeyIndex {
	k := &KeyIndex{identity: r.Uint32(), rows: segment.LoadArray[uint32](r)}
	stored, epoch := r.Segment(), cow.NewEpoch()
	changed := segment.ArrayOf[changedKey](stored)
	for _, c := range changed.All() {
		k.set(epoch, c.ID, c.Row)
	}
	k.stored = stored
	return k
}

func (m Member) save(w *segment.Writer) {
	w.Count(int(m.Table))
	w.Int(int64(m.Link))
}

func loadMember(r *segment.Reader) Member { return Member{store.TableID(r.Uint32()), int(r.Int())} }

func (d *Def) save(w *segment.Writer) {
	w.Text(d.View)
	d.Member.save(w)
	w.Int(int64(d.Far))
	d.Vertices.save(w)
	w.Bool(d.ByEdge)
	d.Bound.save(w)
	for _, keys := range [][]Key{d.Partition, d.Sort} {
		w.Count(len(keys))
		for _, key := range keys {
			w.Count(int(key.Owner))
			w.Int(int64(key.Column))
		}
	}
}

func loadDef(r *segment.Reader) Def {
	keys := func() (keys []Key) {
		for n := r.Items(); n > 0 && r.Err() == nil; n-- {
			keys = append(keys, Key{Owner(r.Count(int(NeighbourID))), int(r.Int())})
		}
		return keys
	}
	return Def{
		View: r.Text(), Member: loadMember(r), Far: int(r.Int()), Vertices: loadMember(r),
		ByEdge: r.Bool(), Bound: loadMember(r), Partition: keys(), Sort: keys(),
	}
}

func (l *levels) save(w *segment.Writer) {
	w.Uint32(l.bounds)
	w.Uint32(l.partitions)
	w.Uint32(l.kept)
	l.starts.Save(w)
	l.filled.Save(w)
}

func loadLevels(r *segment.Reader) *levels {
	l := &levels{bounds: r.Uint32(), partitions: r.Uint32(), kept: r.Uint32(), starts: column.LoadPacked(r)}
	l.filled = column.LoadBitmap(r)
	r.Require(l.starts.Len() == int(l.kept)*int(l.partitions)+1, "the levels of an index lack starts")
	return l
}

// How a stored index holds its entries.
const (
	idLists = iota
	clusteredIDLists
	offsetLists
	offsetListsOnPrimaryLevels
)

func (b *base) form() int {
	switch {
	case b.primary == nil && b.clustered:
		return clusteredIDLists
	case b.primary == nil:
		return idLists
	case b.levels == b.primary.levels:
		return offsetListsOnPrimaryLevels
	}
	return offsetLists
}

func (ix *Index) save(w *segment.Writer, tables *store.Snapshot, indexes *Set) {
	ix.Def.save(w)
	w.Count(ix.Depth)
	w.Count(len(ix.partitions))
	for _, values := range ix.partitions {
		for _, v := range values {
			w.Value(v)
		}
	}
	w.Count(ix.form())
	if ix.form() != offsetListsOnPrimaryLevels {
		ix.levels.save(w)
	}
	w.Uint32(ix.stored)
	ix.neighbours.Save(w)
	ix.rows.Save(w)
	ix.offsets.Save(w)
	w.Count(ix.entries)
	ix.Coverage.save(w)
	var r Reader
	r.Open(ix, tables, indexes)
	ix.changes.save(w, r.apply)
}

// loadIndex reads an index whose primary, if it needs one, is in the set already.
func loadIndex(r *segment.Reader, indexes *Set) *Index {
	b := &base{Def: loadDef(r)}
	b.Depth = r.Count(len(b.Partition))
	b.Order = b.order(b.Depth)
	ix := &Index{base: b, partitions: make(partitions, r.Count(maxPartitions))}
	for i := range ix.partitions {
		for range b.Depth {
			ix.partitions[i] = append(ix.partitions[i], r.Value())
		}
	}
	form := r.Count(offsetListsOnPrimaryLevels)
	b.clustered = form == clusteredIDLists
	if form >= offsetLists {
		if !r.Require(b.Link >= 0 && indexes.Lists(b.Member, "") != nil, "offset lists have no primary index") {
			return ix
		}
		b.primary = indexes.Lists(b.Member, "").base
		b.levels = b.primary.levels
	}
	if form != offsetListsOnPrimaryLevels {
		b.levels = loadLevels(r)
	}
	b.stored = r.Uint32()
	b.neighbours, b.rows, b.offsets = column.LoadPacked(r), column.LoadPacked(r), column.LoadPacked(r)
	ix.entries = r.Count(math.MaxInt)
	ix.Coverage = loadCoverage(r)
	ix.changes = loadChanges(r, b.levels)
	if !ix.pristine() {
		ix.allowFlattening()
	}
	return ix
}

func (ix *PathIndex) save(w *segment.Writer) {
	w.Text(ix.View)
	ix.firsts.Save(w)
	ix.levels.save(w)
	w.Count(len(ix.rest))
	for hop := range ix.rest {
		ix.rest[hop].Save(w)
	}
	w.Count(ix.entries)
	ix.Coverage.save(w)
	ix.levels.filled.Check()
	ix.changes.save(w, ix.apply)
}

func loadPathIndex(r *segment.Reader) *PathIndex {
	ix := &PathIndex{View: r.Text(), firsts: column.LoadPacked(r), levels: loadLevels(r)}
	for n := r.Items(); n > 0 && r.Err() == nil; n-- {
		ix.rest = append(ix.rest, column.LoadPacked(r))
	}
	ix.entries = r.Count(math.MaxInt)
	ix.Coverage = loadCoverage(r)
	ix.changes = loadChanges(r, ix.levels)
	return ix
}

func (s *Summary) save(w *segment.Writer) {
	w.Text(s.Name)
	s.Member.save(w)
	w.Text(s.View)
	w.Count(s.Column)
	w.Bool(s.Bitmap)
	for _, e := range []*extremes{&s.byLeast, &s.byMost} {
		e.bounds.Save(w)
		e.rows.Save(w)
	}
	s.values.Save(w)
	w.Count(len(s.bitmaps))
	for i := range s.bitmaps {
		s.bitmaps[i].Save(w)
	}
}

func loadSummary(r *segment.Reader, indexes *Set) *Summary {
	def := SummaryDef{Name: r.Text(), Member: loadMember(r), View: r.Text(), Column: int(r.Uint32()), Bitmap: r.Bool()}
	s := &Summary{SummaryDef: def}
	for _, e := range []*extremes{&s.byLeast, &s.byMost} {
		e.bounds, e.rows = column.LoadPacked(r), column.LoadPacked(r)
	}
	s.values = column.LoadDictionary(r)
	for range r.Count(maxBitmaps) {
		s.bitmaps = append(s.bitmaps, segment.LoadArray[uint64](r))
	}
	if r.Require(def.Link >= 0 && indexes.Lists(def.Member, def.View) != nil, "a summary has no lists") {
		s.of = indexes.Lists(def.Member, def.View).base
	}
	return s
}
