package lbp

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Project is a plan that streams a row for each tuple of a pipeline, as often as its weight says.
type Project struct {
	Pipeline *Pipeline
	Output   []*expr.Expr
	AsSet    bool // once is enough for any weight
}

// Open implements exec.Plan.
func (p *Project) Open(c *exec.Context) exec.Cursor {
	w := newWorker(p.Pipeline, c, new(shared), true)
	return &projection{w: w, asSet: p.AsSet, rowMaker: w.newRowMaker(p.Output)}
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
	asSet   bool
	at, n   int // the tuple that was given last, of so many
	repeats int64
	ended   bool
	batch   []column.Vector
}

func (p *projection) Start() error {
	p.at, p.n, p.repeats, p.ended = -1, 0, 0, false
	p.w.start()
	return p.w.err
}

// more reports whether another tuple follows.
func (p *projection) more() bool {
	if p.at+1 == p.n && !p.ended {
		if p.ended = !p.w.last.pull() || !p.w.ok(); !p.ended {
			p.at, p.n = -1, p.g.n
			p.newBatch()
		}
	}
	return !p.ended
}

func (p *projection) weighted() bool { return !p.asSet && p.g.weight() != nil }

func (p *projection) Next() ([]value.Value, error) {
	if p.repeats == 0 {
		if !p.more() {
			return nil, p.w.err
		}
		if p.at, p.repeats = p.at+1, 1; p.weighted() {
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

// NextBatch implements exec.Batcher for tuples without weights.
func (p *projection) NextBatch(most int) ([]column.Vector, error) {
	if p.repeats > 0 || len(p.evaluators) == 0 || slices.Contains(p.evaluators, nil) || !p.more() || p.weighted() {
		return nil, p.w.err
	}
	from := p.at + 1
	p.at, p.batch = min(p.at+most, p.n-1), p.batch[:0]
	for _, v := range p.vectors {
		p.batch = append(p.batch, v.Slice(from, p.at+1))
	}
	return p.batch, nil
}

func (p *projection) Release() {
	clear(p.batch)
	p.w.release()
}

func (p *projection) Explain() *exec.Node { return p.w.last.explain() }
