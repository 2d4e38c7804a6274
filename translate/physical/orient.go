package physical

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/traverse"
	"github.com/aplusdb/aplus/graphcore/value"
	"github.com/aplusdb/aplus/translate/logical"
	"github.com/aplusdb/aplus/translate/optimizer"
	"github.com/aplusdb/aplus/views"
)

// fewEnds is for how many ends of each start a search from both ends is repeated, before one search finds them all.
const fewEnds = 3

// island is sources of a block that equalities join, with the estimated rows of that join.
type island struct {
	sources uint64
	rows    float64
}

// orientation decides, for each path search of a block, which of its ends are known before it runs.
type orientation struct {
	*planner
	block   *logical.Select
	islands []*island // by source; filled as they are needed
}

// oriented returns s with only the rowids that each path search starts from as its Args. An open end is joined to the
// search's rows.
func (p *planner) oriented(s *logical.Select) *logical.Select {
	var searches []int
	for i, source := range s.Sources {
		if _, ok := source.Query.(*logical.Paths); ok {
			searches = append(searches, i)
		}
	}
	if searches == nil {
		return s
	}
	c := *s
	c.Sources = slices.Clone(s.Sources)
	c.Where = slices.Clip(s.Where)
	o := &orientation{planner: p, block: &c, islands: make([]*island, len(s.Sources))}
	for len(searches) > 0 {
		next := slices.MinFunc(searches, func(a, b int) int { return cmp.Compare(o.starts(a), o.starts(b)) })
		o.orient(next)
		searches = slices.DeleteFunc(searches, func(i int) bool { return i == next })
	}
	return &c
}

// ends returns the islands at the ends of a search.
func (o *orientation) ends(search int) (first, last *island) {
	args := o.block.Sources[search].Args
	return o.islandOf(args[0].Source), o.islandOf(args[1].Source)
}

// starts returns how often a search has to run at least.
func (o *orientation) starts(search int) float64 {
	first, last := o.ends(search)
	return min(first.rows, last.rows)
}

func (o *orientation) orient(search int) {
	source := &o.block.Sources[search]
	paths := *source.Query.(*logical.Paths)
	first, last := o.ends(search)
	pairs := first.rows
	if first != last {
		pairs *= last.rows
	}
	// An end that the conditions inside the path read must be known before the search.
	read := sourcesOf(source.Args[2:])
	findsFirst := read&source.Args[0].Sources() == 0 && !paths.OneWay
	findsLast := read&source.Args[1].Sources() == 0
	switch {
	case o.off.Has(exec.PathEnds):
		paths.Open[1] = findsLast
	case first == last || max(first.rows, last.rows) <= fewEnds:
	case findsLast && (first.rows <= last.rows || !findsFirst && last.rows > fewEnds):
		paths.Open[1] = true
	case findsFirst && (last.rows < first.rows || first.rows > fewEnds):
		paths.Open[0] = true
	}
	if open := slices.Index(paths.Open[:], true); open >= 0 {
		found := expr.NewColumn(search, [...]int{traverse.FirstColumn, traverse.LastColumn}[open])
		o.block.Where = append(o.block.Where, &expr.Expr{
			Op: expr.Eq, Affinity: value.AffinityInteger, Args: []*expr.Expr{source.Args[open], found},
		})
		source.Args = slices.Delete(slices.Clone(source.Args), open, open+1)
		pairs = [...]float64{last.rows, first.rows}[open]
	}
	source.Query = &paths
	o.settle(&island{first.sources | last.sources, pairs * o.pathRows(&paths)})
}

func sourcesOf(list []*expr.Expr) (sources uint64) {
	for _, e := range list {
		sources |= e.Sources()
	}
	return sources
}

func (o *orientation) settle(i *island) {
	for source := range o.islands {
		if i.sources&(1<<source) != 0 {
			o.islands[source] = i
		}
	}
}

func (o *orientation) islandOf(source int) *island {
	if o.islands[source] != nil {
		return o.islands[source]
	}
	var usable uint64
	for i, s := range o.block.Sources {
		if s.Kind == logical.Inner && s.ArgSources() == 0 {
			usable |= 1 << i
		}
	}
	set := uint64(1) << source
	for before := uint64(0); set != before; {
		before = set
		for _, e := range o.block.Where {
			if o.connects(e) && e.Sources()&set != 0 && e.Sources()&^usable == 0 {
				set |= e.Sources()
			}
		}
	}
	o.settle(&island{set, o.estimate(set)})
	return o.islands[source]
}

// connects reports whether e makes its sources one island. An equality between the two ends
// of a search does not, since it may hold for too many pairs to search each.
func (o *orientation) connects(e *expr.Expr) bool {
	return e.Op == expr.Eq && !slices.ContainsFunc(o.block.Sources, func(source logical.Source) bool {
		_, isSearch := source.Query.(*logical.Paths)
		return isSearch && sourcesOf(knownEnds(&source)) == e.Sources()
	})
}

// estimate returns the rows of the join of some sources. A derived table counts as a few rows, since it is not
// planned yet.
func (o *orientation) estimate(set uint64) float64 {
	q := &optimizer.Query{Output: []*expr.Expr{null}}
	numbers := make([]int, len(o.block.Sources))
	for rest := set; rest != 0; rest &= rest - 1 {
		at := bits.TrailingZeros64(rest)
		s := &o.block.Sources[at]
		source := optimizer.Source{Name: s.Name}
		if s.Table != nil {
			source.Table = s.Table.ID
		} else {
			source.Plan, source.Rows = values(q.Output).plan, functionRows
		}
		numbers[at], q.Sources = len(q.Sources), append(q.Sources, source)
	}
	for _, e := range o.block.Where {
		if e.Sources() != 0 && e.Sources()&^set == 0 {
			q.Where = append(q.Where, views.Renumber(e, numbers))
		}
	}
	result, err := optimizer.Plan(q, o.store, o.off)
	if err != nil {
		o.fail(err)
	}
	return max(1, result.Rows)
}
