package aggregate

import (
	"slices"
	"sort"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/order"
	"github.com/aplusdb/aplus/graphcore/function"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// deferred is the rows that an Ordered has not fed to its calls, since their states would not fit memory. They may be
// in files. When all have come, they are sorted by group, and fed and given out a few groups at a time.
type deferred struct {
	active bool
	rows   exec.Table // the group is their last column
	sorter order.Sorter
	places []uint32 // of the rows that are left, by group
	// early holds the states that there were before.
	early []function.State
	batch exec.Batch
}

func (d *deferred) reset() {
	d.rows.Reset()
	d.sorter.Reset()
	d.active, d.places, d.early, d.batch = false, nil, nil, nil
}

func (d *deferred) groupAt(i int) int {
	return int(d.rows.Columns[len(d.rows.Columns)-1].Words[d.places[i]])
}

// deferWaiting moves the waiting rows to the deferred ones.
func (o *orderedCursor) deferWaiting() error {
	var groups column.Vector
	groups.SetIDs(o.groupOf, nil)
	o.later.active = true
	err := o.later.rows.Append(o.c.Memory, append(slices.Clip(o.rows.Columns), groups))
	o.rows.Rewind()
	o.groupOf = o.groupOf[:0]
	return err
}

func (o *orderedCursor) sortDeferred() (err error) {
	d := &o.later
	d.early, o.states = o.states, nil
	if d.rows.Len() > 0 {
		d.places, err = d.sorter.Sort(o.c, d.rows.Columns, []order.Key{{Column: len(d.rows.Columns) - 1}}, order.Limit{})
	}
	return err
}

// feedDeferred completes the states of groups from one on, and drops those of the groups before. It takes no more
// groups than up to another, and fewer if they have many rows. It returns where it has stopped.
func (o *orderedCursor) feedDeferred(from, to int) (end int, err error) {
	d, calls := &o.later, len(o.plan.Calls)
	if limit := o.feedLimit(); len(d.places) > limit {
		to = min(to, max(from+1, d.groupAt(limit)))
	}
	o.account.Refund()
	clear(d.early[:min(from*calls, len(d.early))][min(o.first*calls, len(d.early)):])
	o.states = slices.Clone(d.early[min(from*calls, len(d.early)):min(to*calls, len(d.early))])
	o.first = from
	rows := sort.Search(len(d.places), func(i int) bool { return d.groupAt(i) >= to })
	d.batch = column.Extend(d.batch, len(d.rows.Columns))
	for part := range slices.Chunk(d.places[:rows], exec.BatchSize) {
		for c := range d.batch {
			d.batch[c].Pick(&d.rows.Columns[c], part)
		}
		last := len(d.batch) - 1
		for _, group := range d.batch[last].Words {
			o.groupOf = append(o.groupOf, uint32(group))
		}
		err := o.rows.Append(o.c.Memory, d.batch[:last])
		if err == nil && !o.sorts {
			err = o.feed(to)
		}
		if err != nil {
			return 0, err
		}
	}
	d.places = d.places[rows:]
	return to, o.feed(to)
}
