package rowop

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/rowop/order"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Leaders passes the first Count rows of each partition, in order, without sorting the others. Ties keep
// the order of their arrival. Count is small and positive.
type Leaders struct {
	Label
	Input                exec.Plan
	PartitionBy, OrderBy []order.Key
	Count                int
}

// Open implements exec.Plan.
func (p *Leaders) Open(c *exec.Context) exec.Cursor {
	l := &leadersCursor{plan: p, c: c, input: p.Input.Open(c), key: make([]value.Value, len(p.PartitionBy))}
	for _, k := range p.PartitionBy {
		l.partitions.Collations = append(l.partitions.Collations, k.Collation)
	}
	return Measure(c, l)
}

type leadersCursor struct {
	plan       *Leaders
	c          *exec.Context
	input      exec.Cursor
	key        []value.Value
	partitions exec.Set
	rows       exec.Buffer
	places     []int // for each partition, Count places in rows, in order; -1 where there is no row yet
	account    exec.Account
	at         int
}

func (l *leadersCursor) Start() error {
	l.reset()
	return drain(l.input, l.add)
}

func (l *leadersCursor) add(row []value.Value) error {
	places, err := l.placesOf(row)
	if err != nil {
		return err
	}
	last := len(places) - 1
	at, place := len(places), places[last]
	for at > 0 && (places[at-1] < 0 || order.Compare(l.plan.OrderBy, row, l.rows.Row(places[at-1])) < 0) {
		at--
	}
	switch {
	case at > last:
		return nil
	case place < 0:
		place, err = l.rows.Len(), l.rows.Append(l.c.Memory, row)
	default:
		err = l.rows.Replace(l.c.Memory, place, row)
	}
	copy(places[at+1:], places[at:])
	places[at] = place
	return err
}

func (l *leadersCursor) placesOf(row []value.Value) ([]int, error) {
	for i, k := range l.plan.PartitionBy {
		l.key[i] = row[k.Column]
	}
	n := l.plan.Count
	partition, added, err := l.partitions.Add(l.c.Memory, l.key)
	if added {
		l.places = slices.Grow(l.places, n)
		for range n {
			l.places = append(l.places, -1)
		}
		err = l.account.Charge(l.c.Memory, 8*n)
	}
	if err != nil {
		return nil, err
	}
	return l.places[partition*n:][:n], nil
}

func (l *leadersCursor) Next() ([]value.Value, error) {
	for l.at < len(l.places) {
		place := l.places[l.at]
		if l.at++; place >= 0 {
			return l.rows.Row(place), l.c.Err()
		}
	}
	return nil, nil
}

func (l *leadersCursor) reset() {
	l.partitions.Reset()
	l.rows.Reset()
	l.account.Close()
	clear(l.key)
	l.places, l.at = nil, 0
}

func (l *leadersCursor) Release() {
	l.reset()
	l.input.Release()
}

func (l *leadersCursor) Explain() *exec.Node { return l.plan.Node("TopKPerPartition", l.input) }
