package traverse

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Output is a column that a search computes from each path: the one expression of its formula, or an aggregate.
type Output struct {
	*Formula
	Aggregate *Aggregate // optional
}

// Aggregate is a function over the repetitions of a segment. The expressions of its formula are its filter, its
// arguments and its sort keys.
type Aggregate struct {
	Func      *function.Aggregate
	Segment   int
	Distinct  bool
	Collation value.Collation
	OrderBy   []order.Key // their columns count from the first argument
}

// pathRows gives the paths of one search as rows.
type pathRows struct {
	*search
	args      []value.Value // set before each Start
	row, keys []value.Value

	elements    []element // of the current path as it was written: a vertex, an edge, a vertex and so on
	starts      []int     // where each segment starts in elements, and where the last one ends
	step, steps int       // the current row of the path, and how many it has
	inputs      []value.Value
	order       []int
}

func (c *pathRows) Start() error {
	c.step, c.steps = 0, 0
	if start, ok := c.prepare(c.args); ok {
		c.begin(start)
	}
	return c.err
}

func (c *pathRows) NextRow() ([]value.Value, error) {
	c.step++
	if c.step >= c.steps {
		if !c.nextPath() {
			return nil, c.err
		}
		c.step, c.steps = 0, 1
		c.describe()
	}
	if c.traces {
		c.row[StepColumn] = value.NewInt(int64(c.step))
		c.compute()
	}
	if c.err != nil {
		return nil, c.err
	}
	return c.row, nil
}

// describe fills the columns that are the same for all rows of a path.
func (c *pathRows) describe() {
	last := c.path[0]
	first, second := c.plan.endColumns()
	c.row[first], c.row[second] = c.rowID(c.start), c.rowID(last.vertex)
	c.row[LengthColumn] = value.NewInt(int64(last.depth))
	if c.plan.Wanted[CostColumn] {
		c.row[CostColumn] = c.costs[c.current]
	}
	switch c.plan.Per {
	case PerVertex:
		c.steps = int(last.depth) + 1
	case PerStep:
		c.steps = max(1, int(last.depth))
	}
	if slices.Contains(c.plan.Wanted[VerticesColumn:], true) {
		c.lay()
	}
	if c.plan.Wanted[VerticesColumn] {
		c.row[VerticesColumn] = c.list(c.Vertices, 0)
	}
	if c.plan.Wanted[EdgesColumn] {
		c.row[EdgesColumn] = c.list(c.Edges, 1)
	}
}

// endColumns returns the columns of the vertices where the search starts and ends.
func (p *Paths) endColumns() (start, end int) {
	if p.Reversed {
		return LastColumn, FirstColumn
	}
	return FirstColumn, LastColumn
}

func (s *search) rowID(vertex uint32) value.Value {
	table, row := s.locate(vertex)
	return value.NewInt(s.table(table).RowID(row))
}

// lay puts the elements of the current path in the order in which the query wrote them.
func (c *pathRows) lay() {
	c.elements, c.starts = c.elements[:0], c.starts[:0]
	for _, n := range slices.Backward(c.path) {
		if n.edge == none {
			c.starts = append(c.starts, 2*int(n.depth))
		} else {
			c.elements = append(c.elements, element{int(n.table), n.edge})
		}
		if n.edge != none || n.parent == none {
			table, row := c.locate(n.vertex)
			c.elements = append(c.elements, element{table, row})
		}
	}
	end := len(c.elements) - 1
	c.starts = append(c.starts, end)
	if c.plan.Reversed {
		slices.Reverse(c.elements)
		slices.Reverse(c.starts)
		for i, start := range c.starts {
			c.starts[i] = end - start
		}
	}
}

// list returns the keys of every other element, from the one at first on.
func (c *pathRows) list(tables []Element, first int) value.Value {
	c.keys = c.keys[:0]
	for i := first; i < len(c.elements); i += 2 {
		key, err := c.key(&tables[c.elements[i].table], c.elements[i].row)
		c.keys = append(c.keys, key)
		c.fail(err)
	}
	array, err := jsonArray(c.keys)
	c.fail(err)
	return array
}

