package advisor

import (
	"cmp"
	"context"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/layout"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

// Statement is the join blocks of a statement, and how often it runs.
type Statement struct {
	Blocks []*optimizer.Query
	Runs   float64
}

// Options is what advice is given for.
type Options struct {
	Catalog *catalog.Catalog
	Store   *views.Store
	Off     exec.Switches
	Limits  views.Limits // on building one view
	// Budget bounds the bytes of all that is advised. 0 stands for the size of the tables.
	Budget int64
}

// Advice is one index. Its figures are estimates, and suppose that the advice before it was followed.
type Advice struct {
	DDL, Name string
	Kind      string  // as in aplus_indexes
	Gain      float64 // nanoseconds saved over all runs
	Speedup   float64 // of the statements that it helps
	Bytes     int64
}

const (
	// The dearest statements propose candidates, and the best of those are costed on all of them.
	maxStatements = 64
	maxFinalists  = 96
	// An index must bring some statement leastSpeedup, since less is within the error of the estimates;
	// and a view more for each further hop, which every write pays for.
	leastSpeedup  = 1.2
	speedupPerHop = 0.4
	leastSaving   = 500 // nanoseconds a run, which keeps tiny tables free of indexes
	leastBudget   = 1 << 20
)

type advisor struct {
	Options
	ctx        context.Context
	definer    *layout.Definer
	statements []Statement
	matches    map[string]float64 // estimated, by a view's SELECT
	proposals
}

// Advise returns the indexes that pay most for their bytes, the best first.
func Advise(ctx context.Context, statements []Statement, o Options) (_ []Advice, err error) {
	if o.Store.Design == nil {
		return nil, nil
	}
	a := &advisor{Options: o, ctx: ctx, statements: statements, matches: map[string]float64{}}
	if a.Budget == 0 {
		for _, t := range o.Store.Tables.Tables() {
			a.Budget += t.Bytes()
		}
		a.Budget = max(a.Budget, leastBudget)
	}
	a.definer, err = layout.NewDefiner(o.Catalog, o.Store)
	if err != nil {
		return nil, err
	}
	now, err := a.keepDearest()
	if err != nil {
		return nil, err
	}
	finalists, err := a.screen(now, a.propose())
	if err != nil {
		return nil, err
	}
	chosen, err := a.choose(now, finalists)
	if err == nil {
		chosen, err = a.prune(now, chosen)
	}
	if err != nil {
		return nil, err
	}
	return a.describe(now, chosen)
}

// world is a store, perhaps with stand-ins, and what all runs of each statement cost on it.
type world struct {
	store *views.Store
	costs []float64
}

func (a *advisor) cost(s Statement, store *views.Store) (cost float64, err error) {
	for _, block := range s.Blocks {
		if err := a.ctx.Err(); err != nil {
			return 0, err
		}
		result, err := optimizer.Plan(block, store, a.Off)
		if err != nil {
			return 0, err
		}
		cost += result.Cost * s.Runs
	}
	return cost, nil
}

// keepDearest drops all but the dearest statements, and returns the world as it is.
func (a *advisor) keepDearest() (world, error) {
	type costed struct {
		Statement
		cost float64
	}
	all, now := make([]costed, len(a.statements)), world{store: a.Store}
	for i, s := range a.statements {
		cost, err := a.cost(s, a.Store)
		if err != nil {
			return now, err
		}
		all[i] = costed{s, cost}
	}
	slices.SortStableFunc(all, func(x, y costed) int { return cmp.Compare(y.cost, x.cost) })
	a.statements = nil
	for _, s := range all[:min(len(all), maxStatements)] {
		a.statements, now.costs = append(a.statements, s.Statement), append(now.costs, s.cost)
	}
	return now, nil
}

// add returns a world with more indexes. If only is not nil, it costs just those statements anew.
func (a *advisor) add(w world, only []int, indexes ...*candidate) (_ world, err error) {
	next := world{w.store, slices.Clone(w.costs)}
	for _, c := range indexes {
		next.store = c.addTo(next.store)
	}
	for i, s := range a.statements {
		if (only == nil || slices.Contains(only, i)) &&
			slices.ContainsFunc(indexes, func(c *candidate) bool { return c.concerns(s) }) {
			next.costs[i], err = a.cost(s, next.store)
			if err != nil {
				return next, err
			}
		}
	}
	return next, nil
}

// benefit is how one world is better than another.
type benefit struct {
	gain    float64
	speedup float64 // of the statements that get cheap enough; 0 if there are none
}

// benefit compares the worlds without and with a candidate.
func (a *advisor) benefit(c *candidate, before, after world) (b benefit) {
	var was, is float64
	least := leastSpeedup + speedupPerHop*float64(c.furtherHops)
	for i, cost := range after.costs {
		b.gain += before.costs[i] - cost
		if before.costs[i] > max(cost*least, cost+leastSaving*a.statements[i].Runs) {
			was, is = was+before.costs[i], is+cost
		}
	}
	b.speedup = was / max(is, 1)
	return b
}

func (b benefit) worthwhile() bool { return b.gain > 0 && b.speedup > 0 }
