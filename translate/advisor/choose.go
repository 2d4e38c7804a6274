package advisor

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/aplusdb/aplus/translate/catalog"
)

func byMerit(x, y *candidate) int { return cmp.Compare(y.merit, x.merit) }

// rate sets a candidate's merit in a world, which is 0 if it is not worth having.
func (a *advisor) rate(w world, only []int, c *candidate) (world, error) {
	next, err := a.add(w, only, c)
	c.merit = 0
	if b := a.benefit(c, w, next); b.worthwhile() {
		c.merit = b.gain / float64(c.rankedBytes())
	}
	return next, err
}

// rankedBytes returns the size by which a candidate's gain is divided. A summary is so small that it would always come
// first, and leave too little for a much faster index to gain. So it ranks as if it were an ordered index.
func (c *candidate) rankedBytes() int64 {
	if rows := c.table.Count(); c.form == summaryIndex {
		return int64(max(rows*width(rows), 1))
	}
	return max(c.bytes, 1)
}

// screen returns the candidates that do most for the statements that proposed them.
func (a *advisor) screen(now world, queue []*candidate) (finalists []*candidate, err error) {
	for i := 0; i < len(queue); i++ {
		c := queue[i]
		feasible, err := a.imagine(c)
		if feasible && err == nil {
			_, err = a.rate(now, c.proposers, c)
		}
		if err != nil {
			return nil, err
		}
		if c.merit > 0 {
			finalists, queue = append(finalists, c), append(queue, c.halves()...)
		}
	}
	finalists = slices.DeleteFunc(finalists, func(c *candidate) bool { return c.bytes > a.Budget })
	slices.SortStableFunc(finalists, byMerit)
	return fairShare(finalists, len(a.statements)), nil
}

// fairShare cuts a sorted list down to about maxFinalists, so that one dear statement does not crowd out the others.
func fairShare(sorted []*candidate, statements int) []*candidate {
	taken := make([]int, statements)
	return slices.DeleteFunc(sorted, func(c *candidate) bool {
		wanted := false
		for _, s := range c.proposers {
			taken[s]++
			wanted = wanted || taken[s] <= max(2, maxFinalists/statements)
		}
		return !wanted
	})
}

// chooseNeeded chooses among some candidates, and drops the choices that later ones have made needless.
func (a *advisor) chooseNeeded(now world, candidates []*candidate) ([]*candidate, error) {
	chosen, err := a.choose(now, slices.Clone(candidates))
	if err != nil {
		return nil, err
	}
	return a.prune(now, chosen)
}

// choose takes the candidate with most gain per byte until none fits the budget or is worth having. Since
// one index seldom makes another more useful, only the leader is rated again after a choice.
func (a *advisor) choose(w world, rest []*candidate) (chosen []*candidate, err error) {
	for _, c := range rest {
		if _, err := a.rate(w, nil, c); err != nil {
			return nil, err
		}
	}
	for left := a.Budget; ; {
		rest = slices.DeleteFunc(rest, func(c *candidate) bool { return c.merit == 0 || c.bytes > left })
		slices.SortStableFunc(rest, byMerit)
		if len(rest) == 0 {
			return chosen, nil
		}
		leader := rest[0]
		next, err := a.rate(w, nil, leader)
		if err != nil {
			return nil, err
		}
		if leader.merit > 0 && (len(rest) == 1 || leader.merit >= rest[1].merit) {
			w, left, chosen, rest = next, left-leader.bytes, append(chosen, leader), rest[1:]
		}
	}
}

// prune drops the choices that later ones have made needless.
func (a *advisor) prune(now world, chosen []*candidate) ([]*candidate, error) {
	all, err := a.add(now, nil, chosen...)
	for i := 0; err == nil && i < len(chosen)-1; i++ {
		others := slices.Delete(slices.Clone(chosen), i, i+1)
		var without world
		without, err = a.add(now, nil, others...)
		if err == nil && !a.benefit(chosen[i], without, all).worthwhile() {
			chosen, all, i = others, without, i-1
		}
	}
	return chosen, err
}

// describe returns the advice that some choices are estimated to be.
func (a *advisor) describe(w world, chosen []*candidate) (advice []Advice, err error) {
	for _, c := range chosen {
		next, err := a.add(w, nil, c)
		if err != nil {
			return nil, err
		}
		b, name := a.benefit(c, w, next), a.nameFor(c, advice)
		advice, w = append(advice, Advice{c.ddl(name), name, c.kind, b.gain, max(1, b.speedup), c.bytes}), next
	}
	return advice, nil
}

// nameFor returns a name that no object and no earlier advice has. A layout goes by the name of its table.
func (a *advisor) nameFor(c *candidate, earlier []Advice) string {
	if c.form == primaryLayout {
		return c.table.Schema.Name
	}
	stem := c.name
	if catalog.IsReserved(stem) {
		stem = "on_" + stem
	}
	for n, name := 2, stem; ; n, name = n+1, stem+"_"+strconv.Itoa(n) {
		if !slices.ContainsFunc(a.Catalog.Objects(), func(o catalog.Object) bool {
			return catalog.SameName(o.Stored().Name, name)
		}) &&
			!slices.ContainsFunc(earlier, func(other Advice) bool { return other.Name == name }) {
			return name
		}
	}
}
