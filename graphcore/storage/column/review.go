package column

import (
	"github.com/aplusdb/aplus/graphcore/storage/column/isotime"
	"github.com/aplusdb/aplus/graphcore/value"
)

// firstReview is the length at which a column first looks at what it holds. It looks again whenever it has doubled.
const firstReview = 8

// review stores the column anew if its values would be better off as Times or Numbers, or no longer are.
func (c *Column) review() {
	fresh, better := c.reviewTimes()
	if !better {
		fresh, better = c.reviewNumbers()
	}
	if !better {
		return
	}
	for row := range c.n {
		fresh.add(c.Value(row))
	}
	*c = fresh
}

// sampleStrings returns some of the column's texts and blobs, from all over it.
func (c *Column) sampleStrings() (sample []value.Value) {
	const size = 32
	step := c.n/size | 1 // odd, so that it does not keep step with a regular pattern
	for row := uint64(0); row < uint64(c.n); row += uint64(step) {
		if v := c.Value(uint32(row)); v.Kind() >= value.Text {
			sample = append(sample, v)
		}
	}
	return sample
}

func (c *Column) reviewTimes() (fresh Column, better bool) {
	if c.keyed || (c.dict.Len() == 0) {
		return Column{}, false
	}
	sample := c.sampleStrings()
	format, most := commonFormat(sample)
	switch {
	case !c.dict.timed:
		return c.timed(format), 4*most > 3*len(sample)
	case 2*most < len(sample):
		return New(c.dict.mem), true
	}
	return c.timed(format), most > spelled(c.dict.format, sample)
}

// timed returns an empty column of Times in the same arena.
func (c *Column) timed(format isotime.Format) Column {
	dict := NewTimes(format)
	dict.mem = c.dict.mem
	return Column{dict: dict}
}

// reviewNumbers finds a column in which integers and floats mix, and that Numbers can tell apart.
func (c *Column) reviewNumbers() (fresh Column, better bool) {
	if c.encoding != Mixed || c.numbers {
		return Column{}, false
	}
	var integers, floats bool
	for row := range c.n {
		v := c.Value(row)
		if v.IsNull() || v.Kind() >= value.Text {
			continue
		}
		if _, ok := numberWord(v); !ok {
			return Column{}, false
		}
		integers = integers || v.IsInt()
		floats = floats || !v.IsInt()
	}
	return Column{dict: NewDictionary(c.dict.mem), numbers: true}, integers && floats
}
