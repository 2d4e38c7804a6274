package lbp

import (
	"cmp"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/store"
)

// IndexScan extends each tuple by the rows in a range of an ordered index, in the index's order.
type IndexScan struct {
	Source    int
	Index     string // empty for the order of rowids
	Key       Key    // the first keys
	Low, High Comparand
	Reverse   bool
}

func (s *IndexScan) describe(p *Pattern) (string, string) {
	operator := "IndexSeek"
	if s.Key.Among == nil && len(s.Key.Parts) == 0 && s.Low.Expr == nil && s.High.Expr == nil {
		operator = "Scan"
	}
	return operator, p.label(s.Source) + " using " + s.formatSearch(p)
}

func (s *IndexScan) formatSearch(p *Pattern) string {
	text := cmp.Or(s.Index, "rowid")
	if key := s.Key.format(p); key != "" {
		text += " at " + key
	}
	if text += formatRange(p, s.Low, s.High); s.Reverse {
		text += " backwards"
	}
	return text
}

func formatRange(p *Pattern, low, high Comparand) (text string) {
	if low.Expr != nil {
		text += map[bool]string{false: " from ", true: " above "}[low.Exclusive] + p.Format("", low.Expr)
	}
	if high.Expr != nil {
		text += map[bool]string{false: " up to ", true: " below "}[high.Exclusive] + p.Format("", high.Expr)
	}
	return text
}

type indexScan struct {
	*IndexScan
	w    *worker
	in   *stage
	out  *group
	keys keyReader

	more     bool
	cursor   store.Cursor
	size     int // grows, in case only a few rows are wanted
	rows, up []uint32
}

func (s *IndexScan) open(w *worker, in *stage) (operator, *group) {
	op := &indexScan{IndexScan: s, w: w, in: in, out: newGroup(in.out), keys: w.newKeyReader(&s.Key, in.out)}
	w.defineSource(op.out, s.Source, nil)
	return op, op.out
}

func (s *indexScan) start() { s.more, s.size, s.cursor = false, 16, store.Cursor{} }

func (s *indexScan) release() { s.cursor, s.keys.spare = store.Cursor{}, column.Emptied(s.keys.spare) }

func (s *indexScan) next() bool {
	if !s.more {
		if !s.in.pull() {
			return false
		}
		s.keys.rewind()
	}
	s.rows, s.up = column.Resize(s.rows, s.size), column.Resize(s.up, s.size)
	n := 0
	for s.more = true; s.more && n < s.size; {
		found := 0
		if s.cursor.Remaining() > 0 {
			found = s.cursor.Fill(s.rows[n:])
		} else if s.more = s.keys.next(); s.more {
			found = s.seek(s.rows[n:])
		}
		column.Repeat(s.up[n:n+found], uint32(s.keys.at))
		n += found
	}
	s.size = min(4*s.size, batch)
	s.out.begin(s.up[:n])
	s.out.put(s.w.Sources[s.Source].Row, s.rows[:n])
	return true
}

// seek puts the cursor on the range of the current key or, for a single rowid, its row in out.
func (s *indexScan) seek(out []uint32) (found int) {
	t, r := s.w.tables[s.Source], store.Range{Prefix: s.keys.parts, Reverse: s.Reverse}
	if s.Index == "" && len(r.Prefix) == 1 && r.Prefix[0].IsInt() {
		row, ok := t.Find(r.Prefix[0].Int())
		out[0] = row
		return count(ok)
	}
	if s.bound(s.Low, &r.Low) && s.bound(s.High, &r.High) {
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
	return rows
}

// bound reports false for NULL, which nothing lies beyond.
func (s *indexScan) bound(c Comparand, out *store.Bound) bool {
	if c.Expr == nil {
		return true
	}
	*out = store.Bound{Value: c.Affinity.Apply(s.keys.value(c.Expr, s.keys.at)), Exclusive: c.Exclusive}
	return !out.Value.IsNull()
}
