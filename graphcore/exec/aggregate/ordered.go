package aggregate

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/parallel"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Ordered groups rows by their first len(Collations) columns, and feeds each group's rows to the calls in the order of
// their arrival. It serves what Group cannot compute in parts: group_concat, the JSON aggregates, and bare columns.
// It gives the keys, the calls' results and the Bare columns. Without keys it gives exactly one row.
type Ordered struct {
	exec.Label
	Input      exec.Plan
	Collations []value.Collation
	Calls      []Call
	// Bare columns come from a group's first row or, if there is a call of min or max, from the row
	// that the last such call chose.
	Bare []int
}

// Call is an aggregate function over columns of the input.
type Call struct {
	Func      *function.Aggregate
	Args      []int
	Filter    int // negative for none
	Distinct  bool
	Collation value.Collation
	OrderBy   []order.Key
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

// Open implements exec.Plan.
func (p *Ordered) Open(c *exec.Context) exec.Cursor {
	o := &orderedCursor{plan: p, c: c, input: p.Input.Open(c), groups: exec.NewSet(c, p.Collations), chooser: -1}
	o.output = make(exec.Batch, len(p.Collations)+len(p.Calls)+len(p.Bare))
	for i, call := range p.Calls {
		o.seen = append(o.seen, exec.NewSet(c, []value.Collation{value.Binary, call.Collation}))
		o.sorts = o.sorts || len(call.OrderBy) > 0
		if _, chooses := call.Func.New(call.Collation).(function.Chooser); chooses && len(p.Bare) > 0 {
			o.chooser = i
		}
	}
	return exec.Measure(c, o)
}

const (
	// stateBytes is about what the state of an aggregate function takes.
	stateBytes = 80
	// feedRows is how many rows gather before they are fed to the calls, so that several cores can share them.
	feedRows = 1 << 14
	// groupsPerShare is how many consecutive groups go to one core, so that no two write to one cache line.
	groupsPerShare = 16
)

type orderedCursor struct {
	plan    *Ordered
	c       *exec.Context
	input   exec.Cursor
	chooser int  // the call that picks the bare columns, or -1
	sorts   bool // some call has an ORDER BY, so it needs all rows of a group at once

	groups *exec.Set
	count  int              // of groups
	states []function.State // by group from first on, then call
	first  int
	bare   column.Cells // by group, then column
	seen   []*exec.Set  // by call: group and argument

	rows    exec.Table // that wait to be fed
	groupOf []uint32   // by waiting row
	sorter  order.Sorter
	account exec.Account
	claimed int // bytes of the states, from the arena
	later   deferred

	at     int
	output exec.Batch
}

func (o *orderedCursor) Start() error {
	o.reset()
	o.count = column.Bit(len(o.plan.Collations) == 0)
	if err := exec.Drain(o.input, o.add); err != nil {
		return err
	}
	if !o.later.active {
		if err := o.feed(o.count); err != nil {
			return err
		}
	}
	if o.later.active { // even the last rows may have made it so
		return o.sortDeferred()
	}
	return nil
}

// addStates gives states to the groups before one.
func (o *orderedCursor) addStates(end int) error {
	before := len(o.states)
	for len(o.states) < (end-o.first)*len(o.plan.Calls) {
		for _, call := range o.plan.Calls {
			o.states = append(o.states, call.Func.New(call.Collation))
		}
	}
	return o.charge((len(o.states) - before) * stateBytes)
}

// charge records that the states have grown. Once they are too many for the heap, all further rows are deferred.
func (o *orderedCursor) charge(bytes int) error {
	if !o.later.active && o.c.Arena().Claim(bytes) {
		o.claimed += bytes
	} else {
		o.later.active = true
	}
	return o.account.Charge(o.c.Memory, bytes)
}

func (o *orderedCursor) add(rows exec.Batch) error {
	first := len(o.groupOf)
	o.groupOf = column.Extend(o.groupOf, first+rows.Len())
	if keys := len(o.plan.Collations); keys > 0 {
		copy(o.groupOf[first:], o.groups.Add(rows[:keys]))
	}
	for row, group := range o.groupOf[first:] {
		o.count = max(o.count, int(group)+1)
		if len(o.plan.Bare) > 0 && int(group)*len(o.plan.Bare) == o.bare.Len() {
			o.setBare(int(group), rows, row)
		}
	}
	if err := cmp.Or(o.groups.Charge(o.c.Memory), o.rows.Append(o.c.Memory, rows)); err != nil {
		return err
	}
	// A call that sorts cannot be fed before all rows have come.
	crowded := o.sorts && !o.c.Arena().Fits(stateBytes*o.rows.Len())
	switch {
	case o.later.active || crowded:
		return o.deferWaiting()
	case !o.sorts && o.rows.Len() >= o.feedLimit():
		return o.feed(o.count)
	}
	return nil
}

// feedLimit returns how many rows gather before they are fed. Under a small memory limit, their states must fit it.
func (o *orderedCursor) feedLimit() int {
	if o.c.Arena().Fits(feedRows * stateBytes * len(o.plan.Calls)) {
		return feedRows
	}
	return exec.BatchSize / 2
}

func (o *orderedCursor) setBare(group int, rows exec.Batch, row int) {
	for i, c := range o.plan.Bare {
		o.bare.Set(o.c.Arena(), group*len(o.plan.Bare)+i, rows[c].Value(row))
	}
}

// feed gives the waiting rows, which are of groups before one, to the calls.
func (o *orderedCursor) feed(end int) error {
	if err := o.addStates(end); err != nil {
		return err
	}
	for i := 0; i < len(o.plan.Calls) && o.rows.Len() > 0; i++ {
		places, err := o.admitted(i)
		if err == nil {
			err = o.feedCall(i, places)
		}
		if err != nil {
			return err
		}
	}
	o.rows.Rewind()
	o.groupOf = o.groupOf[:0]
	return o.c.Err()
}

// admitted returns the waiting rows that pass the FILTER and DISTINCT of a call, in the order of its ORDER BY. Of equal
// values, DISTINCT keeps the first to arrive, not the first in order.
func (o *orderedCursor) admitted(i int) (places []uint32, err error) {
	call, rows := &o.plan.Calls[i], o.rows.Columns
	places = column.Iota(rows.Len())
	if call.Filter >= 0 {
		places = slices.DeleteFunc(places, func(row uint32) bool { return !rows[call.Filter].Value(int(row)).IsTrue() })
	}
	if call.Distinct && len(places) > 0 {
		var groups column.Vector
		groups.SetIDs(o.groupOf, nil)
		pairs := make(exec.Batch, 2)
		pairs[0].Pick(&groups, places)
		pairs[1].Pick(&rows[call.Args[0]], places)
		firsts, err := o.seen[i].AddNew(o.c.Memory, pairs, nil)
		if err != nil {
			return nil, err
		}
		places = choose(places, firsts)
	}
	if len(call.OrderBy) == 0 || len(places) == 0 {
		return places, nil
	}
	keys := make(exec.Batch, len(call.OrderBy))
	sortBy := slices.Clone(call.OrderBy)
	for k := range keys {
		keys[k].Pick(&rows[sortBy[k].Column], places)
		sortBy[k].Column = k
	}
	sorted, err := o.sorter.Sort(o.c, keys, sortBy, order.Limit{})
	return choose(places, sorted), err
}

// choose replaces each of some numbers by the place that it is the number of.
func choose(places, numbers []uint32) []uint32 {
	for i, number := range numbers {
		numbers[i] = places[number]
	}
	return numbers
}

// feedCall steps a call through some waiting rows. Each core takes a share of the groups.
func (o *orderedCursor) feedCall(i int, places []uint32) error {
	shares := 1
	if len(places) >= feedRows/4 && o.count > groupsPerShare && i != o.chooser && !o.c.Off.Has(exec.Parallel) {
		shares = runtime.GOMAXPROCS(0)
	}
	errs, bytes := make([]error, shares), make([]int, shares)
	parallel.For(shares, func(share int) {
		own := places
		if shares > 1 {
			own = o.shareOf(places, share, shares)
		}
		bytes[share], errs[share] = o.step(i, own)
	})
	for _, n := range bytes {
		errs = append(errs, o.charge(n))
	}
	return cmp.Or(errs...)
}

// shareOf returns those of some waiting rows whose groups belong to one of several shares.
func (o *orderedCursor) shareOf(places []uint32, share, shares int) []uint32 {
	own, k := make([]uint32, len(places)), 0
	for _, place := range places {
		own[k] = place
		k += column.Bit(o.groupOf[place]/groupsPerShare%uint32(shares) == uint32(share))
	}
	return own[:k]
}

// step gives some rows to a call, and returns the memory that this has added to its states.
func (o *orderedCursor) step(i int, places []uint32) (bytes int, err error) {
	call := &o.plan.Calls[i]
	args, run := make(exec.Batch, len(call.Args)), make([][]value.Value, len(call.Args))
	row := make([]value.Value, len(call.Args))
	grows := Collects(call.Func)
	var text []byte
	for part := range slices.Chunk(places, exec.BatchSize) {
		for k, c := range call.Args {
			args[k].Pick(&o.rows.Columns[c], part)
			args[k].DecodeInts()
			args[k].Widen()
		}
		for from, to := 0, 0; from < len(part) && err == nil; from = to {
			group := int(o.groupOf[part[from]])
			state := o.states[(group-o.first)*len(o.plan.Calls)+i]
			to = from + 1
			collector, collects := state.(function.Collector)
			if !collects {
				row = args.Row(from, row)
				bytes += exec.RowBytes(row) * column.Bit(grows)
				err = o.stepOne(i, state, row, part[from])
				continue
			}
			for to < len(part) && int(o.groupOf[part[to]]) == group {
				to++
			}
			for k := range run {
				run[k] = args[k].Values[from:to]
			}
			text, err = collector.StepAll(run, text)
			bytes += len(text)
		}
		if err != nil {
			break
		}
	}
	return bytes, err
}

// stepOne gives the arguments of a waiting row to the state of a call.
func (o *orderedCursor) stepOne(call int, state function.State, args []value.Value, place uint32) error {
	err := state.Step(args)
	if call == o.chooser && state.(function.Chooser).Chosen() {
		o.setBare(int(o.groupOf[place]), o.rows.Columns, int(place))
	}
	return err
}

func (o *orderedCursor) Next(most int) (exec.Batch, error) {
	from, to := o.at, min(o.at+most, o.count)
	if err := o.c.Err(); err != nil || from == to {
		return nil, err
	}
	if o.later.active {
		var err error
		if to, err = o.feedDeferred(from, to); err != nil {
			return nil, err
		}
	}
	o.at = to
	keys := len(o.plan.Collations)
	calls := len(o.plan.Calls)
	bare := len(o.plan.Bare)
	for c := range o.output {
		v := &o.output[c]
		if c < keys {
			o.groups.Column(c, from, to, v)
			continue
		}
		v.Reset(column.Mixed, to-from)
		for group := from; group < to; group++ {
			if c >= keys+calls {
				v.Values[group-from] = o.bare.At(group*bare + c - keys - calls)
				continue
			}
			result, err := o.states[(group-o.first)*calls+c-keys].Result()
			if err != nil {
				return nil, err
			}
			v.Values[group-from] = result
		}
		v.Narrow()
	}
	return o.output, nil
}

func (o *orderedCursor) reset() {
	o.groups.Reset()
	o.rows.Reset()
	o.sorter.Reset()
	for _, seen := range o.seen {
		seen.Reset()
	}
	for i := range o.output {
		o.output[i].Empty()
	}
	o.account.Close()
	o.c.Arena().Unclaim(o.claimed)
	o.states, o.first, o.claimed = nil, 0, 0
	o.bare.Reset(o.c.Arena())
	o.later.reset()
	o.groupOf = column.Emptied(o.groupOf)
	o.count, o.at = 0, 0
}

func (o *orderedCursor) Release() {
	o.reset()
	o.input.Release()
}

func (o *orderedCursor) Explain() *exec.Node { return o.plan.Node("RowAggregate", o.input) }
