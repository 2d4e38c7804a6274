package adjacency

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"
	"weak"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// Sketch holds a 16-bit code for one column of each entry of an index's base, in the order of the lists. So a range
// condition reads two bytes an entry, side by side, wherever and however the table stores the column.
type Sketch struct {
	column.Sketch
	// Data holds the codes, little-endian, with room for kernel.Slack more.
	Data []byte
	// Exact says that different values have different codes.
	Exact bool

	onHeap bool
}

// Entries returns Data as numbers.
func (s *Sketch) Entries() []uint16 {
	return unsafe.Slice((*uint16)(unsafe.Pointer(unsafe.SliceData(s.Data))), len(s.Data)/SketchWidth)
}

// SketchWidth is the size of a code.
const SketchWidth = 2

// sketches holds the sketches of a base, by key. Readers make them.
type sketches struct {
	mu    sync.Mutex
	slots map[Key]*sketchSlot
	// borrowed holds those of the columns of any neighbours. The index knows nothing of changes to those, so each sketch
	// serves one version of its table.
	borrowed map[borrowedKey]*sketchSlot
}

type borrowedKey struct {
	vertices Member
	column   int
}

type sketchSlot struct {
	missed atomic.Int64 // the entries that readers have gone through without the sketch
	once   sync.Once
	sketch atomic.Pointer[Sketch]
	of     weak.Pointer[store.Table] // if it is borrowed
}

func (s *sketches) slot(key Key) *sketchSlot {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.slots == nil {
		s.slots = map[Key]*sketchSlot{}
	}
	if s.slots[key] == nil {
		s.slots[key] = new(sketchSlot)
	}
	return s.slots[key]
}

// borrow returns the slot for a version of a table, which takes the place of that for any other.
func (s *sketches) borrow(key borrowedKey, version *store.Table) *sketchSlot {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.borrowed == nil {
		s.borrowed = map[borrowedKey]*sketchSlot{}
	}
	if slot := s.borrowed[key]; slot == nil || slot.of.Value() != version {
		s.borrowed[key] = &sketchSlot{of: weak.Make(version)}
	}
	return s.borrowed[key]
}

func (s *sketches) bytes() (size int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, slot := range slices.AppendSeq(slices.Collect(maps.Values(s.slots)), maps.Values(s.borrowed)) {
		if sketch := slot.sketch.Load(); sketch != nil {
			size += int64(len(sketch.Data))
		}
	}
	return size
}

// sketchShare says that a sketch is made once readers have missed it for this part of the index. Testing an entry
// without a sketch costs about so many times more than sketching it.
const sketchShare = 4

// Sketch returns the sketch of a column for a reader that is about to go through some lists. It returns nil until
// such readers have spent about as much as making it costs, so that a few lookups never wait for it.
//
// The key is any column of the edge, or one of the neighbour that the index is sorted by.
func (r *Reader) Sketch(key Key, lists []List) *Sketch {
	slot := r.index.sketches.slot(key)
	if sketch := slot.sketch.Load(); sketch != nil {
		return sketch
	}
	// A change to a neighbour's key patches its lists. So without patches the keys are still those that the base was
	// built with, and the sketch is true of the unpatched lists of every snapshot.
	if key.Owner != Edge && !r.index.pristine() {
		return nil
	}
	return r.miss(slot, key, lists)
}

// NeighbourSketch is Sketch for any column of a table that has the neighbours as its key.
func (r *Reader) NeighbourSketch(tables *store.Snapshot, indexes *Set, vertices Member, column int, lists []List) *Sketch {
	t := tables.Table(vertices.Table)
	slot := r.index.sketches.borrow(borrowedKey{vertices, column}, t)
	if sketch := slot.sketch.Load(); sketch != nil {
		return sketch
	}
	// One in a file would stay there, long after its version of the table, until the arena ends.
	if !r.properties.mem.Fits(SketchWidth * int(r.index.stored)) {
		return nil
	}
	borrower := Reader{index: r.index, properties: r.properties, anchors: r.anchors}
	borrower.properties.vertices, borrower.properties.rowOf = t, indexes.Key(vertices)
	return borrower.miss(slot, Key{Owner: Neighbour, Column: column}, lists)
}

