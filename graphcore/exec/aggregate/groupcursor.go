package aggregate

import (
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
)

type groupCursor struct {
	plan     *Group
	team     *pipeline.Team[*grouper]
	parts    []int // by aggregate: the part of the sinks that computes it
	ran      bool
	sink, at int
	given    int64
	output   exec.Batch
}

func (c *groupCursor) Start() error {
	c.ran = false
	c.sink = 0
	c.at = 0
	c.given = 0
	return nil
}

func (c *groupCursor) run() error {
	all := c.team.Sinks[0]
	c.reset()
	c.team.Start()
	all.grow(all.groups(), 0)
	err := c.team.Drain()
	for i, other := range c.team.Sinks {
		if err == nil && i > 0 && !c.plan.Segmented {
			all.merge(other)
			other.reset()
		}
	}
	for i := 0; all.w.Err == nil && i < len(c.team.Sinks); i++ {
		c.team.Sinks[i].finish()
	}
	c.ran = true
	return all.w.Err
}

func (c *groupCursor) reset() {
	for _, sink := range c.team.Sinks {
		sink.reset()
	}
}

func (c *groupCursor) Next(most int) (exec.Batch, error) {
	if !c.ran {
		if err := c.run(); err != nil {
			return nil, err
		}
	}
	sinks := c.team.Sinks
	for c.at >= sinks[c.sink].groups() && c.plan.Segmented && c.sink+1 < len(sinks) {
		c.sink, c.at = c.sink+1, 0
	}
	all, w := sinks[c.sink], c.team.Leader
	from, to := c.at, min(c.at+most, all.groups())
	if !w.OK() || from >= to {
		return nil, w.Err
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
	c.team.Leader.Release()
	c.reset()
	c.team.Dismiss()
}

func (c *groupCursor) Explain() *exec.Node {
	p := c.plan.Pipeline.Pattern
	child := c.team.Leader.Last.Explain()
	n := &exec.Node{Operator: "Aggregate", Detail: formatAggregates(p, c.plan.Aggregates), Estimated: c.plan.Rows,
		Actual: c.given, Nanos: child.Nanos, Children: []*exec.Node{child}}
	separator := " by "
	for _, key := range c.plan.Keys {
		n.Detail += separator + p.Format("", key.Expr)
		separator = ", "
	}
	n.Detail = strings.TrimSpace(n.Detail)
	return n
}
