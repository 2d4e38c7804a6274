package lbp

import (
	"slices"

	"github.com/aplusdb/aplus/graphcore/column"
	"github.com/aplusdb/aplus/graphcore/expr"
	"github.com/aplusdb/aplus/graphcore/store"
	"github.com/aplusdb/aplus/graphcore/value"
)

// Key is what a lookup seeks: the values of Parts or, if Among is set, each value of that IN in turn.
type Key struct {
	Among *expr.Expr // an In or an uncorrelated InQuery
	Parts []Comparand
}

func (k *Key) format(p *Pattern) string {
	var list []*expr.Expr
	if k.Among != nil {
		list = append(list, k.Among)
	}
	for _, part := range k.Parts {
		list = append(list, part.Expr)
	}
	return p.Format(", ", list...)
}

// keyReader gives the keys of each tuple of a group, one after the other.
type keyReader struct {
	tuple
	key   *Key
	among []value.Value // what is left for the current tuple
	spare []value.Value
	at    int // the tuple of the last key; at least g.n when there is none
	parts []value.Value
}

// rewind goes before the first tuple of a new batch.
func (k *keyReader) rewind() { k.at, k.among = -1, nil }

// next sets k.parts to the next key that has no NULL, and returns false at the end of the batch.
func (k *keyReader) next() bool {
	for k.w.err == nil {
		if len(k.among) == 0 {
			if k.at++; k.at >= k.g.n {
				return false
			}
			if k.key.Among != nil && !k.list() {
				continue
			}
		}
		k.parts = k.parts[:0]
		if k.key.Among != nil {
			k.parts, k.among = append(k.parts, k.among[0]), k.among[1:]
		}
		for _, part := range k.key.Parts {
			k.parts = append(k.parts, part.Affinity.Apply(k.value(part.Expr, k.at)))
		}
		if !slices.ContainsFunc(k.parts, value.Value.IsNull) {
			return true
		}
	}
	return false
}

// list finds the distinct values of the IN, ascending, and reports whether there are any.
func (k *keyReader) list() bool {
	in := k.key.Among
	k.spare = k.spare[:0]
	if in.Op == expr.InQuery {
		values, err := k.w.ctx.InValues(in)
		k.w.fail(err)
		k.spare = append(k.spare, values...)
	}
	for i := 1; in.Op == expr.In && i < len(in.Args); i++ {
		k.spare = append(k.spare, in.Affinity.Apply(k.value(in.Args[i], k.at)))
	}
	compare := func(a, b value.Value) int { return value.Compare(a, b, in.Collation) }
	slices.SortFunc(k.spare, compare)
	k.among = slices.CompactFunc(k.spare, func(a, b value.Value) bool { return compare(a, b) == 0 })
	return len(k.among) > 0
}

// Lookup puts the ID that a key has in the key space of a link in a slot.
type Lookup struct {
	Source, Link int
	Key          Key
	Slot         Slot
}

func (l *Lookup) describe(p *Pattern) (string, string) {
	if l.Key.Among != nil {
		return "Lookup", l.Key.format(p)
	}
	return "Lookup", p.names[l.Slot] + " = " + l.Key.format(p)
}

type lookup struct {
	*Lookup
	in      *stage
	out     *group
	keys    keyReader
	more    bool
	ids, up []uint32
}

func (l *Lookup) open(w *worker, in *stage) (operator, *group) {
	op := &lookup{Lookup: l, in: in, out: newGroup(in.out), keys: keyReader{tuple: tuple{w: w, g: in.out}, key: &l.Key}}
	op.out.define(l.Slot, nil)
	return op, op.out
}

func (l *lookup) start()   { l.more = false }
func (l *lookup) release() { l.keys.spare = shrink(l.keys.spare) }

func (l *lookup) next() bool {
	if !l.more {
		if !l.in.pull() {
			return false
		}
		l.keys.rewind()
	}
	t := l.keys.w.tables[l.Source]
	space, ids := t.Links()[l.Link].Space, t.IDs(l.Link).Dictionary()
	l.ids, l.up = l.ids[:0], l.up[:0]
	for l.more = true; l.more && len(l.ids) < batch; {
		if l.more = l.keys.next(); !l.more {
			break
		}
		if id := ids.Lookup(space.Key(func(i int) value.Value { return l.keys.parts[i] })); id != none {
			l.ids, l.up = append(l.ids, id), append(l.up, uint32(l.keys.at))
		}
	}
	l.out.begin(l.up)
	l.out.put(l.Slot, l.ids)
	return true
}

// IndexScan extends each tuple by the rows in a range of an ordered index, in the index's order.
type IndexScan struct {
	Source    int
	Index     string // empty for the order of rowids
	Key       Key    // the first keys
	Low, High Comparand
	Reverse   bool
}

func (s *IndexScan) describe(p *Pattern) (string, string) {
	operator, detail := "IndexSeek", p.label(s.Source)+" using "+s.Index
	if s.Index == "" {
		detail += "rowid"
	}
	if key := s.Key.format(p); key != "" {
		detail += " at " + key
	} else if s.Low.Expr == nil && s.High.Expr == nil {
		operator = "Scan"
	}
	if detail += formatRange(p, s.Low, s.High); s.Reverse {
		detail += " backwards"
	}
	return operator, detail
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
	op := &indexScan{IndexScan: s, w: w, in: in, out: newGroup(in.out), keys: keyReader{tuple: tuple{w: w, g: in.out}, key: &s.Key}}
	w.defineSource(op.out, s.Source, nil)
	return op, op.out
}

func (s *indexScan) start() { s.more, s.size, s.cursor = false, 16, store.Cursor{} }

func (s *indexScan) release() { s.cursor, s.keys.spare = store.Cursor{}, shrink(s.keys.spare) }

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

// bound reports false for NULL, which nothing lies beyond.
func (s *indexScan) bound(c Comparand, out *store.Bound) bool {
	if c.Expr == nil {
		return true
	}
	*out = store.Bound{Value: c.Affinity.Apply(s.keys.value(c.Expr, s.keys.at)), Exclusive: c.Exclusive}
	return !out.Value.IsNull()
}
