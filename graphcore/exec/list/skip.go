package list

import (
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/storage/adjacency"
	"github.com/aplusdb/aplus/graphcore/storage/column"
)

// Skip names a MINMAX or BITMAP index that tells which lists hold no value from Low to High. Those are the same for all
// tuples. A list that is not skipped may hold any values, so a Filter must follow.
type Skip struct {
	Summary   string
	Low, High eval.Comparand
}

// Candidates returns the set, 64 a word, of the vertices whose lists at a source's link are not skipped.
func (s *Skip) Candidates(w *pipeline.Worker, source, link int) []uint64 {
	t, indexes := w.Tables[source], w.Context.Indexes
	lists := adjacency.Member{Table: t.ID, Link: link}
	summary := indexes.Summary(lists, s.Summary)
	low := column.Bound{Value: eval.ConstantOf(w, s.Low), Side: lowBound(s.Low).Side}
	high := column.Bound{Value: eval.ConstantOf(w, s.High), Side: highBound(s.High).Side}
	return summary.Candidates(indexes.Lists(lists, summary.View), t, low, high)
}

// skipper drops the tuples whose lists a Skip rules out.
type skipper struct {
	*Skip
	candidates []uint64
	seen       int // tuples, while there are no candidates
}

// verticesPerTuple is for how many vertices the candidates can be found in the time that one tuple's list takes.
const verticesPerTuple = 256

func (s *skipper) reset() { s.candidates, s.seen = nil, 0 }

// drop begins once enough tuples have come to pay for finding the candidates, so that a lookup never waits for that.
func (s *skipper) drop(r *listReader) {
	if s.candidates == nil {
		s.seen += r.in.N
		if verticesPerTuple*s.seen < r.w.Tables[r.Source].IDs(r.Link).Dictionary().Len() {
			return
		}
		s.candidates = s.Candidates(r.w, r.Source, r.Link)
	}
	selected, k := r.in.Selection(), 0
	for i, id := range r.in.Slot(r.From) {
		selected[k] = uint32(i)
		if word := int(id / 64); word < len(s.candidates) {
			k += int(s.candidates[word] >> (id % 64) & 1)
		}
	}
	r.in.Keep(selected[:k])
}
