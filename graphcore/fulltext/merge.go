package fulltext

import (
	"math"
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext/segment"
)

// Segments are in tiers by size, each 8 times that of the last, and 8 of one tier are merged. So a posting is
// copied about once for each tier. The top tier, from 8 MB on, is not merged, so no merge writes more than 64 MB.
const (
	tierBits = 3
	fanIn    = 1 << tierBits
	topTier  = 8
)

func (p *part) tier() int { return min(bits.Len64(uint64(p.Size))/tierBits, topTier) }

// mergeDue merges full tiers, and rewrites the segments that are mostly deleted.
func (w *Writer) mergeDue() {
	var counts [topTier + 1]int
	for i := 0; i < len(w.parts); i++ {
		p := &w.parts[i]
		id, tier := p.ID, p.tier()
		counts[tier]++
		switch {
		case 2*p.deleted > p.documents || (w.secureDelete || w.Purges) && p.deleted > 0:
			w.merge(func(p *part) bool { return p.ID == id })
		case tier < topTier && counts[tier] == fanIn:
			w.merge(func(p *part) bool { return p.tier() == tier })
		default:
			continue
		}
		// The list has changed, so the search starts again.
		clear(counts[:])
		i = -1
	}
}

// merge replaces the chosen segments by one, which lacks their deleted documents.
func (w *Writer) merge(chosen func(*part) bool) {
	merged := part{first: math.MaxInt64, last: math.MinInt64}
	inputs := make([]segment.Input, 0, fanIn)
	var needed []string // the keys of the markers for the segments that stay
	for i := range w.parts {
		p := &w.parts[i]
		if !chosen(p) {
			if p.deleted > 0 {
				needed = append(needed, markerKey(p.ID))
			}
			continue
		}
		inputs = append(inputs, segment.Input{Tree: p.Tree, Deleted: w.deletedOf(p)})
		if p.documents > p.deleted {
			merged.documents += p.documents - p.deleted
			merged.first, merged.last = min(merged.first, p.first), max(merged.last, p.last)
		}
	}
	w.lastID++
	w.buffer.builder.Reset(w.store, w.lastID)
	w.buffer.builder.Merge(inputs, func(key string) segment.Treatment {
		switch {
		case key == "" || key[0] != markerKind[0]:
			return segment.Filter
		case slices.Contains(needed, key):
			merged.hasMarkers = true
			return segment.Keep
		}
		return segment.Discard
	})
	w.parts = slices.DeleteFunc(w.parts, func(p part) bool { return chosen(&p) })
	w.finish(merged)
	for _, input := range inputs {
		input.Tree.Drop(w.store)
	}
}

// Optimize merges all segments into one.
func (w *Writer) Optimize() (err error) {
	defer fault.Catch(fault.Trap(), &err)
	w.writeSegment()
	if len(w.parts) > 1 {
		w.merge(func(*part) bool { return true })
	}
	w.changed = true
	return nil
}

// Merge is the merge command. A negative number of pages asks for one segment. A positive one asks for the
// merges that are due, of which a writer leaves none.
func (w *Writer) Merge(pages int64) error {
	if pages < 0 {
		return w.Optimize()
	}
	return nil
}
