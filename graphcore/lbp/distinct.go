package lbp

import (
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Distinct keeps the first tuple with each value of some keys. It must see all tuples in their order, so its pipeline
// has one worker.
type Distinct struct {
	Keys       []*expr.Expr
	Collations []value.Collation
}

func (d *Distinct) describe(*Pattern) (string, string) { return "Distinct", "" }

type distinct struct {
	w      *worker
	in     *stage
	keys   vectors
	seen   *exec.Set
	places []uint32
}

func (d *Distinct) open(w *worker, in *stage) (operator, *group) {
	w.shared.morsels.serial = true
	return &distinct{w: w, in: in, keys: w.compileVectors(d.Keys, in.out), seen: exec.NewSet(d.Collations)}, in.out
}

func (d *distinct) start()   { d.seen.Reset() }
func (d *distinct) release() { d.seen.Reset() }

func (d *distinct) next() bool {
	if !d.in.pull() {
		return false
	}
	var err error
	d.places, err = d.seen.AddNew(d.w.ctx.Memory, d.keys.eval(), d.places)
	d.in.out.keep(d.places)
	return err == nil || d.w.fail(err)
}
