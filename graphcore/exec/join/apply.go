package join

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// ApplyMode says what Apply does with the matches of a tuple.
type ApplyMode uint8

// The modes.
const (
	Optional      ApplyMode = iota // a left join
	OptionalCount                  // a left join whose source nobody reads
	Semi                           // keeps the tuples that have a match
	Anti                           // keeps those that have none
)

// Apply runs steps that bind one source on each batch of tuples, and joins the tuples with their matches.
type Apply struct {
	Mode   ApplyMode
	Source int
	Inner  []pipeline.Stage
}

// Describe implements pipeline.Step.
func (a *Apply) Describe(p *pipeline.Pattern) (string, string) {
	return [...]string{"LeftJoin", "LeftJoin", "SemiJoin", "AntiJoin"}[a.Mode], p.Label(a.Source)
}

type apply struct {
	*Apply
	w      *pipeline.Worker
	in     *pipeline.Node
	out    *pipeline.Group
	feed   pipeline.Once
	inner  *pipeline.Node
	origin pipeline.Slot

	running  bool
	given    uint32  // tuples whose matches have begun
	matches  []int64 // by tuple
	rows, up []uint32
}

// Open implements pipeline.Step.
func (a *Apply) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	op := &apply{Apply: a, w: w, in: in, out: in.Out, origin: w.PrivateSlot()}
	root := pipeline.NewGroup(in.Out)
	root.Define(op.origin, func(out []uint32) { copy(out, root.Up) })
	op.feed.Out = root
	op.inner = w.Chain(&op.feed, a.Inner)
	if a.Mode == Optional {
		op.out = pipeline.NewGroup(in.Out)
		w.Optional[a.Source] = true
		w.DefineSource(op.out, a.Source, nil)
	}
	return op, op.out
}

func (a *apply) Children() []*exec.Node { return []*exec.Node{a.inner.Explain()} }

func (a *apply) Start() {
	a.running = false
	a.feed.Withdraw()
}

func (a *apply) Release() {
	a.rows = column.Emptied(a.rows)
	a.up = column.Emptied(a.up)
}

func (a *apply) Next() bool {
	if !a.running {
		if !a.in.Pull() {
			return false
		}
		a.feed.Offer(a.in.Out.N)
		a.feed.Out.DropWeights() // the inner steps count for one tuple
		a.matches = column.Resize(a.matches, a.in.Out.N)
		a.running = true
		a.given = 0
		clear(a.matches)
	}
	for a.inner.Pull() && a.w.OK() {
		g := a.inner.Out
		origins, weights := g.Slot(a.origin), g.Weight()
		for i, origin := range origins {
			if weights != nil {
				a.matches[origin] += weights[i]
			} else {
				a.matches[origin]++
			}
		}
		if a.Mode == Optional {
			a.up, a.rows = a.up[:0], a.rows[:0]
			for i, row := range g.Slot(a.w.Sources[a.Source].Row) {
				a.unmatched(origins[i])
				a.up = append(a.up, origins[i])
				a.rows = append(a.rows, row)
				a.given = origins[i] + 1
			}
			return a.emit()
		}
	}
	a.running = false
	return a.finish()
}

// unmatched gives the tuples before one that have not been given. Matches come in the order of their tuples.
func (a *apply) unmatched(before uint32) {
	for ; a.given < before; a.given++ {
		a.up = append(a.up, a.given)
		a.rows = append(a.rows, column.None)
	}
}

func (a *apply) emit() bool {
	a.out.Begin(a.up)
	a.out.Put(a.w.Sources[a.Source].Row, a.rows)
	return true
}

// finish handles the batch once all its matches are known.
func (a *apply) finish() bool {
	switch a.Mode {
	case Optional:
		a.up, a.rows = a.up[:0], a.rows[:0]
		a.unmatched(uint32(a.in.Out.N))
		return a.emit()
	case OptionalCount:
		for i, n := range a.matches {
			a.matches[i] = max(n, 1)
		}
		a.w.Multiply(a.out, a.matches)
	default:
		selected, k := a.out.Selection(), 0
		for i, n := range a.matches {
			selected[k] = uint32(i)
			k += column.Bit(n == 0) ^ column.Bit(a.Mode == Semi)
		}
		a.out.Keep(selected[:k])
	}
	return true
}
