package list

import (
	"fmt"

	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
)

// Lists says which adjacency list each tuple reads.
type Lists struct {
	Source, Link int           // the edges, and their link to the vertex that a list's edges share
	Far          int           // their link to the neighbour, or adjacency.NoLink
	View         string        // empty for the primary index
	From         pipeline.Slot // the shared vertex
	Bound        pipeline.Slot // the list's owner: the same slot, or the row of the bound edge

	// Partition holds conditions that choose among the partitions. They read the keys that are levels
	// as the columns of source 0; Shown holds them as the query has them.
	Partition, Shown []*expr.Expr
	// Search narrows each partition by its first sort keys: all but the last by equality.
	Search []Search
	// Sorted asks for each partition as a list of its own, so that it is in order.
	Sorted bool
	// Automatic says that only the workload has asked for the primary index.
	Automatic bool
}

// Search is a range of one sort key.
type Search struct {
	Key       adjacency.Key
	Name      string
	Low, High eval.Comparand
}

func (l *Lists) format(p *pipeline.Pattern) string {
	text := fmt.Sprintf("%s from %s using %s", p.Label(l.Source), p.SlotName(l.Bound), l.indexName(p))
	if len(l.Shown) > 0 {
		text += " partition " + p.Format(" AND ", l.Shown...)
	}
	for _, s := range l.Search {
		if s.Low.Expr != nil && s.Low == s.High {
			text += " search " + s.Name + " at " + p.Format("", s.Low.Expr)
		} else {
			text += " search " + s.Name + eval.FormatRange(p, s.Low, s.High)
		}
	}
	return text
}

func (l *Lists) indexName(p *pipeline.Pattern) string {
	if l.View != "" {
		return l.View
	}
	kind := "primary"
	if l.Automatic {
		kind = "automatic"
	}
	return kind + "(" + p.SlotName(p.Sources[l.Source].Links[l.Link].Slot) + ")"
}

// aliasBound defines the link that all edges of a list share, which is known even if they are only counted.
func (l *Lists) aliasBound(w *pipeline.Worker, g *pipeline.Group) {
	g.Alias(w.Sources[l.Source].Links[l.Link].Slot, l.From)
}

// listReader finds the lists of a batch of tuples: len(runs) for each.
type listReader struct {
	*Lists
	*adjacency.Reader
	w        *pipeline.Worker
	in       *pipeline.Group
	runs     []adjacency.Run
	lists    []adjacency.List
	searches []search
	keys     expr.Flat
	// stretches says that the lists are not by tuple, but by stretch of tuples.
	stretches bool
}

func newListReader(w *pipeline.Worker, l *Lists, in *pipeline.Group) *listReader {
	r := &listReader{Lists: l, Reader: new(adjacency.Reader), w: w, in: in}
	for _, s := range l.Search {
		r.searches = append(r.searches, newSearch(w, s, in))
	}
	return r
}

func (r *listReader) Start() {
	ctx := r.w.Context
	ix := ctx.Indexes.Lists(adjacency.Member{Table: r.w.Sources[r.Source].Table, Link: r.Link}, r.View)
	r.Open(ix, ctx.Tables, ctx.Indexes)
	r.Serve(ctx.Cancel, ctx.Tables, ctx.Indexes)
	r.runs, r.lists = r.runs[:0], r.lists[:0]
	split := r.Sorted || len(r.Search) > 0
	if len(r.Partition) == 0 && !split {
		r.runs = append(r.runs, adjacency.AllPartitions)
		return
	}
	for i, values := range ix.Partitions() {
		r.keys, ctx.Env.Row = values, &r.keys
		holds, err := ctx.Env.Holds(r.Partition)
		r.w.Fail(err)
		if last := len(r.runs) - 1; holds && !split && last >= 0 && r.runs[last].To == uint32(i) {
			r.runs[last].To++
		} else if holds {
			r.runs = append(r.runs, adjacency.Run{From: uint32(i), To: uint32(i + 1)})
		}
	}
	if len(r.runs) == 0 {
		r.runs = append(r.runs, adjacency.Run{}) // every tuple has a list, if an empty one
	}
}

func (r *listReader) Release() { r.Close() }

// sift drops the tuples that are quickly known to have no list, and reports whether any are left.
func (r *listReader) sift() bool {
	if selected, ok := r.Sift(r.in.Slot(r.Bound), r.in.Selection()); ok {
		r.in.Keep(selected)
	}
	return r.in.N > 0
}

// resolve finds the lists of the current tuples.
func (r *listReader) resolve() {
	r.lists = r.Resolve(r.in.Slot(r.Bound), r.runs, r.lists)
	for i := range r.searches {
		if s := &r.searches[i]; !s.count(r) {
			s.narrow(r)
		}
	}
}

// of returns the lists of a tuple, and the number of the first.
func (r *listReader) of(tuple int) (lists []adjacency.List, first int) {
	first = tuple * len(r.runs)
	return r.lists[first : first+len(r.runs)], first
}

// byNeighbour reports whether each list is sorted by its neighbours' IDs.
func (r *listReader) byNeighbour() bool {
	ix := r.Index()
	for _, run := range r.runs {
		if min(int(run.To), len(ix.Partitions()))-int(run.From) > 1 {
			return false
		}
	}
	return ix.ByNeighbour()
}

// edgeSlots are the private slots that say which entry of which list a tuple's edge is.
type edgeSlots struct{ owner, entry pipeline.Slot }

// define makes g the home of the listed edges. The operator puts their entries in the slots returned.
func (r *listReader) define(g *pipeline.Group) edgeSlots {
	slots := edgeSlots{r.w.PrivateSlot(), r.w.PrivateSlot()}
	links := r.w.Sources[r.Source].Links
	g.Define(slots.entry, nil)
	g.Define(slots.owner, nil)
	owners := func() []uint32 {
		if r.byParent() {
			return g.Up
		}
		return g.Slot(slots.owner)
	}
	r.w.DefineSource(g, r.Source, func(out []uint32) { r.Rows(r.lists, owners(), g.Slot(slots.entry), out) })
	r.aliasBound(r.w, g)
	if r.Far != adjacency.NoLink {
		g.Define(links[r.Far].Slot, func(out []uint32) { r.Neighbours(r.lists, owners(), g.Slot(slots.entry), out) })
	}
	return slots
}

// byParent reports whether a tuple's list has the number of its parent.
func (r *listReader) byParent() bool { return len(r.runs) == 1 && !r.stretches }

// put fills the slots of the listed edges.
func (r *listReader) put(g *pipeline.Group, slots edgeSlots, owners, entries []uint32) {
	g.Put(slots.entry, entries)
	if !r.byParent() {
		g.Put(slots.owner, owners)
	}
}
