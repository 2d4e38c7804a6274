package exec

import (
	"cmp"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Table holds rows by column, and charges a Budget for them. The zero Table is empty.
//
// Its columns may outgrow memory. Words then go to a file as they are. Mixed values first become the codes of a
// dictionary that goes there too. So do the codes of several dictionaries, as the arms of a UNION give them.
type Table struct {
	// Columns is empty until the table has had a row.
	Columns Batch
	coders  []columnCoder // by column
	account Account
}

// columnCoder is what a table knows of one column besides its values.
type columnCoder struct {
	own column.Recoder // into the dictionary that the Mixed values have become codes of, if any
	// exact says that they cannot: a dictionary knows 1.0 as 1, and has no mark for JSON.
	exact bool
	// resident is the bytes of the Mixed values, of which the arena has allowed claimed.
	resident, claimed int
}

// Len returns the number of rows.
func (t *Table) Len() int { return t.Columns.Len() }

// Append adds a copy of some rows.
func (t *Table) Append(memory *Budget, rows Batch) error {
	if int64(t.Len())+int64(rows.Len()) >= column.None {
		return fault.New(fault.TooBig, "too many rows in an intermediate result")
	}
	t.Widen(memory, len(rows))
	before := t.resident()
	for i := range rows {
		t.AppendTo(memory, i, &rows[i])
	}
	return t.charge(memory, rows.Bytes(), t.resident()-before)
}

// Widen gives the table at least so many columns.
func (t *Table) Widen(memory *Budget, width int) {
	t.Columns = column.Extend(t.Columns, width)
	t.coders = column.Extend(t.coders, width)
	t.account.Arena(memory)
}

// Expect makes room in one column for more words.
func (t *Table) Expect(i, more int) {
	if v := &t.Columns[i]; v.Encoding != column.Mixed {
		v.Words = column.RoomIn(t.account.arena, v.Words, more)
	}
}

// AppendTo adds values to one column of a table that was widened, and charges nothing. Several goroutines may call it,
// each for another column.
func (t *Table) AppendTo(memory *Budget, i int, from *column.Vector) {
	v, c := &t.Columns[i], &t.coders[i]
	if from.Len() == 0 {
		return
	}
	if v.Len() == 0 {
		v.Reset(column.Ints, 0)
	}
	if v.Takes(from) {
		t.Expect(i, from.Len())
		v.Append(from)
		return
	}
	if c.own.Into != v.Dict {
		c.own = column.Recoder{}
	}
	if c.own.Into == nil && !c.exact && (repeatsCodes(v, from) || !c.fits(t.account.arena, v, from)) {
		c.own.Into = column.NewDictionary(memory.Arena())
		coded := column.Vector{Encoding: column.Codes, Dict: c.own.Into}
		if c.code(t.account.arena, &coded, v) {
			*v, c.resident = coded, 0
		}
	}
	if c.own.Into == nil || !c.code(t.account.arena, v, from) {
		c.resident += mixedBytes(v, from)
		v.Append(from)
	}
}

// repeatsCodes reports whether two vectors are codes, and the first holds each of its texts several times.
func repeatsCodes(v, from *column.Vector) bool {
	return v.Encoding == column.Codes && from.Encoding == column.Codes && v.Len() >= max(BatchSize, 2*v.Dict.Len())
}

// mixedBytes returns about how many more bytes a vector takes once it holds those of another too, as Mixed values.
func mixedBytes(v, from *column.Vector) int {
	bytes := max(VectorBytes(from), valueBytes*from.Len())
	if v.Encoding != column.Mixed {
		bytes += valueBytes * v.Len()
	}
	return bytes
}

// fits reports whether the heap has room for more Mixed values.
func (c *columnCoder) fits(mem *spill.Arena, v, from *column.Vector) bool {
	for need := c.resident + mixedBytes(v, from); need > c.claimed+accountStep; c.claimed += accountStep {
		if !mem.Claim(accountStep) {
			return false
		}
	}
	return true
}

// code appends the codes of some values to a vector. If one has no code that tells it, it gives up for good.
func (c *columnCoder) code(mem *spill.Arena, v, from *column.Vector) bool {
	words := column.RoomIn(mem, v.Words, from.Len())[:v.Len()+from.Len()]
	for first := 0; first < from.Len(); first += BatchSize {
		part := from.Slice(first, min(first+BatchSize, from.Len()))
		codes := words[v.Len()+first:][:part.Len()]
		c.own.Recode(mem, &part, codes)
		if !c.tell(codes, &part) {
			c.own, c.exact = column.Recoder{}, true
			return false
		}
	}
	v.Words = words
	return true
}

// tell reports whether some codes stand for just the values that they were given to.
func (c *columnCoder) tell(codes []int64, values *column.Vector) bool {
	if values.Encoding == column.Codes && values.Dict.OnlyStrings() {
		return true
	}
	for i, code := range codes {
		item := values.Value(i)
		if item.IsJSON() || (item.Kind() < value.Text && !value.Identical(item, column.Decode(column.Codes, code, c.own.Into))) {
			return false
		}
	}
	return true
}

func (t *Table) resident() (bytes int) {
	for i := range t.coders {
		bytes += t.coders[i].resident
	}
	return bytes
}

// charge records more bytes, of which some must stay in memory.
func (t *Table) charge(memory *Budget, total, resident int) error {
	return cmp.Or(t.account.Charge(memory, resident), t.account.Hold(memory, total-resident))
}

// Recount charges for what the table holds now.
func (t *Table) Recount(memory *Budget) error {
	t.account.Refund()
	for i := range t.coders {
		t.coders[i].resident = 0
		if v := &t.Columns[i]; v.Encoding == column.Mixed {
			t.coders[i].resident = VectorBytes(v)
		}
	}
	return t.charge(memory, t.Columns.Bytes(), t.resident())
}

// AppendRow adds one row, which has at least one column.
func (t *Table) AppendRow(memory *Budget, row []value.Value) error {
	t.Columns = column.Extend(t.Columns, len(row))
	for i, v := range row {
		t.Columns[i].AppendValue(v)
	}
	return t.account.Charge(memory, RowBytes(row))
}

// Keep drops all rows but those at some places, which ascend.
func (t *Table) Keep(memory *Budget, places []uint32) error {
	for i := range t.Columns {
		if v := &t.Columns[i]; v.Encoding == column.Mixed {
			column.GatherItems(v.Values, places, v.Values)
			clear(v.Values[len(places):])
			v.Values = v.Values[:len(places)]
		} else {
			column.GatherItems(v.Words, places, v.Words)
			v.Words = v.Words[:len(places)]
		}
	}
	return t.Recount(memory)
}

// Rewind empties the table, and keeps its room for as many rows again.
func (t *Table) Rewind() {
	for i := range t.Columns {
		t.Columns[i].Reset(column.Ints, 0)
	}
	for i := range t.coders {
		t.coders[i] = columnCoder{claimed: t.coders[i].claimed}
	}
	t.account.Refund()
}

// Reset empties the table and gives its memory back.
func (t *Table) Reset() {
	for i := range t.Columns {
		t.Columns[i].Empty()
	}
	clear(t.coders)
	t.account.Close()
}

// TableReader gives out the rows of a table in batches.
type TableReader struct {
	rows  Batch
	at    int
	batch Batch
}

// Open puts the reader before the first of some rows. Opening it on none lets go of the last.
func (r *TableReader) Open(rows Batch) {
	clear(r.batch[:cap(r.batch)])
	r.rows, r.at = rows, 0
}

// Left returns the number of rows that have not been given out.
func (r *TableReader) Left() int { return r.rows.Len() - r.at }

// Next is Cursor's.
func (r *TableReader) Next(most int) Batch {
	from := r.at
	r.at += min(most, r.Left())
	r.batch = r.rows.Slice(from, r.at, r.batch)
	return r.batch
}
