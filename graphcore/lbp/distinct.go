package lbp

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/hash"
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

func (d *Distinct) describe(*Pattern) (string, string) {
	switch {
	case d.Other == nil:
		return "Distinct", ""
	case d.Except:
		return "Distinct", "except the rows of the second input"
	}
	return "Distinct", "among the rows of the second input"
}

type distinct struct {
	w      *worker
	in     *stage
	keys   vectors
	seen   *exec.Set
	places []uint32

	other  exec.Cursor // optional
	loaded bool
	// others holds the rows of other. For EXCEPT it is the set of those seen, so they count as duplicates.
	others *exec.Set
	finder hash.Finder
}

func (d *Distinct) open(w *worker, in *stage) (operator, *group) {
	w.shared.morsels.serial = true
	op := &distinct{w: w, in: in, keys: w.compileVectors(d.Keys, in.out), seen: exec.NewSet(d.Collations)}
	op.others = op.seen
	if d.Other != nil {
		op.other = d.Other.Open(w.ctx)
	}
	if d.Other != nil && !d.Except {
		op.others = exec.NewSet(d.Collations)
	}
	if d.Other == nil || d.Except {
		op.seen.Expected = in.Rows
	}
	op.others.Expected = max(op.others.Expected, d.OtherRows)
	return op, in.out
}

func (d *distinct) children() []*exec.Node {
	if d.other == nil {
		return nil
	}
	return []*exec.Node{d.other.Explain()}
}

func (d *distinct) start() {
	d.seen.Reset()
	d.others.Reset()
	d.finder.Open(nil)
	d.loaded = d.other == nil
}

func (d *distinct) release() {
	d.start()
	if d.other != nil {
		d.other.Release()
	}
}

func (d *distinct) load() error {
	d.loaded = true
	d.finder.Open(d.others.Table)
	return exec.Drain(d.other, func(rows exec.Batch) error {
		d.others.Add(rows)
		return d.others.Charge(d.w.ctx.Memory)
	})
}

func (d *distinct) next() bool {
	if !d.loaded {
		d.w.fail(d.load())
	}
	if d.w.err != nil || !d.in.pull() {
		return false
	}
	tuples := d.in.out
	if d.others != d.seen {
		tuples.keepFound(d.finder.Find(d.keys.eval()))
	}
	if tuples.n == 0 {
		return true
	}
	var err error
	d.places, err = d.seen.AddNew(d.w.ctx.Memory, d.keys.eval(), d.places)
	tuples.keep(d.places)
	return err == nil || d.w.fail(err)
}
