package store

import (
	"math/bits"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/segment"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/cow"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Save writes all tables. It may be called beside the writer.
func (s *Snapshot) Save(w *segment.Writer) {
	tables := s.Tables()
	if len(tables) > 0 && tables[len(tables)-1].ID > MaxStoredID {
		fault.Raise(fault.New(fault.Full, "database is full: at most %d tables can ever be created", MaxStoredID))
	}
	saver := saver{w, map[*column.Dictionary]int{}}
	w.Count(len(tables))
	for _, t := range tables {
		saver.table(t)
	}
}

type saver struct {
	*segment.Writer
	dictionaries map[*column.Dictionary]int // their numbers, in the order of their first columns
}

func (w saver) table(t *Table) {
	w.Body = AppendShape(w.Body, t)
	w.Uint32(t.rows)
	w.Uint32(t.merged)
	w.Int(t.least)
	w.Int(t.most)
	w.columns(t.columns)
	w.tombstones(t)
	w.Count(len(t.links))
	for _, link := range t.links {
		w.link(link)
	}
	w.Count(len(t.indexes))
	for _, ix := range t.indexes {
		w.index(t, ix)
	}
}

func (w saver) columns(columns []column.Column) {
	w.Count(len(columns))
	for i := range columns {
		dict := columns[i].Dictionary()
		number, known := w.dictionaries[dict]
		if !known {
			number = len(w.dictionaries)
			w.dictionaries[dict] = number
		}
		w.Count(number)
		if !known {
			dict.Save(w.Writer)
		}
		columns[i].Save(w.Writer)
	}
}

// deadWord is the tombstones of 64 rows, from 64 times Place on.
type deadWord struct{ Place, Bits uint64 }

func (w saver) tombstones(t *Table) {
	if len(t.deleted) == 0 {
		w.Keep(t.storedDead)
		return
	}
	var words []deadWord
	for place, bits := range t.dead.All() {
		if bits != 0 {
			words = append(words, deadWord{uint64(place), bits})
		}
	}
	w.Put(segment.AsBytes(words))
}

func (w saver) link(link Link) {
	w.Text(link.Space.Name)
	w.Bool(link.Unique)
	w.Count(link.Column)
	w.Count(len(link.Columns))
	for i, part := range link.Space.Parts {
		w.Count(link.Columns[i])
		w.Byte(byte(part.Affinity))
		w.Byte(byte(part.Collation))
	}
}

// The tree of an index joins the sorted part once it has this share of the rows, and at least so many.
const (
	treeShare = 16
	leastTree = 1024
)

func (w saver) index(t *Table, ix Index) {
	if ix.storedTree == nil && ix.tree.Len() > max(leastTree, ix.listed()/treeShare) {
		scratch := w.Scratch.Scratch()
		defer scratch.Release()
		ix.reset(scratch, t, ix.Ordered(scratch, t))
	}
	w.Text(ix.Name)
	w.columns(ix.computed)
	ix.sorted.Save(w.Writer)
	w.Uint32(ix.runStart)
	w.Uint32(ix.runEnd)
	w.Bool(ix.ascending)
	if ix.storedTree != nil {
		w.Keep(ix.storedTree)
		return
	}
	w.Stream(4*int64(ix.tree.Len()), func(put func([]byte)) {
		for run := range ix.tree.Runs() {
			put(segment.AsBytes(run))
		}
	})
}

// Load reads what Save wrote. Each table begins a generation, and has the schema of DecodeShape. Each ordered index but
// that by rowid has only its name until BindIndex is called.
func Load(r *segment.Reader) *Snapshot {
	w := Empty().In(r.Memory).Edit()
	l := &loader{Reader: r, epoch: w.epoch}
	for n := r.Items(); n > 0 && r.Err() == nil; n-- {
		if t := l.table(); r.Require(int(t.ID) >= len(w.tables), "the tables are out of order") {
			w.put(t.ID, t)
		}
	}
	return &Snapshot{w.tables, w.mem}
}

type loader struct {
	*segment.Reader
	epoch        cow.Epoch
	dictionaries []*column.Dictionary
}

func (r *loader) table() *Table {
	id, schema := DecodeShape(r.Reader.Reader)
	t := &Table{ID: id, Schema: &schema, mem: r.Memory}
	t.begin(int(r.Uint32()))
	t.merged = uint32(r.Count(int(t.rows)))
	t.least, t.most = r.Int(), r.Int()
	t.columns = r.columns(t)
	r.tombstones(t)
	for n := r.Items(); n > 0 && r.Err() == nil; n-- {
		t.links = append(t.links, r.link(t))
	}
	for n := r.Items(); n > 0 && r.Err() == nil; n-- {
		t.indexes = append(t.indexes, r.index(t))
	}
	if r.Require(len(t.indexes) > 0 && len(t.columns) >= len(schema.Columns), "a table is incomplete") {
		t.indexes[0].IndexDef = rowIDIndex(&schema)
	}
	return t
}

func (r *loader) columns(t *Table) (columns []column.Column) {
	for n := r.Items(); n > 0 && r.Err() == nil; n-- {
		number := r.Count(len(r.dictionaries))
		if number == len(r.dictionaries) {
			r.dictionaries = append(r.dictionaries, column.LoadDictionary(r.Reader))
		}
		c := column.Load(r.Reader, r.dictionaries[number])
		r.Require(c.Len() == int(t.rows), "a column is not as long as its table")
		columns = append(columns, c)
	}
	return columns
}

func (r *loader) tombstones(t *Table) {
	t.storedDead = r.Segment()
	words := segment.ArrayOf[deadWord](t.storedDead)
	for _, word := range words.All() {
		t.dead.Set(r.epoch, uint32(word.Place), word.Bits)
		t.buried += uint32(bits.OnesCount64(word.Bits))
	}
}

func (r *loader) link(t *Table) (link Link) {
	link.Space.Name = r.Text()
	link.Unique = r.Bool()
	link.Column = r.Count(len(t.columns) - 1)
	for n := r.Items(); n > 0 && r.Err() == nil; n-- {
		link.Columns = append(link.Columns, r.Count(len(t.Schema.Columns)-1))
		link.Space.Parts = append(link.Space.Parts, KeyPart{value.Affinity(r.Byte()), value.Collation(r.Byte())})
	}
	return link
}

func (r *loader) index(t *Table) Index {
	ix := Index{IndexDef: &IndexDef{Name: r.Text()}, covered: t.rows}
	ix.computed = r.columns(t)
	ix.sorted = column.LoadPacked(r.Reader)
	ix.runStart, ix.runEnd = r.Uint32(), r.Uint32()
	ix.ascending = r.Bool()
	ix.storedTree = r.Segment()
	tree := segment.ArrayOf[uint32](ix.storedTree)
	ix.tree = cow.SequenceOf(tree.All())
	r.Require(ix.runStart <= ix.runEnd && ix.runEnd <= t.rows, "an index lists rows that its table lacks")
	return ix
}

// Inherit takes over what readers have worked out for the snapshot that this one was saved from.
func (s *Snapshot) Inherit(saved *Snapshot) {
	for _, t := range s.Tables() {
		for i := range t.columns {
			t.columns[i].Inherit(saved.Table(t.ID).Column(i))
		}
	}
}
