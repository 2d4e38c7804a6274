package engine

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec/textsearch"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

const (
	// maxQueuedBytes is the size at which the queue is written. It makes about one full buffer of a fulltext.Writer.
	maxQueuedBytes = 8 << 20
	textEditBytes  = 64 // what an edit takes besides its texts
)

// TextIndex is a full-text index, and the table of its blobs.
type TextIndex struct {
	Config *fulltext.Config
	Data   store.TableID
}

// textQueue holds the edits of full-text indexes that are not yet written. An index takes many documents far quicker
// at once than one by one, so they wait until the index is read, the schema changes or the transaction commits.
// The queue only grows, or is replaced. So copying it marks a point, to which assigning the copy goes back.
type textQueue struct {
	edits []textEdit
	bytes int
}

type textEdit struct {
	TextIndex
	rowid int64
	texts []string // nil to delete
	// isLast says that no document of the index has a greater rowid.
	isLast bool
}

// PrepareText makes room for an edit. If it fails, it has changed nothing, and the edit itself cannot fail.
func (t *Tx) PrepareText() error {
	if t.texts.bytes < maxQueuedBytes {
		return nil
	}
	return t.FlushTexts()
}

// InsertText adds or replaces a document, with a value for each column. isNext says that NextTextRowID gave the rowid.
func (t *Tx) InsertText(index TextIndex, rowid int64, values []value.Value, isNext bool) {
	texts := make([]string, len(values))
	for i, v := range values {
		if !index.Config.Unindexed[i] {
			texts[i] = strings.Clone(v.AsText())
			t.texts.bytes += len(texts[i])
		}
	}
	t.texts.edits = append(t.texts.edits, textEdit{index, rowid, texts, isNext})
	t.texts.bytes += textEditBytes
}

// DeleteText removes a document, if it exists.
func (t *Tx) DeleteText(index TextIndex, rowid int64) {
	t.texts.edits = append(t.texts.edits, textEdit{TextIndex: index, rowid: rowid})
	t.texts.bytes += textEditBytes
}

// NextTextRowID returns the rowid after the greatest of an index's documents.
func (t *Tx) NextTextRowID(index TextIndex) (int64, error) {
	for _, edit := range slices.Backward(t.texts.edits) {
		if edit.Data != index.Data {
			continue
		}
		if edit.isLast && edit.rowid < math.MaxInt64 {
			return edit.rowid + 1, nil
		}
		break
	}
	reader, err := t.ReadText(index)
	if err != nil {
		return 0, err
	}
	last, err := reader.LastRowid()
	if last == math.MaxInt64 {
		return 0, fault.New(fault.Full, "database or disk is full")
	}
	return last + 1, err
}

// ReadText returns an index with all edits so far, good until the next write.
func (t *Tx) ReadText(index TextIndex) (*fulltext.Reader, error) {
	if err := t.FlushTextsIn(index.Data); err != nil {
		return nil, err
	}
	return fulltext.NewReader(index.Config, textsearch.Blobs{Table: t.Table(index.Data)})
}

// FlushTextsIn writes the queued edits if any is for one of the tables.
func (t *Tx) FlushTextsIn(tables ...store.TableID) error {
	if len(t.texts.edits) == 0 || !slices.ContainsFunc(tables, t.holdsTextIndex) {
		return nil
	}
	return t.FlushTexts()
}

// holdsTextIndex looks at the catalog, since a look at each edit would make a load quadratic.
func (t *Tx) holdsTextIndex(id store.TableID) bool {
	name := t.Table(id).Schema.Name
	owner := t.Catalog.ShadowOwner(name)
	return owner != nil && len(name) == len(owner.DataName())
}

// FlushTexts writes the queued edits. If it fails, they stay queued.
func (t *Tx) FlushTexts() error {
	for len(t.texts.edits) > 0 {
		index := t.texts.edits[0].TextIndex
		var others []textEdit
		err := t.editText(index, func(w *fulltext.Writer) (err error) {
			for i := 0; i < len(t.texts.edits) && err == nil; i++ {
				switch edit := &t.texts.edits[i]; {
				case edit.Data != index.Data:
					others = append(others, *edit)
				case edit.texts == nil:
					_, err = w.Delete(edit.rowid)
				default:
					err = w.Insert(edit.rowid, edit.texts)
				}
			}
			return err
		})
		if err != nil {
			return err
		}
		t.texts.edits = others
	}
	t.texts.bytes = 0
	return nil
}

// EditText changes an index behind all edits so far.
func (t *Tx) EditText(index TextIndex, edit func(*fulltext.Writer) error) error {
	if err := t.FlushTexts(); err != nil {
		return err
	}
	return t.editText(index, edit)
}

// DiscardTexts forgets the queued edits for a table.
func (t *Tx) DiscardTexts(data store.TableID) {
	t.texts.edits = slices.DeleteFunc(slices.Clone(t.texts.edits), func(e textEdit) bool { return e.Data == data })
}

// ClearText removes the documents of an index, and keeps its settings if it can read them. It works on a damaged index
// too, so that rebuilding mends one.
func (t *Tx) ClearText(index TextIndex) error {
	t.DiscardTexts(index.Data)
	var settings []fulltext.Setting
	if reader, err := fulltext.NewReader(index.Config, textsearch.Blobs{Table: t.Table(index.Data)}); err == nil {
		settings = reader.Settings()
	}
	for _, row := range slices.Collect(t.Table(index.Data).Rows()) {
		t.Writer.Delete(index.Data, row)
	}
	return t.editText(index, func(w *fulltext.Writer) error {
		for _, setting := range settings {
			_ = w.Set(setting.Name, setting.Value) // one that is damaged is dropped
		}
		return nil
	})
}

// editText changes the table only once all of the edit has succeeded.
func (t *Tx) editText(index TextIndex, edit func(*fulltext.Writer) error) error {
	blobs := &editedBlobs{stored: textsearch.Blobs{Table: t.Table(index.Data)}, edited: map[int64]string{}}
	w, err := fulltext.NewWriter(index.Config, blobs)
	if err == nil {
		w.Purges = t.deletesSecurely()
		err = edit(w)
	}
	if err == nil {
		err = w.Flush()
	}
	if err != nil {
		return err
	}
	var row [2]value.Value
	for _, id := range slices.Sorted(maps.Keys(blobs.edited)) {
		if old, found := t.Table(index.Data).Find(id); found {
			t.Writer.Delete(index.Data, old)
		}
		if blobs.edited[id] == "" {
			continue
		}
		row[0], row[1] = value.NewInt(id), value.NewBlob(blobs.edited[id])
		if err := t.Writer.Insert(index.Data, row[:]); err != nil {
			return err
		}
	}
	return nil
}

// editedBlobs is a fulltext.Store that keeps its changes aside. No blob is empty, so "" stands for a deleted one.
type editedBlobs struct {
	stored textsearch.Blobs
	edited map[int64]string
}

func (b *editedBlobs) Get(id int64) (string, bool) {
	if data, ok := b.edited[id]; ok {
		return data, data != ""
	}
	return b.stored.Get(id)
}

func (b *editedBlobs) Put(id int64, data string) { b.edited[id] = data }
func (b *editedBlobs) Delete(id int64)           { b.edited[id] = "" }
