package dbfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/persist/vfs/memfs"
	"github.com/aplusdb/aplus/graphcore/persist/wire"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func keep(c Content, _ Step) (*store.Snapshot, error) { return c.Tables, nil }

// spell shows content exactly, whatever the order of its rows.
func spell(c Content) string {
	data := bytes.Clone(c.Schema)
	for _, t := range c.Tables.Tables() {
		data = wire.AppendCount(store.AppendShape(data, t), t.Count())
		for row := range t.Rows() {
			for i := range t.Schema.Columns {
				data = wire.AppendValue(data, t.Value(row, i))
			}
		}
	}
	return string(data)
}

func read(data []byte) (Content, error) {
	f := New(memfs.New(map[string][]byte{"db": data}), "db")
	defer f.Close()
	err := f.Read(keep)
	return f.content, err
}

// makers each fill a column so that its blocks take another form. The first two make keys.
var makers = []func(r *rand.Rand, i int) value.Value{
	func(_ *rand.Rand, i int) value.Value { return value.NewInt(int64(i - 5)) },
	func(r *rand.Rand, _ int) value.Value {
		return []value.Value{{}, value.NewInt(r.Int64N(50)), value.NewInt(math.MinInt64), value.NewText("k"), value.NewFloat(0.5)}[r.IntN(5)]
	},
	func(*rand.Rand, int) value.Value { return value.Value{} },
	func(*rand.Rand, int) value.Value { return value.NewInt(math.MaxInt64) },
	func(r *rand.Rand, i int) value.Value {
		return value.NewInt(r.Int64() >> (i / column.BlockSize * 24) * int64(1-i%2*2))
	},
	func(r *rand.Rand, i int) value.Value { return orNull(i%3 > 0, value.NewInt(r.Int64N(256))) },
	func(r *rand.Rand, i int) value.Value { return orNull(i%9 == 0, value.NewText(fmt.Sprint(r.IntN(300)))) },
	func(r *rand.Rand, i int) value.Value { return orNull(i%5 > 0, value.NewFloat(r.NormFloat64())) },
	func(r *rand.Rand, i int) value.Value {
		return orNull(i%2 > 0, value.NewFloat(1+float64(r.IntN(9))/1e9))
	},
	func(r *rand.Rand, i int) value.Value {
		odd := []value.Value{value.NewFloat(math.Copysign(0, -1)), value.NewInt(math.MinInt64), value.NewBlob(""), value.NewText(""), {}}
		if i < column.BlockSize {
			return odd[r.IntN(len(odd))]
		}
		return value.NewBlob(strings.Repeat("\x00", i%7))
	},
}

func orNull(present bool, v value.Value) value.Value {
	if present {
		return v
	}
	return value.Value{}
}

// author commits random changes to a file.
type author struct {
	testing.TB
	*File
	files  *memfs.FS
	random *rand.Rand
	rows   int
}

func newAuthor(t testing.TB, seed uint64) *author {
	a := &author{TB: t, files: memfs.New(nil), random: rand.New(rand.NewPCG(seed, 0))}
	a.File = New(a.files, "db")
	must(t, a.Lock(true, keep))
	a.commit(func(w *store.Writer) {
		schema := store.Schema{Columns: make([]store.Column, len(makers)+1), RowID: len(makers)}
		schema.Columns[0].Affinity, schema.Columns[1].Affinity = value.AffinityInteger, value.AffinityInteger
		space := store.Space{Name: "keys", Parts: []store.KeyPart{{Affinity: value.AffinityInteger}}}
		w.CreateTable(3, schema)
		w.Relink(map[store.TableID][]store.LinkDef{3: {{Columns: []int{0}, Space: space}, {Columns: []int{1}, Space: space}}})
	})
	return a
}

func (a *author) commit(edit func(*store.Writer)) {
	w := a.content.Tables.Edit()
	edit(w)
	tables := w.Snapshot()
	var changes Changes
	a.Note(&changes, a.content.Tables, tables)
	must(a, a.Commit(a.Context(), &changes, Content{fmt.Append(nil, "schema ", a.rows/10), tables}, SyncAlways))
}

// change inserts rows, with rowids so far apart, and then deletes a share of all.
func (a *author) change(rows int, stride int64, deleted float64) {
	a.commit(func(w *store.Writer) {
		for range rows {
			var row []value.Value
			for _, maker := range makers {
				row = append(row, maker(a.random, a.rows))
			}
			must(a, w.Insert(3, append(row, value.NewInt(math.MinInt64+int64(a.rows)*stride))))
			a.rows++
		}
		for _, row := range w.Table(3).LiveRows() {
			if a.random.Float64() < deleted {
				w.Delete(3, row)
			}
		}
	})
}

func (a *author) bytes() []byte { return a.files.Files()["db"] }

