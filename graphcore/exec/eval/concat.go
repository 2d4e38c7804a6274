package eval

import (
	"unsafe"

	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/fault"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// concatenation is a chain of ||. It copies each part once, and short results share their allocations.
type concatenation struct {
	w       *pipeline.Worker
	parts   []Evaluator
	vectors []*column.Vector
	texts   []string
	out     column.Vector
}

// concatenated returns the operands of a chain of ||.
func concatenated(e *expr.Expr) []*expr.Expr {
	if e.Op != expr.Concat {
		return []*expr.Expr{e}
	}
	return append(concatenated(e.Args[0]), concatenated(e.Args[1])...)
}

func (c *concatenation) Eval() *column.Vector {
	// A result that outlives its batch keeps no more than this alive.
	const sharedBytes = 4 << 10
	c.vectors = c.vectors[:0]
	for _, part := range c.parts {
		v := part.Eval()
		v.Widen()
		c.vectors = append(c.vectors, v)
	}
	n := c.vectors[0].Len()
	c.out.Reset(column.Mixed, n)
	clear(c.out.Values)
	var room []byte
	for i := 0; i < n && c.w.Err == nil; i++ {
		length, ok := c.gather(i)
		switch {
		case !ok:
			continue
		case length > value.MaxLength:
			c.w.Fail(fault.New(fault.TooBig, "string or blob too big"))
			continue
		case length > cap(room):
			room = make([]byte, 0, max(length, min(sharedBytes, length*(n-i))))
		}
		for _, text := range c.texts {
			room = append(room, text...)
		}
		c.out.Values[i] = value.NewText(unsafe.String(unsafe.SliceData(room), len(room)))
		room = room[len(room):]
	}
	clear(c.texts)
	return &c.out
}

// gather leaves the parts of one tuple in c.texts, and returns their length. It reports false if one is NULL.
func (c *concatenation) gather(i int) (length int, ok bool) {
	c.texts = c.texts[:0]
	for _, v := range c.vectors {
		if v.Values[i].IsNull() {
			return 0, false
		}
		text := v.Values[i].AsText()
		c.texts = append(c.texts, text)
		length += len(text)
	}
	return length, true
}
