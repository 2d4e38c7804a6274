package adjacency

import (
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/kernel"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Sketch holds a 16-bit code for one column of each entry of an index's base, in the order of the lists. So a range
// condition reads two bytes an entry, side by side, wherever and however the table stores the column.
type Sketch struct {
	column.Sketch
	// Data holds the codes, little-endian, with room for kernel.Slack more.
	Data []byte
	// Exact says that different values have different codes.
	Exact bool
}

// SketchWidth is the size of a code.
const SketchWidth = 2

// sketches holds the sketches of a base, by column. Readers make them.
type sketches struct {
	mu    sync.Mutex
	slots map[int]*sketchSlot
}

type sketchSlot struct {
	missed atomic.Int64 // the entries that readers have gone through without the sketch
	once   sync.Once
	sketch atomic.Pointer[Sketch]
}

func (s *sketches) slot(column int) *sketchSlot {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.slots == nil {
		s.slots = map[int]*sketchSlot{}
	}
	if s.slots[column] == nil {
		s.slots[column] = new(sketchSlot)
	}
	return s.slots[column]
}

func (s *sketches) bytes() (size int64) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, slot := range s.slots {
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
func (r *Reader) Sketch(column int, lists []List) *Sketch {
	slot := r.index.sketches.slot(column)
	if sketch := slot.sketch.Load(); sketch != nil {
		return sketch
	}
	entries := 0
	for i := range lists {
		entries += lists[i].Len()
	}
	if slot.missed.Add(int64(entries)) < int64(r.index.stored/sketchShare) || r.index.stored == 0 {
		return nil
	}
	slot.once.Do(func() { slot.sketch.Store(r.makeSketch(r.properties.edges.Column(column))) })
	return slot.sketch.Load()
}

func (r *Reader) makeSketch(values *column.Column) *Sketch {
	const sampleSize, boundsPerTask = 1024, 4096
	sample := make([]uint32, min(sampleSize, values.Len()))
	for i := range sample {
		sample[i] = uint32(int64(i) * int64(values.Len()) / int64(len(sample)))
	}
	blank := values.NewSketch(sample)
	codes := make([]uint16, r.index.stored+kernel.Slack)
	size := SketchWidth * int(r.index.stored)
	data := unsafe.Slice((*byte)(unsafe.Pointer(&codes[0])), SketchWidth*len(codes))
	s := &Sketch{Sketch: blank, Data: data[:size], Exact: true}

	var mu sync.Mutex
	bounds := int(r.index.levels.bounds)
	parallel.For((bounds+boundsPerTask-1)/boundsPerTask, func(task int) {
		var v column.Vector
		part, exact := blank, true
		r.eachOfBase(task*boundsPerTask, min((task+1)*boundsPerTask, bounds), func(first uint32, rows []uint32) {
			values.Gather(rows, &v)
			exact = part.Encode(&v, codes[first:]) && exact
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

// eachOfBase visits the rows in the base's lists of a range of bound IDs, in batches of consecutive entries.
func (r *Reader) eachOfBase(from, to int, visit func(first uint32, rows []uint32)) {
	const batch = 2048
	base := Reader{index: &Index{base: r.index.base}, properties: r.properties, anchors: r.anchors}
	bounds := column.Iota(to - from)
	for i := range bounds {
		bounds[i] += uint32(from)
	}
	lists := base.Resolve(bounds, []Run{AllPartitions}, nil)
	owners := make([]uint32, 0, batch)
	entries := make([]uint32, 0, batch)
	rows := make([]uint32, batch)
	flush := func() {
		if len(entries) > 0 {
			base.Rows(lists, owners, entries, rows)
			visit(entries[0], rows[:len(entries)])
			owners, entries = owners[:0], entries[:0]
		}
	}
	for owner, list := range lists {
		for entry := list.Start; entry < list.End; entry++ {
			owners = append(owners, uint32(owner))
			entries = append(entries, entry)
			if len(entries) == batch {
				flush()
			}
		}
	}
	flush()
}
