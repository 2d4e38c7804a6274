package lbp

import (
	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Project is a plan that streams a row for each tuple of a pipeline, as often as its weight says.
type Project struct {
	Pipeline *Pipeline
	Output   []*expr.Expr
}

// Open implements exec.Plan.
func (p *Project) Open(c *exec.Context) exec.Cursor {
	w := newWorker(p.Pipeline, c, new(shared), true)
	return &projection{w: w, rowMaker: w.newRowMaker(p.Output)}
}

// rowMaker turns the tuples of a pipeline into rows.
type rowMaker struct {
	tuple
	output []*expr.Expr
	// An expression that may fail or is dear has no evaluator. It is computed only for the rows that are taken.
	evaluators []evaluator
	vectors    []*column.Vector
	row        []value.Value
}

func (w *worker) newRowMaker(output []*expr.Expr) rowMaker {
	n := len(output)
	m := rowMaker{tuple{w: w, g: w.last.out}, output, make([]evaluator, n), make([]*column.Vector, n), make([]value.Value, n)}
	for i, e := range output {
		if w.vectorizes(e) {
			m.evaluators[i] = w.compile(e, m.g)
		}
	}
	return m
}

func (m *rowMaker) newBatch() {
	for i, e := range m.evaluators {
		if e != nil {
			m.vectors[i] = e.eval()
		}
	}
}

func (m *rowMaker) make(tuple int) []value.Value {
	for i, v := range m.vectors {
		if v != nil {
			m.row[i] = v.Value(tuple)
		} else {
			m.row[i] = m.value(m.output[i], tuple)
		}
	}
	return m.row
}

type projection struct {
	rowMaker
	w       *worker
	at, n   int
	repeats int64
}

func (p *projection) Start() error {
	p.at, p.n, p.repeats = 0, 0, 0
	p.w.start()
	return p.w.err
}

func (p *projection) Next() ([]value.Value, error) {
	if p.repeats == 0 {
		if p.at++; p.at >= p.n {
			if p.n = 0; !p.w.last.pull() || !p.w.ok() {
				return nil, p.w.err
			}
			p.at, p.n = 0, p.g.n
			p.newBatch()
		}
		if p.repeats = 1; p.g.weight() != nil {
			p.repeats = p.g.weights[p.at]
		}
	}
	if p.repeats--; p.repeats%batch == batch-1 {
		p.w.ok()
	}
	if row := p.make(p.at); p.w.err == nil {
		return row, nil
	}
	return nil, p.w.err
}

func (p *projection) Release() { p.w.release() }

func (p *projection) Explain() *exec.Node { return p.w.last.explain() }
