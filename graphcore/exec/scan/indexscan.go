package scan

import (
	"cmp"

	"github.com/aplusdb/aplus/graphcore/exec"
	"github.com/aplusdb/aplus/graphcore/exec/eval"
	"github.com/aplusdb/aplus/graphcore/exec/pipeline"
	"github.com/aplusdb/aplus/graphcore/storage/column"
	"github.com/aplusdb/aplus/graphcore/storage/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// IndexScan extends each tuple by the rows in a range of an ordered index, in the index's order.
type IndexScan struct {
	Source    int
	Index     string // empty for the order of rowids
	Key       Key    // the first keys
	Low, High eval.Comparand
	Reverse   bool
	// AndBlobs adds the blobs to a range of texts, since LIKE and GLOB read them as text.
	AndBlobs bool
}

// Describe implements pipeline.Step.
func (s *IndexScan) Describe(p *pipeline.Pattern) (string, string) {
	operator := "IndexSeek"
	if s.Key.Among == nil && len(s.Key.Parts) == 0 && s.Low.Expr == nil && s.High.Expr == nil {
		operator = "Scan"
	}
	return operator, p.Label(s.Source) + " using " + s.formatSearch(p)
}

func (s *IndexScan) formatSearch(p *pipeline.Pattern) string {
	text := cmp.Or(s.Index, "rowid")
	if key := s.Key.format(p); key != "" {
		text += " at " + key
	}
	text += eval.FormatRange(p, s.Low, s.High)
	if s.Reverse {
		text += " backwards"
	}
	return text
}

type indexScan struct {
	*IndexScan
	w    *pipeline.Worker
	in   *pipeline.Node
	out  *pipeline.Group
	keys keyReader

	more     bool
	cursor   store.Cursor
	second   bool // the current key has another range to come
	size     int  // of the last batch
	rows, up []uint32
}

// Open implements pipeline.Step.
func (s *IndexScan) Open(w *pipeline.Worker, in *pipeline.Node) (pipeline.Operator, *pipeline.Group) {
	op := &indexScan{IndexScan: s, w: w, in: in, out: pipeline.NewGroup(in.Out), keys: newKeyReader(w, &s.Key, in.Out)}
	w.DefineSource(op.out, s.Source, nil)
	return op, op.out
}

func (s *indexScan) Start() { s.more, s.second, s.size, s.cursor = false, false, 0, store.Cursor{} }

func (s *indexScan) Release() {
	s.cursor = store.Cursor{}
	s.keys.spare = column.Emptied(s.keys.spare)
}

func (s *indexScan) Next() bool {
	if !s.more {
		if !s.in.Pull() {
			return false
		}
		s.keys.rewind()
	}
	s.size = s.nextSize()
	s.rows = column.Resize(s.rows, s.size)
	s.up = column.Resize(s.up, s.size)
	n := 0
	for s.more = true; s.more && n < s.size; {
		found := 0
		if s.cursor.Remaining() > 0 {
			found = s.cursor.Fill(s.rows[n:])
		} else if s.second || s.keys.Next() {
			found = s.seek(s.rows[n:])
		} else {
			s.more = false
		}
		column.Repeat(s.up[n:n+found], uint32(s.keys.at))
		n += found
	}
	s.out.Begin(s.up[:n])
	s.out.Put(s.w.Sources[s.Source].Row, s.rows[:n])
	return true
}

// nextSize returns the size of the next batch. Batches start small and grow, since the reader may stop soon.
func (s *indexScan) nextSize() int {
	const usualStart = 16
	switch wanted := s.w.Wanted; {
	case s.size > 0 && wanted < exec.BatchSize:
		return min(2*s.size, exec.BatchSize)
	case s.size > 0:
		return min(4*s.size, exec.BatchSize)
	case wanted < exec.BatchSize:
		return wanted + wanted/4 // allows for a filter
	}
	return usualStart
}

// seek puts the cursor on the range of the current key or, for a single rowid, its row in out.
func (s *indexScan) seek(out []uint32) (found int) {
	t := s.w.Tables[s.Source]
	r := store.Range{Prefix: s.keys.parts, Reverse: s.Reverse}
	if s.Index == "" && len(r.Prefix) == 1 && r.Prefix[0].IsInt() {
		row, ok := t.Find(r.Prefix[0].Int())
		out[0] = row
		return column.Bit(ok)
	}
	blobs := s.AndBlobs && s.second != s.Reverse
	s.second = s.AndBlobs && !s.second
	if blobs {
		r.Low.Value = value.NewBlob("")
	}
	if blobs || s.bound(s.Low, &r.Low) && s.bound(s.High, &r.High) {
		s.cursor.Seek(t, t.Index(s.Index), &r)
	}
	return 0
}

// appendRows appends all rows in the range of the current key.
func (s *indexScan) appendRows(rows []uint32) []uint32 {
	var few [32]uint32
	rows = append(rows, few[:s.seek(few[:])]...)
	for s.cursor.Remaining() > 0 {
		rows = append(rows, few[:s.cursor.Fill(few[:])]...)
	}
	if s.second {
		return s.appendRows(rows)
	}
	return rows
}

// bound reports false for NULL, which nothing lies beyond.
func (s *indexScan) bound(c eval.Comparand, out *store.Bound) bool {
	if c.Expr == nil {
		return true
	}
	*out = store.Bound{Value: c.Affinity.Apply(s.keys.Value(c.Expr, s.keys.at)), Exclusive: c.Exclusive}
	return !out.Value.IsNull()
}
