package advisor

import (
	"cmp"
	"context"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/translate/layout"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

// Statement is the join blocks of a statement, and how often it runs.
type Statement struct {
	Blocks []*optimizer.Query
	Runs   float64
	// Written is the rows, by table ID, that were inserted or deleted during those runs. It may be short.
	Written []float64

	position int // among the statements that Advise was given
}

// Options is what advice is given for.
type Options struct {
	Catalog *catalog.Catalog
	Store   *views.Store
	Off     exec.Switches
	Limits  views.Limits // on building one view
	// Budget bounds the bytes of all that is advised. 0 stands for the size of the tables.
	Budget int64
	// Whole says that the statements are the whole workload, which alone can justify a RECONFIGURE.
	Whole bool
	// Lab tries the advice. Without one, advice rests on estimates, and holds no RECONFIGURE.
	Lab Lab
}

// Advice is one index. Its figures are measured if there is a Lab, and suppose that the advice before it was followed.
type Advice struct {
	DDL, Name string
	Kind      string  // as in aplus_indexes
	Gain      float64 // nanoseconds saved over all runs, less the upkeep
	Speedup   float64 // of the statements that it helps
	Bytes     int64
}

const (
	// The dearest statements propose candidates, and the best of those are costed on all of them.
	maxStatements = 64
	maxFinalists  = 96
	// An index must bring some statement leastSpeedup, since less is within the error of the estimates;
	// and a view more for each further hop, with which that error grows.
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

	held         int64 // bytes that the lab has kept
	reconfigured map[store.TableID]bool
}

// Advise returns the indexes that pay most for their bytes, the best first.
func Advise(ctx context.Context, statements []Statement, o Options) ([]Advice, error) {
	if o.Store.Design == nil {
		return nil, nil
	}
	a := &advisor{
		Options: o, ctx: ctx, statements: slices.Clone(statements), matches: map[string]float64{},
		reconfigured: map[store.TableID]bool{},
	}
	for i := range a.statements {
		a.statements[i].position = i
	}
	if a.Budget == 0 {
		for _, t := range o.Store.Tables.Tables() {
			a.Budget += t.Bytes()
		}
		a.Budget = max(a.Budget, leastBudget)
	}
	if err := a.newDefiner(); err != nil {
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
	if a.Lab != nil {
		return a.confirm(now, finalists)
	}
	chosen, err := a.chooseNeeded(now, finalists)
	if err != nil {
		return nil, err
	}
	return a.describe(now, chosen)
}

func (a *advisor) newDefiner() (err error) {
	a.definer, err = layout.NewDefiner(a.Catalog, a.Store)
	return err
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

// present returns the world of the advisor's store.
func (a *advisor) present() (world, error) {
	now := world{store: a.Store}
	for _, s := range a.statements {
		cost, err := a.cost(s, a.Store)
		if err != nil {
			return now, err
		}
		now.costs = append(now.costs, cost)
	}
	return now, nil
}

// keepDearest drops all but the dearest statements, and returns the world as it is.
func (a *advisor) keepDearest() (world, error) {
	type costed struct {
		Statement
		cost float64
	}
	now, err := a.present()
	if err != nil {
		return now, err
	}
	all := make([]costed, len(a.statements))
	for i, s := range a.statements {
		all[i] = costed{s, now.costs[i]}
	}
	slices.SortStableFunc(all, func(x, y costed) int { return cmp.Compare(y.cost, x.cost) })
	a.statements, now.costs = nil, nil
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
func (a *advisor) benefit(c *candidate, before, after world) benefit {
	return a.weigh(c, leastSpeedup+speedupPerHop*float64(c.furtherHops), before.costs, after.costs)
}

// weigh compares what all runs of each statement cost without and with a candidate. It helps those that become least
// times cheaper, and is charged with the writes since the first of them began to run.
func (a *advisor) weigh(c *candidate, least float64, before, after []float64) (b benefit) {
	var was, is, upkeep float64
	for i, s := range a.statements {
		b.gain += before[i] - after[i]
		if before[i] > max(after[i]*least, after[i]+leastSaving*s.Runs) {
			was += before[i]
			is += after[i]
			upkeep = max(upkeep, c.upkeep.during(s))
		}
	}
	b.gain -= upkeep
	b.speedup = was / max(is, 1)
	return b
}

func (b benefit) worthwhile() bool { return b.gain > 0 && b.speedup > 0 }
