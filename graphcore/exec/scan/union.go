package scan

import (
	"slices"
	"strings"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Union extends each tuple by the rows that any of several searches finds, each row once. It serves
// an OR such as src = ? OR dst = ?, which a Filter must still test.
type Union struct {
	Source  int
	Lookups []Lookup // of rows with an ID at a link; they need no Slot
	Scans   []IndexScan
}

// Describe implements pipeline.Step.
func (u *Union) Describe(p *pipeline.Pattern) (string, string) {
	var arms []string
	for _, l := range u.Lookups {
		arms = append(arms, p.SlotName(p.Sources[u.Source].Links[l.Link].Slot)+" at "+l.Key.format(p))
	}
	for i := range u.Scans {
		arms = append(arms, u.Scans[i].formatSearch(p))
	}
	return "IndexUnion", p.Label(u.Source) + " using " + strings.Join(arms, " and ")
}

type union struct {
	*Union
	w       *pipeline.Worker
	in      *pipeline.Node
	out     *pipeline.Group
	lookups []linkSearch
	scans   []indexScan

	tuple       int // whose rows were found last
	more        bool
	found, left []uint32
	rows, up    []uint32
}

// linkSearch finds the rows that have a key at a link: in its key index, or else in its lists.
type linkSearch struct {
	keys   keyReader
	unique *adjacency.KeyIndex
	lists  adjacency.Reader
}

// Open implements pipeline.Step.
func (u *Union) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	op := &union{Union: u, w: w, in: in, out: pipeline.NewGroup(in.Out)}
	for i := range u.Lookups {
		op.lookups = append(op.lookups, linkSearch{keys: newKeyReader(w, &u.Lookups[i].Key, in.Out)})
	}
	for i := range u.Scans {
		op.scans = append(op.scans, indexScan{IndexScan: &u.Scans[i], w: w, keys: newKeyReader(w, &u.Scans[i].Key, in.Out)})
	}
	w.DefineSource(op.out, u.Source, nil)
	return op, op.out
}

func (u *union) Start() {
	t, ctx := u.w.Tables[u.Source], u.w.Context
	for i, l := range u.Lookups {
		if member := (adjacency.Member{Table: t.ID, Link: l.Link}); t.Links()[l.Link].Unique {
			u.lookups[i].unique = ctx.Indexes.Key(member)
		} else {
			u.lookups[i].lists.Open(ctx.Indexes.Lists(member, ""), ctx.Tables, ctx.Indexes)
		}
	}
	u.more, u.left = false, nil
}

func (u *union) Release() {
	for i := range u.lookups {
		l := &u.lookups[i]
		l.lists.Close()
		l.unique = nil
		l.keys.spare = column.Emptied(l.keys.spare)
	}
	for i := range u.scans {
		u.scans[i].Release()
	}
	u.found = column.Emptied(u.found)
	u.left = nil
}

func (u *union) Next() bool {
	if !u.more {
		if !u.in.Pull() {
			return false
		}
		u.tuple, u.more = -1, true
	}
	u.rows, u.up = u.rows[:0], u.up[:0]
	for u.more && len(u.rows) < exec.BatchSize {
		n := min(len(u.left), exec.BatchSize-len(u.rows))
		u.rows = append(u.rows, u.left[:n]...)
		u.left = u.left[n:]
		u.up = column.Extend(u.up, len(u.up)+n)
		column.Repeat(u.up[len(u.up)-n:], uint32(u.tuple))
		if len(u.left) == 0 {
			u.tuple++
			u.more = u.tuple < u.in.Out.N && u.w.OK()
			if u.more {
				u.find()
			}
		}
	}
	u.out.Begin(u.up)
	u.out.Put(u.w.Sources[u.Source].Row, u.rows)
	return true
}

// find leaves the rows of the current tuple.
func (u *union) find() {
	u.found = u.found[:0]
	for i := range u.lookups {
		l := &u.lookups[i]
		for l.keys.only(u.tuple); l.keys.Next(); {
			if id := l.keys.id(u.Source, u.Lookups[i].Link); id != column.None && l.unique == nil {
				u.found = l.lists.AppendRows(u.found, id)
			} else if id != column.None && l.unique.Row(id) != column.None {
				u.found = append(u.found, l.unique.Row(id))
			}
		}
	}
	for i := range u.scans {
		s := &u.scans[i]
		for s.keys.only(u.tuple); s.keys.Next(); {
			u.found = s.appendRows(u.found)
		}
	}
	slices.Sort(u.found)
	u.left = slices.Compact(u.found)
}
