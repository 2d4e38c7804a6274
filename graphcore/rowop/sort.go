package rowop

import (
	"math"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/rowop/order"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Sort gives a range of its input's rows in order, cut to their first Width columns. Ties keep their
// order. With a limit it holds little more than the rows of the range and those before it.
type Sort struct {
	Label
	Input exec.Plan
	Keys  []order.Key
	Width int
	Range
}

// Open implements exec.Plan.
func (p *Sort) Open(c *exec.Context) exec.Cursor {
	return Measure(c, &sortCursor{plan: p, c: c, input: p.Input.Open(c)})
}

// topSlack is how many rows beyond the wanted ones gather, at least, before they are weeded.
const topSlack = 64

type sortCursor struct {
	plan        *Sort
	c           *exec.Context
	input       exec.Cursor
	rows, spare exec.Buffer
	sorter      order.Sorter
	wanted      int  // the end of the range
	full        bool // rows starts with the best wanted rows as of the last weeding, in order
	at          int
}

func (s *sortCursor) Start() error {
	s.reset()
	skip, take, err := s.plan.eval(&s.c.Env)
	if err != nil || take == 0 {
		return err
	}
	const all = math.MaxInt / 4
	s.at = int(min(skip, all))
	s.wanted = s.at + int(min(take, all))
	if err := drain(s.input, s.add); err != nil {
		return err
	}
	return s.sorter.Sort(s.c, &s.rows, s.plan.Keys)
}

func (s *sortCursor) add(row []value.Value) error {
	if s.full && order.Compare(s.plan.Keys, row, s.rows.Row(s.wanted-1)) >= 0 {
		return nil
	}
	if err := s.rows.Append(s.c.Memory, row); err != nil {
		return err
	}
	if s.rows.Len()-s.wanted < max(s.wanted, topSlack) || s.c.Off.Has(exec.TopK) {
		return nil
	}
	return s.weed()
}

// weed keeps the best rows. Doing so in batches costs less than a heap, and keeps ties in order.
func (s *sortCursor) weed() error {
	if err := s.sorter.Sort(s.c, &s.rows, s.plan.Keys); err != nil {
		return err
	}
	for i := range s.wanted {
		if err := s.spare.Append(s.c.Memory, s.sorter.Row(i)); err != nil {
			return err
		}
	}
	s.rows, s.spare, s.full = s.spare, s.rows, true
	s.spare.Reset()
	return nil
}

func (s *sortCursor) Next() ([]value.Value, error) {
	if err := s.c.Err(); err != nil || s.at >= min(s.wanted, s.sorter.Len()) {
		return nil, err
	}
	s.at++
	return s.sorter.Row(s.at - 1)[:s.plan.Width], nil
}

func (s *sortCursor) reset() {
	s.rows.Reset()
	s.spare.Reset()
	s.sorter.Reset()
	s.full = false
}

func (s *sortCursor) Release() {
	s.reset()
	s.input.Release()
}

func (s *sortCursor) Explain() *exec.Node {
	if s.plan.Limit != nil && !s.c.Off.Has(exec.TopK) {
		return s.plan.Node("TopK", s.input)
	}
	return s.plan.Node("Sort", s.input)
}