// compute fills the columns of the outputs.
func (c *pathRows) compute() {
	for i := range c.plan.Outputs {
		switch o := &c.plan.Outputs[i]; {
		case !c.plan.Wanted[OutputColumn+i]:
		case o.Aggregate == nil:
			c.row[OutputColumn+i] = value.AffinityNone.Apply(c.single(o.Formula))
		case c.step == 0:
			c.row[OutputColumn+i] = value.AffinityNone.Apply(c.aggregate(o.Formula, o.Aggregate))
		}
	}
}

// bindAt is bind for the current path. The current repetition starts at an element, and has some width.
func (c *pathRows) bindAt(f *Formula, repetition, width int) *Case {
	return c.bind(f, func(read int) element {
		place := f.Reads[read]
		at := place.Offset
		switch {
		case place.Segment == CurrentRow:
			at += 2 * c.step
		case place.Previous:
			at += repetition - width
		case place.Repeated:
			at += repetition
		default:
			at += c.starts[place.Segment]
		}
		if at >= len(c.elements) || place.Previous && repetition == c.starts[place.Segment] {
			return absent
		}
		return c.elements[at]
	})
}

func (c *pathRows) single(f *Formula) value.Value {
	bound := c.bindAt(f, 0, 0)
	if bound == nil {
		return value.Value{}
	}
	v, err := c.ctx.Env.Eval(bound.Exprs[0])
	c.fail(err)
	return v
}

func (c *pathRows) aggregate(f *Formula, a *Aggregate) value.Value {
	c.gather(f, a)
	width := len(c.inputs) / max(1, len(c.order))
	input := func(i int) []value.Value { return c.inputs[i*width:][:width] }
	if a.Distinct {
		// Of equal values the first is kept, as in any aggregate.
		compare := func(i, j int) int { return value.Compare(input(i)[0], input(j)[0], a.Collation) }
		slices.SortStableFunc(c.order, compare)
		c.order = slices.CompactFunc(c.order, func(i, j int) bool { return compare(i, j) == 0 })
		slices.Sort(c.order)
	}
	if len(a.OrderBy) > 0 {
		slices.SortStableFunc(c.order, func(i, j int) int { return compareByKeys(input(i), input(j), a.OrderBy) })
	}
	state := a.Func.New(a.Collation)
	for _, i := range c.order {
		c.fail(state.Step(input(i)[:width-len(a.OrderBy)]))
	}
	result, err := state.Result()
	c.fail(err)
	return result
}

// gather leaves in inputs the arguments and keys of each repetition that passes the filter, and in order their numbers.
func (c *pathRows) gather(f *Formula, a *Aggregate) {
	c.inputs, c.order = c.inputs[:0], c.order[:0]
	searched := a.Segment
	if c.plan.Reversed {
		searched = len(c.plan.Segments) - 1 - a.Segment
	}
	width := 2 * len(c.plan.Segments[searched].Steps)
	for at := c.starts[a.Segment]; at < c.starts[a.Segment+1] && c.err == nil; at += width {
		bound := c.bindAt(f, at, width)
		if bound == nil {
			continue
		}
		passes, err := c.ctx.Env.Holds(bound.Exprs[:1])
		c.fail(err)
		if passes {
			first := len(c.inputs)
			c.inputs = column.Extend(c.inputs, first+len(bound.Exprs)-1)
			c.fail(c.ctx.Env.EvalAll(c.inputs[first:], bound.Exprs[1:]))
			c.order = append(c.order, len(c.order))
		}
	}
}

func compareByKeys(a, b []value.Value, keys []order.Key) int {
	for _, key := range keys {
		if sign := key.Compare(a[key.Column], b[key.Column]); sign != 0 {
			return sign
		}
	}
	return 0
}

func (c *pathRows) Release() {
	c.release()
	clear(c.row)
	c.keys, c.inputs, c.elements = nil, nil, emptied(c.elements)
}

func (c *pathRows) Explain() *exec.Node {
	n := c.plan.Node("PathSearch")
	c.eachWalker(func(w *walker) { n.Children = append(n.Children, w.explain()) })
	return n
}
