package rowop

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/rowop/order"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Aggregate groups rows by their first len(Collations) columns, and feeds each group's rows to the
// calls in the order of their arrival. It gives the keys, the calls' results and the Bare columns.
// Without keys it gives exactly one row.
type Aggregate struct {
	Label
	Input      exec.Plan
	Collations []value.Collation
	Calls      []AggregateCall
	// Bare columns come from a group's first row or, if there is a call of min or max, from the row
	// that the last such call chose.
	Bare []int
}

// AggregateCall is an aggregate function over columns of the input.
type AggregateCall struct {
	Func      *function.Aggregate
	Args      []int
	Filter    int // negative for none
	Distinct  bool
	Collation value.Collation
	OrderBy   []order.Key
}

// Open implements exec.Plan.
func (p *Aggregate) Open(c *exec.Context) exec.Cursor {
	a := &aggregateCursor{plan: p, c: c, input: p.Input.Open(c), chooser: -1, seen: make([]exec.Set, len(p.Calls))}
	a.groups.Collations = p.Collations
	for i, call := range p.Calls {
		a.seen[i].Collations = []value.Collation{value.Binary, call.Collation}
		a.ordered = a.ordered || len(call.OrderBy) > 0
		if _, chooses := call.Func.New(call.Collation).(function.Chooser); chooses && len(p.Bare) > 0 {
			a.chooser = i
		}
	}
	return Measure(c, a)
}

// stateBytes is about what the state of an aggregate function takes.
const stateBytes = 80

type aggregateCursor struct {
	plan    *Aggregate
	c       *exec.Context
	input   exec.Cursor
	chooser int  // the call that picks the bare columns, or -1
	ordered bool // some call has an ORDER BY

	groups  exec.Set
	count   int              // of groups
	states  []function.State // by group, then call
	bare    exec.Buffer      // by group
	seen    []exec.Set       // by call: group and argument
	waiting exec.Buffer      // for ordered calls: each input row and then its group
	sorter  order.Sorter
	account exec.Account

	scratch []value.Value
	at      int
}

func (a *aggregateCursor) Start() error {
	a.reset()
	if err := drain(a.input, a.add); err != nil {
		return err
	}
	if a.count == 0 && len(a.plan.Collations) == 0 {
		return a.newGroup(nil)
	}
	return a.feedOrdered()
}

func (a *aggregateCursor) add(row []value.Value) error {
	group, err := a.groupOf(row)
	if err != nil {
		return err
	}
	for i := range a.plan.Calls {
		if len(a.plan.Calls[i].OrderBy) > 0 {
			continue
		}
		if ok, err := a.admits(i, group, row); err != nil {
			return err
		} else if ok {
			if err := a.step(i, group, row); err != nil {
				return err
			}
		}
	}
	if !a.ordered {
		return nil
	}
	a.scratch = append(append(a.scratch[:0], row...), value.NewInt(int64(group)))
	return a.waiting.Append(a.c.Memory, a.scratch)
}

func (a *aggregateCursor) groupOf(row []value.Value) (group int, err error) {
	isNew := a.count == 0
	if keys := len(a.plan.Collations); keys > 0 {
		group, isNew, err = a.groups.Add(a.c.Memory, row[:keys])
	}
	if isNew && err == nil {
		err = a.newGroup(row)
	}
	return group, err
}

// newGroup adds a group with its first row, which is nil if the input is empty.
func (a *aggregateCursor) newGroup(row []value.Value) error {
	a.count++
	for _, call := range a.plan.Calls {
		a.states = append(a.states, call.Func.New(call.Collation))
	}
	if len(a.plan.Bare) > 0 {
		if err := a.bare.Append(a.c.Memory, a.gather(row, a.plan.Bare)); err != nil {
			return err
		}
	}
	return a.account.Charge(a.c.Memory, stateBytes*len(a.plan.Calls))
}