// miss records that a reader has found a slot empty, and fills it if that is due.
func (r *Reader) miss(slot *sketchSlot, key Key, lists []List) *Sketch {
	entries := 0
	for i := range lists {
		entries += lists[i].Len()
	}
	if slot.missed.Add(int64(entries)) < int64(r.index.stored/sketchShare) || r.index.stored == 0 {
		return nil
	}
	slot.once.Do(func() { slot.sketch.Store(r.makeSketch(key)) })
	return slot.sketch.Load()
}

func (r *Reader) makeSketch(key Key) *Sketch {
	const sampleSize, boundsPerTask = 1024, 4096
	values := r.KeyColumn(key)
	sample := make([]uint32, min(sampleSize, values.Len()))
	for i := range sample {
		sample[i] = uint32(int64(i) * int64(values.Len()) / int64(len(sample)))
	}
	blank := values.NewSketch(sample)
	mem := r.properties.mem
	codes := spill.Make[uint16](mem, int(r.index.stored)+kernel.Slack)
	size := SketchWidth * int(r.index.stored)
	data := unsafe.Slice((*byte)(unsafe.Pointer(&codes[0])), SketchWidth*len(codes))
	s := &Sketch{Sketch: blank, Data: data[:size], Exact: true, onHeap: mem.Fits(len(data))}

	var mu sync.Mutex
	bounds := int(r.index.levels.bounds)
	parallel.For((bounds+boundsPerTask-1)/boundsPerTask, func(task int) {
		part, exact := blank, true
		from := task * boundsPerTask
		r.eachOfBase(key, from, min(from+boundsPerTask, bounds), func(first uint32, keys *column.Vector) {
			exact = part.Encode(keys, codes[first:]) && exact
		})
		mu.Lock()
		defer mu.Unlock()
		s.Exact = s.Exact && exact
		if !part.Regular() {
			s.Sketch = part
		}
	})
	kernel.PreferHugePages(codes)
	return s
}

// eachOfBase visits the keys in the base's lists of a range of bound IDs, in batches of consecutive entries.
func (r *Reader) eachOfBase(key Key, from, to int, visit func(first uint32, keys *column.Vector)) {
	base := Reader{index: &Index{base: r.index.base}, properties: r.properties, anchors: r.anchors}
	bounds := column.Iota(to - from)
	for i := range bounds {
		bounds[i] += uint32(from)
	}
	lists := base.Resolve(bounds, []Run{AllPartitions}, nil)
	var keys column.Vector
	eachEntry(lists, func(owners, entries []uint32) {
		base.Keys(key, lists, owners, entries, &keys)
		visit(entries[0], &keys)
	})
}

// made returns the sketches that readers have made.
func (s *sketches) made() map[Key]*Sketch {
	s.mu.Lock()
	defer s.mu.Unlock()
	made := map[Key]*Sketch{}
	for key, slot := range s.slots {
		if sketch := slot.sketch.Load(); sketch != nil {
			made[key] = sketch
		}
	}
	return made
}

// inheritSketches gives an index that was just loaded the sketches that readers have made for its ancestor. Those of saved,
// which it was loaded from, are shared. The others are made anew.
func (r *Reader) inheritSketches(saved *Reader, ancestor *Index) {
	for key, sketch := range saved.index.sketches.made() {
		sketch = new(*sketch)
		if sketch.onHeap && sketch.Inherit(saved.KeyColumn(key), r.KeyColumn(key)) {
			r.index.sketches.slot(key).sketch.Store(sketch)
		}
	}
	for key := range ancestor.sketches.made() {
		if slot := r.index.sketches.slot(key); slot.sketch.Load() == nil && (key.Owner == Edge || r.index.pristine()) {
			slot.sketch.Store(r.makeSketch(key))
		}
	}
}