func TestRoundTrip(t *testing.T) {
	for seed, rows := range []int{0, 1, 300, column.BlockSize, 2*column.BlockSize + 300} {
		a, stride := newAuthor(t, uint64(seed)), int64(1+seed%2*1000)
		for step, deleted := range []float64{0, 0.001, 0.2, 0.9, 1} {
			a.change([]int{rows, 20}[min(step, 1)], stride, deleted)
			for range 2 {
				got, err := read(a.bytes())
				if err != nil || spell(got) != spell(a.content) {
					t.Fatalf("%d rows, step %d: the content differs: %v", rows, step, err)
				}
				must(t, a.Checkpoint(t.Context()))
			}
		}
		if size := len(a.bytes()); size > 300 {
			t.Errorf("%d bytes are left of %d deleted rows", size, rows)
		}
	}
}

func TestKeysComeBackInOneSpace(t *testing.T) {
	a := newAuthor(t, 0)
	a.change(100, 1, 0.1)
	must(t, a.Checkpoint(t.Context()))
	got, err := read(a.bytes())
	must(t, err)
	original, w := a.content.Tables.Table(3), got.Tables.Edit()
	space := w.Table(3).Column(0).Dictionary()
	w.Rename(3, *original.Schema)
	w.Relink(map[store.TableID][]store.LinkDef{3: {original.Links()[0].LinkDef, original.Links()[1].LinkDef}})
	if w.Table(3).IDs(0).Dictionary() != space || w.Table(3).IDs(1).Dictionary() != space {
		t.Error("the keys were coded again")
	}
}

// sample returns a closed file with an image and a log, and its content.
func sample(t testing.TB, rows int) ([]byte, string) {
	a := newAuthor(t, 0)
	a.change(rows, 1, 0)
	must(t, a.Checkpoint(t.Context()))
	a.change(2, 1, 0.1)
	a.commit(func(w *store.Writer) { w.CreateTable(1, store.Schema{Columns: make([]store.Column, 1)}) })
	a.commit(func(w *store.Writer) { w.DropTable(1) })
	a.change(1, 1, 0)
	must(t, a.Unlock())
	return a.bytes(), spell(a.content)
}

func isRefusal(err error) bool {
	f, ok := errors.AsType[*fault.Error](err)
	return ok && (f.Code == fault.Corrupt || f.Code == fault.NotADB || f.Code == fault.CantOpen)
}

func TestDamageAtEveryByte(t *testing.T) {
	data, want := sample(t, 12)
	for at := range data {
		flipped, zeroed := bytes.Clone(data), bytes.Clone(data)
		flipped[at] ^= 1 << (at % 8)
		mark := len(data) - recordHead{}.size() // of the clean close, which holds nothing
		clear(zeroed[min(at, mark):min(at+64, mark)])
		for _, damaged := range [][]byte{flipped, zeroed} {
			if got, err := read(damaged); !isRefusal(err) && (err != nil || spell(got) != want) {
				t.Fatalf("damage at byte %d of %d gives other rows: %v", at, len(data), err)
			}
		}
	}
}

// reseal makes the checksums of a changed file right, so that the change reaches the decoders.
func reseal(data []byte) {
	if len(data) < headerSize {
		return
	}
	h := header{salt: order.Uint64(data[12:]), imageEnd: int64(order.Uint64(data[20:]))}
	copy(data[12:], h.encode()[12:])
	for at := headerSize; at+recordHeadSize <= len(data); {
		head, length := lengthSize, int(order.Uint32(data[at:]))
		if int64(at) >= h.imageEnd {
			head = recordHeadSize
			order.PutUint32(data[at+12:], h.checksum(int64(at), data[at:at+12]))
		}
		if at+head+length+checksumSize > len(data) {
			return
		}
		order.PutUint32(data[at+head+length:], h.checksum(int64(at), data[at+head:][:length]))
		at += head + length + checksumSize
	}
}

// exercise requires that a file is refused, or gives tables that can be read in every way and stored again.
func exercise(t *testing.T, data []byte) {
	content, err := read(data)
	if isRefusal(err) {
		return
	}
	must(t, err)
	for _, table := range content.Tables.Tables() {
		for i := range table.Schema.Columns {
			rows, c := table.LiveRows(), table.Column(i)
			c.SortRows(rows, value.Binary, column.Order{})
			if c.Keyed() {
				c.GatherIDs(rows, rows)
			}
		}
	}
	files := memfs.New(nil)
	must(t, Backup(t.Context(), files, "copy", content))
	if again, err := read(files.Files()["copy"]); err != nil || spell(again) != spell(content) {
		t.Fatalf("the content does not survive a copy: %v", err)
	}
}

func TestDecodersTrustNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	data, _ := sample(t, 12)
	for at := range 2 * len(data) {
		changed := bytes.Clone(data)
		changed[at/2] = []byte{byte(random.Uint32()), data[at/2] + 1}[at%2]
		reseal(changed)
		exercise(t, changed)
	}
}

func FuzzRead(f *testing.F) {
	for _, rows := range []int{0, 3, 260} {
		data, _ := sample(f, rows)
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		exercise(t, data)
		data = bytes.Clone(data)
		reseal(data)
		exercise(t, data)
	})
}
