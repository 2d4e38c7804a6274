package lbp

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec"
)

type groupCursor struct {
	plan     *Group
	team     *team[*grouper]
	parts    []int // by aggregate: the part of the sinks that computes it
	ran      bool
	sink, at int
	given    int64
	output   exec.Batch
}

func (c *groupCursor) Start() error {
	c.ran, c.sink, c.at, c.given = false, 0, 0, 0
	return nil
}

func (c *groupCursor) run() error {
	all := c.team.sinks[0]
	c.reset()
	c.team.start()
	all.grow(all.groups(), 0)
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

func (c *groupCursor) Next(most int) (exec.Batch, error) {
	if !c.ran {
		if err := c.run(); err != nil {
			return nil, err
		}
	}
	sinks := c.team.sinks
	for c.at >= sinks[c.sink].groups() && c.plan.Segmented && c.sink+1 < len(sinks) {
		c.sink, c.at = c.sink+1, 0
	}
	all, w := sinks[c.sink], c.team.leader
	from, to := c.at, min(c.at+most, all.groups())
	if !w.ok() || from >= to {
		return nil, w.err
	}
	keys := len(c.plan.Keys)
	for i := range keys {
		all.table.Column(i, from, to, &c.output[i])
	}
	for i, part := range c.parts {
		if err := all.parts[part].results(c.plan.Aggregates[i].Func, from, to, &c.output[keys+i]); err != nil {
			return nil, err
		}
	}
	c.at = to
	c.given += int64(to - from)
	return c.output, nil
}

func (c *groupCursor) Release() {
	for i := range c.output {
		c.output[i].Empty()
	}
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
