package lbp

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/value"
)

type groupCursor struct {
	plan     *Group
	team     *team[*grouper]
	ran      bool
	sink, at int
	given    int64
	vectors  []column.Vector
	row      []value.Value
}

func (c *groupCursor) Start() error {
	c.ran, c.sink, c.at, c.given = false, 0, 0, 0
	return nil
}

func (c *groupCursor) run() error {
	all := c.team.sinks[0]
	c.reset()
	c.team.start()
	all.prepare()
	err := c.team.drain()
	for i, other := range c.team.sinks {
		if err == nil && i > 0 && !c.plan.Segmented {
			all.merge(other)
			other.reset()
		}
	}
	for i := 0; all.w.err == nil && i < len(c.team.sinks); i++ {
		c.team.sinks[i].finish()
	}
	c.ran = true
	return all.w.err
}

func (c *groupCursor) reset() {
	for _, sink := range c.team.sinks {
		sink.reset()
	}
}

func (c *groupCursor) Next() ([]value.Value, error) {
	if !c.ran {
		if err := c.run(); err != nil {
			return nil, err
		}
	}
	all := c.team.sinks[c.sink]
	for c.at >= all.groups() && c.plan.Segmented && c.sink+1 < len(c.team.sinks) {
		c.sink, c.at, all = c.sink+1, 0, c.team.sinks[c.sink+1]
	}
	if w := c.team.leader; c.at >= all.groups() || (c.at%batch == batch-1 && !w.ok()) {
		return nil, w.err
	}
	for i := range all.keys {
		c.row[i] = all.table.value(c.at, i)
	}
	for i := range all.parts {
		var err error
		if c.row[len(all.keys)+i], err = all.parts[i].result(c.at); err != nil {
			return nil, err
		}
	}
	c.at, c.given = c.at+1, c.given+1
	return c.row, nil
}

// NextBatch implements exec.Batcher for the groups of the sink that Next has begun to give out.
func (c *groupCursor) NextBatch(most int) ([]column.Vector, error) {
	all, w := c.team.sinks[c.sink], c.team.leader
	n := min(most, all.groups()-c.at)
	if !c.ran || n <= 0 {
		return nil, nil
	}
	if !w.ok() {
		return nil, w.err
	}
	c.vectors = grow(c.vectors, len(c.row))
	for i := range all.keys {
		all.table.column(i, c.at, c.at+n, &c.vectors[i])
		c.vectors[i].Narrow()
		c.vectors[i].DecodeInts()
	}
	for i := range all.parts {
		v := &c.vectors[len(all.keys)+i]
		v.Reset(column.Mixed, n)
		for j := range n {
			var err error
			if v.Values[j], err = all.parts[i].result(c.at + j); err != nil {
				return nil, err
			}
		}
		v.Narrow()
	}
	c.at, c.given = c.at+n, c.given+int64(n)
	return c.vectors, nil
}

func (c *groupCursor) Release() {
	c.vectors = nil
	c.team.leader.release()
	c.reset()
	c.team.dismiss()
}

func (c *groupCursor) Explain() *exec.Node {
	p, child := c.plan.Pipeline.Pattern, c.team.leader.last.explain()
	n := &exec.Node{Operator: "Aggregate", Detail: formatAggregates(p, c.plan.Aggregates), Estimated: c.plan.Rows,
		Actual: c.given, Nanos: child.Nanos, Children: []*exec.Node{child}}
	for i, key := range c.plan.Keys {
		n.Detail += map[bool]string{true: " by ", false: ", "}[i == 0] + p.Format("", key.Expr)
	}
	n.Detail = strings.TrimSpace(n.Detail)
	return n
}
