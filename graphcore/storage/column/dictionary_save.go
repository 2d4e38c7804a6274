package column

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column/isotime"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Save writes the dictionary with the codes given so far. It may be called beside the writer.
//
// The values of the open table become a part. The youngest parts join it where that is due, so that a search has few
// to look in.
func (d *Dictionary) Save(w *segment.Writer) {
	n := uint32(d.Len())
	dense := min(d.dense.Load(), n)
	w.Uint32(dense)
	if dense > 0 {
		w.Int(d.first)
	}
	w.Bool(d.notInts.Load())
	w.Bool(d.numbers.Load())
	w.Bool(d.timed)
	if f := d.format; d.timed {
		w.Body = append(w.Body, f.Separator, f.Digits, f.Zone, f.Hours, f.Minutes)
	}
	sizes := make([]int64, len(d.parts))
	for i, part := range d.parts {
		sizes[i] = int64(len(part.words))
	}
	fresh := n - dense - d.frozen
	kept := d.parts[:segment.Runs(sizes, int64(fresh), math.MaxInt64)]
	w.Count(len(kept) + Bit(fresh > 0))
	if n > dense {
		w.Int(int64(d.seed ^ processSeed))
	}
	first := dense
	for _, part := range kept {
		w.Keep(part.stored.text)
		w.Keep(part.stored.words)
		w.Keep(part.stored.kinds)
		part.slots.Save(w)
		first += uint32(len(part.words))
	}
	if fresh > 0 {
		d.savePart(w, first, int(n-first))
	}
}

// savePart writes the values of n codes from one on.
func (d *Dictionary) savePart(w *segment.Writer, first uint32, n int) {
	scratch := w.Scratch.Scratch()
	defer scratch.Release()
	t := dictionaryTable{words: spill.Make[int64](scratch, n), kinds: spill.Make[value.Kind](scratch, n)}
	t.slots.Items = spill.Make[uint32](scratch, 1<<bits.Len(uint(n+n/3+1)))
	var size int64
	var length [binary.MaxVarintLen32]byte
	t.linkAll(n, func(i uint32) uint64 {
		v := d.Value(first + i)
		t.words[i], t.kinds[i] = v.Int(), v.Kind()
		if v.Kind() >= value.Text {
			t.words[i] = size
			size += int64(binary.PutUvarint(length[:], uint64(len(v.Str()))) + len(v.Str()))
		}
		return d.hash(v)
	})
	w.Stream(size, func(put func([]byte)) {
		var text []byte
		for i, kind := range t.kinds {
			if kind >= value.Text {
				text = wire.AppendString(text, d.Value(first+uint32(i)).Str())
			}
			if len(text) >= 16*segment.PageSize || i == n-1 {
				put(text)
				text = text[:0]
			}
		}
	})
	w.Put(segment.AsBytes(t.words))
	w.Put(segment.AsBytes(t.kinds))
	t.slots.Save(w)
}

// LoadDictionary reads what Save wrote.
func LoadDictionary(r *segment.Reader) *Dictionary {
	d := NewDictionary(r.Memory)
	d.dense.Store(r.Uint32())
	if d.dense.Load() > 0 {
		d.first = r.Int()
	}
	d.notInts.Store(r.Bool())
	d.numbers.Store(r.Bool())
	d.timed = r.Bool()
	if d.timed {
		d.format = isotime.Format{Separator: r.Byte(), Digits: r.Byte(), Zone: r.Byte(), Hours: r.Byte(), Minutes: r.Byte()}
		r.Require(d.format.Valid(), "a format of times is malformed")
	}
	parts := r.Items()
	if parts > 0 {
		d.seed = uint64(r.Int()) ^ processSeed
	}
	for ; parts > 0 && r.Err() == nil; parts-- {
		part := loadPart(r)
		d.parts = append(d.parts, part)
		d.frozen += uint32(len(part.words))
	}
	d.stored.Store(d.frozen)
	return d
}

func loadPart(r *segment.Reader) *dictionaryTable {
	t := new(dictionaryTable)
	stored := &t.stored
	stored.text, stored.words, stored.kinds = r.Segment(), r.Segment(), r.Segment()
	t.slots = segment.LoadArray[uint32](r)
	t.homes = segment.NewGroup(stored.text, stored.words, stored.kinds)
	t.chunks = [][]byte{stored.text.Unchecked()}
	t.words = segment.ArrayOf[int64](stored.words).Items
	t.kinds = segment.ArrayOf[value.Kind](stored.kinds).Items
	slots := t.slots.Len()
	r.Require(len(t.words) == len(t.kinds) && slots > len(t.words) && slots&(slots-1) == 0,
		"the arrays of a dictionary do not fit together")
	return t
}
