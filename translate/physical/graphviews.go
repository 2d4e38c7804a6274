package physical

import (
	"cmp"
	"context"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/pgq"
	"github.com/aplusdb/aplus/translate/route"
	"github.com/aplusdb/aplus/views"
)

// traversalPlanner plans a search or an algorithm once all its elements are tables.
type traversalPlanner func(route.Planner) (exec.Plan, error)

// traversal plans a search or an algorithm now, or when it runs if it touches views.
func (p *planner) traversal(g logical.Graph, label exec.Label, plan traversalPlanner) exec.Plan {
	if len(g.Views) == 0 {
		planned, err := plan(p.routes())
		p.fail(err)
		return planned
	}
	v := &overViews{rows: label.Rows, graph: g.Graph, design: p.store.Design, off: p.off, plan: plan}
	for _, e := range slices.Concat(g.Vertices, g.Edges) {
		if shared := g.Views[e]; shared != nil {
			v.elements = append(v.elements, e)
			v.inputs = append(v.inputs, p.sharedTable(shared, true).plan)
		}
	}
	return v
}

// overViews is a traversal of a graph whose elements include views. Once in an execution it stores their rows as
// temporary tables, builds their lists, and plans the traversal on them.
type overViews struct {
	rows     float64
	graph    *pgq.Graph
	elements []*pgq.Element
	inputs   []exec.Plan // by element; each is an exec.Stored
	design   *views.Design
	off      exec.Switches
	plan     traversalPlanner
}

func (v *overViews) Open(c *exec.Context) exec.Cursor { return v.OpenAhead(c, nil) }

func (v *overViews) OpenAhead(c *exec.Context, upcoming exec.Upcoming) exec.Cursor {
	return &overViewsCursor{overViews: v, ctx: c, upcoming: upcoming}
}

type overViewsCursor struct {
	*overViews
	ctx      *exec.Context
	upcoming exec.Upcoming
	inner    exec.OnTemporary
}

func (c *overViewsCursor) Start() error {
	if c.inner.Cursor == nil || c.inner.Fork.Execution != c.ctx.Execution {
		c.Release()
		if err := c.build(); err != nil {
			return err
		}
	}
	copy(c.inner.Fork.Env.Params, c.ctx.Env.Params)
	return c.inner.Cursor.Start()
}

func (c *overViewsCursor) build() error {
	rows := map[*pgq.Element]exec.Batch{}
	for i, e := range c.elements {
		table, err := c.inputs[i].(exec.Stored).Table(c.ctx)
		if err != nil {
			return err
		}
		rows[e] = table.Columns
		// The table and its lists take about as much as the rows do, and as much again while they are built.
		if err := c.inner.Account.Hold(c.ctx.Memory, 2*table.Columns.Bytes()); err != nil {
			return err
		}
	}
	routes := route.Planner{Store: &views.Store{Tables: c.ctx.Tables, Indexes: c.ctx.Indexes, Design: c.design}, Off: c.off}
	routes, err := routes.Storing(cmp.Or(c.ctx.Cancel, context.Background()), c.ctx.Arena(), c.graph, rows)
	if err != nil {
		return err
	}
	plan, err := c.plan(routes)
	if err != nil {
		return err
	}
	c.inner.Fork = c.ctx.Fork()
	c.inner.Fork.Tables, c.inner.Fork.Indexes = routes.Store.Tables, routes.Store.Indexes
	c.inner.Cursor = exec.OpenAhead(plan, c.inner.Fork, c.upcoming)
	return nil
}

func (c *overViewsCursor) Next(most int) (exec.Batch, error) { return c.inner.Cursor.Next(most) }

func (c *overViewsCursor) Release() { c.inner.Release() }

func (c *overViewsCursor) Explain() *exec.Node {
	return c.inner.Explain(c.rows, exec.OpenAll(c.ctx, c.inputs))
}
