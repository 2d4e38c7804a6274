package advisor

import (
	"slices"

	"github.com/aplusdb/aplus/translate/catalog"
	"github.com/aplusdb/aplus/views"
)

// Lab builds indexes for real and times statements on them, in a private copy of the database. It knows a statement by
// its position among those that Advise was given.
type Lab interface {
	// Try builds an index beside those that were kept, and times some statements without and with it.
	Try(index catalog.Entry, statements []int) (Trial, error)
	// Keep makes the index of the last Try a part of the copy, and returns the copy.
	Keep() (*catalog.Catalog, *views.Store)
	// Uses reports whether a statement's plan reads an index that was kept.
	Uses(statement int, name string) bool
}

// Trial is what an index did. It is zero if the index could not be built.
type Trial struct {
	Bytes int64
	// Timings leaves out the statements whose plans stay the same, and those that cannot be run.
	Timings []Timing
}

// Timing is the nanoseconds of one run of a statement, without and with an index.
type Timing struct {
	Statement     int
	Before, After float64
}

const (
	// maxRounds bounds how often the choice is made again after some of it has failed.
	maxRounds = 4
	// mostSlowdown is how many times slower an index may make a statement, if it wins that back on others.
	mostSlowdown = 1.25
)

// confirm chooses among the finalists by their estimates, and returns the choices that hold up in the lab.
func (a *advisor) confirm(now world, finalists []*candidate) (advice []Advice, err error) {
	var kept []*candidate // by advice
	for range maxRounds {
		chosen, err := a.chooseNeeded(now, finalists)
		if err != nil {
			return nil, err
		}
		var unhelped []int // statements
		for _, c := range chosen {
			confirmed, holds, err := a.try(c)
			if err != nil {
				return nil, err
			}
			if holds {
				advice = append(advice, confirmed)
				kept = append(kept, c)
			} else {
				unhelped = union(unhelped, c.proposers)
			}
		}
		// The next round is for the statements whose choices have failed.
		finalists = slices.DeleteFunc(finalists, func(c *candidate) bool {
			wanted := slices.ContainsFunc(c.proposers, func(s int) bool { return slices.Contains(unhelped, s) })
			return !wanted || slices.Contains(chosen, c)
		})
		if len(finalists) == 0 {
			break
		}
		now, finalists, err = a.rebase(finalists)
		if err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(withoutHalves(advice, kept), a.superseded), nil
}

// withoutHalves drops each view of one direction whose twin with both came later, and credits the twin with its gain.
func withoutHalves(advice []Advice, candidates []*candidate) (rest []Advice) {
	for i, half := range candidates {
		both := half.definition
		both.direction = bothDirections
		twin := slices.IndexFunc(candidates, func(c *candidate) bool { return c.definition == both })
		if twin > i {
			advice[twin].Gain += advice[i].Gain
		} else {
			rest = append(rest, advice[i])
		}
	}
	return rest
}

// try has the lab build a candidate. If it holds up, it becomes a part of the advisor's store.
func (a *advisor) try(c *candidate) (_ Advice, holds bool, err error) {
	if !a.fitsMemory(c) || (c.form == primaryLayout && a.reconfigured[c.table.ID]) {
		return Advice{}, false, nil
	}
	var concerned []int
	for _, s := range a.statements {
		if c.concerns(s) {
			concerned = append(concerned, s.position)
		}
	}
	name := a.nameFor(c, nil)
	trial, err := a.Lab.Try(c.entry(name), concerned)
	if err != nil {
		return Advice{}, false, err
	}
	b, harms := a.measured(c, trial)
	if harms || !b.worthwhile() || trial.Bytes > a.Budget {
		return Advice{}, false, nil
	}
	a.Catalog, a.Store = a.Lab.Keep()
	a.Budget -= trial.Bytes
	a.held += trial.Bytes + a.copiedBytes(c)
	if c.form == primaryLayout {
		a.reconfigured[c.table.ID] = true
	}
	return Advice{c.ddl(name), name, c.kind, b.gain, b.speedup, trial.Bytes}, true, nil
}

// measured is benefit for the times of a trial. harms says that the index makes some statement much slower.
func (a *advisor) measured(c *candidate, trial Trial) (_ benefit, harms bool) {
	before, after := make([]float64, len(a.statements)), make([]float64, len(a.statements))
	for _, t := range trial.Timings {
		i := slices.IndexFunc(a.statements, func(s Statement) bool { return s.position == t.Statement })
		before[i], after[i] = t.Before*a.statements[i].Runs, t.After*a.statements[i].Runs
		harms = harms || t.After > max(t.Before*mostSlowdown, t.Before+leastSaving)
	}
	return a.weigh(c, leastSpeedup, before, after), harms
}

// fitsMemory reports whether the lab can hold a candidate beside what it has kept.
func (a *advisor) fitsMemory(c *candidate) bool {
	return a.Limits.Memory == 0 || a.held+c.bytes+a.copiedBytes(c) <= a.Limits.Memory
}

// copiedBytes returns the size of what the lab must copy to build a candidate. A new layout stores the table in a new
// order, and a view needs a table whose changes are merged.
func (a *advisor) copiedBytes(c *candidate) (bytes int64) {
	t := c.table // as the database has it
	changed := t.Merged() < t.Len() || t.Tombstones() > 0
	if c.form != primaryLayout && (c.form != view || !changed) {
		return 0
	}
	for _, lists := range a.Store.Indexes.Family(t.ID).Primary {
		if lists != nil {
			bytes += lists.Bytes()
		}
	}
	return bytes + t.Bytes()
}

// rebase returns the world with the indexes that the lab has kept, and the candidates with stand-ins for that world.
func (a *advisor) rebase(candidates []*candidate) (now world, feasible []*candidate, err error) {
	if err := a.newDefiner(); err != nil {
		return now, nil, err
	}
	for _, c := range candidates {
		fits, err := a.imagine(c)
		if err != nil {
			return now, nil, err
		}
		if fits {
			feasible = append(feasible, c)
		}
	}
	now, err = a.present()
	return now, feasible, err
}

// superseded reports whether later advice has left an index without a statement that reads it.
func (a *advisor) superseded(advice Advice) bool {
	uses := func(s Statement) bool { return a.Lab.Uses(s.position, advice.Name) }
	return advice.Kind != primaryKind && !slices.ContainsFunc(a.statements, uses)
}