func (a *aggregateCursor) gather(row []value.Value, columns []int) []value.Value {
	a.scratch = a.scratch[:0]
	for _, column := range columns {
		var v value.Value
		if row != nil {
			v = row[column]
		}
		a.scratch = append(a.scratch, v)
	}
	return a.scratch
}

// admits applies the FILTER and DISTINCT of call i.
func (a *aggregateCursor) admits(i, group int, row []value.Value) (bool, error) {
	call := &a.plan.Calls[i]
	if call.Filter >= 0 && !row[call.Filter].IsTrue() {
		return false, nil
	}
	if !call.Distinct {
		return true, nil
	}
	a.scratch = append(a.scratch[:0], value.NewInt(int64(group)), row[call.Args[0]])
	_, added, err := a.seen[i].Add(a.c.Memory, a.scratch)
	return added, err
}

func (a *aggregateCursor) step(i, group int, row []value.Value) error {
	call, state := &a.plan.Calls[i], a.states[group*len(a.plan.Calls)+i]
	args := a.gather(row, call.Args)
	if Collects(call.Func) {
		if err := a.account.Charge(a.c.Memory, exec.RowBytes(args)); err != nil {
			return err
		}
	}
	if err := state.Step(args); err != nil || i != a.chooser || !state.(function.Chooser).Chosen() {
		return err
	}
	return a.bare.Replace(a.c.Memory, group, a.gather(row, a.plan.Bare))
}

// Collects reports whether the result of f is made of all its rows, so that it grows with them and
// depends on their order.
func Collects(f *function.Aggregate) bool {
	switch f.Name {
	case "count", "sum", "total", "avg", "min", "max":
		return false
	}
	return true
}

func (a *aggregateCursor) feedOrdered() error {
	var admitted exec.Buffer
	defer admitted.Reset()
	for i, call := range a.plan.Calls {
		if len(call.OrderBy) == 0 {
			continue
		}
		admitted.Reset()
		if err := a.collect(i, &admitted); err != nil {
			return err
		}
		if err := a.sorter.Sort(a.c, &admitted, call.OrderBy); err != nil {
			return err
		}
		for at := range a.sorter.Len() {
			row := a.sorter.Row(at)
			if err := a.step(i, int(row[len(row)-1].Int()), row); err != nil {
				return err
			}
		}
	}
	return nil
}

// collect copies the waiting rows that call i admits. Of equal values, DISTINCT keeps the first to
// arrive, not the first in order.
func (a *aggregateCursor) collect(i int, dst *exec.Buffer) error {
	for at := range a.waiting.Len() {
		row := a.waiting.Row(at)
		ok, err := a.admits(i, int(row[len(row)-1].Int()), row)
		if ok {
			err = dst.Append(a.c.Memory, row)
		}
		if err != nil {
			return err
		}
	}
	return a.c.Err()
}

func (a *aggregateCursor) Next() ([]value.Value, error) {
	if err := a.c.Err(); err != nil || a.at == a.count {
		return nil, err
	}
	row, calls := a.scratch[:0], len(a.plan.Calls)
	if len(a.plan.Collations) > 0 {
		row = append(row, a.groups.Row(a.at)...)
	}
	for _, state := range a.states[a.at*calls:][:calls] {
		v, err := state.Result()
		if err != nil {
			return nil, err
		}
		row = append(row, v)
	}
	if len(a.plan.Bare) > 0 {
		row = append(row, a.bare.Row(a.at)...)
	}
	a.at++
	a.scratch = row
	return row, nil
}

func (a *aggregateCursor) reset() {
	a.groups.Reset()
	a.bare.Reset()
	a.waiting.Reset()
	a.sorter.Reset()
	for i := range a.seen {
		a.seen[i].Reset()
	}
	a.account.Close()
	clear(a.scratch)
	a.states, a.count, a.at = nil, 0, 0
}

func (a *aggregateCursor) Release() {
	a.reset()
	a.input.Release()
}

func (a *aggregateCursor) Explain() *exec.Node { return a.plan.Node("RowAggregate", a.input) }
