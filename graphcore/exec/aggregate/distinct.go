package aggregate

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/hash"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Distinct keeps the first tuple with each value of some keys. With Other it is INTERSECT or EXCEPT: it keeps only the
// values that are rows of that plan, or only those that are not. It must see all tuples in their order, so its pipeline
// has one worker.
type Distinct struct {
	Keys       []*expr.Expr
	Collations []value.Collation
	Other      exec.Plan // optional
	Except     bool
	OtherRows  float64 // estimated
}

// Describe implements pipeline.Step.
func (d *Distinct) Describe(*pipeline.Pattern) (string, string) {
	switch {
	case d.Other == nil:
		return "Distinct", ""
	case d.Except:
		return "Distinct", "except the rows of the second input"
	}
	return "Distinct", "among the rows of the second input"
}

type distinct struct {
	w      *pipeline.Worker
	in     *pipeline.Node
	keys   eval.Vectors
	seen   *exec.Set
	places []uint32

	other  exec.Cursor // optional
	loaded bool
	// others holds the rows of other. For EXCEPT it is the set of those seen, so they count as duplicates.
	others *exec.Set
	finder hash.Finder
}

// Open implements pipeline.Step.
func (d *Distinct) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	w.Shared.Morsels.Serial = true
	op := &distinct{w: w, in: in, keys: eval.CompileVectors(w, d.Keys, in.Out), seen: exec.NewSet(w.Context, d.Collations)}
	op.others = op.seen
	if d.Other != nil {
		op.other = d.Other.Open(w.Context)
	}
	if d.Other != nil && !d.Except {
		op.others = exec.NewSet(w.Context, d.Collations)
	}
	if d.Other == nil || d.Except {
		op.seen.Expected = in.Rows
	}
	op.others.Expected = max(op.others.Expected, d.OtherRows)
	return op, in.Out
}

func (d *distinct) Children() []*exec.Node {
	if d.other == nil {
		return nil
	}
	return []*exec.Node{d.other.Explain()}
}

func (d *distinct) Start() {
	d.seen.Reset()
	d.others.Reset()
	d.finder.Open(nil)
	d.loaded = d.other == nil
}

func (d *distinct) Release() {
	d.Start()
	if d.other != nil {
		d.other.Release()
	}
}

func (d *distinct) load() error {
	d.loaded = true
	d.finder.Open(d.others.Table)
	return exec.Drain(d.other, func(rows exec.Batch) error {
		d.others.Add(rows)
		return d.others.Charge(d.w.Context.Memory)
	})
}

func (d *distinct) Next() bool {
	if !d.loaded {
		d.w.Fail(d.load())
	}
	if d.w.Err != nil || !d.in.Pull() {
		return false
	}
	tuples := d.in.Out
	if d.others != d.seen {
		tuples.KeepFound(d.finder.Find(d.keys.Eval()))
	}
	if tuples.N == 0 {
		return true
	}
	var err error
	d.places, err = d.seen.AddNew(d.w.Context.Memory, d.keys.Eval(), d.places)
	tuples.Keep(d.places)
	return err == nil || d.w.Fail(err)
}
