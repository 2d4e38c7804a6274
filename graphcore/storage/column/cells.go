package column

import (
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Cells is an array of any values that may outgrow memory. It holds them as they are until an arena has no more room on
// the heap. Then it turns them into items without pointers, as a Mixed block has them. The zero Cells is empty.
type Cells struct {
	values  []value.Value
	bytes   int // of the values and their strings
	claimed int // of those

	items []byte
	dict  *Dictionary // nil until there are items
}

// jsonItem is the kind of an item whose text is marked as JSON.
const jsonItem = value.Blob + 1

// Len returns one more than the last place that was set.
func (c *Cells) Len() int { return len(c.values) + len(c.items)/itemSize }

// Bytes returns about the memory in use.
func (c *Cells) Bytes() int {
	if c.dict == nil {
		return c.bytes
	}
	return cap(c.items) + int(c.dict.Bytes())
}

// At returns the value at a place, which is NULL if it was never set.
func (c *Cells) At(i int) value.Value {
	if i < len(c.values) {
		return c.values[i]
	}
	if i >= c.Len() {
		return value.Value{}
	}
	b := mixedBlock(c.items[i*itemSize:])
	if kind, code := b.item(0); kind == jsonItem {
		return value.NewJSON(c.dict.Value(uint32(code)).Str())
	}
	return b.value(0, c.dict)
}

// Set stores a value at a place. What At returns later is valid until the arena is released.
func (c *Cells) Set(mem *spill.Arena, i int, v value.Value) {
	const valueSize, step = 16, 64 << 10
	if c.dict != nil {
		c.setItem(mem, i, v)
		return
	}
	c.bytes += valueSize*max(0, i+1-len(c.values)) + len(v.Str())
	c.values = Extend(c.values, i+1)
	c.bytes -= len(c.values[i].Str())
	c.values[i] = v
	for c.bytes > c.claimed+step && mem.Claim(step) {
		c.claimed += step
	}
	if c.bytes <= c.claimed+step {
		return
	}
	values := c.values
	c.Reset(mem)
	c.dict = NewDictionary(mem)
	for place, v := range values {
		c.setItem(mem, place, v)
	}
}

func (c *Cells) setItem(mem *spill.Arena, i int, v value.Value) {
	if end := (i + 1) * itemSize; end > len(c.items) {
		c.items = RoomIn(mem, c.items, end-len(c.items))[:end]
	}
	putItem(c.items[i*itemSize:], 0, v, c.dict)
	if v.IsJSON() {
		c.items[i*itemSize] = byte(jsonItem)
	}
}

// Reset removes all values.
func (c *Cells) Reset(mem *spill.Arena) {
	mem.Unclaim(c.claimed)
	*c = Cells{}
}
