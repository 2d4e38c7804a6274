package advisor

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/views"
)

// maxProposals bounds the new candidates of one statement.
const maxProposals = 128

// proposals is the candidates so far.
type proposals struct {
	candidates []*candidate
	byText     map[definition]*candidate
	quota      int                 // how many more may be added
	standIns   int                 // that were named
	distinct   map[tableColumn]int // values in a sample
}

type tableColumn struct {
	table  store.TableID
	column int
}

// propose returns the candidates of all statements.
func (a *advisor) propose() []*candidate {
	a.byText, a.distinct = map[definition]*candidate{}, map[tableColumn]int{}
	var all []*part
	for i, s := range a.statements {
		a.quota = maxProposals
		for _, block := range s.Blocks {
			p := a.newPattern(block, i)
			for source, t := range p.tables {
				if t != nil {
					p.proposeOrdered(source)
					p.proposeSummaries(source)
				}
			}
			parts := p.parts()
			p.proposeLayouts(parts)
			a.proposeParts(slices.Concat(generalise(parts, (*part).shape), generalise(parts, (*part).likeness), parts))
			all = append(all, parts...)
		}
	}
	a.quota = maxProposals
	a.proposeParts(generalise(all, (*part).likeness))
	return a.candidates
}

func (a *advisor) proposeParts(parts []*part) {
	for _, p := range parts {
		if len(p.conditions) > 0 {
			a.offer(p.candidate())
		}
	}
}

// offer adds a candidate, or only its proposers if it is known.
func (ps *proposals) offer(c *candidate) {
	if known := ps.byText[c.definition]; known != nil {
		known.proposers = union(known.proposers, c.proposers)
	} else if ps.quota > 0 {
		ps.byText[c.definition], ps.candidates, ps.quota = c, append(ps.candidates, c), ps.quota-1
	}
}

// union returns a with the items of b that it lacks. It leaves a as it is.
func union[T comparable](a, b []T) []T {
	a = slices.Clip(a)
	for _, item := range b {
		if !slices.Contains(a, item) {
			a = append(a, item)
		}
	}
	return a
}

const sampleSize = 512

// isCategory reports whether a column has few values, each in many rows.
func (ps *proposals) isCategory(t *store.Table, column int) bool {
	const most = 32
	return ps.sampledValues(t, column) <= min(most, min(sampleSize, t.Count())/4)
}

// sampledValues returns how many different values a column has in a sample of the rows.
func (ps *proposals) sampledValues(t *store.Table, column int) int {
	values, known := ps.distinct[tableColumn{t.ID, column}]
	if !known {
		seen := map[uint64]bool{}
		for _, row := range views.SampleRows(t, sampleSize) {
			seen[value.Hash(t.Value(row, column), value.Binary)] = true
		}
		values = len(seen)
		ps.distinct[tableColumn{t.ID, column}] = values
	}
	return values
}
