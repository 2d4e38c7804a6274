package eval

import (
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// lazyChoice is CASE or coalesce that computes each operand only for the tuples that reach it.
type lazyChoice struct {
	g        *pipeline.Group
	op       expr.Op
	operands []lazyOperand

	open, taken []uint32      // tuples that have no value yet, and those that a condition has just chosen
	results     column.Vector // of one operand after the other
	places      []uint32      // by tuple: where its value is among the results
	out         column.Vector
}

// lazyOperand is an expression of some of a group's tuples.
type lazyOperand struct {
	tuples *pipeline.Group
	value  Evaluator
}

func compileLazyChoice(w *pipeline.Worker, e *expr.Expr, g *pipeline.Group) Evaluator {
	c := &lazyChoice{g: g, op: e.Op}
	for _, arg := range e.Args {
		tuples := newSubgroup(w, arg, g)
		c.operands = append(c.operands, lazyOperand{tuples, Compile(w, arg, tuples)})
	}
	return c
}

func (o lazyOperand) evalFor(tuples []uint32) *column.Vector {
	up := o.tuples.RoomForParents(len(tuples))
	copy(up, tuples)
	o.tuples.Begin(up)
	return o.value.Eval()
}

func (c *lazyChoice) Eval() *column.Vector {
	c.open = column.Ascend(column.Resize(c.open, c.g.N), 0)
	c.places = column.Resize(c.places, c.g.N)
	c.results.Reset(column.Ints, 0)
	for rest := c.operands; len(c.open) > 0; {
		switch {
		case len(rest) == 1:
			c.assign(rest[0], c.open)
			c.open = c.open[:0]
		case c.op == expr.Case:
			verdicts := truth(rest[0].evalFor(c.open))
			c.split(func(i int) bool { return isTrue(verdicts[i]) })
			c.assign(rest[1], c.taken)
			rest = rest[2:]
		default:
			first := c.results.Len()
			c.assign(rest[0], c.open)
			c.split(func(i int) bool { return !c.results.IsNull(first + i) })
			rest = rest[1:]
		}
	}
	c.out.Pick(&c.results, c.places)
	c.out.Narrow()
	return &c.out
}

// split moves some of the open tuples, by their position among those, to the taken ones.
func (c *lazyChoice) split(takes func(i int) bool) {
	left := c.open[:0]
	c.taken = c.taken[:0]
	for i, tuple := range c.open {
		if takes(i) {
			c.taken = append(c.taken, tuple)
		} else {
			left = append(left, tuple)
		}
	}
	c.open = left
}

// assign gives some tuples the values of an operand.
func (c *lazyChoice) assign(operand lazyOperand, tuples []uint32) {
	if len(tuples) == 0 {
		return
	}
	first := c.results.Len()
	for i, tuple := range tuples {
		c.places[tuple] = uint32(first + i)
	}
	c.results.Append(operand.evalFor(tuples))
}
