package views

import (
	"context"
	"slices"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/list"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/exec/scan"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/spill"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/store"
)

// matchers runs a view's own query and its delta queries on the primary indexes, for one goroutine.
type matchers struct {
	view    *View
	ctx     *exec.Context
	pattern pipeline.Pattern
	seeds   []uint32
	byHop   []*pipeline.Matcher // from some edges at that hop
}

func newMatchers(v *View, tables *store.Snapshot) *matchers {
	m := &matchers{view: v, ctx: exec.NewContext(nil, 0), byHop: make([]*pipeline.Matcher, len(v.Hops))}
	for i, id := range v.Tables {
		m.pattern.AddTable(v.Aliases[i], tables.Table(id))
	}
	return m
}

// state is the tables and indexes that a query runs on, and the bounds on its work.
type state struct {
	tables  *store.Snapshot
	indexes *adjacency.Set
	cancel  context.Context
	memory  *exec.Budget
}

// all returns every match.
func (m *matchers) all(s state) (adjacency.Paths, error) {
	paths := make(adjacency.Paths, len(m.view.Hops))
	return paths, m.run(m.matcher(0, &scan.Scan{Source: m.view.Hops[0].Source}), s, paths)
}

// through appends the matches that have one of some live rows at a hop.
func (m *matchers) through(s state, hop int, rows []uint32, paths adjacency.Paths) error {
	if len(rows) == 0 {
		return nil
	}
	if m.byHop[hop] == nil {
		m.byHop[hop] = m.matcher(hop, &scan.Rows{Source: m.view.Hops[hop].Source, Rows: &m.seeds})
	}
	m.seeds = rows
	defer func() { m.seeds = nil }()
	return m.run(m.byHop[hop], s, paths)
}

func (m *matchers) run(matcher *pipeline.Matcher, s state, paths adjacency.Paths) error {
	c := m.ctx
	c.Tables = s.tables
	c.Indexes = s.indexes
	c.Cancel = s.cancel
	c.Memory = s.memory
	c.Execution++
	defer func() {
		c.Tables = nil
		c.Indexes = nil
		c.Cancel = nil
		c.Memory = nil
	}()
	return matcher.Run(paths)
}

// matcher returns the pipeline that starts with the edges at a hop, and follows the chain to both its ends.
func (m *matchers) matcher(start int, scan pipeline.Step) *pipeline.Matcher {
	v := m.view
	b := chainBuilder{matchers: m, pending: slices.Clone(v.Conditions), places: map[int]pipeline.Slot{}}
	first := v.Hops[start]
	b.add(scan, first.Source)
	b.reach(first.Start, b.slot(first.Source, first.From))
	b.reach(start+1, b.slot(first.Source, first.To))
	for len(b.places) <= len(v.Hops) {
		for k, hop := range v.Hops {
			from, hasFrom := b.places[hop.Start]
			if to, hasTo := b.places[k+1]; hasFrom && !hasTo {
				b.extend(from, hop, k+1)
			} else if hasTo && !hasFrom {
				b.extend(to, hop.reversed(), hop.Start)
			}
		}
	}
	sources := make([]int, len(v.Hops))
	for k, hop := range v.Hops {
		sources[k] = hop.Source
	}
	const cost = 1e6 // a guess, which leaves it to the clock whether other cores help
	return pipeline.NewMatcher(&pipeline.Pipeline{Pattern: &m.pattern, Stages: b.stages, Cost: cost}, m.ctx, sources)
}

type chainBuilder struct {
	*matchers
	stages  []pipeline.Stage
	bound   uint64
	pending []*expr.Expr
	places  map[int]pipeline.Slot // that are reached
}

func (b *chainBuilder) slot(source, link int) pipeline.Slot {
	return b.pattern.Sources[source].Links[link].Slot
}

// add appends a step that binds a source, and the conditions that can then be tested.
func (b *chainBuilder) add(step pipeline.Step, source int) {
	b.stages = append(b.stages, pipeline.Stage{Step: step})
	b.bound = b.bound | 1<<source
	var due []*expr.Expr
	b.pending = slices.DeleteFunc(b.pending, func(e *expr.Expr) bool {
		if e.Sources()&^b.bound == 0 {
			due = append(due, e)
		}
		return e.Sources()&^b.bound == 0
	})
	if len(due) > 0 {
		b.stages = append(b.stages, pipeline.Stage{Step: &eval.Filter{Conditions: due}})
	}
}

func (b *chainBuilder) extend(from pipeline.Slot, hop Hop, place int) {
	b.add(&list.Extend{
		Lists: list.Lists{Source: hop.Source, Link: hop.From, Far: hop.To, From: from, Bound: from},
	}, hop.Source)
	b.reach(place, b.slot(hop.Source, hop.To))
}

func (b *chainBuilder) reach(place int, id pipeline.Slot) {
	b.places[place] = id
	for _, vertex := range b.view.Vertices {
		if vertex.Place == place {
			b.add(&list.ColumnExtend{Source: vertex.Source, Link: vertex.Link, From: id}, vertex.Source)
		}
	}
}

// entries returns matches as the entries of one of the view's indexes. They share no memory that Arrange overwrites.
func entries(mem *spill.Arena, def *adjacency.Def, tables *store.Snapshot, paths adjacency.Paths) adjacency.Entries {
	if def.ByEdge {
		return adjacency.Entries{Bounds: paths[0], Rows: paths[1]} // the view's only index
	}
	return adjacency.ByVertex(mem, tables.Table(def.Table), def.Link, paths[0])
}
