package fulltext

import (
	"sync"

	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/fulltext/segment"
)

// Places says where the phrases of a query lie in one match. With it a text can be marked after the cursor has moved
// on, so a query that sorts its matches marks only those that it keeps. It is three varints for each instance.
type Places string

// Places returns those of the current match.
func (c *Cursor) Places() (places Places, err error) {
	defer fault.Catch(fault.Trap(), &err)
	c.encoded = c.encoded[:0]
	for _, in := range c.findInstances() {
		c.encoded = appendNumbers(c.encoded, int64(in.at), int64(in.phrase), int64(in.length))
	}
	return Places(c.encoded), nil
}

var highlighters = sync.Pool{New: func() any { return new(highlighter) }}

// highlighter returns one for some places. The caller puts it back into the pool.
func (c *Config) highlighter(places Places) *highlighter {
	h := highlighters.Get().(*highlighter)
	h.config, h.instances = c, h.instances[:0]
	for at := 0; at < len(places); {
		var fields [3]int64
		for i := range fields {
			fields[i], at = segment.Varint(string(places), at)
		}
		h.instances = append(h.instances, instance{position(fields[0]), int(fields[1]), int(fields[2])})
	}
	return h
}

// Highlight returns the text of a column, with the phrases marked that a match has at the places.
func (c *Config) Highlight(places Places, column int, text string, markup Markup) (marked string, err error) {
	defer fault.Catch(fault.Trap(), &err)
	h := c.highlighter(places)
	defer highlighters.Put(h)
	return h.highlight(column, text, markup), nil
}

// Snippet returns the best window of up to size tokens for a match with the places, from the given column or, if that
// is negative, from any. It takes the texts of all columns, and also returns the column that it chose.
func (c *Config) Snippet(places Places, column int, texts []string, markup Markup, size int) (
	snippet string, chosen int, err error,
) {
	defer fault.Catch(fault.Trap(), &err)
	if column >= len(texts) {
		return "", 0, fault.New(fault.Range, "column index out of range")
	}
	h := c.highlighter(places)
	defer highlighters.Put(h)
	snippet, chosen = h.snippet(column, texts, markup, size)
	return snippet, chosen, nil
}
