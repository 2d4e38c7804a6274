package list

import (
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Peek drops the tuples whose list is empty, ahead of the step that will read it. The steps between them then do not
// multiply tuples that lead nowhere. It may let any tuple pass.
type Peek struct{ Lists }

// Describe implements pipeline.Step.
func (p *Peek) Describe(pattern *pipeline.Pattern) (string, string) { return "Peek", p.format(pattern) }

const (
	// A batch of which less than one tuple in uselessPeek is dropped has not paid for the look.
	uselessPeek = 16
	// longestPause is the most batches that then pass unseen.
	longestPause = 64
)

type peek struct {
	*listReader
	input         *pipeline.Node
	lengths       []int64
	pause, unseen int // the batches to let pass, and how many have
}

// Open implements pipeline.Step.
func (p *Peek) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	return &peek{listReader: newListReader(w, &p.Lists, in.Out), input: in}, in.Out
}

func (p *peek) Start() {
	p.listReader.Start()
	p.pause, p.unseen = 0, 0
}

func (p *peek) Next() bool {
	if !p.input.Pull() {
		return false
	}
	if p.unseen < p.pause {
		p.unseen++
		return true
	}
	p.lengths = column.Resize(p.lengths, p.in.N)
	p.Degrees(p.in.Slot(p.Bound), p.runs, p.lengths)
	selected, kept := p.in.Selection(), 0
	for i, length := range p.lengths {
		selected[kept] = uint32(i)
		kept += column.Bit(length > 0)
	}
	p.pause, p.unseen = min(2*p.pause+1, longestPause), 0
	if dropped := p.in.N - kept; dropped*uselessPeek >= p.in.N {
		p.pause = 0
	}
	p.in.Keep(selected[:kept])
	return true
}
