package optimizer

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/views"
)

// Plan returns the cheapest plan that it finds for a block.
func Plan(q *Query, s *views.Store, off exec.Switches) (Result, error) {
	q = simplifyOuterJoins(q, s.Tables)
	p := newPlanner(q, s, off, situation{})
	v, err := p.plan()
	if err != nil {
		return Result{}, err
	}
	result := v.Result
	result.Demand = p.demand(result.Cost)
	if staged := p.stage(v); staged != nil {
		result.Plan = staged
	} else if len(v.assumptions) > 0 || len(v.notes) > 0 || v.rescans {
		result.Plan = &adaptive{q, s.Design, off, v}
	}
	return result, nil
}

// planner searches for the plan of one block. It is the last of four layers, each of which embeds the one before: the
// block says what must be found, the estimator how many rows that gives, and the matcher which views hold them.
type planner struct {
	matcher
	scope      sources // that the search under way binds
	factorize  bool    // sources that nobody reads may become weights
	hasty      bool    // the search pursues few plans
	bushy      bool    // hash joins may build on several tables
	folds      map[foldKey]*foldPlan
	buildSides map[sources]*node
}

func newPlanner(q *Query, s *views.Store, off exec.Switches, known situation) *planner {
	p := new(planner)
	p.block = newBlock(p.withoutNullTests(q, s), s, off)
	p.situation = known
	p.factorize = !off.Has(exec.Factorize) && !p.volatile
	p.matchViews()
	return p
}

// variant is a plan with what it rests on.
type variant struct {
	Result
	assumptions []func(*exec.Context) bool
	notes       []string // why views were passed over
	repeated    bool     // it is for a block that starts many times in one execution
	rescans     bool     // it scans a table at each start, which such a plan might not
}

// adaptive runs the variant of a block whose assumptions hold.
type adaptive struct {
	query  *Query
	design *views.Design
	off    exec.Switches
	first  *variant
}

const (
	maxVariants = 16
	// manyStarts is how often a block starts in one execution before it is worth a hash table that lasts.
	manyStarts = 8
)

func (a *adaptive) Open(c *exec.Context) exec.Cursor {
	cursor := &adaptiveCursor{adaptive: a, ctx: c}
	cursor.add(a.first)
	return cursor
}

type openVariant struct {
	*variant
	exec.Cursor
	started bool
}

type adaptiveCursor struct {
	*adaptive
	ctx       *exec.Context
	variants  []*openVariant
	current   *openVariant
	execution uint64
	starts    int
}

func (c *adaptiveCursor) add(v *variant) {
	if len(c.variants) == maxVariants {
		c.variants[0].Release()
		c.variants = slices.Delete(c.variants, 0, 1)
	}
	c.current = &openVariant{variant: v, Cursor: v.Plan.Open(c.ctx)}
	c.variants = append(c.variants, c.current)
}

func (c *adaptiveCursor) Start() error {
	c.starts++
	if c.execution != c.ctx.Execution {
		c.execution, c.starts = c.ctx.Execution, 1
	}
	repeated := c.starts > manyStarts && (c.current.rescans || c.current.repeated)
	fits := func(v *openVariant) bool {
		return v.repeated == repeated &&
			!slices.ContainsFunc(v.assumptions, func(holds func(*exec.Context) bool) bool { return !holds(c.ctx) })
	}
	if i := slices.IndexFunc(c.variants, fits); i >= 0 {
		c.current = c.variants[i]
	} else {
		s := &views.Store{Tables: c.ctx.Tables, Indexes: c.ctx.Indexes, Design: c.design}
		v, err := newPlanner(c.query, s, c.off, situation{c.ctx, c.first.Ordered, repeated}).plan()
		if err != nil {
			return err
		}
		c.add(v)
	}
	c.current.started = true
	return c.current.Start()
}

func (c *adaptiveCursor) Next(most int) (exec.Batch, error) { return c.current.Next(most) }

func (c *adaptiveCursor) Release() {
	for _, v := range c.variants {
		if v.started {
			v.Release()
			v.started = false
		}
	}
}

func (c *adaptiveCursor) Explain() *exec.Node {
	n := c.current.Explain()
	if c.ctx.Analyze {
		n.Notes = append(n.Notes, c.current.notes...)
	}
	return n
}
