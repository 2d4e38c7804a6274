package fulltext

import (
	"maps"
	"slices"

	"github.com/aplusdb/aplus/graphcore/fault"
)

// maxBuffered is how many hits and documents a writer holds before it writes a segment. They take about 25 MB.
const maxBuffered = 1 << 20

// Writer changes an index during one statement. The store is a valid index again after Flush.
// After an error the writer must be dropped, and the store rolled back.
type Writer struct {
	// Purges makes it act as if the index had the setting secure-delete.
	Purges bool

	snapshot // the index without what is buffered
	store    Store
	buffer   *buffer
	deletes  map[int64]int64 // the segment of each document that has yet to get its marker, by rowid
	changed  bool
}

// NewWriter opens an index for changes. Nothing else may change the store while the writer is in use.
func NewWriter(config *Config, store Store) (w *Writer, err error) {
	defer fault.Catch(fault.Trap(), &err)
	return &Writer{snapshot: snapshot{config: config, source: store, manifest: loadManifest(store)}, store: store}, nil
}

func (w *Writer) buffered() *buffer {
	if w.buffer == nil {
		w.buffer = takeBuffer()
	}
	return w.buffer
}

// Insert adds a document, with a text for each column and "" for NULL. It replaces a document with the same rowid.
func (w *Writer) Insert(rowid int64, texts []string) (err error) {
	defer fault.Catch(fault.Trap(), &err)
	w.delete(rowid)
	b := w.buffered()
	w.tokens += b.add(w.config, rowid, texts)
	w.changed = true
	if len(b.hits)+len(b.documents) >= maxBuffered {
		w.writeSegment()
	}
	return nil
}

// Delete removes a document, and reports whether it existed. It does not need the document's text.
func (w *Writer) Delete(rowid int64) (found bool, err error) {
	defer fault.Catch(fault.Trap(), &err)
	return w.delete(rowid), nil
}

func (w *Writer) delete(rowid int64) bool {
	b := w.buffered()
	if i, found := b.live[rowid]; found {
		w.tokens -= b.documents[i].tokens
		delete(b.live, rowid)
		return true
	}
	p, sizes := w.find(rowid)
	if p == nil || w.deletes[rowid] != 0 {
		return false
	}
	if w.deletes == nil {
		w.deletes = map[int64]int64{}
	}
	w.deletes[rowid] = p.ID
	w.tokens -= totalSize(sizes)
	w.changed = true
	return true
}

// Flush writes all changes to the store. The writer can be used further.
func (w *Writer) Flush() (err error) {
	defer fault.Catch(fault.Trap(), &err)
	b := w.buffered()
	if w.changed {
		w.writeSegment()
		b.scratch = w.append(b.scratch[:0])
		w.store.Put(manifestID, string(b.scratch))
	}
	w.buffer, w.changed = nil, false
	buffers.Put(b)
	return nil
}

// writeSegment empties the buffer into a new segment, and does the merges that are due.
func (w *Writer) writeSegment() {
	b := w.buffered()
	w.lastID++
	b.builder.Reset(w.store, w.lastID)
	b.sortDocuments()
	p := part{documents: int64(len(b.documents)), hasMarkers: len(w.deletes) > 0}
	if p.documents > 0 {
		p.first, p.last = b.documents[0].rowid, b.documents[p.documents-1].rowid
	}
	b.builder.StartList(documentsKey)
	for _, d := range b.documents {
		b.builder.Add(d.rowid, b.sizes[d.firstSize:d.endSize])
	}
	if p.hasMarkers {
		w.writeMarkers()
	}
	b.writeTerms()
	w.finish(p)
	b.reset()
	w.mergeDue()
}

// writeMarkers relies on the parts being in the order of their IDs, which is that of the markers' keys.
func (w *Writer) writeMarkers() {
	bySegment := map[int64][]int64{}
	for _, rowid := range slices.Sorted(maps.Keys(w.deletes)) {
		id := w.deletes[rowid]
		bySegment[id] = append(bySegment[id], rowid)
	}
	for i := range w.parts {
		p := &w.parts[i]
		rowids := bySegment[p.ID]
		if len(rowids) == 0 {
			continue
		}
		w.buffer.builder.StartList(markerKey(p.ID))
		for _, rowid := range rowids {
			w.buffer.builder.Add(rowid, nil)
		}
		p.deleted += int64(len(rowids))
	}
	w.deletes = nil
}

// finish ends the segment that is being built, and lists it unless it is empty.
func (w *Writer) finish(p part) {
	p.Tree = w.buffer.builder.Finish()
	if p.Pages > 0 {
		w.parts = append(w.parts, p)
	}
}
